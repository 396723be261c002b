"""What a run prints while it goes: its progress and any warnings. Snakemake's own lines go to its log.

This is the handler of the logger plugin `piggynav`, which profiles/default selects. Snakemake imports it at
every start, so it imports little.
"""

import errno
import logging
import os
import sys
import time
from pathlib import Path

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from piggynav.runner.engine import short_reason
from piggynav.runner.job_log import failure_in

_QUIET_S = 15.0  # without a line, after which the count of finished jobs is shown
_MOST_FILES = 4  # that a dry run lists for a job
_RUNNING = (LogEvent.WORKFLOW_STARTED, LogEvent.RUN_INFO, LogEvent.JOB_INFO)


class Console(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self._began = self._last_line = time.monotonic()
        self._held: list[str] | None = []  # until a run starts. A query, such as --report, prints them all
        self._announced: set[object] = set()
        self._failed = False

    def emit(self, record: logging.LogRecord) -> None:
        event, settings = getattr(record, "event", None), self.common_settings
        if settings.verbose:
            self._print(self.format(record))
        elif settings.dryrun:
            self._print(self.format(_shortened(record) if event == LogEvent.JOB_INFO else record))
        elif record.levelno >= logging.ERROR:
            self._error(record)
        elif record.levelno >= logging.WARNING or event in (LogEvent.SHELLCMD, LogEvent.DEBUG_DAG):
            self._print(self.format(record))
        elif event in _RUNNING or self._held is None:
            self._held = None
            self._progress(event, record.__dict__)
        else:
            self._held.append(self.format(record))

    def close(self) -> None:
        if self._held is None and not self._announced and not self._failed:
            self._print("Nothing to be done: every result is up to date.")
        for line in [] if self._failed else self._held or []:
            self._print(line)
        self._held = []
        super().close()

    def _progress(self, event: object, fields: dict) -> None:
        """A line as each stage begins. A design's transfers share one."""
        minutes, seconds = divmod(int(time.monotonic() - self._began), 60)
        if event == LogEvent.JOB_INFO:
            design = dict(fields["wildcards"]).get("design")
            step = (f"{design}: " if design else "") + fields["rule_name"].replace("_", " ")
            if step not in self._announced and fields["output"]:
                self._print(f"{minutes:3d}:{seconds:02d}  {step}")
            self._announced.add(step)
        elif event == LogEvent.PROGRESS and time.monotonic() - self._last_line > _QUIET_S:
            self._print(f"{minutes:3d}:{seconds:02d}  {fields['done']} of {fields['total']} jobs done")

    def _error(self, record: logging.LogRecord) -> None:
        """A stage gives its own cause. Snakemake's account is shown where none does."""
        fields, text, already_failed = record.__dict__, record.getMessage(), self._failed
        self._failed = True
        if fields.get("event") == LogEvent.JOB_ERROR:
            if fields["jobid"] not in self._announced and not any(
                failure_in(Path(log)) for log in fields["log"]
            ):
                cause = fields.get("rule_msg") or "It was killed, perhaps for want of memory"
                self._print(f"error: {fields['rule_name']} ended and gave no cause. {cause}")
            self._announced.add(fields["jobid"])
        elif os.strerror(errno.ENOSPC) in text:
            self._print("error: the disk is full. Finished results are whole: make room, and run again")
        elif "exception" in fields:
            # A failed command is a RuleException, which quotes all of the job's settings.
            if not (fields["exception"] == "RuleException" and self._announced):
                self._print(text)
        elif not already_failed and fields.get("event") != LogEvent.GROUP_ERROR:
            self._print(text)

    def _print(self, text: str) -> None:
        if text:
            print(text, file=sys.stdout if self.common_settings.dryrun else sys.stderr, flush=True)
            self._last_line = time.monotonic()


def _shortened(record: logging.LogRecord) -> logging.LogRecord:
    """A job's description, without its settings or its long lists of files."""
    fields = record.__dict__
    reasons = (", ".join(_first_few(part.split(", "))) for part in short_reason(fields["reason"]).split("; "))
    return logging.makeLogRecord(
        fields | {"input": _first_few(fields["input"]), "reason": "; ".join(reasons)}
    )


def _first_few(files: list[str]) -> list[str]:
    more = len(files) - _MOST_FILES
    return [*files[:_MOST_FILES], f"and {more} more"] if more > 0 else files
