"""What every kind of table is reduced to."""

from collections.abc import Mapping
from datetime import date, time, timedelta
from typing import Any, NamedTuple


class Exact(str):
    """A number that the file stores as a number, so that its decimal mark is not in doubt."""


class Formatted(Exact):
    """A workbook's number, with the unit or the currency that its format shows."""


class Uncalculated(str):
    """A workbook's formula that has no value."""


class Row(NamedTuple):
    place: str  # such as "line 7"
    cells: list[str]
    cell_places: Mapping[int, str] | None = None  # where a record spreads over many lines


class NamedValues(NamedTuple):
    """Named values that stand for one row."""

    place: str
    values: Mapping[str, Any]
    places: Mapping[str, str] | None = None  # of each value


def to_cell(value: object) -> str:
    """A value from a workbook or from JSON, as text."""
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(repr(value).removesuffix(".0"))
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).encode(errors="replace").decode().strip()  # JSON can spell half a character
