"""numba's JIT with a disk cache that cannot go stale.

numba checks only a function's own file, so its cache survives an edit to a callee elsewhere. Here
the cache folder is named by a hash of the function's module and of all that it imports from us.
"""

import functools
import hashlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

_SOURCE_ROOT = Path(__file__).parent.parent
_IMPORT = re.compile(rb"^from (piggynav(?:\.\w+)+) import", re.MULTILINE)


def cache_root() -> Path:
    """`PIGGYNAV_CACHE`, or else the user's cache folder."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("PIGGYNAV_CACHE") or home / "piggynav")


@functools.cache
def _source_hash(module: str) -> str:
    source = (_SOURCE_ROOT / f"{module.replace('.', '/')}.py").read_bytes()
    imported = "".join(_source_hash(name.decode()) for name in _IMPORT.findall(source))
    return hashlib.sha256(source + imported.encode()).hexdigest()[:16]


def compiled(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Compile `function` on first use. Division by zero gives inf or NaN, as in NumPy."""
    if function is None:
        return functools.partial(compiled, **options)
    # numba reads the folder when it decorates; other users of numba keep theirs.
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_root() / _source_hash(function.__module__))
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = theirs


# For the helpers of hot loops. They allocate nothing, and counting references would take half of their time.
inlined = compiled(forceinline=True, _nrt=False)
