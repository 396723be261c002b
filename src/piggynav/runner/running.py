"""Runs one stage in this process: its log, its stamp, and how it stops."""

import argparse
import gc
import importlib
import json
import os
import threading
from pathlib import Path

from piggynav.errors import PiggynavError
from piggynav.runner.job_log import INTERRUPTION, Failure, log_failure, log_usage, start_log
from piggynav.runner.stopping import stop_with


def tune_process() -> None:
    """Call this before NumPy is imported."""
    # Parallel work is done by processes. One thread each also keeps sums in one order at any core count.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")  # it fails on some clusters; writes are atomic
    gc.set_threshold(200_000)  # most jobs are short, and would spend a tenth of their time collecting imports


def run_stage(arguments: list[str], *watched: int) -> int:
    """Return the exit code. The stage stops if Snakemake dies, or one of the processes in `watched`."""
    parser = argparse.ArgumentParser(prog="piggynav.runner")
    parser.add_argument("stage")
    parser.add_argument("--context", type=json.loads, required=True, help="what may change without a rerun")
    parser.add_argument("--settings", required=True, help="JSON")
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--files", type=Path, nargs="*", default=[])
    given = parser.parse_args(arguments)
    context = given.context
    files = tuple(path.absolute() for path in given.files)
    start_log(given.log, files)
    interrupted = threading.Event()
    try:
        interrupted = stop_with(context["parent"], *watched)
        from piggynav.formats.stored.layout import ResultsLayout
        from piggynav.runner.job import Job
        from piggynav.runner.stamps import Stamp

        job = Job(
            ResultsLayout(Path(context["results_dir"])),
            json.loads(given.settings),
            context["seed"],
            context["design"],
            context["satellite"],
            context["threads"],
            files,
            context["cluster"],
        )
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
