"""What this machine can really run at once."""

import contextlib
import math
import os
from pathlib import Path

import psutil

_MEMORY_PER_PROCESS = 500e6  # bytes
_CONTAINER = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """The processes that fit both the cores that we may use and the memory, a container's limits included."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    memory = psutil.virtual_memory().total
    with contextlib.suppress(OSError, ValueError):  # no such file, or "max"
        quota, period = map(int, (_CONTAINER / "cpu.max").read_text().split())
        cores = min(cores, math.ceil(quota / period))
    with contextlib.suppress(OSError, ValueError):
        memory = min(memory, int((_CONTAINER / "memory.max").read_text()))
    return max(1, min(cores, int(memory / _MEMORY_PER_PROCESS) - 2))
