"""numba's JIT, with a disk cache that cannot go stale and whose faults cost only time.

numba's own cache checks only a function's file, so it survives an edit to a callee elsewhere, and it raises
if a file is damaged or cannot be written. This one is named by a hash of the function's module and of all
that it imports from us, and keeps a checksum with each file. numba has no public way to replace its cache,
so pyproject.toml holds it to the versions that were tested.
"""

import functools
import hashlib
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from piggynav.cache import keep, recall
from piggynav.fingerprint import code_fingerprint
from piggynav.locations import cache_root

_BOOKKEEPING = ("piggynav.cache", "piggynav.fingerprint", "piggynav.locations")  # no compiled code needs them


class _DiskCache(NullCache):
    """One file for each signature of a function."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__qualname__
        # Hashed now, as it is imported: by the first call, the source may have been edited.
        self._folder = code_fingerprint(function.__module__, _BOOKKEEPING)

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        target_context.refresh()
        pickled = recall(self._path(signature, target_context.codegen()))
        return CompileResult._rebuild(target_context, *pickle.loads(pickled)) if pickled else None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # addresses, which hold only in this process
            keep(self._path(signature, result.codegen), dumps(result._reduce()))

    def _path(self, signature: Any, codegen: Any) -> Path:
        build = repr((signature, codegen.magic_tuple(), numba.__version__, sys.version_info[:2]))
        return (
            cache_root()
            / self._folder
            / f"{self._name}-{hashlib.sha256(build.encode()).hexdigest()[:16]}.nbc"
        )


def compiled(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Compile `function` on first use. Division by zero gives inf or NaN, as in NumPy."""
    if function is None:
        return functools.partial(compiled, **options)
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    dispatcher._cache = _DiskCache(function)
    # Or numba would compile it once more for each constant that compiled code calls it with.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: template(
        tuple(map(numba.types.unliteral, given)), named
    )
    return dispatcher


# For the helpers of hot loops. They allocate nothing, and counting references would take half of their time.
inlined = compiled(forceinline=True, _nrt=False)
# The same for a helper that only compiled code can call. It is quicker to compile.
inner = compiled(forceinline=True, _nrt=False, no_cpython_wrapper=True)
