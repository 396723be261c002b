"""Runs one stage in this process: its log, its stamp, and how it stops."""

import argparse
import gc
import importlib
import json
import os
import threading
from pathlib import Path
from typing import TYPE_CHECKING

from piggynav.errors import PiggynavError
from piggynav.runner.job_log import INTERRUPTION, Failure, log_failure, log_usage, start_log
from piggynav.runner.stopping import stop_with

if TYPE_CHECKING:
    from piggynav.runner.job import Job


def tune_process() -> None:
    """Call this before NumPy is imported."""
    # Parallel work is done by processes. One thread each also keeps sums in one order at any core count.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")  # it fails on some clusters; writes are atomic
    gc.set_threshold(200_000)  # most jobs are short, and would spend a tenth of their time collecting imports


def _parsed(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="piggynav.runner")
    parser.add_argument("stage")
    parser.add_argument("--context", type=json.loads, required=True, help="what may change without a rerun")
    parser.add_argument("--settings", required=True, help="JSON")
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--files", type=lambda name: Path(name).absolute(), nargs="*", default=[])
    return parser.parse_args(arguments)


def _job(given: argparse.Namespace) -> "Job":
    from piggynav.formats.stored.layout import ResultsLayout
    from piggynav.runner.job import Job

    context = given.context
    return Job(
        ResultsLayout(Path(context["results_dir"])),
        json.loads(given.settings),
        context["seed"],
        context["design"],
        context["satellite"],
        context["threads"],
        tuple(given.files),
        context["cluster"],
    )


def job_of(arguments: list[str]) -> "Job":
    return _job(_parsed(arguments))


def warm_up(arguments: list[str]) -> None:
    """Load what this job will need, and write nothing. Forks of this process then start at once."""
    stage, job = importlib.import_module(f"piggynav.stages.{arguments[0]}"), job_of(arguments)
    getattr(stage, "warm_up", lambda job: None)(job)


def run_stage(arguments: list[str], *watched: int) -> int:
    """Return the exit code. The stage stops if Snakemake dies, or one of the processes in `watched`."""
    given = _parsed(arguments)
    context = given.context
    start_log(given.log, given.files)
    interrupted = threading.Event()
    try:
        interrupted = stop_with(context["parent"], *watched)
        from piggynav.runner.stamps import Stamp

        job = _job(given)
        if context["code"]:
            Stamp(job.layout, given.stage, job.design, job.satellite, given.settings, context["code"]).write()
        importlib.import_module(f"piggynav.stages.{given.stage}").run(job)
    except PiggynavError as error:
        design = f"{context['design']}: " if context["design"] else ""
        return log_failure(Failure(error.exit_code, f"{design}{error}"))
    except KeyboardInterrupt:
        return log_failure(INTERRUPTION)
    except Exception as error:
        if interrupted.is_set():
            return log_failure(INTERRUPTION)
        return log_failure(Failure(1, f"a fault in piggynav: {error!r}; see {given.log}"), traceback=True)
    log_usage()
    return 0
