"""One run at a time writes a `results_dir`, whichever folder it was started from.

The run holds a lock on a file in `results_dir`, which the system releases however the run ends. So the run
that gets the lock knows that Snakemake's locks and any scratch files are those of a dead run.
"""

import contextlib
import fcntl
import os
import re
import shutil
import socket
from pathlib import Path

from piggynav.errors import PiggynavError
from piggynav.runner.engine import clear_locks

_SCRATCH = re.compile(r"\..+\.\d+\.(part|old)")
_held: set[Path] = set()  # a workflow may use our module twice


def lock_results(results: Path) -> None:
    """Hold the results until this process ends, and clear what a killed run left there."""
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
    with contextlib.suppress(OSError):
        os.truncate(lock, 0)
        os.write(
            lock, os.fsencode(f"process {os.getpid()} on {socket.gethostname()}, started in {Path.cwd()}\n")
        )
    clear_locks(results)
    _remove_scratch(results)


def _remove_scratch(results: Path) -> None:
    for path in [path for depth in range(3) for path in results.glob("*/" * depth + ".*")]:
        if _SCRATCH.fullmatch(path.name):
            with contextlib.suppress(OSError):
                shutil.rmtree(path) if path.is_dir() else path.unlink()
