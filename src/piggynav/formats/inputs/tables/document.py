"""Finds the table in a user's file: its sheet or delimiter, its header and its rows."""

import logging
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from piggynav.errors import InputError
from piggynav.formats.inputs.json_text import is_json, parse_json
from piggynav.formats.inputs.tables.columns import DATE, UNITS, ColumnHeading, TableSchema, squeezed, units_in
from piggynav.formats.inputs.tables.delimited import DELIMITERS, SPACES, cell_text, split_rows
from piggynav.formats.inputs.tables.rows import Row, to_cell
from piggynav.formats.inputs.tables.table import InputColumn, InputTable
from piggynav.formats.inputs.tables.xlsx import Workbook, is_workbook
from piggynav.formats.inputs.text import decode, read_bytes
from piggynav.settings.inputs import Source

MOST_LINES = 10_000_000
_HEADER_WITHIN = 50  # rows that are not blank
_MOST_COLUMNS = 500
_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|summe|gesamt|合计|总计):?")
_log = logging.getLogger(__name__)


class Record(NamedTuple):
    """Named values that stand for one row."""

    place: str
    values: Mapping[str, Any]
    places: Mapping[str, str] | None = None  # of each value


class _Header(NamedTuple):
    row: Row
    where: str  # the sheet or the delimiter
    keys: frozenset[str]


class Document:
    """A file that is read once, and is then a workbook, JSON or other text."""

    def __init__(self, source: Source, section: str) -> None:
        self.path, self.source, self.section = Path(source.file or ""), source, section
        data = read_bytes(self.path)
        self.workbook = Workbook(data, self.path) if is_workbook(data) else None
        setting = f"{section}.encoding" if section else None
        self.text = "" if self.workbook else decode(data, self.path, source.encoding, setting)
        if self.text.count("\n") > MOST_LINES:
            raise InputError(self.path, None, f"too many lines: the most is {MOST_LINES:,}")
        self.text = _without_wrapping(self.text)
        self.json = parse_json(self.text, self.path) if is_json(self.text) else None

    def holds(self, schema: TableSchema) -> bool:
        """Whether the file has a header with all that this kind of table needs."""
        if self.json is not None:
            titles = [title for record in self._json_records()[:1] for title in record.values]
            return not schema.lacks(self._keys(titles, schema))
        return any(not schema.lacks(header.keys) for header in self._headers(schema))

    def table(self, schema: TableSchema) -> InputTable:
        if self.json is not None:
            return self.table_of(self._json_records(), schema)
        header = self._header(schema)
        if self.workbook:
            rows = self.workbook.rows(header.where)
        else:
            skipped = int(header.row.place.removeprefix("line "))
            body = "\n" * skipped + "".join(self.text.split("\n", skipped)[skipped:])
            if body.count("\n") > 3 * schema.most_rows:  # too many even with blank lines between
                self._check_count(sum(1 for _ in re.finditer(r"(?m)^[\s,;]{0,99}?[^\s,;]", body)), schema)
            rows = chain([header.row], split_rows(body, header.where, self.path))
        for row in rows:
            if row.place == header.row.place:
                break
        return self._table(header.row, rows, schema, None if self.workbook else header.where)

    def table_of(self, records: Sequence[Record], schema: TableSchema) -> InputTable:
        self._check_count(len(records), schema)
        if not records:
            raise InputError(self.path, None, f"the file holds no {schema.things}")
        spelt = {title: squeezed(title) for title in dict.fromkeys(chain(*(r.values for r in records)))}
        titles = {plain: title for title, plain in reversed(spelt.items())}
        titles = {plain: titles[plain] for plain in spelt.values()}
        if len(titles) > _MOST_COLUMNS:
            raise InputError(self.path, None, f"the records have over {_MOST_COLUMNS} different keys")
        header = Row(records[0].place, [to_cell(title) for title in titles.values()])
        if lacking := schema.lacks(self._keys(header.cells, schema)):
            raise self._no_header(header, lacking, schema)
        positions = {plain: position for position, plain in enumerate(titles)}
        rows = []
        for record in records:
            cells = [""] * len(titles)
            for title, value in record.values.items():
                cells[positions[spelt[title]]] = to_cell(value)
            places = {positions[spelt[title]]: place for title, place in (record.places or {}).items()}
            rows.append(Row(record.place, cells, places))
        return InputTable(self.path, self.section, self._columns(header, rows, schema), rows, self._decimal())

    def _json_records(self) -> list[Record]:
        items: Any = self.json
        if isinstance(items, dict):  # one record, or a wrapper round the list of them
            lists = [v for v in items.values() if isinstance(v, list) and v and isinstance(v[0], dict)]
            items = lists[0] if len(lists) == 1 else [items]
        for number, item in enumerate(items, 1):
            if not isinstance(item, dict):
                raise InputError(self.path, f"record {number}", "should be an object of named values")
        return [Record(f"record {number}", item) for number, item in enumerate(items, 1)]

    def _headers(self, schema: TableSchema) -> list[_Header]:
        """The likeliest header on each sheet, or with each delimiter."""
        grids: dict[str, Iterator[Row]]
        if self.workbook:
            grids = {sheet: self.workbook.rows(sheet) for sheet in self._sheets(self.workbook)}
        else:
            grids = {mark: split_rows(self.text, mark, self.path, strict=False) for mark in DELIMITERS}
        headers = []
        for where, rows in grids.items():
            found = []
            for row in islice(rows, _HEADER_WITHIN):
                if where == SPACES and row.cells[0] in ("#", "%") and row.cells[1:]:
                    del row.cells[0]
                found.append(_Header(row, where, self._keys(row.cells[:_MOST_COLUMNS], schema)))
            if found:  # a comment may name the columns too
                best = max(_merit(header, schema) for header in found)
                tied = [header for header in found if _merit(header, schema) == best]
                headers.append(next((h for h in tied if not h.row.cells[0].startswith("#")), tied[0]))
        return headers

    def _sheets(self, workbook: Workbook) -> list[str]:
        if self.source.sheet is None:
            return workbook.sheets(hidden=False)
        names = workbook.sheets(hidden=True)
        chosen = [name for name in names if name.strip().casefold() == self.source.sheet.strip().casefold()]
        if not chosen:
            cause = f"{self.section}.sheet is {self.source.sheet!r}, but the sheets are {', '.join(names)}"
            raise InputError(self.path, None, cause)
        return chosen[:1]

    def _header(self, schema: TableSchema) -> _Header:
        headers = self._headers(schema)
        if not headers:
            raise InputError(self.path, None, "the file is empty")
        whole = [header.where for header in headers if not schema.lacks(header.keys)]
        if self.workbook and len(whole) > 1:
            cause = f"the sheets {', '.join(whole)} all hold {schema.things}; set {self.section}.sheet"
            raise InputError(self.path, None, cause)
        # A line splits at spaces whatever its delimiter, so spaces come last.
        delimited = [header for header in headers if header.where in whole and header.where != SPACES]
        header = max(delimited or headers, key=lambda header: _merit(header, schema))
        if lacking := schema.lacks(header.keys):
            raise self._no_header(header.row, lacking, schema)
        return header

    def _no_header(self, row: Row, lacking: str, schema: TableSchema) -> InputError:
        found = ", ".join(cell for cell in row.cells if cell)
        remedy = f"A header such as {schema.example} would do; set {self.section}.columns to use other names"
        return InputError(self.path, row.place, f"no column gives {lacking} (found {found!r:.120}). {remedy}")

    def _heading(self, title: str, schema: TableSchema) -> ColumnHeading | None:
        chosen = self.source.columns
        for key, theirs in chosen.items():
            if key in schema.fields and theirs is not None and squeezed(theirs) == squeezed(title):
                return ColumnHeading(
                    key, 0, tuple(u for u in units_in(title) if u in schema.fields[key].units)
                )
        heading = schema.heading(cell_text(title))
        return None if heading is None or heading.key in chosen else heading

    def _keys(self, titles: Iterable[str], schema: TableSchema) -> frozenset[str]:
        headings = (self._heading(title, schema) for title in titles)
        return frozenset(heading.key for heading in headings if heading)

    def _table(
        self, header: Row, below: Iterator[Row], schema: TableSchema, delimiter: str | None
    ) -> InputTable:
        titles = header.cells[:_MOST_COLUMNS]
        rows: list[Row] = []
        headings = [self._heading(title, schema) for title in titles]
        name = next((k for k, heading in enumerate(headings) if heading and heading.key == "name"), None)
        widths = []
        for row in below:
            if row.cells == header.cells or _is_comment(row, len(titles)):
                continue
            if not rows and _is_units(row):
                units = chain(row.cells, [""] * len(titles))
                titles = [
                    f"{t} ({u.strip('()[]')})" if u.strip("-") else t
                    for t, u in zip(titles, units, strict=False)
                ]
                continue
            widths.append(len(row.cells))
            rows.append(self._fitted(row, titles, name, delimiter))
            self._check_count(len(rows), schema)
        if (
            delimiter
            and not self.text.endswith("\n")
            and widths[1:]
            and widths[-1] < min(*widths[:-1], len(titles))
        ):
            raise InputError(self.path, rows[-1].place, "the file is cut off in the middle of this row")
        if rows[1:] and any(_TOTAL.fullmatch(cell) for cell in rows[-1].cells):
            _log.warning("%s, %s: left out, as a row of totals", self.path, rows.pop().place)
        if not rows:
            raise InputError(self.path, header.place, f"there are no {schema.things} under the header")
        columns = self._columns(Row(header.place, titles), rows, schema)
        return InputTable(self.path, self.section, columns, rows, self._decimal())

    def _fitted(self, row: Row, titles: list[str], name: int | None, delimiter: str | None) -> Row:
        """The row with one cell under each title."""
        cells, width, spaced = row.cells, len(titles), delimiter == SPACES
        if delimiter == "\t" and len(cells) != width and titles[0]:  # lined up with runs of tabs
            filled = [cell for cell in cells if cell]
            if len(filled) == sum(map(bool, titles)):
                cells = [filled.pop(0) if title else "" for title in titles]
        if spaced and name is not None and len(cells) > width:  # New York -74.0 40.7
            last = name + len(cells) - width + 1
            if not any(re.match(r"[-+.\d]", word) for word in cells[name + 1 : last]):
                cells = [*cells[:name], " ".join(cells[name:last]), *cells[last:]]
        if delimiter and (any(cells[width:]) or (spaced and len(cells) < width)):
            cause = f"{len(cells)} values under {width} headers"
            hint = (
                "; put quotation marks round a value that holds the separator" if len(cells) > width else ""
            )
            raise InputError(self.path, row.place, cause + hint)
        return Row(row.place, cells[:width] + [""] * (width - len(cells)))

    def _columns(self, header: Row, rows: list[Row], schema: TableSchema) -> dict[str, InputColumn]:
        found: dict[str, tuple[ColumnHeading, InputColumn]] = {}
        for position, title in enumerate(header.cells):
            if not (heading := self._heading(title, schema)):
                continue
            counts = tuple(unit for unit in units_in(title) if unit in DATE)  # a header such as MJD2000
            angle = "deg" in schema.fields[heading.key].units
            column = InputColumn(position, title, heading.units + counts, heading.remark, angle)
            rival = found.get(heading.key)
            if rival is None or heading.rank < rival[0].rank:
                found[heading.key] = heading, column
            elif heading.rank == rival[0].rank and any(
                row.cells[position] != row.cells[rival[1].position] for row in rows
            ):
                remedy = f"remove one, or choose it with {self.section}.columns.{heading.key}"
                cause = f"both {rival[1].title!r} and {title!r} give the {heading.key}; {remedy}"
                raise InputError(self.path, header.place, cause)
        columns = {key: column for key, (_, column) in found.items()}
        self._report_unread(header, rows, columns, schema)
        return columns

    def _report_unread(
        self, header: Row, rows: list[Row], columns: dict[str, InputColumn], schema: TableSchema
    ) -> None:
        for key, theirs in self.source.columns.items():
            if key not in schema.fields:
                cause = f"{self.section}.columns has {key!r}; the columns are {', '.join(schema.fields)}"
                raise InputError(self.path, None, cause)
            if theirs is not None and key not in columns:
                raise InputError(
                    self.path, header.place, f"{self.section}.columns.{key}: no column is headed {theirs!r}"
                )
        read = {column.position for column in columns.values()}
        unread = [
            title
            for position, title in enumerate(header.cells)
            if position not in read
            and title
            and not schema.quiet.fullmatch(squeezed(title))
            and any(row.cells[position] for row in rows)
        ]
        if unread and not self.source.columns:
            note = "%s: columns not read: %.200s. To use one, name it in %s.columns"
            _log.warning(note, self.path, ", ".join(map(repr, unread)), self.section)

    def _check_count(self, count: int, schema: TableSchema) -> None:
        if count > schema.most_rows:
            raise InputError(self.path, None, f"too many {schema.things}: the most is {schema.most_rows:,}")

    def _decimal(self) -> str | None:
        return {"point": ".", "comma": ",", None: None}[self.source.decimal]


def _without_wrapping(text: str) -> str:
    """Drops what copying adds: Markdown fences, // comment lines and a terminal's colours."""
    text = re.sub(r"\x1b\[[\d;]*m", "", text)
    if "```" in text or "//" in text:
        text = re.sub(r"(?m)^(```\w*[ \t]*$|[ \t]*// .*)", "", text)
    return text


def _merit(header: _Header, schema: TableSchema) -> tuple[bool, int]:
    return not schema.lacks(header.keys), len(header.keys)


def _is_comment(row: Row, width: int) -> bool:
    """ "# note" is a comment and "#1" a name. A row of nothing but dashes is skipped too."""
    first = row.cells[0]
    if first.startswith("#") and (first[1:2] in ("", " ", "#") or len(row.cells) < min(width, 2)):
        return True
    return not "".join(row.cells).strip("-:+= ")


def _is_units(row: Row) -> bool:
    """Whether the row has no number, and a cell that is only a unit."""
    if any(re.match(r"[-+]?[.,]?\d{2}|[-+]?\d?[.,]\d|\d$", cell) for cell in row.cells):
        return False
    return any(squeezed(cell) in UNITS or cell.strip("()[]") == "$" for cell in row.cells)
