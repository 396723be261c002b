"""Joins or starts the dask cluster on which a search runs."""

import logging
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from types import ModuleType

import dask
from distributed import Client, Nanny, SpecCluster

from piggynav.errors import PiggynavError
from piggynav.runner.private_dask import Scheduler, Worker, new_keys
from piggynav.settings.methods import Cluster

_DASK_SETTINGS = {
    # A worker takes one task at a time; the scheduler holds the rest for workers that are yet to come.
    "distributed.scheduler.worker-saturation": 1.0,
    "distributed.scheduler.allowed-failures": 10,  # deaths of workers that held one task
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",  # dask's watch on itself would take 2% of the cores
    "distributed.admin.system-monitor.interval": "10s",
    # Else each freed array goes back to the system, and the next must be paged in afresh.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
}


@contextmanager
def connected(settings: Cluster, processes: int, threads: int) -> Iterator[tuple[Client, Callable[[], None]]]:
    """A client, and a function that raises if no worker can come any more.

    `processes` and the `threads` of each are those of a local cluster.
    """
    with ExitStack() as stack:
        stack.enter_context(dask.config.set(_DASK_SETTINGS))
        if settings.scheduler_address:
            yield stack.enter_context(_joined(settings.scheduler_address)), lambda: None
        elif settings.slurm:
            try:
                from piggynav.runner.slurm import slurm_cluster
            except ImportError:
                raise PiggynavError("cluster.slurm needs the `slurm` extra of piggynav") from None
            cluster, jobs = stack.enter_context(slurm_cluster(settings.slurm, _DASK_SETTINGS))
            yield stack.enter_context(Client(cluster)), jobs.raise_if_all_ended
        else:
            stack.enter_context(_apart_from_the_caller())
            with _ignoring_ctrl_c():
                cluster = stack.enter_context(_local(processes, threads))
            yield stack.enter_context(Client(cluster)), lambda: None


def _joined(address: str) -> Client:
    try:
        return Client(address, timeout=20)
    except (OSError, ValueError) as error:
        raise PiggynavError(f"cannot join cluster.scheduler_address: {error}") from None


def _local(processes: int, threads: int) -> SpecCluster:
    keys = new_keys()
    private = {"host": "127.0.0.1", "protocol": "tls", "security": keys}
    worker = {
        "worker_class": Worker,
        "nthreads": threads,
        "memory_limit": 0,
        "silence_logs": logging.CRITICAL,
    }
    return SpecCluster(
        scheduler={"cls": Scheduler, "options": {"port": 0, "dashboard": False, **private}},
        workers={k: {"cls": Nanny, "options": {**worker, **private}} for k in range(processes)},
        security=keys,
        silence_logs=logging.CRITICAL,
    )


@contextmanager
def _apart_from_the_caller() -> Iterator[None]:
    """A new worker would run the caller's script again, and dask would change the caller's environment."""
    main, environment = sys.modules["__main__"], dict(os.environ)
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main
        os.environ.clear()
        os.environ.update(environment)


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Processes started in this block never get Ctrl-C. The stage does, and closes them in order."""
    resource_tracker.ensure_running()  # starting it later would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
