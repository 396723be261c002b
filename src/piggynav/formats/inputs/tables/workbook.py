"""Reads the sheets of an .xlsx, .xls or .ods workbook as they are shown. calamine gives the values."""

import io
import re
from collections.abc import Mapping
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from piggynav.errors import InputError
from piggynav.formats.inputs.tables.rows import Exact, Formatted, Row, to_cell

_MOST_COLUMNS = 256
# Of a number format: quoted or escaped text, a currency, what shows nothing, and any other character.
_TOKEN = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[(?![hms]+\])[^\]]*\]|[_*].|(?i:(general|am/pm|.))'
)
_WORDY = re.compile(r"[^\W\d]|[°º$€£¥₹]")


class Sheet(NamedTuple):
    visible: bool
    rows: list[Row]  # those that are shown, and are not blank
    hidden: list[str]  # the places of the rows that are hidden, and are not blank


def read_sheets(data: bytes, packed: Mapping[str, bytes], path: Path) -> dict[str, Sheet] | None:
    """None if the file is no workbook. `packed` is what it holds, if it is a zip archive."""
    is_xml = any(re.search(r"workbook\.(xml|bin)$|^content\.xml$", name) for name in packed)
    if not (is_xml or data.startswith(b"\xd0\xcf\x11\xe0")):
        return None
    from piggynav.formats.inputs.confined import confined

    if any(b"<!ENTITY" in content[:10_000] for content in packed.values()):
        raise InputError(path, None, "the workbook is damaged: it has XML entities; save it again")
    # calamine holds a sheet as one rectangle, so two cells far apart may fill the memory.
    cause = "the workbook is damaged or cut off, has a password, or has cells far from its table"
    failure = InputError(path, None, f"{cause}; copy the table into a new workbook, or save it as CSV")
    return confined(_read, (data, packed), failure)


def _read(data: bytes, packed: Mapping[str, bytes]) -> dict[str, Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    from piggynav.formats.inputs.tables.looks import Look, looks_of

    book, looks, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), looks_of(data, packed), {}
    for about in book.sheets_metadata:
        sheet, look = book.get_sheet_by_name(about.name), looks.get(about.name, Look())
        top, left = sheet.start or (0, 0)
        grid = {
            row: [
                _shown(x, look.formats.get((row, k)))
                for k, x in enumerate(([""] * left + values)[:_MOST_COLUMNS])
            ]
            for row, values in enumerate(sheet.to_python(), top)
            if values.count("") < len(values)
        }
        for (row, column), text in look.faults.items():
            if column < _MOST_COLUMNS:
                cells = grid.setdefault(row, [])
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
        for (first, start), (last, end) in look.merged or sheet.merged_cell_ranges or ():
            for value in grid.get(first, [])[start : start + 1]:
                # A heading over several columns stays in the first, as it does in a CSV file.
                width = len(grid[first][start : end + 1]) if isinstance(value, Exact) else 1
                for row in grid.keys() & range(first, min(last, top + sheet.height) + 1):
                    grid[row][start : start + width] = [value] * width
        rows = {
            row: Row(f"sheet {about.name}, row {row + 1}", grid[row])
            for row in sorted(grid)
            if any(grid[row])
        }
        hidden = [rows.pop(row).place for row in sorted(look.hidden & rows.keys())]
        sheets[about.name] = Sheet(about.visible == SheetVisibleEnum.Visible, list(rows.values()), hidden)
    return sheets


def _shown(value: Any, form: str | None) -> str:
    """With every digit, and with what its number format adds: a unit, a currency or a hemisphere."""
    if not form or isinstance(value, str | bool):
        return to_cell(value)
    sections: list[list[tuple[str, str]]] = [[]]  # of (code, text)
    for quoted, escaped, currency, code in _TOKEN.findall(form):
        text = quoted or escaped or currency or code * (code in "°º$€£¥₹")
        sections += [[]] if code == ";" else []
        sections[-1].append(("" if text or code == ";" else code.lower(), text))
    negative = isinstance(value, int | float) and value < 0 and len(sections) > 1
    codes = "".join(code for code, _ in sections[negative])
    if isinstance(value, date):
        if "y" in codes and "d" not in codes and value.day == 1:  # a month or a year that was typed
            return f"{value:%Y-%m}" if "m" in codes else f"{value:%Y}"
        return f"{value:%d-%b}" if "d" in codes and "y" not in codes and "h" not in codes else to_cell(value)
    digits = [
        k for k, (code, _) in enumerate(sections[negative]) if re.fullmatch("[0#?hms]|general", code)
    ] or [0]
    texts = [text.strip() if _WORDY.search(text) else "" for _, text in sections[negative]]
    before, within, after = map(
        "".join, (texts[: digits[0]], texts[digits[0] : digits[-1]], texts[digits[-1] :])
    )
    side = re.fullmatch(r"(?i)\W*(n|s|e|w|north|south|east|west)", (before + after).replace("º", "°"))
    if isinstance(value, time | timedelta):  # in which degrees, minutes and seconds may be kept
        return f"{to_cell(value)} {side[1]}" if side else to_cell(value)
    if within:
        return f"{to_cell(value)} in the format {form}"
    if not before + after:
        return to_cell(value)
    thousands = len(found[1]) if (found := re.search(r"[0#?](,+)(?![,0#?])", codes)) else 0  # as in 0.0,,"M"
    number = to_cell((abs(value) if side and negative else value) / 1e3**thousands)
    return Exact(f"{number} {side[1]}") if side else Formatted(f"{before}{number} {after}".strip())
