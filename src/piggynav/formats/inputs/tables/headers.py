"""Chooses which of a file's columns are read, from their headers and the user's `columns`."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from piggynav.errors import InputError
from piggynav.formats.inputs.tables.columns import DATE, ColumnHeading, Fit, TableSchema, squeezed, units_in
from piggynav.formats.inputs.tables.delimited import cell_text
from piggynav.formats.inputs.tables.findings import Findings
from piggynav.formats.inputs.tables.rows import Row
from piggynav.formats.inputs.tables.table import InputColumn

MOST_COLUMNS = 500


@dataclass(frozen=True)
class HeaderReader:
    path: Path
    section: str
    schema: TableSchema
    chosen: Mapping[str, str | int | None]  # for each key, the user's header or a column's number from 1

    def headings(self, titles: Iterable[str]) -> list[ColumnHeading | None]:
        return [self._heading(title, number) for number, title in enumerate(titles, 1)]

    def merit(self, titles: list[str]) -> tuple[bool, int, int]:
        """Whether these could be the header, how many columns they name exactly, and how many at all."""
        found = [heading for heading in self.headings(titles[:MOST_COLUMNS]) if heading]
        keys, exact = {x.key for x in found}, {x.key for x in found if x.fit == Fit.EXACT}
        return not self.schema.lacks(keys), len(exact), len(keys)

    def under(self, upper: list[str], lower: list[str]) -> list[str]:
        """A header of two rows as one. A heading above also stands over the blanks to its right."""
        titles, group = list[str](), ""
        for above, title in zip_longest(upper[:MOST_COLUMNS], lower[:MOST_COLUMNS], fillvalue=""):
            group = above or group
            titles.append(
                self._in_group(title, group, bool(above and titles)) if title not in ("", above) else above
            )
        return titles

    def _in_group(self, title: str, group: str, right_above: bool) -> str:
        """The group's name or unit counts where the column takes it, or where it could change a value."""
        own, unit = self.schema.heading(title), " ".join(re.findall(r"[(\[].*?[)\]]", group)) or f"({group})"
        for joined in (f"{group} {title}", f"{title} {unit}"):
            found = self.schema.heading(joined)
            if found and found.fit == Fit.EXACT and not found.unknown:
                adds = not own or found.key != own.key or (found.units and not own.units)
                if right_above if found.changing else adds:
                    return joined
        return title

    def require(self, header: Row, named: bool = False) -> None:
        keys = {heading.key for heading in self.headings(header.cells[:MOST_COLUMNS]) if heading}
        if lacking := self.schema.lacks(keys):
            found = ", ".join(cell for cell in header.cells if cell)
            how = "to the file's own names" + ("" if named else ", or to its columns' numbers, from 1")
            remedy = f"A header such as {self.schema.example} would do, or set {self.section}.columns {how}"
            cause = f"no column gives {lacking} (found {found!r:.120}). {remedy}"
            raise InputError(self.path, header.place, cause)

    def columns(self, header: Row, rows: list[Row], findings: Findings) -> dict[str, InputColumn]:
        headings = {k: heading for k, heading in enumerate(self.headings(header.cells)) if heading}
        exact = {heading.key for heading in headings.values() if heading.fit == Fit.EXACT}
        taken: dict[str, int] = {}
        for position, heading in sorted(headings.items(), key=lambda pair: (pair[1].fit, pair[1].rank)):
            if not self._is_wanted(heading, exact, (row.cells[position] for row in rows[:100])):
                continue
            first = taken.setdefault(heading.key, position)
            as_good = (heading.fit, heading.rank) == (headings[first].fit, headings[first].rank)
            if as_good and any(row.cells[position] != row.cells[first] for row in rows):
                both = f"both {header.cells[first]!r} and {header.cells[position]!r} give the {heading.key}"
                remedy = f"remove one, or set {self.section}.columns.{heading.key} to its header or number"
                raise InputError(self.path, header.place, f"{both}; {remedy}")
        self._check_chosen(header, taken)
        return {
            key: self._column(position, header.cells[position], headings[position], findings)
            for key, position in taken.items()
        }

    def _heading(self, title: str, number: int) -> ColumnHeading | None:
        for key, theirs in self.chosen.items():
            named = isinstance(theirs, str) and squeezed(theirs) == squeezed(title)
            if key in self.schema.fields and (named or theirs == number):
                return self.schema.heading_as(key, title)
        heading = self.schema.heading(cell_text(title))
        return None if heading is None or heading.key in self.chosen else heading

    def _is_wanted(self, heading: ColumnHeading, exact: set[str], cells: Iterable[str]) -> bool:
        """A column that is known only loosely is read where the table needs it, or gains by it."""
        lacks, key = self.schema.lacks, heading.key
        if heading.fit == Fit.EXACT or lacks(exact | {key}) != lacks(exact):
            return True
        if lacks({key}) != lacks(()) or not any(re.search(r"\d", cell) for cell in cells):
            return False
        return heading.fit <= Fit.LAST_WORDS or key == "epoch"

    def _column(self, position: int, title: str, heading: ColumnHeading, findings: Findings) -> InputColumn:
        key, takes = heading.key, self.schema.fields[heading.key].units or ()
        if heading.changing:
            words, setting = " ".join(heading.changing), f"{self.section}.columns.{key}"
            terms = f"{key} in {' or '.join(takes[:2])}" if {"deg", "km", "utc"} & set(takes) else key
            cause = (
                f"{words!r} is no known unit or qualifier here, and could change the values. Give the "
                f"{terms} under a header without it, or set {setting} to another column or to null"
            )
            raise InputError(self.path, f"column {title}", cause)
        if heading.unknown:
            what = f"read as the {key}, passing over {' '.join(heading.unknown)!r}"
            findings.note(what, [f"column {title}"])
        counts = tuple(unit for unit in units_in(title) if unit in DATE)  # a header such as MJD2000
        return InputColumn(position, title, heading.units + counts, heading.zone, "deg" in takes)

    def _check_chosen(self, header: Row, taken: Mapping[str, int]) -> None:
        for key, theirs in self.chosen.items():
            if key not in self.schema.fields:
                cause = f"{self.section}.columns has {key!r}; the columns are {', '.join(self.schema.fields)}"
                raise InputError(self.path, None, cause)
            if theirs is not None and key not in taken:
                which = f"headed {theirs!r}" if isinstance(theirs, str) else f"number {theirs}"
                raise InputError(
                    self.path, header.place, f"{self.section}.columns.{key}: no column is {which}"
                )
