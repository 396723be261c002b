"""What a run says on the console: Snakemake's lines without our jobs' settings, then a last word."""

import atexit
import errno
import logging
import os
import re
import shlex
import shutil
import sys
from pathlib import Path
from typing import Any, NoReturn

from piggynav.formats.stored.layout import ResultsLayout
from piggynav.runner.results_table import results_table
from piggynav.runner.running import FAILURE_MARK

_FULL = 1_000_000  # bytes free
_FAILED_COMMAND = re.compile(
    r"Command '.*?\bstage (\w+) --.*' (?:returned non-zero exit status (\d+)|died with <Signals\.(\w+))",
    re.DOTALL,
)
_CHANGED_PARAMS = re.compile(r"Params have changed since last execution.*", re.DOTALL)
_MOST_FILES = 4  # that are listed for a job


class Console:
    def __init__(self, workflow: Any, layout: ResultsLayout) -> None:
        self.workflow, self.layout = workflow, layout
        self.old_failures = self._failures() if workflow.is_main_process else {}
        self.deaths: list[str] = []
        self.interrupted = False
        logging.raiseExceptions = False  # or a full disk brings a traceback for each line of Snakemake's log
        logging.getLogger("snakemake.logging").addFilter(self._shorten)

    def conclude(self) -> None:
        """End with the table of results, if this run has brought them up to date."""
        if any(job.rule.name == "summarise_study" for job in self.workflow.dag.jobs):
            with_report = any(job.rule.name == "write_report" for job in self.workflow.dag.jobs)
            if self.layout.file("summary").exists():
                atexit.register(print, results_table(self.layout, with_report), file=sys.stderr)

    def explain_failure(self) -> None:
        """Repeat the causes under Snakemake's own output, and exit with 2 if the input was bad."""
        if self.interrupted:
            stop("interrupted; run the same command to go on from here", 130)
        causes = [cause for key, cause in self._failures().items() if key not in self.old_failures]
        causes += [(1, death) for death in self.deaths]
        causes += [(1, full) for full in self._full_disks()]
        if causes:
            stop("\npiggynav: ".join(dict.fromkeys(text for _, text in causes)), max(causes)[0])

    def _full_disks(self) -> list[str]:
        return [
            f"the disk of {folder.absolute()} is full. Finished results are whole: make room, and run again"
            for folder in (self.layout.root, Path())
            if folder.exists() and shutil.disk_usage(folder).free < _FULL
        ][:1]

    def _failures(self) -> dict[tuple[Path, int], tuple[int, str]]:
        found = {}
        for path in (self.layout.root / "logs").rglob("*.log"):
            text = path.read_text("utf-8", "replace")
            if match := re.search(rf"^{FAILURE_MARK} (\d): (.*)", text, re.MULTILINE):
                found[path, path.stat().st_mtime_ns] = int(match[1]), match[2]
        return found

    def _shorten(self, record: logging.LogRecord) -> bool:
        """Edits each of Snakemake's messages, unless --verbose asks for them whole."""
        fields, text = record.__dict__, str(record.msg)
        if text.startswith("Nothing to be done") and not self.workflow.dryrun:
            self.conclude()
        self.interrupted |= text.startswith("Terminating processes on user request")
        if self.workflow.output_settings.verbose:
            return True
        if "rule_name" in fields:
            fields["shellcmd"] = None
            fields["input"] = _counted(list(fields.get("input") or ()))
            if reason := fields.get("reason"):
                fields["reason"] = _brief(str(reason))
        if match := _FAILED_COMMAND.search(text):
            stage, status, signal = match.groups()
            if signal == "SIGKILL" or status == "137":
                self.deaths.append(f"the {stage} stage was killed, perhaps for want of memory; run again")
            return False  # the stage has given its own cause
        if fields.get("exception") == "LockException":
            command = shlex.join(["snakemake", *sys.argv[1:], "--unlock"])
            record.msg = f"piggynav: another run is at work on {self.layout.root}. If none is: {command}"
        elif fields.get("exception") and os.strerror(errno.ENOSPC) in text:
            record.msg = f"piggynav: {(self._full_disks() or [os.strerror(errno.ENOSPC)])[0]}"
        return True


def _brief(reason: str) -> str:
    reason = _CHANGED_PARAMS.sub("Its settings or its code changed", reason)
    return "; ".join(", ".join(_counted(part.split(", "))) for part in reason.split("; "))


def _counted(files: list[str]) -> list[str]:
    more = len(files) - _MOST_FILES
    return [*files[:_MOST_FILES], f"and {more} more"] if more > 0 else files


def stop(message: str, code: int) -> NoReturn:
    logging.shutdown()
    print(f"piggynav: {message}", file=sys.stderr, flush=True)
    raise SystemExit(code)
