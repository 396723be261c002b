"""Finds the table in a user's file: its sheet or delimiter, and its header."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, dropwhile, islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.archives import is_zip, unpacked
from piggynav.formats.inputs.json_text import is_json, json_records, parse_json
from piggynav.formats.inputs.tables.body import check_count, is_second_heading, read_body
from piggynav.formats.inputs.tables.columns import TableSchema, squeezed
from piggynav.formats.inputs.tables.delimited import DELIMITERS, SPACES, split_rows
from piggynav.formats.inputs.tables.findings import Findings
from piggynav.formats.inputs.tables.headers import MOST_COLUMNS, HeaderReader
from piggynav.formats.inputs.tables.rows import NamedValues, Row, Uncalculated, to_cell
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.formats.inputs.tables.workbook import Sheet, read_sheets
from piggynav.formats.inputs.text import decode, read_bytes
from piggynav.settings.inputs import Source

MOST_LINES = 10_000_000
BINARY_MAPS = {
    b"\x00\x00\x27\x0a": ".shp",
    b"SQLite format 3\0": ".gpkg",
    b"fgb\x03fgb": ".fgb",
}  # by their start
NO_WORKBOOK = "an archive that is no workbook; unpack it, and name the file in it"
_HEADER_WITHIN = 50  # rows that are not blank
_INSTEAD = "give satellites as TLE, OMM, OPM or a YUMA or SEM almanac, and stations as a table of X, Y and Z"
_NOT_READ = {
    r"#[a-d][PV]\d{4}": "SP3, a precise ephemeris",
    r".{0,70}RINEX VERS": "RINEX, a receiver's observations or broadcast messages",
    r"(?s:.{0,2000})<svAlmanac": "a Galileo almanac in XML",
    r"%=SNX": "SINEX, a solution for stations",
    r"(?s:.{0,300})CCSDS_OEM_VERS": "a CCSDS OEM, an ephemeris",
}


class _Header(NamedTuple):
    row: Row
    where: str  # the sheet or the delimiter
    reader: HeaderReader
    merit: tuple[bool, int, int]
    supplied: bool  # by us, so that the row in its place is data


class Document:
    """A file that is read once, and is then a workbook, a binary map, JSON or other text."""

    def __init__(self, source: Source, section: str, may_be_a_map: bool = False) -> None:
        self.path, self.source, self.section = Path(source.file or ""), source, section
        self.findings = Findings(self.path)
        self.data = read_bytes(self.path)
        self.packed = unpacked(self.data, self.path) if is_zip(self.data) else {}
        self.sheets = read_sheets(self.data, self.packed, self.path)
        if self.packed and self.sheets is None and not may_be_a_map:
            raise InputError(self.path, None, NO_WORKBOOK)
        is_binary = self.sheets is not None or self.packed or self.data.startswith(tuple(BINARY_MAPS))
        self.text = "" if is_binary and (may_be_a_map or self.sheets is not None) else self.decoded(self.data)
        if self.text.count("\n") > MOST_LINES:
            raise InputError(self.path, None, f"too many lines: the most is {MOST_LINES:,}")
        self.text = _without_wrapping(self.text)
        for start, kind in _NOT_READ.items():
            if re.match(start, self.text[:2000].lstrip("\n")):
                raise InputError(self.path, None, f"the file is {kind}, which is not read; {_INSTEAD}")
        self.json = parse_json(self.text, self.path) if is_json(self.text) else None

    def decoded(self, data: bytes) -> str:
        return decode(
            data, self.path, self.source.encoding, f"{self.section}.encoding" if self.section else None
        )

    def holds(self, schema: TableSchema) -> bool:
        """Whether the file has a header with all that this kind of table needs."""
        if self.json is not None:
            titles = [title for record in json_records(self.json, self.path)[:1] for title in record.values]
            return self._reader(schema, titles).merit(titles)[0]
        return any(header.merit[0] for header in self._headers(schema))

    def table(self, schema: TableSchema) -> InputTable:
        if self.json is not None:
            return self.table_of(json_records(self.json, self.path), schema)
        header = self._header(schema)
        if self.sheets is not None:
            self.findings.note("left out, as the row is hidden", self.sheets[header.where].hidden)
            rows = dropwhile(lambda row: row.place != header.row.place, self.sheets[header.where].rows)
            below: Iterator[Row] = islice(rows, not header.supplied, None)
        else:
            skipped = int(header.row.place.removeprefix("line ")) - header.supplied
            body = "\n" * skipped + "".join(self.text.split("\n", skipped)[skipped:])
            if body.count("\n") > 3 * schema.most_rows:  # too many even with blank lines between
                check_count(
                    sum(1 for _ in re.finditer(r"(?m)^[\s,;]{0,99}?[^\s,;]", body)), schema, self.findings
                )
            below = split_rows(body, header.where, self.path)
        delimiter, ended = (header.where, self.text.endswith("\n")) if self.text else (None, True)
        titles, fitted = read_body(header.row, below, header.reader, delimiter, ended, self.findings)
        table = self._input_table(titles, fitted, header.reader)
        for key in table.columns if self.sheets else ():
            cause = (
                "has no value, as the formulas were never calculated; recalculate the workbook and save it"
            )
            table.refuse(np.array([isinstance(cell, Uncalculated) for cell in table.cells(key)]), key, cause)
        return table

    def table_of(self, records: Sequence[NamedValues], schema: TableSchema) -> InputTable:
        check_count(len(records), schema, self.findings)
        if not records:
            raise InputError(self.path, None, f"the file holds no {schema.things}")
        spelt = {title: squeezed(title) for title in dict.fromkeys(chain(*(r.values for r in records)))}
        titles = {plain: title for title, plain in reversed(spelt.items())}
        titles = {plain: titles[plain] for plain in spelt.values()}
        if len(titles) > MOST_COLUMNS:
            raise InputError(self.path, None, f"the records have over {MOST_COLUMNS} different keys")
        header = Row(records[0].place, [to_cell(title) for title in titles.values()])
        reader = HeaderReader(self.path, self.section, schema, self.source.columns)
        reader.require(header, named=True)
        positions = {plain: position for position, plain in enumerate(titles)}
        rows = []
        for record in records:
            cells = [""] * len(titles)
            for title, value in record.values.items():
                cells[positions[spelt[title]]] = to_cell(value)
            places = {positions[spelt[title]]: place for title, place in (record.places or {}).items()}
            rows.append(Row(record.place, cells, places))
        return self._input_table(header, rows, reader)

    def _input_table(self, header: Row, rows: list[Row], reader: HeaderReader) -> InputTable:
        columns = reader.columns(header, rows, self.findings)
        mark = {"point": ".", "comma": ","}.get(self.source.decimal or "")
        return InputTable(self.findings, self.section, header.cells, columns, rows, mark, reader.schema.quiet)

    def _reader(self, schema: TableSchema, first_row: list[str]) -> HeaderReader:
        """A number in `columns` counts the columns, unless the first row is headed with such numbers."""
        chosen: dict[str, str | int | None] = dict(self.source.columns)
        numbers = {key: x for key, x in self.source.columns.items() if re.fullmatch("[0-9]{1,3}", x or "")}
        if self.json is None and not set(numbers.values()) <= set(first_row):
            chosen |= {key: int(text or 0) for key, text in numbers.items()}
        return HeaderReader(self.path, self.section, schema, chosen)

    def _headers(self, schema: TableSchema) -> list[_Header]:
        """The likeliest header on each sheet, or with each delimiter."""
        grids: Mapping[str, Any]
        if self.sheets is not None:
            grids = {name: self.sheets[name].rows for name in self._sheet_names(self.sheets)}
        else:
            marks = [mark for mark in DELIMITERS if mark == SPACES or mark in self.text]
            grids = {mark: split_rows(self.text, mark, self.path, strict=False) for mark in marks}
        headers = []
        for where, grid in grids.items():
            if rows := list(islice(grid, _HEADER_WITHIN)):  # a comment may name the columns too
                reader = self._reader(schema, rows[0].cells)
                found = [_as_header(row, where, reader) for row in rows]
                for k in range(1, len(rows) if where != SPACES else 0):
                    if not found[k].supplied and is_second_heading(rows[k - 1], rows[k]):
                        joined = Row(rows[k].place, reader.under(rows[k - 1].cells, rows[k].cells))
                        found[k] = max(_as_header(joined, where, reader), found[k], key=lambda x: x.merit)
                        if found[k].merit == found[k - 1].merit:  # then the upper row is not all of it
                            found[k - 1] = found[k]
                best = max(header.merit for header in found)
                tied = [header for header in found if header.merit == best]
                headers.append(next((h for h in tied if not h.row.cells[0].startswith(("#", "%"))), tied[0]))
        return headers

    def _sheet_names(self, sheets: Mapping[str, Sheet]) -> list[str]:
        if self.source.sheet is None:
            return [name for name, sheet in sheets.items() if sheet.visible]
        chosen = [name for name in sheets if name.strip().casefold() == self.source.sheet.strip().casefold()]
        if not chosen:
            cause = f"{self.section}.sheet is {self.source.sheet!r}, but the sheets are {', '.join(sheets)}"
            raise InputError(self.path, None, cause)
        return chosen[:1]

    def _header(self, schema: TableSchema) -> _Header:
        headers = self._headers(schema)
        if not headers:
            raise InputError(self.path, None, "the file is empty")
        whole = [header.where for header in headers if header.merit[0]]
        if self.sheets is not None and len(whole) > 1:
            remedy = f"keep one, or set {self.section}.sheet"
            raise InputError(
                self.path, None, f"the sheets {', '.join(whole)} all hold {schema.things}; {remedy}"
            )
        # A line splits at spaces whatever its delimiter, so spaces come last. But a title may have a comma.
        titles = (
            {x.row.place for x in headers if not x.merit[1]} - {headers[-1].row.place}
            if SPACES in whole
            else ()
        )
        delimited = [
            x for x in headers if x.where in whole and x.where != SPACES and x.row.place not in titles
        ]
        header = max(delimited or headers, key=lambda header: header.merit)
        header.reader.require(header.row)
        return header


def _as_header(row: Row, where: str, reader: HeaderReader) -> _Header:
    """A row of data gets the header of its layout, or one of numbers where the user counts the columns."""
    if where == SPACES and row.cells[0] in ("#", "%") and row.cells[1:]:
        del row.cells[0]
    counted = [k for k in reader.chosen.values() if isinstance(k, int)]
    titles = reader.schema.header_for(row.cells)
    if any(re.match(r"[NSEW]? ?[-+−.]?\d", cell) for k in counted for cell in row.cells[k - 1 : k]):
        titles = titles or [f"column {k}" for k in range(1, len(row.cells) + 1)]
    header = Row(row.place, titles or row.cells)
    return _Header(header, where, reader, reader.merit(header.cells), titles is not None)


def _without_wrapping(text: str) -> str:
    """Drops what copying adds: invisible marks, Markdown fences and // comment lines."""
    text = text.replace("\u200b", "").replace("\u200e", "").replace("\u200f", "")
    if "```" in text or "//" in text:
        text = re.sub(r"(?m)^(```\w*[ \t]*$|[ \t]*// .*)", "", text)
    return text
