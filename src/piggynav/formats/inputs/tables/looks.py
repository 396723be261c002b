"""How a workbook's cells are shown, which calamine does not tell. Rows and columns count from 0."""

import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from xml.etree.ElementTree import fromstring, iterparse

import xlrd

from piggynav.formats.inputs.tables.rows import Uncalculated

Cell = tuple[int, int]
_BUILT_IN = {"16": "d-mmm", "17": "mmm-yy", "57": "yyyy-m"}  # Excel's formats that hide part of a date


@dataclass
class Look:
    formats: dict[Cell, str] = field(default_factory=dict)
    faults: dict[Cell, str] = field(default_factory=dict)  # errors, and formulas that have no value
    hidden: set[int] = field(default_factory=set)  # rows
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)  # corners, where calamine lacks them


def looks_of(data: bytes, packed: Mapping[str, bytes]) -> dict[str, Look]:
    if "content.xml" in packed:
        return dict(_ods(packed["content.xml"]))
    return dict(_xlsx(packed) if "xl/workbook.xml" in packed else () if packed else _xls(data))


def _xlsx(packed: Mapping[str, bytes]) -> Iterator[tuple[str, Look]]:
    book, styles = (fromstring(packed.get(f"xl/{name}.xml", b"<a/>")) for name in ("workbook", "styles"))
    codes = _BUILT_IN | {x.get("numFmtId"): x.get("formatCode") for x in styles.iterfind("{*}numFmts/*")}
    formats = {str(k): codes.get(x.get("numFmtId")) for k, x in enumerate(styles.iterfind("{*}cellXfs/*"))}
    targets = {x.get("Id"): x.get("Target", "") for x in fromstring(packed["xl/_rels/workbook.xml.rels"])}
    # A program that writes formulas and cannot calculate them asks Excel to, and stores zeros meanwhile.
    stale = any(x.get("fullCalcOnLoad") in ("1", "true") for x in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind("{*}sheets/*"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        look, row = Look(), -1
        for _, line in iterparse(io.BytesIO(packed[target[1:] if target[0] == "/" else f"xl/{target}"])):
            if not line.tag.endswith("}row"):
                continue
            row, column = int(line.get("r", row + 2)) - 1, -1
            look.hidden |= {row} if line.get("hidden") in ("1", "true") else set()
            for cell in line:
                column = _column(cell.get("r", "")) if cell.get("r") else column + 1
                parts = {part.tag[-2:]: part.text or "" for part in cell}
                if "}f" in parts and (stale or not (parts.get("}v") or cell.get("t") == "str")):
                    look.faults[row, column] = Uncalculated(f"={parts['}f']}")
                elif cell.get("t") == "e":
                    look.faults[row, column] = parts.get("}v") or "#N/A"
                elif parts and (form := formats.get(cell.get("s", "0"))):
                    look.formats[row, column] = form
            line.clear()
        yield sheet.get("name", ""), look


def _column(reference: str) -> int:
    letters = reversed(reference.rstrip("0123456789"))
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters)) - 1


def _xls(data: bytes) -> Iterator[tuple[str, Look]]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for sheet in book.sheets():
        look = Look(hidden={row for row, about in sheet.rowinfo_map.items() if about.hidden})
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    look.faults[row, column] = xlrd.error_text_from_code[cell.value]
                elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    look.formats[row, column] = book.format_map[
                        book.xf_list[cell.xf_index].format_key
                    ].format_str
        yield sheet.name, look


def _ods(content: bytes) -> Iterator[tuple[str, Look]]:
    """Each cell holds the text that it shows, from which its format is told."""
    for table in fromstring(re.sub(rb" (table|office|calcext):", b" _\\1_", content)).iterfind(".//{*}table"):
        look, end = Look(), 0
        for line in table.iterfind(".//{*}table-row"):
            row, end, right = end, end + int(line.get("_table_number-rows-repeated", 1)), 0
            look.hidden |= set(
                range(row, end) if line.get("_table_visibility", "visible") != "visible" else ()
            )
            for cell in line:
                column, right = right, right + int(cell.get("_table_number-columns-repeated", 1))
                text = "".join(piece for part in cell.iterfind("{*}p") for piece in part.itertext())
                kind, formula = cell.get("_office_value-type"), cell.get("_table_formula")
                down, across = (int(cell.get(f"_table_number-{x}-spanned", 1)) for x in ("rows", "columns"))
                look.merged += [((row, column), (row + down - 1, column + across - 1))] * (down * across > 1)
                places = product(range(row, end), range(column, right)) if text or formula else ()
                if cell.get("_calcext_value-type") == "error" or (formula and not text and not kind):
                    look.faults |= dict.fromkeys(places, text or Uncalculated(formula))
                elif kind == "date" and len(re.findall(r"[^\W\d]{3,}|\d+", text)) == 2:
                    look.formats |= dict.fromkeys(places, "mmm-yy")
                elif kind in ("float", "currency") and (
                    found := re.fullmatch(r"(\D*)\d[\d\s.,]*(\D*)", text)
                ):
                    look.formats |= dict.fromkeys(places, ";".join([f'"{found[1]}"0"{found[2]}"'] * 2))
        yield table.get("_table_name", ""), look
