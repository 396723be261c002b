"""Runs one stage in this process: its log, its stamp, and how it stops."""

import argparse
import contextlib
import gc
import importlib
import json
import logging
import os
import signal
import threading
import time
from pathlib import Path

from piggynav.errors import PiggynavError

FAILURE_MARK = "FAILED"  # opens the log line that the workflow repeats when it stops
CONTEXT_VARIABLE = "PIGGYNAV_CONTEXT"  # JSON of what a stage needs but may change without a rerun
_GRACE = 10.0  # s, for a stage to close its cluster once it is told to stop


class _OneLine(logging.Formatter):
    """A traceback belongs in the log alone."""

    def format(self, record: logging.LogRecord) -> str:
        return record.getMessage()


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
    parser.add_argument("--settings", required=True, help="JSON")
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--design", default="")
    parser.add_argument("--satellite", type=int, default=0)
    parser.add_argument("--files", type=Path, nargs="*", default=[])
    given, context = parser.parse_args(arguments), json.loads(os.environ[CONTEXT_VARIABLE])
    log = _start_log(given.log)
    try:
        _stop_with(context["parent"], *watched)
        from piggynav.formats.stored.layout import ResultsLayout
        from piggynav.runner.job import Job
        from piggynav.runner.stamps import write_stamp

        job = Job(
            ResultsLayout(Path(context["results_dir"])),
            json.loads(given.settings),
            context["seed"],
            given.design,
            given.satellite,
            given.threads,
            tuple(path.absolute() for path in given.files),
            context["cluster"],
        )
        if code := context["code"].get(given.stage):
            write_stamp(job.layout, given.stage, job.design, job.satellite, given.settings, code)
        importlib.import_module(f"piggynav.stages.{given.stage}").run(job)
    except PiggynavError as error:
        log.error(
            "%s %d: %s%s", FAILURE_MARK, error.exit_code, f"{given.design}: " if given.design else "", error
        )
        return error.exit_code
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        log.exception("%s 1: a fault in piggynav: %r; see %s", FAILURE_MARK, error, given.log)
        return 1
    return 0


def _stop_with(*watched: int) -> None:
    """Take SIGTERM, or the death of one of these, as Ctrl-C. An orphan could overwrite a later run's work."""
    parent, stopping = os.getppid(), threading.Event()

    def interrupt(*_: object) -> None:
        if not stopping.is_set():  # a second signal would cut the cleaning up short
            stopping.set()
            raise KeyboardInterrupt

    def watch() -> None:
        with contextlib.suppress(ProcessLookupError):
            while os.getppid() == parent and not stopping.wait(0.2):
                for process in watched:
                    os.kill(process, 0)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(_GRACE)
        os._exit(130)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, interrupt)
    threading.Thread(target=watch, daemon=True).start()


def _start_log(path: Path) -> logging.Logger:
    """Everything goes to the job's log; warnings and errors go to the console too."""
    log = logging.getLogger("piggynav")
    log.setLevel(logging.INFO)
    console = logging.StreamHandler()
    console.setFormatter(_OneLine())
    console.setLevel(logging.WARNING)
    log.addHandler(console)
    logging.raiseExceptions = False  # a full disk is reported once, by the write that it stops
    with contextlib.suppress(OSError):
        log.addHandler(logging.FileHandler(path, "w", encoding="utf-8"))
    return log
