"""One run at a time writes a `results_dir`, whichever folder it was started from.

The run holds a lock on a file in `results_dir`, which the system releases however the run ends. So the run
that gets the lock knows that Snakemake's locks and any scratch files are those of a dead run.
"""

import atexit
import contextlib
import fcntl
import os
import socket
from collections.abc import Callable
from pathlib import Path

from piggynav.errors import PiggynavError
from piggynav.runner.engine import clear_locks

_HOLDER = "process "
_held: set[Path] = set()  # a workflow may use our module twice


def lock_results(results: Path, at_the_end: Callable[..., object] = atexit.register) -> None:
    """Hold the results, by default until this process ends, and clear the locks that a killed run left."""
    if results.resolve() in _held:
        return
    try:
        results.mkdir(parents=True, exist_ok=True)
        lock = os.open(results / ".lock", os.O_RDWR | os.O_CREAT, 0o666)
    except OSError:  # results that cannot be written may still be up to date
        return
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        holder = os.read(lock, 4096).decode(errors="replace").strip()
        os.close(lock)
        if not isinstance(error, BlockingIOError):
            return  # a file system without locks: Snakemake's own then stand
        cause = f"another run is at work on {results}" + (f" ({holder})" if holder else "")
        raise PiggynavError(f"{cause}. Wait for it, stop it, or choose another results_dir") from None
    _held.add(results.resolve())
    at_the_end(_held.discard, results.resolve())
    at_the_end(os.close, lock)
    if os.pread(lock, len(_HOLDER), 0) in (b"", _HOLDER.encode()):  # or else the file is the user's
        _sign(lock, f"{_HOLDER}{os.getpid()} on {socket.gethostname()}, started in {Path.cwd()}\n")
        at_the_end(_sign, lock, "")
    clear_locks(results)


def _sign(lock: int, text: str) -> None:
    with contextlib.suppress(OSError):
        os.truncate(lock, 0)
        os.pwrite(lock, os.fsencode(text), 0)
