"""A search's dask workers as Slurm jobs, through dask-jobqueue."""

import logging
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import dask
import psutil
from dask_jobqueue import SLURMCluster
from dask_jobqueue.slurm import SLURMJob
from distributed import Security, Status
from distributed.utils import get_ip

from piggynav.errors import PiggynavError
from piggynav.runner.engine import STATE
from piggynav.runner.private_dask import Scheduler, Worker, new_keys
from piggynav.settings.methods import SlurmSettings

_log = logging.getLogger(__name__)
# dask-jobqueue quotes no path in its job script, so ours are relative to the working folder, and plain.
_LOGS = STATE / "dask-logs"
_ONE_THREAD = [f"export {library}_NUM_THREADS=1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")]
_ENDED = (
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
)
_ANSWER_S = 60.0  # for a Slurm command


@dataclass
class SlurmJobs:
    """What became of the submissions. dask-jobqueue only logs a refusal, and never asks after a job."""

    ids: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)

    def raise_if_all_ended(self) -> None:
        states = self._states()
        if states is None or not set(states) <= set(_ENDED):
            return
        how = f" ({', '.join(sorted(set(states)))})" if states else ""
        last = self._last_words()
        raise PiggynavError(
            f"every Slurm job of cluster.slurm has ended{how}, and the search is not done{last}. "
            f"Their logs are in {_LOGS}. Finished tasks are kept, so run again to go on"
        )

    def _states(self) -> list[str] | None:
        """Of the jobs that Slurm still remembers; None if it does not answer."""
        command = ["squeue", "--noheader", "--states=all", "--format=%T", f"--jobs={','.join(self.ids)}"]
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=_ANSWER_S, check=False)
        except (OSError, subprocess.TimeoutExpired):
            return None
        return done.stdout.split() if done.returncode == 0 or "Invalid job id" in done.stderr else None

    def _last_words(self) -> str:
        for log in _LOGS.glob(f"*-{self.ids[-1]}.err"):
            lines = log.read_text(errors="replace").strip().splitlines()
            if errors := [line for line in lines if "error" in line.lower()]:
                return f"; the last said: {errors[-1].strip()}"
        return ""


@contextmanager
def slurm_cluster(
    settings: SlurmSettings, dask_settings: dict[str, Any]
) -> Iterator[tuple[SLURMCluster, SlurmJobs]]:
    """It yields once every job is submitted, and cancels them at its end."""
    if not shutil.which("sbatch"):
        raise PiggynavError("cluster.slurm is set, but this machine has no sbatch")
    if settings.interface and settings.interface not in (known := psutil.net_if_addrs()):
        raise PiggynavError(
            f"cluster.slurm.interface is {settings.interface}, and this machine has {', '.join(known)}"
        )
    jobs, inherited = SlurmJobs(), dask.config.serialize(dask.config.set(dask_settings, config={}).config)
    prologue = [*_ONE_THREAD, f"export DASK_INTERNAL_INHERIT_CONFIG={inherited}"]
    with _keys_on_disk() as keys, _cluster(settings, keys, jobs, prologue) as cluster:
        cluster.scale(jobs=settings.jobs)
        while len(jobs.ids) + len(jobs.refusals) < settings.jobs:
            time.sleep(0.05)
        if not jobs.ids:
            raise PiggynavError(f"Slurm refused the jobs of cluster.slurm: {jobs.refusals[0]}")
        if jobs.refusals:
            _log.warning(
                "Slurm refused %d of %d jobs: %s", len(jobs.refusals), settings.jobs, jobs.refusals[0]
            )
        _log.info("Slurm took the jobs %s; the search starts with the first", ", ".join(jobs.ids))
        yield cluster, jobs


def _cluster(settings: SlurmSettings, keys: Security, jobs: SlurmJobs, prologue: list[str]) -> SLURMCluster:
    class WatchedJob(SLURMJob):
        async def start(self) -> None:
            try:
                await super().start()
            except Exception as error:
                # The text ends with what sbatch printed.
                jobs.refusals.append("; ".join(str(error).rpartition("stderr:")[2].strip().splitlines()))
                self.status = Status.running  # or dask could not close the cluster; it has no id to cancel
            else:
                jobs.ids.append(self.job_id)

    # With no interface named, dask would listen on all of them, and tell the workers this address.
    interface = settings.interface or dask.config.get("jobqueue.slurm.interface", None)
    address = {"interface": interface} if interface else {"host": get_ip()}
    return SLURMCluster(
        job_cls=WatchedJob,  # type: ignore[arg-type]
        cores=settings.cores,
        processes=settings.cores,
        memory=f"{settings.job_memory_mb}MB",
        walltime=str(settings.runtime_min),
        queue=settings.partition,
        account=settings.account,
        interface=settings.interface,
        security=keys,
        python=shlex.quote(sys.executable),
        log_directory=str(_LOGS),
        job_script_prologue=prologue,
        scheduler_cls=Scheduler,
        scheduler_options={"dashboard": False, **address},
        worker_extra_args=["--no-dashboard", "--worker-class", f"{Worker.__module__}.{Worker.__name__}"],
        silence_logs=logging.CRITICAL,
    )


@contextmanager
def _keys_on_disk() -> Iterator[Security]:
    """In a folder that the nodes share and that only this user can read, for as long as the cluster lives."""
    keys = new_keys().get_tls_config_for_role("worker")
    STATE.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="dask-keys-", dir=STATE) as private:
        key, certificate = (STATE / Path(private).name / name for name in ("key.pem", "certificate.pem"))
        for path, text in ((key, keys["key"]), (certificate, keys["cert"])):
            path.touch(0o600)
            path.write_text(text)
        files = {
            f"tls_{role}_{part}": str(path)
            for role in ("client", "scheduler", "worker")
            for part, path in (("key", key), ("cert", certificate))
        }
        yield Security(require_encryption=True, tls_ca_file=str(certificate), **files)
