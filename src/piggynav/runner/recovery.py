"""Clears what a killed run leaves behind: Snakemake's locks, and scratch files.

Every live run holds a share of a lock that the system releases when the run dies, however it dies. A run
that finds no other share knows that what is left belongs to no one.
"""

import contextlib
import fcntl
import hashlib
import os
import re
import shutil
from pathlib import Path

_STATE = Path(".snakemake")
_SCRATCH = re.compile(r"\..+\.\d+\.(part|old)")


def join_runs(results: Path) -> bool:
    """Count this process among the live runs until it ends. If it is the only one, free the results of
    Snakemake's locks and return True."""
    name = hashlib.sha256(os.fsencode(results.resolve())).hexdigest()[:16]
    try:
        _STATE.mkdir(exist_ok=True)
        held = os.open(_STATE / f"piggynav-{name}.live", os.O_RDWR | os.O_CREAT, 0o666)
        try:
            fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        else:
            _unlock(results.resolve())
            return True
        finally:
            fcntl.flock(held, fcntl.LOCK_SH)
    except OSError:  # a file system without locks: Snakemake's own refusal then stands
        return False


def _unlock(results: Path) -> None:
    """Locks on other folders may be those of a live run."""
    for lock in (_STATE / "locks").glob("*.lock"):
        files = lock.read_text(errors="replace").splitlines()
        if any(Path(file).resolve().is_relative_to(results) for file in files):
            lock.unlink()


def remove_scratch(results: Path) -> None:
    for path in [path for depth in range(3) for path in results.glob("*/" * depth + ".*")]:
        if _SCRATCH.fullmatch(path.name):
            with contextlib.suppress(OSError):
                shutil.rmtree(path) if path.is_dir() else path.unlink()
