"""A table whose columns are known, read a column at a time. An empty cell is NaN."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.tables import dates, numbers
from piggynav.formats.inputs.tables.columns import KM_PER, squeezed
from piggynav.formats.inputs.tables.delimited import cell_text
from piggynav.formats.inputs.tables.findings import Findings, some_of
from piggynav.formats.inputs.tables.rows import Exact, Row

_NOTHING = frozenset(("", "-", "--", "—", "–", "n/a", "na", "null", "none"))
_NOTHING |= {"tbd", "tbc", "tba", "unknown", "not fixed", "?"}
_LONGEST_VALUE = 200
_PLAIN_DECIMALS = re.compile(r"(?:-?[0-9]{1,20}(?:\.[0-9]{1,30})?\n)++")
_TEXT_KEYS = ("id", "name", "designator", "epoch", "time")  # no evidence of the decimal mark


class InputColumn(NamedTuple):
    position: int
    title: str
    units: tuple[str, ...] = ()
    zone: float | None = None  # hours ahead of UTC, where the header says
    small: bool = False  # whether its values are under 1000, as angles are


@dataclass(frozen=True)
class InputTable:
    """Bad cells are gathered as they are met, and read as NaN. `finish` raises for them all."""

    findings: Findings
    section: str  # of the settings, for messages
    titles: list[str]
    columns: dict[str, InputColumn]  # those that are read
    rows: list[Row]
    decimal: str | None = None  # the mark, where a setting or the format gives it
    quiet: str = ""  # a pattern of the headers that need not be named if they are not read

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def path(self) -> Path:
        return self.findings.path

    def finish(self) -> None:
        """Raise for the bad rows, or else warn of what was assumed and of the columns that were not read."""
        read = {column.position for column in self.columns.values()}
        unread = [
            repr(title[:60]) if title else f"column {k + 1}"
            for k, title in enumerate(self.titles)
            if k not in read
            and not (title and re.fullmatch(self.quiet, squeezed(title)))
            and any(row.cells[k] for row in self.rows)
        ]
        if unread:
            self.findings.note(f"columns not read: {some_of(unread)}. To use one, set {self.section}.columns")
        self.findings.tell()

    def fault(self, row: int, key: str, cause: str) -> InputError:
        """An error about one cell, whose text comes before `cause`."""
        column, record = self.columns[key], self.rows[row]
        place = (record.cell_places or {}).get(column.position, record.place)
        cell = record.cells[column.position]
        shown = repr(cell if len(cell) <= 40 else cell[:40] + "...") if cell else "the value"
        return InputError(self.path, f"{place}, {column.title}", f"{shown} {cause}")

    def refuse_cell(self, row: int, key: str, cause: str) -> None:
        if key not in self.columns:  # the value is that of a map's geometry
            return self.findings.refuse(row, self.rows[row].place, f"the {key} {cause}")
        fault = self.fault(row, key, cause)
        self.findings.refuse(row, fault.place or "", fault.cause)

    def refuse(self, wrong: np.ndarray, key: str, cause: str) -> None:
        for row in np.flatnonzero(wrong).tolist():
            self.refuse_cell(row, key, cause)

    def require(self, values: np.ndarray, key: str) -> np.ndarray:
        cells = self.cells(key)
        for row in np.flatnonzero(np.isnan(values)).tolist():
            self.refuse_cell(row, key, f"is {'no value' if cells[row] else 'missing'}; every row needs one")
        return values

    def note(self, rows: np.ndarray, what: str) -> None:
        self.findings.note(what, [self.rows[row].place for row in np.flatnonzero(rows)])

    def filled(self, values: np.ndarray, default: float, keys: Iterable[str], what: str) -> np.ndarray:
        """With `default` in the blanks. If the file has any of these columns, a warning names their rows."""
        if self.columns.keys() & keys:
            self.note(np.isnan(values), what)
        return np.where(np.isnan(values), default, values)

    def cells(self, key: str) -> list[str]:
        if key not in self.columns:
            return [""] * len(self.rows)
        position = self.columns[key].position
        return [row.cells[position] for row in self.rows]

    def units(self, key: str) -> tuple[str, ...]:
        return self.columns[key].units if key in self.columns else ()

    def texts(self, key: str) -> list[str]:
        return [" ".join(normalize("NFC", cell_text(cell)).split()) for cell in self.cells(key)]

    def labels(self, key: str) -> list[str]:
        """Identifiers, where a program that took 12 for a number may have written 12.0."""
        return [re.sub(r"^(\d+)\.0$", r"\1", text) for text in self.texts(key)]

    def numbers(self, key: str, *, small: bool = False, currency: bool = False) -> np.ndarray:
        mark = self.mark(key)
        if mark is None and (plain := self._plain(key)) is not None:
            return plain

        def read(text: str, exact: bool) -> float:
            return numbers.parse_number(
                numbers.split_currency(text)[0] if currency else text, mark, small=small or exact
            )

        return self._read(key, read)

    def lengths(self, key: str, bare_unit: Callable[[np.ndarray], str]) -> np.ndarray:
        """In km. `bare_unit` is asked, with the values that have no unit, if there are any."""
        mark, stated = self.mark(key), self._unit(key, tuple(KM_PER))
        if mark is None and (plain := self._plain(key)) is not None:
            scale = KM_PER[stated or bare_unit(plain)]
            return plain / 1e3 if scale == 1e-3 else plain * scale
        units: list[str | None] = []

        def read(text: str, exact: bool) -> float:
            text, unit = numbers.split_unit(text)
            if unit is not None and unit not in KM_PER:
                raise ValueError("should be a length, in km or m")
            value = numbers.parse_number(text, mark, small=exact)
            units.append(unit or stated)
            return value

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
                remedy = f"put the unit in the header, or set {self.section}.angle_unit to deg or rad"
                raise self.fault(row, keys[key], f"could be in degrees or radians; {remedy}")
        in_radians = (units == "rad") | ((units == "") & (unit == "rad"))
        return np.where(in_radians, values, np.radians(values))

    def hours(self, key: str) -> np.ndarray:
        """Times of day: 10:30, 1030 or 10.5."""
        decimal_hours = "h" in self.units(key)
        dotted_form = key in self.columns and "hh.mm" in self.columns[key].title.lower()

        def read(text: str, exact: bool) -> float:
            if dotted_form and (dotted := re.fullmatch(r"(\d\d?)[.,](\d\d?)", text)):
                text = f"{dotted[1]}:{dotted[2]:0<2}"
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

    def epochs(self, key: str, order: str | None, day_count: str | None, zone: float = 0.0) -> np.ndarray:
        """MJD2000, from calendar dates or day numbers, which are `zone` hours ahead unless they say."""
        shown = self._unit(key, ("dmy", "mdy"))  # by a header such as "Date (dd/mm/yyyy)"
        order = shown or order or dates.date_order(numbers.tidy(x[:_LONGEST_VALUE]) for x in self.cells(key))
        count, mark = self._unit(key, dates.DAY_COUNTS) or day_count, self.mark(key)

        def read(text: str, exact: bool) -> float:
            try:
                days = numbers.parse_number(text, mark, small=exact)
            except numbers.AmbiguousMarkError:
                raise
            except ValueError:
                return dates.parse_date(text, order, zone)
            if len(text) == 8 and text.isdecimal():
                return dates.parse_date(text, order, zone)
            if count is None and not 2.4e6 < days < 2.5e6:
                remedy = (
                    f"write it as a date, or set {self.section}.day_count to {', '.join(dates.DAY_COUNTS)}"
                )
                raise ValueError(f"is a number of days from an unknown day; {remedy}")
            return dates.counted_date(days - zone / 24, count or "jd")

        return self._read(key, read)

    def assume(self, key: str, what: str, rewrite: Callable[[int, str], str | None]) -> None:
        """Replace the cells for which `rewrite` has a text, given the row and the tidy cell, and say so."""
        for row, cell in enumerate(self.cells(key) if key in self.columns else ()):
            if (new := rewrite(row, numbers.tidy(cell[:_LONGEST_VALUE]))) is not None:
                self.rows[row].cells[self.columns[key].position] = new
                self.findings.note(what, [f"{self.rows[row].place} ({cell:.40} as {new})"])

    def _plain(self, key: str) -> np.ndarray | None:
        """A column of nothing but plain decimals, as most are, read at once."""
        cells = self.cells(key)
        lines = "\n".join([*cells, ""])
        plain = lines.count("\n") == len(cells) and _PLAIN_DECIMALS.fullmatch(lines)
        return np.array(list(map(float, cells))) if plain else None

    def _read(self, key: str, read: Callable[[str, bool], float]) -> np.ndarray:
        values = np.full(len(self.rows), math.nan)
        for row, cell in enumerate(self.cells(key) if key in self.columns else ()):
            if cell.lower() in _NOTHING:
                continue
            try:
                if len(cell) > _LONGEST_VALUE:
                    raise ValueError("is too long to be a value")
                values[row] = read(numbers.tidy(cell_text(cell).removeprefix("'")), isinstance(cell, Exact))
            except numbers.AmbiguousMarkError as doubt:
                raise self.fault(row, key, f"{doubt}; set {self.section}.decimal to comma or point") from None
            except dates.AmbiguousOrderError as doubt:
                remedy = f"write it as 2027-03-01, or set {self.section}.date_order to dmy or mdy"
                raise self.fault(row, key, f"{doubt}; {remedy}") from None
            except ValueError as error:
                self.refuse_cell(row, key, str(error))
        return values

    def _angles(self, key: str, compass: tuple[str, ...]) -> tuple[np.ndarray, np.ndarray]:
        header = self.units(key)
        stated = "deg" if "dms" in header else self._unit(key, ("deg", "rad")) or ""
        reverse = bool(compass) and compass[1] in header and compass[0] not in header  # "Longitude (°W)"
        if "dms" not in header and (plain := self._plain(key)) is not None:
            return -plain if reverse else plain, np.full(len(plain), stated, dtype="U3")
        found: list[str] = []

        def read(text: str, exact: bool) -> float:
            if "dms" in header and re.fullmatch(r"\D*(\d+[.,]\d+|\d{4,})\D*", text):
                raise ValueError(
                    "may be minutes run into the degrees; write it as 59°55', or head the column (deg)"
                )
            value, unit = numbers.parse_angle(text, compass)
            found.append(unit or stated)
            lettered = text[0] in "nsew" or text[-1] in "nsewht"
            return -value if reverse and not lettered else value

        values, units = self._read(key, read), np.full(len(self.rows), "", dtype="U3")
        units[~np.isnan(values)] = found
        return values, units

    def _unit(self, key: str, known: Collection[str]) -> str | None:
        stated = list(dict.fromkeys(unit for unit in self.units(key) if unit in known))
        if stated[1:]:
            cause = f"the header gives both {' and '.join(stated)}; keep the one that the values are in"
            raise InputError(self.path, f"column {self.columns[key].title}", cause)
        return stated[0] if stated else None

    def mark(self, key: str) -> str | None:
        if self.decimal or key not in self.columns:
            return self.decimal
        if not re.search(r"[.,．，]\d{3}(?!\d)", "\n".join(self.cells(key))):  # then none is in doubt
            return None
        return self._marks.get(key) or self._marks[None]

    @cached_property
    def _marks(self) -> dict[str | None, str | None]:
        """The decimal mark that each column shows and, under None, the one that they all do."""
        marks: dict[str | None, str | None] = {
            key: numbers.decimal_mark(
                {c for c in self.cells(key) if len(c) <= _LONGEST_VALUE}, small=column.small
            )
            for key, column in self.columns.items()
            if key not in _TEXT_KEYS
        }
        shown = set(marks.values()) - {None}
        return marks | {None: shown.pop() if len(shown) == 1 else None}
