"""Splits text into cells, at commas, semicolons, tabs, bars or runs of spaces."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from piggynav.errors import InputError
from piggynav.formats.csv_text import unguard
from piggynav.formats.inputs.tables.rows import Row

SPACES = " "
DELIMITERS = ("\t", ";", ",", "|", "，", SPACES)
_LONGEST_LINE = 100_000
_TOKEN = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
# Words that belong to the one before: a unit in brackets, a hemisphere, a time of day after its date.
_UNIT = re.compile(r"[(\[]\S*[)\]]")
_HEMISPHERE = re.compile(r"[\d.,]+[°\d.,'\"′″]* [NSEW]")
_MOMENT = re.compile(r"\d+[-/.]\d+[-/.]\d+ \d+:[\d:.]+Z?( UTC)?")


def split_rows(text: str, delimiter: str, path: Path, *, strict: bool = True) -> Iterator[Row]:
    """Rows that are not blank. Without `strict`, each line stands alone and bad quoting passes."""
    lines = _lines(text, path)
    if delimiter == SPACES or not strict:
        for number, line in enumerate(lines, 1):
            cells = _at_spaces(line) if delimiter == SPACES else next(_reader([line], delimiter), [])
            if row := _row(number, cells):
                yield row
        return
    ended = False

    def watched() -> Iterator[str]:
        nonlocal ended
        yield from lines
        ended = True

    reader, number = _reader(watched(), delimiter), 1
    unclosed = "a quotation mark opens here and never closes"
    try:
        for cells in reader:
            spilt = reader.line_num > number
            if ended or (spilt and any("\n" in x and x.count(delimiter) >= len(cells) > 1 for x in cells)):
                raise InputError(path, f"line {number}", unclosed)
            if row := _row(number, cells):
                yield row
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(path, f"line {number}", unclosed) from None


def _reader(lines: Iterator[str] | list[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _lines(text: str, path: Path) -> Iterator[str]:
    for number, found in enumerate(re.finditer(r".*\n|.+", text), 1):
        if len(line := found[0]) > _LONGEST_LINE:
            raise InputError(path, f"line {number}", f"the line has over {_LONGEST_LINE:,} characters")
        yield line


def _row(number: int, cells: list[str]) -> Row | None:
    cells = [cell.strip().strip("\u200b\u200e\u200f") for cell in cells]
    if not any(cells):
        return None
    return Row(f"line {number}", cells)


def cell_text(cell: str) -> str:
    """The text without what keeps a spreadsheet from computing it: '=x, or ="007"."""
    if cell[:1] not in ("'", "="):
        return cell
    return cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else unguard(cell)


def _at_spaces(line: str) -> list[str]:
    cells: list[str] = []
    for quoted, bare in _TOKEN.findall(line):
        joined = f"{cells[-1]} {bare}" if cells and len(cells[-1]) < 60 else ""
        if joined and (_UNIT.fullmatch(bare) or _HEMISPHERE.fullmatch(joined) or _MOMENT.fullmatch(joined)):
            cells[-1] = joined
        else:
            cells.append(bare or quoted.replace('""', '"'))
    return cells
