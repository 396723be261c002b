"""A job's log, through which it tells the run why it failed, from whichever node it ran on."""

import contextlib
import io
import logging
import os
import re
import socket
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

_FAILED = re.compile(r"^FAILED (\d+): (.*)", re.MULTILINE)
_log = logging.getLogger("piggynav")


class Failure(NamedTuple):
    exit_code: int
    cause: str


INTERRUPTION = Failure(130, "interrupted; run the same command to go on from here")


def start_log(path: Path, inputs: Sequence[Path] = ()) -> None:
    """Everything goes to the job's log, and warnings and errors go to the console too. In the log, only a
    failure says which folder one of the `inputs` is in."""
    _log.setLevel(logging.INFO)
    shown = logging.StreamHandler()
    shown.setFormatter(_OneLine())
    shown.setLevel(logging.WARNING)
    _log.addHandler(shown)
    logging.raiseExceptions = False  # a full disk is reported once, by the write that it stops
    with contextlib.suppress(OSError):
        path.write_bytes(b"")
        file = logging.FileHandler(path, "a", encoding="utf-8")
        file.setFormatter(_WithoutFolders(inputs))
        _log.addHandler(file)
        if file.stream:  # HiGHS prints stray lines of its own
            os.dup2(file.stream.fileno(), sys.stdout.fileno())
    _log.info("%s on %s", sys.executable, socket.gethostname())


@contextlib.contextmanager
def only_in_the_log() -> Iterator[None]:
    """Keeps warnings and progress off the console, which many cases of a trade would flood."""
    shown = [handler for handler in _log.handlers if isinstance(handler.formatter, _OneLine)]
    for handler in shown:
        handler.setLevel(logging.ERROR)
    with contextlib.redirect_stderr(io.StringIO()):
        yield


def log_usage() -> None:
    """Snakemake's benchmark cannot see the work of a job that the launcher has forked."""
    import resource  # which Windows lacks, where Snakemake still imports this module for our logger

    own, workers = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    seconds = own.ru_utime + own.ru_stime + workers.ru_utime + workers.ru_stime
    peak = max(own.ru_maxrss, workers.ru_maxrss) / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    _log.info("used %.2f s of CPU time, and at most %.0f MB in one process", seconds, peak)


def log_failure(failure: Failure, traceback: bool = False) -> int:
    """Returns the exit code."""
    level = logging.INFO if failure == INTERRUPTION else logging.ERROR
    _log.log(level, "FAILED %d: %s", *failure, exc_info=traceback)
    return failure.exit_code


def failure_in(log: Path) -> Failure | None:
    try:
        found = _FAILED.search(log.read_text("utf-8", "replace"))
    except OSError:
        return None
    return Failure(int(found[1]), found[2]) if found else None


class _WithoutFolders(logging.Formatter):
    def __init__(self, inputs: Sequence[Path]) -> None:
        super().__init__()
        self._inputs = inputs

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        for path in self._inputs if record.levelno < logging.ERROR else ():
            text = text.replace(str(path), path.name)
        return text


class _OneLine(logging.Formatter):
    """A traceback belongs in the log alone."""

    def format(self, record: logging.LogRecord) -> str:
        text = record.getMessage()
        return f"warning: {text}" if record.levelno == logging.WARNING else _FAILED.sub(r"error: \2", text)
