"""Mappers that run on dask.distributed, and that survive a kill."""

import hashlib
import itertools
import logging
import pickle
import shutil
import signal
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any

import cloudpickle

from piggynav.errors import PiggynavError
from piggynav.formats.atomic import replacing
from piggynav.parallel import ABANDONED, Mapper, serial
from piggynav.runner.machine import usable_cores
from piggynav.settings.methods import Cluster

_log = logging.getLogger(__name__)
_PATIENCE = 60.0  # s, before a cluster with no worker is remarked on
_MOST_DEATHS = 10  # of workers that held one task
_FEW_WORKERS = 16  # from twenty, dask deals tasks in turn, and would fill spare threads before idle workers
_ONE_THREAD = [f"export {library}_NUM_THREADS=1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")]


@contextmanager
def workers(threads: int, cluster: Mapping[str, Any] | None = None) -> Iterator[Mapper]:
    """A mapper on the study's cluster, or else on a local one of at most `threads` processes."""
    settings = Cluster.model_validate(cluster or {"scheduler_address": None, "slurm": None})
    cores = usable_cores()
    count = min(threads, cores)
    local = not settings.scheduler_address and not settings.slurm
    if local and count == 1:
        yield serial
        return
    # Cores idle while a wave's last task runs. Where all are ours, it starts early, on a spare thread.
    spare_thread = local and count == cores <= _FEW_WORKERS
    with ExitStack() as stack:
        client = _connect(settings, count, spare_thread, stack)
        planned = settings.slurm.jobs * settings.slurm.cores if settings.slurm else 1

        def mapper(function: Callable[..., Any], tasks: Iterable[tuple]) -> Generator[Any, None, None]:
            # One task for each worker: with more, an early one could queue behind a long one.
            width = count if local else max(planned, sum(client.nthreads().values()))
            waiting, pending = deque(tasks), deque[Any]()
            try:
                while True:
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
                        _wait_for_one(running or [pending[0]])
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


def _wait_for_one(futures: list[Any]) -> None:
    from distributed import wait

    told = False
    while True:
        try:
            wait(futures, _PATIENCE, "FIRST_COMPLETED")
            return
        except TimeoutError:
            if not told and (told := not futures[0].client.nthreads()):
                _log.warning("the search waits for dask workers: their jobs are still queued, or have ended")


def _result(future: Any) -> Any:
    """dask gives a lost worker's task to another, until that task has seen too many die."""
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        cause = "workers keep dying on one task, perhaps for want of memory; finished tasks are kept"
        raise PiggynavError(cause) from None


def _connect(settings: Cluster, count: int, spare_thread: bool, stack: ExitStack) -> Any:
    import dask
    from distributed import Client, LocalCluster

    # A worker takes one task at a time; the scheduler holds the rest for workers that are yet to come.
    tuning = {
        "distributed.scheduler.worker-saturation": 1.0,
        "distributed.scheduler.allowed-failures": _MOST_DEATHS,
        "distributed.worker.profile.enabled": False,
        "distributed.admin.tick.interval": "1s",  # dask's watch on itself would take 2% of the cores
        "distributed.admin.system-monitor.interval": "10s",
        # Else each freed array goes back to the system, and the next must be paged in afresh.
        "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
    }
    stack.enter_context(dask.config.set(tuning))
    if settings.scheduler_address:
        try:
            return stack.enter_context(Client(settings.scheduler_address, timeout=20))
        except (OSError, ValueError) as error:
            raise PiggynavError(f"cannot join cluster.scheduler_address: {error}") from None
    cluster: Any
    if slurm := settings.slurm:
        try:
            from dask_jobqueue import SLURMCluster
        except ImportError:
            raise PiggynavError("cluster.slurm needs the `slurm` extra of piggynav") from None
        if not shutil.which("sbatch"):
            raise PiggynavError("cluster.slurm is set, but this machine has no sbatch")
        cluster = SLURMCluster(
            n_workers=slurm.jobs * slurm.cores,
            cores=slurm.cores,
            processes=slurm.cores,
            memory=f"{slurm.memory_mb}MB",
            walltime=str(slurm.runtime_min),
            queue=slurm.partition,
            account=slurm.account,
            interface=slurm.interface,
            job_script_prologue=_ONE_THREAD,
            scheduler_options={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            worker_extra_args=["--no-dashboard"],
        )
        stack.enter_context(cluster)
        _log.info("asked Slurm for %d jobs; the search starts with the first", slurm.jobs)
    else:
        with _deaf_children():
            cluster = LocalCluster(
                n_workers=count,
                threads_per_worker=2 if spare_thread else 1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(cluster)
    return stack.enter_context(Client(cluster))


@contextmanager
def _deaf_children() -> Iterator[None]:
    """Processes started in this block never hear Ctrl-C. The stage does, and closes them in order."""
    resource_tracker.ensure_running()  # starting it later would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _log_wave(seconds: float, tasks: list[float]) -> None:
    _log.info("wave of %.2f s; its tasks: %s", seconds, " ".join(f"{each:.2f}" for each in tasks))


def timed(mapper: Mapper, tell: Callable[[float, list[float]], None] = _log_wave) -> Mapper:
    """Tells how long each wave took, and the CPU time of each task used. That shows what more cores gain."""

    def timing(function: Callable[..., Any], tasks: Iterable[tuple]) -> Generator[Any, None, None]:
        began, times = time.perf_counter(), []
        try:
            with closing(mapper(_time, [(function, task) for task in tasks])) as results:
                for seconds, result in results:
                    times.append(seconds)
                    yield result
        finally:
            tell(time.perf_counter() - began, times)

    return timing


def _time(function: Callable[..., Any], task: tuple) -> tuple[float, Any]:
    began, result = time.thread_time(), function(*task)
    return time.thread_time() - began, result


@contextmanager
def checkpointed(mapper: Mapper, folder: Path, key: str) -> Iterator[Mapper]:
    """A mapper that keeps each result in `folder`, which the workflow removes when its run ends well.

    A search makes the same calls in the same order every time, so one that was killed replays the kept
    results and goes on from there, to the answer that it would have reached. `key` names the search.
    """
    for stale in folder.glob("*"):
        if not stale.name.startswith(key):
            stale.unlink()
    calls = itertools.count()

    def resuming(function: Callable[..., Any], tasks: Iterable[tuple]) -> Generator[Any, None, None]:
        call, left = next(calls), deque(enumerate(tasks))
        while left and (kept := _kept(folder / f"{key}-{call}-{left[0][0]}.pickle")):
            left.popleft()
            yield pickle.loads(kept)
        with closing(mapper(function, [task for _, task in left])) as results:
            for (k, _), result in zip(left, results, strict=True):
                with replacing(folder / f"{key}-{call}-{k}.pickle") as scratch:
                    content = pickle.dumps(result)
                    scratch.write_bytes(hashlib.sha256(content).digest() + content)
                yield result

    if kept := len(list(folder.glob("*"))):
        _log.info("resuming from %d finished tasks", kept)
    yield resuming


def _kept(path: Path) -> bytes | None:
    """A result's pickle, unless it is missing or does not match the checksum before it."""
    content = path.read_bytes() if path.exists() else b""
    return content[32:] if hashlib.sha256(content[32:]).digest() == content[:32] else None
