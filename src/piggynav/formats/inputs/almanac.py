"""Reads the GPS almanacs YUMA and SEM. Their elements are those of IS-GPS-200, with the node in ECEF."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from piggynav.errors import InputError
from piggynav.formats.inputs.element_set import WGS84, ElementSet
from piggynav.formats.inputs.tables import numbers
from piggynav.formats.inputs.tables.columns import squeezed
from piggynav.formats.inputs.tables.document import Document
from piggynav.formats.inputs.tables.findings import some_of
from piggynav.orbits.celestial import to_utc
from piggynav.orbits.time import DAY, greenwich_angle, to_iso
from piggynav.settings.inputs import MOST_ORBITS, OrbitSource

_FIRST_WEEK = -7300.0  # MJD2000 of 1980-01-06
_ROLLOVER = 1024  # weeks
_USUAL_ROLLOVERS = 2  # from April 2019 to November 2038
_GPS_SPIN = 7.2921151467e-5  # rad/s
_YUMA = re.compile(r"(?im)^[^\S\n]*(time of applicability|sqrt ?\(a\))[^:\n]{0,20}:")
_SEM = re.compile(r"\d+( [^\n]*)?\n\d+ \d+\n\d+\n\d+\n\d+\n\S+ \S+ \S+\n")
_YUMA_LABELS = {  # squeezed, by the field of `_Entry`
    "prn": "id|prn",
    "health": "health",
    "week": "week",
    "seconds": "timeofapplicabilitys?",
    "root_a": "sqrta(m12)?",
    "e": "eccentricity",
    "inclination": "orbitalinclination(rad)?",
    "node": "rightascenat(week|toa)(rad)?",
    "perigee": "argumentofperigee(rad)?",
    "anomaly": "meanano?m(aly)?(rad)?",
}
_QZSS, _QZSS_HEALTHY = range(193, 203), (0, 1, 16, 17)  # two of its bits only say which L1 signal is sent
_SEM_WORDS = 14  # to a satellite
_SEM_INCLINATION = 0.3  # semicircles, from which the file gives the difference


class _Entry(NamedTuple):
    place: str
    prn: float
    health: float
    week: float
    seconds: float  # into the week, in GPS time
    root_a: float  # m^½
    e: float
    inclination: float
    node: float  # east of where Greenwich was when the week began
    perigee: float
    anomaly: float


def is_almanac(text: str) -> bool:
    head = "".join(f"{' '.join(words)}\n" for _, words in _worded_lines(text[:20_000]))
    return bool(_YUMA.search(head) or _SEM.match(head))


def read_almanac(document: Document, source: OrbitSource) -> list[ElementSet]:
    """The healthy satellites."""
    text, path, findings = document.text, document.path, document.findings
    if text.count("\n") > 16 * MOST_ORBITS:
        raise InputError(path, None, f"too many element sets: the most is {MOST_ORBITS:,}")
    entries = list(_yuma(text, path) if _YUMA.search(text[:20_000]) else _sem(text, path))
    rollovers = _USUAL_ROLLOVERS if source.week_rollovers is None else source.week_rollovers
    sets, unhealthy = [], []
    for row, entry in enumerate(entries):
        name = f"PRN {entry.prn:02.0f}"
        if entry.health not in (_QZSS_HEALTHY if entry.prn in _QZSS else (0,)):
            unhealthy.append(name)
        elif fault := _fault(entry):
            findings.refuse(row, entry.place, f"{name}: {fault}")
        else:
            week = int(entry.week) + _ROLLOVER * rollovers * (entry.week < _ROLLOVER)
            sets.append(_element_set(entry, name, week))
    findings.check()
    if not sets:
        raise InputError(path, None, "the almanac has no healthy satellite")
    if unhealthy:
        findings.note(f"{some_of(unhealthy)} {'are' if unhealthy[1:] else 'is'} unhealthy, and left out")
    if entries[-1].week < _ROLLOVER and source.week_rollovers is None:
        taken = f"week {week % _ROLLOVER} is taken as week {week}, so the epoch is {to_iso(sets[-1].epoch)}"
        remedy = f"write its whole week, or set {document.section}.week_rollovers"
        findings.note(f"{taken}. If it is from before April 2019, {remedy}")
    findings.tell()
    return sets


def _fault(entry: _Entry) -> str:
    if not (0 <= entry.week < 6 * _ROLLOVER and entry.week % 1 == 0 and 0 <= entry.seconds <= 7 * DAY):
        return "the week should be a whole number, and the time of applicability a second in it"
    if not (
        0 <= entry.e < 1 and 0 < entry.root_a < 1e4 and entry.root_a**2 * (1 - entry.e) > 1e3 * WGS84.radius
    ):
        return "the eccentricity and the root of a, in m^½, give no orbit above the ground"
    sound = 0 <= entry.inclination <= math.pi and max(map(abs, entry[-3:])) <= 4.0 * math.tau
    return "" if sound else "an angle is too large; YUMA has them in radians, and SEM in semicircles"


def _element_set(entry: _Entry, name: str, week: int) -> ElementSet:
    epoch = to_utc(_FIRST_WEEK + 7 * week + entry.seconds / DAY, "GPS")
    raan = entry.node - _GPS_SPIN * entry.seconds + greenwich_angle(epoch)
    angles = (angle % math.tau for angle in (raan, entry.perigee, entry.anomaly))
    values = (epoch, entry.root_a**2 / 1e3, entry.e, entry.inclination, *angles, 0.0)
    return ElementSet(entry.place, name, name, values, theory="almanac")


def _yuma(text: str, path: Path) -> Iterator[_Entry]:
    blocks: list[tuple[str, dict[str, float]]] = []
    titled = None  # the week in the title of a block
    for number, line in enumerate(text.split("\n"), 1):
        label, colon, value = line[:200].partition(":")
        if title := re.search(r"(?i)week +(\d+) +almanac", line[:200]):
            titled = int(title[1])
        key = next(
            (x for x, form in _YUMA_LABELS.items() if colon and re.fullmatch(form, squeezed(label))), ""
        )
        if key and (not blocks or key in blocks[-1][1]):
            blocks.append((f"line {number}", {}))
        if key:
            blocks[-1][1][key] = _number(value, path, number)
        if key == "week" and titled is not None and (blocks[-1][1][key] - titled) % _ROLLOVER:
            raise InputError(
                path, f"line {number}", f"the title above gives week {titled}; is the file cut off?"
            )
    for place, values in blocks:
        if missing := [key for key in _YUMA_LABELS if key not in values]:
            cause = f"the satellite that starts here has no {missing[0].replace('_', ' of ')}"
            raise InputError(path, place, f"{cause}; is the file cut off?")
        yield _Entry(place, **values)


def _sem(text: str, path: Path) -> Iterator[_Entry]:
    (first, (count, *_)), *lines = _worded_lines(text)
    words = [(number, _number(word, path, number)) for number, line in lines for word in line]
    (_, week), (_, seconds), *words = words
    if len(words) != _SEM_WORDS * _number(count, path, first):
        cause = (
            f"it counts {count} satellites, and {len(words) / _SEM_WORDS:.4g} follow; is the file cut off?"
        )
        raise InputError(path, f"line {first}", cause)
    for start in range(0, len(words), _SEM_WORDS):
        lines_of, values = zip(*words[start : start + _SEM_WORDS], strict=True)
        prn, _, _, e, tilt, _, root_a, node, perigee, anomaly, _, _, health, _ = values
        angles = (math.pi * angle for angle in (_SEM_INCLINATION + tilt, node, perigee, anomaly))
        yield _Entry(f"line {lines_of[0]}", prn, health, week, seconds, root_a, e, *angles)


def _worded_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    numbered = enumerate(map(str.split, text.split("\n")), 1)
    return ((number, words) for number, words in numbered if words and not words[0].startswith("#"))


def _number(text: str, path: Path, line: int) -> float:
    try:
        return numbers.parse_number(numbers.tidy(text[:200]), None, small=True)
    except ValueError as error:
        raise InputError(path, f"line {line}", f"{text.strip()!r:.40} {error}") from None
