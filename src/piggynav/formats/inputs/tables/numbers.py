"""Numbers and angles as people write them. A ValueError says what is wrong with one."""

import math
import re
import unicodedata
from collections.abc import Iterable

from piggynav.formats.inputs.tables.columns import CURRENCIES, UNITS
from piggynav.formats.inputs.tables.rows import Exact

_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("º˚度", "°")
    | dict.fromkeys("′’´分", "'")
    | dict.fromkeys("″”秒", '"')
)
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?")
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # 1,234 or 1.234
# In threes, or in lakhs and crores: 12,50,000.
_GROUPED = re.compile(r"([+-]?[1-9](?:\d{0,2}|\d?(?:,\d\d)+(?=,))([ ',.])\d{3}(?:\2\d{3})*)(?!\2)([.,]\d*)?")
_WITH_UNIT = re.compile(r"(.*[\d.,]) ?([a-z]+|°)")
_CURRENCY = re.compile(rf"^({CURRENCIES})|({CURRENCIES})$")
_RANGE = re.compile(r"(\d[\d.,']*?) ?(km|m)? ?(?:-|to|\.\.+|~) ?(\d[\d.,']*) ?([a-z]+)?")
_PART = r"(\d+(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(
    rf"([+-]?)(\d+)(?: ?[°d:] ?| ){_PART}(?: ?['m]|(?: ?['m:] ?| ){_PART} ?(?:\"|''|s)?)?"
)
_COMPASS = {"n": "north", "s": "south", "e": "east", "w": "west"}


class AmbiguousMarkError(ValueError):
    """The number could have a decimal mark or a thousands separator."""


def tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(_SIGNS))
    return re.sub(r"^([+-]) ", r"\1", " ".join(cell.lower().split()))


def decimal_mark(cells: Iterable[str], *, small: bool) -> str | None:
    """The decimal mark that these cells show beyond doubt, if they agree on one."""
    marks = set()
    for cell in cells:
        if not isinstance(cell, Exact) and ("," in cell or "." in cell):
            text = split_currency(split_unit(tidy(cell))[0])[0]
            if not small and (grouped := _GROUPED.fullmatch(text)):
                if grouped[3]:
                    marks.add(grouped[3][0])
            elif _PLAIN.fullmatch(text.replace(",", ".")):
                marks.add("," if "," in text else ".")
    return marks.pop() if len(marks) == 1 else None


def split_unit(text: str) -> tuple[str, str | None]:
    """ "550 km" as its number and its unit."""
    found = _WITH_UNIT.fullmatch(text)
    unit = found and ("deg" if found[2] == "°" else UNITS.get(found[2]))
    return (found[1], unit) if found and unit else (text, None)


def split_currency(text: str) -> tuple[str, str]:
    """ "$350" or "350 usd" as its number and its currency, which may be empty."""
    found = _CURRENCY.search(text)
    return (text.replace(found[0], "").strip(), found[0]) if found else (text, "")


def split_range(text: str) -> tuple[str, str] | None:
    """The ends of "500-600 km" or "500 to 600", each with the unit."""
    found = _RANGE.fullmatch(text)
    return (found[1] + (found[2] or found[4] or ""), found[3] + (found[4] or "")) if found else None


def parse_number(text: str, mark: str | None, *, small: bool = False) -> float:
    """`text` is tidy. A `small` number is under 1000, and so has no thousands separator."""
    if (two_ways := _TWO_WAYS.fullmatch(text)) and not small:
        if mark is None and two_ways[1] == ",":
            raise AmbiguousMarkError(f"could be {text.replace(',', '.')} or {text.replace(',', '')}")
        text = text.replace(two_ways[1], "." if two_ways[1] == (mark or ".") else "")
    elif not small and (grouped := _GROUPED.fullmatch(text)):
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    text = re.sub(r"(?<=[\d.])d(?=[+-]?\d)", "e", text.replace(",", "."))  # Fortran writes 1.5D+03
    if not _PLAIN.fullmatch(text):
        raise ValueError("is not a number")
    if not math.isfinite(value := float(text)):
        raise ValueError("is too large a number")
    return value


def parse_angle(text: str, compass: tuple[str, ...] = ()) -> tuple[float, str | None]:
    """The value of 33.9 S, 33°54'S or -0.59 rad, and its unit if it shows one.

    `compass` holds the positive direction and the negative one, where the angle has them.
    """
    if _PLAIN.fullmatch(text):
        return parse_number(text, ".", small=True), None
    side = None
    ends_in_seconds = re.fullmatch(r"[^a-z]*d[^a-z]*m[^a-z]*\ds", text)
    letter = re.search(
        r"^(north|south|east|west|[nsew])(?![a-z])|(?<![a-z])(north|south|east|west|[nsew])$", text
    )
    if letter and not ends_in_seconds:
        side = _COMPASS[letter[0][0]]
        text = (text[: letter.start()] + text[letter.end() :]).strip()
    if parts := _SEXAGESIMAL.fullmatch(text):
        minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts.group(3, 4))
        if minutes >= 60 or seconds > 60:
            raise ValueError("should have minutes and seconds under 60")
        value = (float(parts[2]) + minutes / 60 + seconds / 3600) * (-1 if parts[1] == "-" else 1)
        unit: str | None = "deg"
    else:
        text, unit = split_unit(text)
        value = parse_number(text, None, small=True)
    if unit not in (None, "deg", "rad"):
        raise ValueError("should be in degrees or radians")
    if side is None:
        return value, unit
    if side not in compass:
        raise ValueError(f"should be {' or '.join(compass) or 'a plain angle'}, not {side}")
    if text.startswith("-"):
        raise ValueError("has both a minus sign and a hemisphere; keep one")
    return (value if side == compass[0] else -value), unit or "deg"
