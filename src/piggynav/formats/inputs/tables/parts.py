"""Joins a latitude or a longitude that is spread over columns: degrees, minutes, seconds and hemisphere."""

import re
from itertools import takewhile

from piggynav.formats.inputs.tables.columns import squeezed
from piggynav.formats.inputs.tables.numbers import parse_number, tidy
from piggynav.formats.inputs.tables.table import InputTable

SIDES = {
    "latitude": r"(?i)n|north|(s|south)",
    "longitude": r"(?i)e|east|(w|west)",
}  # the negative in brackets
_SPELLINGS = {"latitude": "(lat|latitude)", "longitude": "(lon|long|longitude|lng)"}
_PARTS = {
    "minutes": "m|min|mins|minutes?",
    "seconds": "s|sec|secs|seconds?",
    "side": "ns|ew|nors|eorw|northsouth|eastwest|h|hem|hemi|hemisphere|dir|direction|ref|sign|cardinal",
}
_NUMBER = re.compile(r"\d+([.,]\d*)?['\"′″]?|")


def with_parts_spelt_out(titles: list[str]) -> list[str]:
    """After Latitude (d), the (m) and the (s) of the next columns are no metres and no south."""
    spelt = list(titles)
    for position, title in enumerate(titles):
        if degrees := re.fullmatch(r"(?i)((?:lat|lon)[a-z]*)[ _(\[]+(d|deg[a-z]*|°)[)\]]?", title):
            for k, part in enumerate(("minutes", "seconds"), position + 1):
                if not re.fullmatch(
                    f"({degrees[1].lower()})?({_PARTS[part]})", squeezed("".join(titles[k : k + 1]))
                ):
                    break
                spelt[position], spelt[k] = f"{degrees[1]} (deg)", f"{degrees[1]} {part[:3]}"
    return spelt


def join_parts(table: InputTable) -> None:
    """The parts go into the cells of the degrees, and their own columns count as read."""
    found = {key: _parts(table, key) for key in SIDES if key in table.columns}
    untitled = [
        [part for part, k in x.items() if part != "side" and not table.titles[k]] for x in found.values()
    ]
    for key, parts in found.items():
        if untitled[0] != untitled[-1]:  # numbers with no heading are parts only if both angles have them
            parts = {part: k for part, k in parts.items() if part == "side" or table.titles[k]}
        if parts:
            _join(table, key, parts)


def _parts(table: InputTable, key: str) -> dict[str, int]:
    """A part is headed with its angle's name, or stands in the run of parts after the degrees."""
    degrees = table.columns[key].position
    read = {x.position for name, x in table.columns.items() if len(x.title) > 1 or name in SIDES}
    roles = {k: _role(table, key, k) for k in range(len(table.titles)) if k not in read}
    beside = list(takewhile(roles.get, range(degrees + 1, len(table.titles))))
    named = [k for k in roles if re.match(f"{_SPELLINGS[key]}|(ns|ew)$", squeezed(table.titles[k]))]
    whole = any(roles.values()) and not any(re.search("[.,]", _bare(x.cells[degrees])) for x in table.rows)
    parts: dict[str, int] = {}
    for k in [*beside, *named, *[degrees - 1] * (roles.get(degrees - 1) == "side")]:
        role = ("seconds" if "minutes" in parts else "minutes") if roles[k] == "number" else roles[k]
        if k not in parts.values() and (role == "side" or (role and whole)):
            parts.setdefault(role, k)
    return parts


def _role(table: InputTable, key: str, position: int) -> str:
    title = table.titles[position].replace('"', "sec").replace("'", "min")
    title = re.sub(r"unnamed\d+|(?<=\D)\d$", "", squeezed(title))  # as pandas renames blanks and repeats
    role = next(
        (x for x, ends in _PARTS.items() if re.fullmatch(f"{_SPELLINGS[key]}?({ends}){{1,2}}", title)), ""
    )
    cells = {row.cells[position] for row in table.rows} - {""} if role or not title else ()
    if cells and role in ("", "side") and any(re.fullmatch(SIDES[key], cell) for cell in cells):
        return "side"
    if cells and role != "side" and (role or all(map(_NUMBER.fullmatch, cells))):
        return role or "number"
    return ""


def _join(table: InputTable, key: str, parts: dict[str, int]) -> None:
    degrees = table.columns[key].position
    for name in [name for name, column in table.columns.items() if column.position in parts.values()]:
        del table.columns[name]  # such as a column W or H
    for row in table.rows:
        minutes, seconds, side = (_bare(row.cells[parts[x]]) if x in parts else "" for x in _PARTS)
        angle = row.cells[degrees]
        if angle and (minutes or seconds):
            angle = f"{_bare(angle)} {minutes or 0} {seconds}".strip()
        if angle[:1] in "-−" and (found := re.fullmatch(SIDES[key], side)) and found[1]:
            side = ""  # the sign agrees with it
        row.cells[degrees] = f"{angle} {side}".strip()
    for part, k in parts.items():
        blank = [row.place for row in table.rows if not row.cells[k]]
        what = "hemisphere, so its sign decides" if part == "side" else f"{part}, so they are 0"
        table.findings.note(f"the {key} has no {what}", blank)
        table.columns[f"{key} {part}"] = table.columns[key]._replace(position=k, title=table.titles[k])


def _bare(cell: str) -> str:
    """A number without its unit, and a whole one without its decimals."""
    text = re.sub(r"(?<=\d) ?(['\"°]|deg|min|sec|s)$", "", tidy(cell[:100]))
    try:
        return f"{parse_number(text, None, small=True):.12f}".rstrip("0").removesuffix(".")
    except ValueError:
        return cell


def glued(cells: list[str], keys: list[str]) -> list[str]:
    """For a row that is wider than its header: each angle's cells as one, where a hemisphere ends them."""
    for position, key in enumerate(keys):
        after = cells[position + 1 : position + 4] if key in SIDES else []
        end = next(
            (k for k, cell in enumerate(after) if re.fullmatch(SIDES[key], cell.lstrip("0123456789.,'\" "))),
            None,
        )
        if end is not None and all(map(_NUMBER.fullmatch, after[:end])):
            last = position + end + 2
            cells = [*cells[:position], " ".join(cells[position:last]), *cells[last:]]
    return cells
