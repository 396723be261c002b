"""What reading a file has turned up, gathered so that one message names every row."""

import logging
import re
from collections.abc import Iterable
from pathlib import Path

from piggynav.errors import InputError

_MOST_NAMED = 20
_log = logging.getLogger(__name__)


class Findings:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._faults: dict[int, tuple[str, str]] = {}
        self._notes: dict[str, list[str]] = {}

    def refuse(self, row: int, place: str, cause: str) -> None:
        """Only a row's first fault is kept, for the others may follow from it."""
        self._faults.setdefault(row, (place, cause))

    def note(self, what: str, places: Iterable[str] = ("",)) -> None:
        self._notes.setdefault(what, []).extend(places)

    def check(self) -> None:
        """Raise for the rows refused so far."""
        if self._faults:
            (place, cause), *others = (self._faults[row] for row in sorted(self._faults)[:_MOST_NAMED])
            lines = [cause, *(f"{place}: {cause}" for place, cause in others)]
            if (more := len(self._faults) - _MOST_NAMED) > 0:
                lines.append(f"and {more:,} more rows")
            raise InputError(self.path, place, "\n  ".join(lines))

    def tell(self) -> None:
        self.check()
        for what, places in self._notes.items():
            if places:
                where = ", ".join(filter(None, (str(self.path), some_of(places))))
                _log.warning("%s: %s", where, without_nameless_settings(what))
        self._notes.clear()


def some_of(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def without_nameless_settings(advice: str) -> str:
    """A file on the command line has no section of settings, so its messages should offer none."""
    return re.sub(r"(;|, or|\. To use one,) set \.[^\n]*", "", advice)
