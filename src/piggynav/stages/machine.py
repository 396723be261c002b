"""What this machine can really run at once."""

import os

import psutil

_MEMORY_PER_PROCESS = 500e6  # bytes


def usable_cores() -> int:
    """The processes that fit both the cores that we may use and the memory."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(cores, int(psutil.virtual_memory().total / _MEMORY_PER_PROCESS) - 2))
