"""Reads two-line element sets, with or without name lines."""

import calendar
import logging
import math
import re
from datetime import datetime, timedelta
from pathlib import Path

from sgp4.io import compute_checksum

from piggynav.errors import InputError
from piggynav.formats.inputs.element_set import RAD_MIN_PER_REV_DAY, ElementSet
from piggynav.orbits.time import to_mjd2000
from piggynav.settings.inputs import MOST_ORBITS

_log = logging.getLogger(__name__)
_ALPHA5 = "ABCDEFGHJKLMNPQRSTUVWXYZ"  # the ten-thousands from 10 up; I and O are left out
_LINE = re.compile(r"[12] +[A-Z]?\d{1,5}[A-Z]?(?: |$)")
_NAME = re.compile(r"(?i)(?!end\b|eof|nnnn|total)\w[^:\n]{0,26}(\n1)?")  # where a file is cut off
_LOOKS_LIKE_TLE = re.compile(
    r"(?m)^[^\S\n]*(1\s+[A-Z]?\d{1,5}[UCS]\s|1\s[ \d]{5}\s\s.{9}\d{5}\.\d{8}"
    r"|2\s+\w{1,5}(\s+\d+\.\d{4}){2}\s\d{7}\s)"
)
# The fields between the catalogue number and the checksum, for lines whose runs of spaces were collapsed.
_COLLAPSED = (
    re.compile(r"1 (\w{1,5}?)([A-Z]) (?:(\w{6,8}) )?(\d{5}\.\d{8}) (\S+) (\S+) (\S+) (\d) (\d{2,5})"),
    re.compile(r"2 (\w{1,5}) (\S+) (\S+) (\d{7}) (\S+) (\S+) (\d\d?\.\d{8}) ?(\d{2,6})"),
)
_COLUMNS = ("1 {:>5}{} {:8} {} {:>10} {:>8} {:>8} {} {:>5}", "2 {:>5} {:>8} {:>8} {} {:>8} {:>8} {:>11}{:>6}")


def is_tle(text: str) -> bool:
    return _LOOKS_LIKE_TLE.search(text[:20_000]) is not None


def read_tle(text: str, path: Path) -> list[ElementSet]:
    if text.count("\n2 ") > MOST_ORBITS:
        raise InputError(path, None, f"too many element sets: the most is {MOST_ORBITS:,}")
    sets: list[ElementSet] = []
    name: tuple[int, str] | None = None
    first: tuple[int, str] | None = None
    for number, line in _lines(text, path):
        kind = line[0] if _LINE.match(line) else "name"
        if (kind == "2") != (first is not None):
            cause = (
                "line 2 of this element set is missing" if first else "line 1 of this element set is missing"
            )
            raise InputError(path, f"line {first[0] if first else number}", cause)
        if first:
            label = name[1].removeprefix("0 ").strip() if name else ""
            sets.append(_element_set(label, _whole(*first, path), _whole(number, line, path), path))
            name = first = None
        elif kind == "1":
            first = number, line
        elif name and sets:  # before the first set, such lines are a title
            raise InputError(path, f"line {name[0]}", f"no element set follows the name {name[1]!r:.40}")
        else:
            name = number, line
    if last := first or name or (None if sets else (1, "")):
        cause = "the file is cut off: an element set has lines 1 and 2. Complete this one, or remove it"
        raise InputError(path, f"line {last[0]}", cause)
    return sets


def _lines(text: str, path: Path) -> list[tuple[int, str]]:
    """Without comments, a first line that counts the satellites, or a footer."""
    numbered = enumerate(map(str.strip, text.replace("\xa0", " ").replace("\t", " ").split("\n")), 1)
    lines = [(number, line) for number, line in numbered if line and not line.startswith("#")]
    if lines and re.fullmatch(r"\d{1,5} +\d{1,5}( +\d{1,5})?", lines[0][1]):
        del lines[0]
    end = next((k + 1 for k in reversed(range(len(lines))) if _LINE.match(lines[k][1])), 0)
    named = end > 2 and not _LINE.match(lines[end - 3][1])
    if lines[end:] and not (named and _NAME.fullmatch("\n".join(line for _, line in lines[end:]))):
        _log.warning("%s, line %d: %.40r and any lines after it are left out, as a footer", path, *lines[end])
        del lines[end:]
    return lines


def catalogue_number(text: str) -> str:
    """The number in plain digits: 00005 is 5, and the Alpha-5 number A0001 is 100001."""
    text = text.strip()
    if re.fullmatch(rf"[{_ALPHA5}]\d{{4}}", text):
        return f"{_ALPHA5.index(text[0]) + 10}{text[1:]}"
    return (text.lstrip("0") or "0") if text.isdecimal() else text


def _whole(number: int, line: str, path: Path) -> tuple[str, str]:
    """The line's place, and the line in its 69 columns with its checksum confirmed."""
    place, which = f"line {number}", int(line[0]) - 1
    if len(line) != 69 and (fields := _COLLAPSED[which].fullmatch(" ".join(line.split()))):
        restored = _COLUMNS[which].format(*fields.groups(""))
        line = restored if _checksum(restored) == restored[-1] else line
    if len(line) == 68 and line[(23, 54)[which]] == ".":
        remedy = f"copy the line from its source, or end it with {_checksum(line)}"
        raise InputError(path, place, f"the checksum is missing, or cut off; {remedy}")
    if len(line) < 69 or line[69:70].strip():
        cause = "is cut off" if len(line) < 69 else "is too long"
        raise InputError(
            path, place, f"the line {cause}: it has {len(line)} characters, and a TLE line has 69"
        )
    if line[68] != _checksum(line):
        cause = f"the checksum is {line[68]}, but the line gives {_checksum(line)}; copy it from its source"
        raise InputError(path, place, cause)
    return place, line


def _checksum(line: str) -> str:
    return str(compute_checksum(line.encode("ascii", "replace").decode()))


def _element_set(name: str, first: tuple[str, str], second: tuple[str, str], path: Path) -> ElementSet:
    def field(
        line: tuple[str, str], start: int, end: int, what: str, low: float, high: float, lead: str = ""
    ) -> float:
        text = line[1][start:end]
        try:
            value = float(lead + text.replace(" ", "0") if lead else text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            cause = f"the {what} is {text.strip()!r}; it should be a number from {low:g} to {high:g}"
            raise InputError(path, f"{line[0]}, columns {start + 1}-{end}", cause)
        return value

    number = catalogue_number(first[1][2:7])
    if number != catalogue_number(second[1][2:7]):
        raise InputError(
            path, second[0], f"this line is for object {second[1][2:7]}, but line 1 is for {number}"
        )
    if first[1][62] == "4":
        raise InputError(path, first[0], "these are SGP4-XP elements (type 4); use an ordinary element set")
    year = int(field(first, 18, 20, "year", 0, 99))
    year += 2000 if year < 57 else 1900
    day = field(first, 20, 32, "day of the year", 0, 367 if calendar.isleap(year) else 366)
    drag = re.fullmatch(r"([ +-]?)(\d{4,6})([ +-]\d|\d\d|[+-]\d\d)| *", first[1][53:61])
    if drag is None:
        cause = f"the drag term is {first[1][53:61]!r}; it should look like 19181-4"
        raise InputError(path, f"{first[0]}, columns 54-61", cause)
    values = (
        to_mjd2000(datetime(year, 1, 1) + timedelta(days=day - 1)),
        field(second, 52, 63, "mean motion", 0.001, 20) * RAD_MIN_PER_REV_DAY,
        field(second, 26, 33, "eccentricity", 0, 1, lead="."),
        math.radians(field(second, 8, 16, "inclination", 0, 180)),
        math.radians(field(second, 17, 25, "right ascension of the node", 0, 360)),
        math.radians(field(second, 34, 42, "argument of perigee", 0, 360)),
        math.radians(field(second, 43, 51, "mean anomaly", 0, 360)),
        float(f"{drag[1].strip()}.{drag[2]}e{drag[3].strip()}") if drag[2] else 0.0,
    )
    launch = re.match(r"(\d\d)(\d{3})", first[1][9:14])
    launched = f"{19 if int(launch[1]) > 56 else 20}{launch[1]}-{launch[2]}" if launch else ""
    return ElementSet(first[0], number, name, values, launched)
