"""Runs one stage for the workflow. This command line is internal, and may change."""

import argparse
import contextlib
import gc
import importlib
import json
import logging
import os
import sys
from pathlib import Path

from piggynav.errors import PiggynavError

FAILURE_MARK = "FAILED"  # opens the log line that the workflow repeats when it stops


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stage")
    parser.add_argument("--settings", type=json.loads, required=True)
    parser.add_argument("--context", type=json.loads, required=True, help="results_dir, seed and cluster")
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--design", default="")
    parser.add_argument("--satellite", type=int, default=0)
    parser.add_argument("--files", type=Path, nargs="*", default=[])
    given = parser.parse_args()

    # Parallel work is done by processes. One thread each also keeps sums in one order at any core count.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")  # it fails on some clusters; writes are atomic
    gc.set_threshold(200_000)  # most jobs are short, and would spend a tenth of their time collecting imports
    log = _start_log(given.log)
    try:
        from piggynav.formats.stored.layout import Layout
        from piggynav.stages.job import Job

        context = given.context
        job = Job(
            Layout(Path(context["results_dir"])),
            given.settings,
            context["seed"],
            given.design,
            given.satellite,
            given.threads,
            tuple(given.files),
            context["cluster"],
        )
        importlib.import_module(f"piggynav.stages.{given.stage}").run(job)
    except PiggynavError as error:
        log.error(
            "%s %d: %s%s", FAILURE_MARK, error.exit_code, f"{given.design}: " if given.design else "", error
        )
        return error.exit_code
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        log.exception("%s 1: a fault in piggynav's %s stage: %r", FAILURE_MARK, given.stage, error)
        return 1
    return 0


def _start_log(path: Path) -> logging.Logger:
    """Everything goes to the job's log; warnings and errors go to the console too."""
    log = logging.getLogger("piggynav")
    log.setLevel(logging.INFO)
    console = logging.StreamHandler()
    console.setLevel(logging.WARNING)
    log.addHandler(console)
    logging.raiseExceptions = False  # a full disk is reported once, by the write that it stops
    with contextlib.suppress(OSError):
        log.addHandler(logging.FileHandler(path, "w", encoding="utf-8"))
    return log


if __name__ == "__main__":
    code = main()
    gc.freeze()  # spares the interpreter a last collection
    sys.exit(code)
