"""Mappers that run on dask.distributed."""

import logging
import pickle
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

import cloudpickle

from piggynav.errors import PiggynavError
from piggynav.parallel import ABANDONED, Mapper, threaded
from piggynav.runner.machine import usable_cores
from piggynav.settings.methods import Cluster

_log = logging.getLogger(__name__)
_POLL = 5.0  # s between looks at a cluster that returns nothing
_PATIENCE = 60.0  # s, before a cluster with no worker is remarked on
_FEW_THREADS = 2  # that seldom wait for the interpreter's lock, for the kernel lets go of it
_FEW_WORKERS = 16  # from twenty, dask deals tasks in turn, and would fill spare threads before idle workers


@contextmanager
def workers(threads: int, cluster: Mapping[str, Any] | None = None, brief: bool = False) -> Iterator[Mapper]:
    """A mapper on the study's cluster, or else on a local one of at most `threads` processes. A `brief` job
    on few cores has threads instead, for a cluster takes seconds to start."""
    settings = Cluster.model_validate(cluster or {"scheduler_address": None, "slurm": None})
    cores = usable_cores()
    count = min(threads, cores)
    local = not settings.scheduler_address and not settings.slurm
    if local and count <= (_FEW_THREADS if brief else 1):
        yield threaded(count)
        return
    # Cores idle while a wave's last task runs. Where all are ours, it starts early, on a spare thread.
    spare_thread = local and count == cores <= _FEW_WORKERS
    from piggynav.runner.clusters import connected  # slow to import, and a short job needs no cluster

    with connected(settings, count, 2 if spare_thread else 1) as (client, no_worker):
        planned = settings.slurm.jobs * settings.slurm.cores if settings.slurm else 1

        def mapper(function: Callable[..., Any], tasks: Iterable[tuple]) -> Generator[Any, None, None]:
            # One task for each worker: with more, an early one could queue behind a long one.
            width = count if local else max(planned, sum(client.nthreads().values()))
            source, waiting, pending = iter(tasks), deque[tuple](), deque[Any]()
            try:
                while True:
                    waiting.extend(source)
                    running = [future for future in pending if not future.done()]
                    while waiting and (len(running) < width or (spare_thread and len(waiting) == 1)):
                        pickled = cloudpickle.dumps((function, waiting.popleft()))
                        running.append(client.submit(_call, pickled, pure=False))
                        pending.append(running[-1])
                    if not pending:
                        return
                    if pending[0].done():
                        yield _result(pending.popleft())
                    else:
                        _wait_for_one(running or [pending[0]], no_worker)
            finally:
                client.cancel(list(pending))

        yield mapper


def _call(pickled: bytes) -> Any:
    """A task travels as bytes, or dask would search its arguments and pickle them again at each hop.

    dask cannot interrupt a running task, but marks one that is cancelled.
    """
    from distributed import get_worker

    function, task = pickle.loads(pickled)
    worker = get_worker()
    state = worker.state.tasks[worker.get_current_task()]
    token = ABANDONED.set(lambda: state.state == "cancelled")
    try:
        return function(*task)
    finally:
        ABANDONED.reset(token)


def _wait_for_one(futures: list[Any], no_worker: Callable[[], None]) -> None:
    """`no_worker` is called now and then while there is none, and raises if none can come."""
    from distributed import wait

    began, warned = time.monotonic(), False
    while True:
        try:
            wait(futures, _POLL, "FIRST_COMPLETED")
            return
        except TimeoutError:
            if futures[0].client.nthreads():
                continue
        no_worker()
        if not warned and time.monotonic() - began > _PATIENCE:
            _log.warning("the search waits for dask workers, which have yet to start")
            warned = True


def _result(future: Any) -> Any:
    """dask gives a lost worker's task to another, until that task has seen too many die."""
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        cause = "workers keep dying on one task, perhaps for want of memory; finished tasks are kept"
        raise PiggynavError(cause) from None


def _log_wave(seconds: float, tasks: list[float], window: int, pauses: list[float]) -> None:
    cpu, paused = (" ".join(f"{each:.3f}" for each in times) for times in (tasks, pauses))
    _log.info("wave of %.2f s, %d at once; the pauses: %s; its tasks: %s", seconds, window, paused, cpu)


def timed(mapper: Mapper, tell: Callable[[float, list[float], int, list[float]], None] = _log_wave) -> Mapper:
    """Tells how long each call took, the CPU time of each task used, how many could be under way at once, and
    the caller's CPU time after each result. That shows what more cores gain."""

    def timing(function: Callable[..., Any], tasks: Iterable[tuple]) -> Generator[Any, None, None]:
        began, times, pauses = time.perf_counter(), [], []
        try:
            with closing(mapper(partial(_time, function), tasks)) as results:
                for seconds, result in results:
                    times.append(seconds)
                    paused = time.thread_time()
                    yield result
                    pauses.append(time.thread_time() - paused)
        finally:
            tell(time.perf_counter() - began, times, getattr(tasks, "window", len(times)), pauses)

    return timing


def _time(function: Callable[..., Any], *task: Any) -> tuple[float, Any]:
    began, result = time.thread_time(), function(*task)
    return time.thread_time() - began, result
