"""A table whose columns are known, read a column at a time. An empty cell is NaN."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.tables import dates, numbers
from piggynav.formats.inputs.tables.columns import ANGLE, KM_PER
from piggynav.formats.inputs.tables.delimited import cell_text
from piggynav.formats.inputs.tables.rows import Exact, Row

_NOTHING = frozenset(("", "-", "--", "—", "–", "n/a", "na", "null", "none"))
_NODE_KEYS = ("raan", "ltan", "ltdn")  # which a schedule may leave open, in these words:
_UNKNOWN = frozenset(("tbd", "tbc", "unknown", "not fixed", "?"))
_LONGEST_VALUE = 200
_DATE_PATTERN = re.compile(r"[ymdhst ]+|8601")
_TEXT_KEYS = ("id", "name", "designator", "epoch", "time")  # no evidence of the decimal mark


class InputColumn(NamedTuple):
    position: int
    title: str
    units: tuple[str, ...] = ()
    remark: str = ""  # what the header has in brackets, where that is not understood
    small: bool = False  # whether its values are under 1000, as angles are


@dataclass(frozen=True)
class InputTable:
    path: Path
    section: str  # of the settings, for messages
    columns: dict[str, InputColumn]
    rows: list[Row]
    decimal: str | None = None  # the mark, where a setting or the format gives it

    def __len__(self) -> int:
        return len(self.rows)

    def fault(self, row: int, key: str, cause: str) -> InputError:
        """An error about one cell, whose text comes before `cause`."""
        column, record = self.columns[key], self.rows[row]
        place = (record.cell_places or {}).get(column.position, record.place)
        cell = record.cells[column.position]
        shown = repr(cell if len(cell) <= 40 else cell[:40] + "...") if cell else "the value"
        return InputError(self.path, f"{place}, {column.title}", f"{shown} {cause}")

    def refuse(self, wrong: np.ndarray, key: str, cause: str) -> None:
        """Raise for the first row that is `wrong`."""
        if wrong.any():
            raise self.fault(int(wrong.argmax()), key, cause)

    def require(self, values: np.ndarray, key: str) -> np.ndarray:
        if np.isnan(values).any():
            row = int(np.isnan(values).argmax())
            raise self.fault(
                row, key, f"is {'no value' if self._cells(key)[row] else 'missing'}; every row needs one"
            )
        return values

    def texts(self, key: str) -> list[str]:
        return [" ".join(cell_text(cell).split()) for cell in self._cells(key)]

    def labels(self, key: str) -> list[str]:
        """Identifiers, where a program that took 12 for a number may have written 12.0."""
        return [re.sub(r"^(\d+)\.0$", r"\1", text) for text in self.texts(key)]

    def numbers(self, key: str, *, small: bool = False, currency: bool = False) -> np.ndarray:
        mark = self._mark(key)

        def read(text: str, exact: bool) -> float:
            return numbers.parse_number(text.strip("$€£¥ ") if currency else text, mark, small=small or exact)

        return self._read(key, read)

    def lengths(self, key: str, bare_unit: Callable[[np.ndarray], str]) -> np.ndarray:
        """In km. `bare_unit` is asked, with the values that have no unit, if there are any."""
        mark, stated = self._mark(key), self._unit(key, tuple(KM_PER))
        units: list[str | None] = []

        def read(text: str, exact: bool) -> float:
            text, unit = numbers.split_unit(text)
            if unit is not None and unit not in KM_PER:
                raise ValueError("should be a length, in km or m")
            units.append(unit or stated)
            return numbers.parse_number(text, mark, small=exact)

        values = self._read(key, read)
        given = ~np.isnan(values)
        bare = np.array([unit is None for unit in units], dtype=bool)
        assumed = bare_unit(values[given][bare]) if bare.any() else "km"
        scales = np.array([KM_PER[unit or assumed] for unit in units])
        values[given] = np.where(scales == 1e-3, values[given] / 1e3, values[given] * scales)
        return values

    def angles(
        self, keys: Sequence[str], unit: str | None, compass: Sequence[tuple[str, ...]] = ()
    ) -> np.ndarray:
        """In rad, [key, row]. Angles with no unit take `unit`, or degrees if one is too large for radians.

        `compass` gives the positive and negative directions of the first keys.
        """
        sides = [*compass, *[()] * (len(keys) - len(compass))]
        read = [self._angles(key, side) for key, side in zip(keys, sides, strict=True)]
        values, units = np.array([pair[0] for pair in read]), np.array([pair[1] for pair in read])
        bare = (units == "") & (np.abs(values) > 0.0)
        if unit is None and bare.any():
            # The first key is a latitude or an inclination, which has less room than a full turn.
            room = np.array([math.pi / 2 if compass else math.pi] + [2 * math.pi] * (len(keys) - 1))
            too_large = (bare & (np.abs(values) > room[:, None] + 0.01)).any()
            if not too_large and not ((units == "deg").any() and not (units == "rad").any()):
                key, row = np.argwhere(bare)[0]
                remedy = f"set {self.section}.angle_unit to deg or rad, or put the unit in the header"
                raise self.fault(row, keys[key], f"could be in degrees or radians; {remedy}")
        in_radians = (units == "rad") | ((units == "") & (unit == "rad"))
        return np.where(in_radians, values, np.radians(values))

    def hours(self, key: str, *, utc: bool = False) -> np.ndarray:
        """Times of day: 10:30, 1030 or 10.5. With `utc`, a header that names another zone is refused."""
        if utc:
            self._unit(key, ("utc",))
        decimal_hours = "h" in self.columns[key].units if key in self.columns else False

        def read(text: str, exact: bool) -> float:
            if len(text) in (3, 4) and text.isdecimal():
                text = f"{text[:-2]}:{text[-2:]}"
            if (clock := dates.parse_clock(text)) is not None:
                return clock
            try:
                hours = numbers.parse_number(text.removesuffix("h").strip(), None, small=True)
            except ValueError:
                hours = math.nan
            if not 0.0 <= hours <= 24.0:
                raise ValueError("should be a time of day, such as 10:30")
            dotted_clock = text[-3:] in (".15", ".30", ".45", ",15", ",30", ",45") or text[-2:] == ".3"
            if not decimal_hours and (dotted_clock or 0.0 < hours < 1.0):
                raise ValueError("may not be decimal hours; write it as hh:mm, or put (h) in the header")
            return hours

        return self._read(key, read)

    def epochs(self, key: str, order: str | None, day_count: str | None) -> np.ndarray:
        """MJD2000, from calendar dates or day numbers."""
        remark = self.columns[key].remark if key in self.columns else ""
        shown = {"dd mm": "dmy", "mm dd": "mdy"}.get(remark[:5])  # a header such as "Date (dd/mm/yyyy)"
        order = (
            shown
            or order
            or dates.date_order(numbers.tidy(cell[:_LONGEST_VALUE]) for cell in self._cells(key))
        )
        count = self._unit(key, (*dates.DAY_COUNTS, "utc"))
        count = count if count in dates.DAY_COUNTS else day_count
        mark = self._mark(key)

        def read(text: str, exact: bool) -> float:
            try:
                days = numbers.parse_number(text, mark, small=exact)
            except numbers.AmbiguousMarkError:
                raise
            except ValueError:
                return dates.parse_date(text, order)
            if len(text) == 8 and text.isdecimal():
                return dates.parse_date(text, order)
            if count is None and not 2.4e6 < days < 2.5e6:
                choices = ", ".join(dates.DAY_COUNTS)
                raise ValueError(
                    f"is a number of days from when? Set {self.section}.day_count to one of {choices}"
                )
            return dates.counted_date(days, count or "jd")

        return self._read(key, read)

    def _cells(self, key: str) -> list[str]:
        if key not in self.columns:
            return [""] * len(self.rows)
        position = self.columns[key].position
        return [row.cells[position] for row in self.rows]

    def _read(self, key: str, read: Callable[[str, bool], float]) -> np.ndarray:
        values = np.full(len(self.rows), math.nan)
        for row, cell in enumerate(self._cells(key)):
            if cell.lower() in _NOTHING or (key in _NODE_KEYS and cell.lower() in _UNKNOWN):
                continue
            try:
                if len(cell) > _LONGEST_VALUE:
                    raise ValueError("is too long to be a value")
                values[row] = read(numbers.tidy(cell_text(cell).removeprefix("'")), isinstance(cell, Exact))
            except numbers.AmbiguousMarkError as doubt:
                raise self.fault(row, key, f"{doubt}; set {self.section}.decimal to comma or point") from None
            except dates.AmbiguousOrderError as doubt:
                raise self.fault(row, key, f"{doubt}; set {self.section}.date_order to dmy or mdy") from None
            except ValueError as error:
                raise self.fault(row, key, str(error)) from None
        return values

    def _angles(self, key: str, compass: tuple[str, ...]) -> tuple[np.ndarray, np.ndarray]:
        header = self.columns[key].units if key in self.columns else ()
        stated = self._unit(key, ANGLE) or ""
        reverse = bool(compass) and compass[1] in header and compass[0] not in header  # "Longitude (°W)"
        found: list[str] = []

        def read(text: str, exact: bool) -> float:
            value, unit = numbers.parse_angle(text, compass)
            found.append(unit or stated)
            lettered = text[0] in "nsew" or text[-1] in "nsewht"
            return -value if reverse and not lettered else value

        values, units = self._read(key, read), np.full(len(self.rows), "", dtype="U3")
        units[~np.isnan(values)] = found
        return values, units

    def _unit(self, key: str, known: tuple[str, ...]) -> str | None:
        column = self.columns.get(key)
        if column is None:
            return None
        unit = next((unit for unit in column.units if unit in known), None)
        if unit is None and column.remark and not ("utc" in known and _DATE_PATTERN.fullmatch(column.remark)):
            remedy = f"use one of {', '.join(known)}, or name the column in {self.section}.columns"
            raise InputError(
                self.path, f"column {column.title}", f"{column.remark!r} is no known unit; {remedy}"
            )
        return unit

    def _mark(self, key: str) -> str | None:
        if self.decimal or key not in self.columns:
            return self.decimal
        return self._marks.get(key) or self._marks[None]

    @cached_property
    def _marks(self) -> dict[str | None, str | None]:
        """The decimal mark that each column shows and, under None, the one that they all do."""
        marks: dict[str | None, str | None] = {
            key: numbers.decimal_mark(
                {c for c in self._cells(key) if len(c) <= _LONGEST_VALUE}, small=column.small
            )
            for key, column in self.columns.items()
            if key not in _TEXT_KEYS
        }
        shown = set(marks.values()) - {None}
        return marks | {None: shown.pop() if len(shown) == 1 else None}
