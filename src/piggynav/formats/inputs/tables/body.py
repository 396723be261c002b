"""The rows under a header, each with one cell to a column."""

import re
from collections.abc import Iterator
from itertools import chain, islice, repeat

from piggynav.errors import InputError
from piggynav.formats.inputs.tables.columns import UNITS, TableSchema, squeezed
from piggynav.formats.inputs.tables.delimited import SPACES
from piggynav.formats.inputs.tables.findings import Findings
from piggynav.formats.inputs.tables.headers import MOST_COLUMNS, HeaderReader
from piggynav.formats.inputs.tables.parts import glued, with_parts_spelt_out
from piggynav.formats.inputs.tables.rows import Exact, Formatted, Row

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
    keys, width = [heading.key if heading else "" for heading in reader.headings(titles)], len(titles)
    for row in islice(below, 3 * reader.schema.most_rows):
        cells = row.cells
        if cells == header.cells or (cells[0][:1] in "#%-:+= " and _is_comment(row, width)):
            continue
        if not rows and _is_units(row):
            units = (unit.strip("()[]") for unit in chain(cells, repeat("")))
            titles = [
                f"{x} ({unit})".strip() if unit.strip("-") else x
                for x, unit in zip(titles, units, strict=False)
            ]
            continue
        widths.append(len(cells))
        if len(cells) != width:
            cells = _lined_up(cells, titles, keys, delimiter)
            if delimiter and any(cells[width:]):
                hint = "put quotation marks round a value that holds the separator"
                findings.refuse(len(rows), row.place, f"{len(cells)} values under {width} headers; {hint}")
            row = Row(row.place, cells[:width] + [""] * (width - len(cells)))
        rows.append(row)
    check_count(len(rows) + len(list(islice(below, 1))) * reader.schema.most_rows, reader.schema, findings)
    if delimiter == SPACES:
        _refuse_short_rows(rows, keys, findings)
    if delimiter is None:
        titles = [_with_shared_unit(title, position, rows) for position, title in enumerate(titles)]
    if not ended and widths[1:] and widths[-1] < min(*widths[:-1], len(titles)):
        raise InputError(reader.path, rows[-1].place, "the file is cut off in the middle of this row")
    if rows[1:] and any(_TOTAL.fullmatch(cell) for cell in rows[-1].cells):
        findings.note("left out, as a row of totals", [rows.pop().place])
    if not rows:
        raise InputError(reader.path, header.place, f"there are no {reader.schema.things} under the header")
    return Row(header.place, with_parts_spelt_out(titles)), rows


def is_second_heading(upper: Row, lower: Row) -> bool:
    """Whether the two could be one header."""
    return not (
        upper.cells[0].startswith(("#", "%"))
        or _has_a_number(upper)
        or _has_a_number(lower)
        or _is_units(lower)
    )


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
    cells, last = glued(cells, keys) if delimiter and len(cells) > len(titles) else cells, len(titles) - 1
    if delimiter == SPACES and not keys[-1] and cells[last + 1 :] and _is_a_remark(cells[last]):
        return [*cells[:last], " ".join(cells[last:])]
    return cells


def _is_a_remark(word: str) -> bool:
    return re.match(r"[-+−.]?\d|(?i:[nsew]|km|m|ft|deg|rad)$", word) is None


def _refuse_short_rows(rows: list[Row], keys: list[str], findings: Findings) -> None:
    """Spaces do not show which value is missing, unless it is a last column of remarks, after a number."""
    remarks = [row.cells[-1] for row in rows if row.cells[-1]]
    optional = keys[1:] and not keys[-1] and remarks and all(map(_is_a_remark, remarks))
    for number, row in enumerate(rows):
        if not row.cells[-1] and not (optional and re.match(r"[-+−.]?\d", row.cells[-2])):
            findings.refuse(
                number, row.place, f"{sum(map(bool, row.cells))} values under {len(keys)} headers"
            )


def _with_shared_unit(title: str, position: int, rows: list[Row]) -> str:
    """A unit that the format of every number in a column shows is as good as one in its header."""
    numbers = [row.cells for row in rows if isinstance(row.cells[position], Exact)]
    if not all(isinstance(cells[position], Formatted) for cells in numbers):
        return title
    parts = [re.split(r"(-?\d[\d.]*(?:e[-+]\d+)?)", cells[position], maxsplit=1) for cells in numbers]
    if len(units := {before + after for before, _, after in parts}) != 1:
        return title
    for cells, (_, number, _) in zip(numbers, parts, strict=True):
        cells[position] = Exact(number)
    return f"{title} ({units.pop().strip()})"


def _is_comment(row: Row, width: int) -> bool:
    """ "# note" is a comment and "#1" a name. A row of nothing but dashes is skipped too."""
    first = row.cells[0]
    if first.startswith(("#", "%")) and (first[1:2] in ("", " ", "#", "%") or len(row.cells) < min(width, 2)):
        return True
    return not "".join(row.cells).strip("-:+= ")


def _has_a_number(row: Row) -> bool:
    return any(re.match(r"[-+]?[.,]?\d{2}|[-+]?\d?[.,]\d|\d$", cell) for cell in row.cells)


def _is_units(row: Row) -> bool:
    """Whether the row has no number, and a cell that is only a unit."""
    return not _has_a_number(row) and any(
        squeezed(cell) in (*UNITS, "min", "sec") or cell.strip("()[]") == "$" for cell in row.cells
    )
