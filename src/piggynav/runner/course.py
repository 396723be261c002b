"""The course of a run, in Snakemake's main process: what it does first, and its last words."""

import atexit
import logging
import os
import shutil
import signal
import sys
from pathlib import Path
from types import FrameType
from typing import NoReturn

from piggynav.errors import PiggynavError
from piggynav.runner.caches import secure_caches
from piggynav.runner.engine import DueJob, Engine
from piggynav.runner.job_log import INTERRUPTION, Failure, failure_in
from piggynav.runner.launcher import start_launcher
from piggynav.runner.locks import lock_results
from piggynav.runner.machine import require_slurm_to_remember_jobs, slurm_keeps_accounts
from piggynav.runner.results_folder import ResultsFolder
from piggynav.runner.results_table import results_table

_FULL = 1_000_000  # bytes free


class Course:
    def __init__(self, engine: Engine, folder: ResultsFolder, designs: list[str]) -> None:
        self.engine, self.folder, self.layout, self.designs = engine, folder, folder.layout, designs
        self.stages: set[str] = set()  # in the DAG, whether or not they need to run
        self.launcher = ""  # its address, if there is one
        self._began: dict[Path, int] = {}  # each log's time of change before this run
        self._interrupted = False

    def plan(self, stage: str) -> None:
        """Note a job of the DAG. The first begins the run."""
        if not self.stages and self.engine.executes:
            self._begin()
        self.stages.add(stage)

    def start_jobs(self) -> None:
        """For `onstart`. Snakemake treats Ctrl-C as a failure, so it is noted here."""

        def interrupt(number: int, frame: FrameType | None) -> None:
            self._interrupted = True
            signal.default_int_handler(number, frame)

        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, interrupt)

    def fail(self, snakemake_logs: list[str]) -> NoReturn:
        """For `onerror`. End with the cause of each failure, and with 2 if the input was bad."""
        failures = [INTERRUPTION] if self._interrupted else [*self._failures(), *self._full_disks()]
        if not failures:
            failures = [Failure(1, " and ".join(["the run failed; see the jobs' logs", *snakemake_logs]))]
        said = dict.fromkeys([self.folder.finish(succeeded=False), *(failure.cause for failure in failures)])
        stop("\npiggynav: ".join(filter(None, said)), max(failure.exit_code for failure in failures))

    def _begin(self) -> None:
        self.engine.lift_rate_limit()
        try:
            if self.engine.submits_to_slurm and not slurm_keeps_accounts():
                require_slurm_to_remember_jobs()
                self.engine.poll_the_slurm_queue()
            lock_results(self.layout.root)
        except PiggynavError as error:
            stop(str(error), error.exit_code)
        logging.raiseExceptions = False  # or a full disk brings a traceback for each line of Snakemake's log
        if warning := secure_caches():
            print(f"piggynav: warning: {warning}", file=sys.stderr)
        if self.engine.uses_conda:
            print(
                "Jobs run in conda's environment, which takes some minutes to create once.", file=sys.stderr
            )
        elif self.engine.local_cores:
            self.launcher = start_launcher(spare_core=self.engine.local_cores > 1)
        self._began = self._logs()
        self.engine.before_any_job(self._prepare)
        atexit.register(
            self._end, Path.cwd()
        )  # `onsuccess` runs neither in a module nor when there is nothing to do

    def _prepare(self, due: list[DueJob], planned: set[Path]) -> None:
        try:
            self.folder.prepare(due, planned, only_claim=self.engine.only_touches)
        except PiggynavError as error:
            stop(str(error), error.exit_code)

    def _end(self, folder: Path) -> None:
        os.chdir(folder)  # after --directory, Snakemake has gone back to where it was started
        if set_aside := self.folder.finish(self.engine.is_up_to_date):
            print(set_aside, file=sys.stderr)
        # Checkpoints go only now, for Snakemake repeats a job that was killed after its last write.
        for design in self.designs:
            if self.layout.file("design", design).exists():
                shutil.rmtree(self.layout.file("checkpoint", design), ignore_errors=True)
        if "summarise_study" in self.stages and self.engine.is_up_to_date and not self.engine.stops_short:
            try:
                print(results_table(self.layout, "write_report" in self.stages), file=sys.stderr)
            except PiggynavError as error:
                print(f"piggynav: warning: {error}", file=sys.stderr)

    def _logs(self) -> dict[Path, int]:
        return {path: path.stat().st_mtime_ns for path in (self.layout.root / "logs").rglob("*.log")}

    def _failures(self) -> list[Failure]:
        written = sorted(path for path, time in self._logs().items() if self._began.get(path) != time)
        return list(filter(None, map(failure_in, written)))

    def _full_disks(self) -> list[Failure]:
        remedy = "Finished results are whole: make room, and run again"
        return [
            Failure(1, f"the disk of {folder.absolute()} is full. {remedy}")
            for folder in (self.layout.root, Path())
            if folder.exists() and shutil.disk_usage(folder).free < _FULL
        ][:1]


def stop(message: str, code: int) -> NoReturn:
    """End the process. The message waits until Snakemake's logger has printed all that it holds."""
    atexit.register(print, f"piggynav: {message}", file=sys.stderr)
    raise SystemExit(code)
