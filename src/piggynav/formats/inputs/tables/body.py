"""The rows under a header, each with one cell to a column."""

import re
from collections.abc import Iterator
from itertools import chain

from piggynav.errors import InputError
from piggynav.formats.inputs.tables.columns import UNITS, TableSchema, squeezed
from piggynav.formats.inputs.tables.delimited import SPACES
from piggynav.formats.inputs.tables.findings import Findings
from piggynav.formats.inputs.tables.headers import MOST_COLUMNS, HeaderReader
from piggynav.formats.inputs.tables.parts import glued
from piggynav.formats.inputs.tables.rows import Row

_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|summe|gesamt|合计|总计):?")


def read_body(
    header: Row,
    below: Iterator[Row],
    reader: HeaderReader,
    delimiter: str | None,
    ended: bool,
    findings: Findings,
) -> tuple[Row, list[Row]]:
    """The header, with any row of units taken into it, and the rows. `ended` is whether the last line is."""
    titles, rows, widths = header.cells[:MOST_COLUMNS], list[Row](), []
    keys = [heading.key if heading else "" for heading in reader.headings(titles)]
    for row in below:
        if row.cells == header.cells or _is_comment(row, len(titles)):
            continue
        if not rows and _is_units(row):
            units = chain(row.cells, [""] * len(titles))
            titles = [
                f"{t} ({u.strip('()[]')})".strip() if u.strip("-") else t
                for t, u in zip(titles, units, strict=False)
            ]
            continue
        cells, width = _lined_up(row.cells, titles, keys, delimiter), len(titles)
        if delimiter and (any(cells[width:]) or (delimiter == SPACES and len(cells) < width)):
            hint = "; put quotation marks round a value that holds the separator" * (len(cells) > width)
            findings.refuse(len(rows), row.place, f"{len(cells)} values under {width} headers{hint}")
        widths.append(len(row.cells))
        rows.append(Row(row.place, cells[:width] + [""] * (width - len(cells))))
        check_count(len(rows), reader.schema, findings)
    if not ended and widths[1:] and widths[-1] < min(*widths[:-1], len(titles)):
        raise InputError(reader.path, rows[-1].place, "the file is cut off in the middle of this row")
    if rows[1:] and any(_TOTAL.fullmatch(cell) for cell in rows[-1].cells):
        findings.note("left out, as a row of totals", [rows.pop().place])
    if not rows:
        raise InputError(reader.path, header.place, f"there are no {reader.schema.things} under the header")
    return Row(header.place, titles), rows


def check_count(count: int, schema: TableSchema, findings: Findings) -> None:
    if count > schema.most_rows:
        raise InputError(findings.path, None, f"too many {schema.things}: the most is {schema.most_rows:,}")


def _lined_up(cells: list[str], titles: list[str], keys: list[str], delimiter: str | None) -> list[str]:
    if len(cells) == len(titles):
        return cells
    if delimiter == "\t" and titles[0]:  # with runs of tabs
        filled = [cell for cell in cells if cell]
        if len(filled) == sum(map(bool, titles)):
            return [filled.pop(0) if title else "" for title in titles]
    if delimiter == SPACES and "name" in keys and len(cells) > len(titles):  # New York -74.0 40.7
        name = keys.index("name")
        last = name + len(cells) - len(titles) + 1
        if not any(re.match(r"[-+.\d]", word) for word in cells[name + 1 : last]):
            return [*cells[:name], " ".join(cells[name:last]), *cells[last:]]
    return glued(cells, keys) if delimiter and len(cells) > len(titles) else cells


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
    return any(squeezed(cell) in (*UNITS, "min", "sec") or cell.strip("()[]") == "$" for cell in row.cells)
