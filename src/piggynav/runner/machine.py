"""What this machine, or the cluster that it submits to, can really do."""

import contextlib
import re
import subprocess
from pathlib import Path

import psutil

from piggynav.errors import PiggynavError

_MEMORY_PER_PROCESS = 500e6  # bytes
_CONTAINER = Path("/sys/fs/cgroup")
_LONGEST_POLL_S = 180  # between two looks of Snakemake's Slurm executor at its jobs


def usable_cores() -> int:
    """The processes that fit both the cores that we may use and the memory, a container's limits included."""
    from dask.system import cpu_count

    cores, memory = cpu_count(), psutil.virtual_memory().total
    with contextlib.suppress(OSError, ValueError):  # no such file, or "max"
        memory = min(memory, int((_CONTAINER / "memory.max").read_text()))
    return max(1, min(cores, int(memory / _MEMORY_PER_PROCESS) - 2))


def slurm_keeps_accounts() -> bool:
    try:
        return not subprocess.run(
            ["sacct", "--noheader", "--allocations"], capture_output=True, check=False
        ).returncode
    except OSError:
        return False


def require_slurm_to_remember_jobs() -> None:
    """For one with no accounts. A job that is purged between two polls would be waited for for ever.

    An age of 0 purges none, but the executor takes it for too short, and goes back to the accounts.
    """
    with contextlib.suppress(OSError):  # the executor then says that there is no Slurm
        config = subprocess.run(["scontrol", "show", "config"], capture_output=True, text=True, check=False)
        found = re.search(r"MinJobAge\s*=\s*(\d+)", config.stdout)
        if found and int(found[1]) <= _LONGEST_POLL_S:
            raise PiggynavError(
                f"this Slurm keeps no accounts and has a MinJobAge of {found[1]} s, so Snakemake could miss "
                "the end of a job. Ask for a MinJobAge of 300, or leave out --profile slurm and spread the "
                "searches with cluster.slurm"
            )
