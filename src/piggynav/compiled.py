"""numba's JIT with a disk cache that cannot go stale.

numba checks only a function's own file, so its cache survives an edit to a callee elsewhere. Here
the cache folder is named by a hash of the function's module and of all that it imports from us.
"""

import functools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

from piggynav.fingerprint import code_fingerprint


def cache_root() -> Path:
    """`PIGGYNAV_CACHE`, or else the user's cache folder."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("PIGGYNAV_CACHE") or home / "piggynav")


def compiled(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Compile `function` on first use. Division by zero gives inf or NaN, as in NumPy."""
    if function is None:
        return functools.partial(compiled, **options)
    # numba reads the folder when it decorates; other users of numba keep theirs.
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(
        cache_root() / code_fingerprint(function.__module__, ("piggynav.fingerprint",))
    )
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = theirs


# For the helpers of hot loops. They allocate nothing, and counting references would take half of their time.
inlined = compiled(forceinline=True, _nrt=False)
