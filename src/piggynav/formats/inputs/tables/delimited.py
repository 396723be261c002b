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
_QUOTED = re.compile(r'"([^"]|"")*"')
_TOKEN = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
# Words that belong to the one before: a unit in brackets, a hemisphere, a time of day after its date.
_UNIT = re.compile(r"[(\[]\S*[)\]]")
_HEMISPHERE = re.compile(r"[\d.,]+[°\d.,'\"′″]* [NSEW]")
_MOMENT = re.compile(r"\d+[-/.]\d+[-/.]\d+ \d+:[\d:.]+Z?( UTC)?")


def split_rows(text: str, delimiter: str, path: Path, *, strict: bool = True) -> Iterator[Row]:
    """Rows that are not blank. Without `strict`, each line stands alone and bad quoting passes."""
    lines, widths = _lines(text, path), set()
    if strict and delimiter == "\t":  # as many tabs on every line show that no quotation mark hides one
        widths = {line.count("\t") for line in text.split("\n") if line.strip() and not line.startswith("#")}
    if delimiter == SPACES or not strict or len(widths) == 1 or '"' not in text:
        for number, line in enumerate(lines, 1):
            if any(cells := _alone(line, delimiter)):
                yield Row(f"line {number}", cells)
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
            if ended or (
                spilt and any("\n" in x and x.count(delimiter) >= len(cells) - 1 > 1 for x in cells)
            ):
                raise InputError(path, f"line {number}", unclosed)
            if any(cells := list(map(str.strip, cells))):
                yield Row(f"line {number}", cells)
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


def _alone(line: str, delimiter: str) -> list[str]:
    """The cells of a line that stands alone. Between tabs, a quotation mark that does not close is text."""
    if delimiter == SPACES:
        return _at_spaces(line)
    if '"' in line and delimiter != "\t":
        return list(map(str.strip, next(_reader([line], delimiter), [])))
    cells = list(map(str.strip, line.split(delimiter)))
    return (
        [x[1:-1].replace('""', '"').strip() if _QUOTED.fullmatch(x) else x for x in cells]
        if '"' in line
        else cells
    )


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
