"""numba's JIT, with a disk cache that cannot go stale and whose faults cost only time.

numba's own cache checks only a function's file, so it survives an edit to a callee elsewhere, and it raises
if a file is damaged or cannot be written. This one is named by a hash of the function's module and of all
that it imports from us, and keeps a checksum with each file. numba has no public way to replace its cache,
so pyproject.toml holds it to the versions that were tested.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from piggynav.fingerprint import code_fingerprint
from piggynav.locations import cache_root

_DIGEST_BYTES = 32


class _DiskCache(NullCache):
    """One file for each signature of a function: a SHA-256, and then the pickle that it covers."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__qualname__
        # Hashed now, as it is imported: by the first call, the source may have been edited.
        self._folder = code_fingerprint(function.__module__, ("piggynav.fingerprint", "piggynav.locations"))

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        target_context.refresh()
        try:
            content = self._path(signature, target_context.codegen()).read_bytes()
        except OSError:
            return None
        digest, pickled = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
        if hashlib.sha256(pickled).digest() != digest:
            return None
        return CompileResult._rebuild(target_context, *pickle.loads(pickled))

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # addresses, which hold only in this process
            return
        path, pickled = self._path(signature, result.codegen), dumps(result._reduce())
        scratch = path.with_suffix(f".{os.urandom(8).hex()}.part")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            scratch.write_bytes(hashlib.sha256(pickled).digest() + pickled)
            scratch.replace(path)
        except OSError:
            with contextlib.suppress(OSError):
                scratch.unlink()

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
    return dispatcher


# For the helpers of hot loops. They allocate nothing, and counting references would take half of their time.
inlined = compiled(forceinline=True, _nrt=False)
# The same for a helper that Python never calls. It compiles in half the time.
inner = compiled(forceinline=True, _nrt=False, no_cpython_wrapper=True)
