"""Tells which element sets are of one object, for a file may list each at several times."""

import logging
import math
from itertools import combinations, islice
from pathlib import Path

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.element_set import WGS84, ElementSet
from piggynav.orbits.time import DAY

_PLACEHOLDERS = ("", "0", "99999")  # catalogue numbers of objects that have none yet
_MOST_NAMES = 3  # that one object has had
_ONE_PLACE = math.cos(math.radians(1.0))
_log = logging.getLogger(__name__)


def by_object(sets: list[ElementSet], path: Path) -> list[list[ElementSet]]:
    """Each object's element sets. A set that is listed twice counts once."""
    by_name = _met_again([x for x in sets if x.number in _PLACEHOLDERS]) is not None
    numbered: dict[str | int, dict[tuple[float, ...], ElementSet]] = {}
    for position, each in enumerate(sets):
        key = (each.name * by_name or position) if each.number in _PLACEHOLDERS else each.number
        numbered.setdefault(key, {}).setdefault(each.values, each)
    objects, unidentified = [], []
    for number, history in ((key, list(found.values())) for key, found in numbered.items()):
        several = history[1:] and _are_several(history)
        if several:
            _log.warning("%s: %d satellites share the number %s; each is read", path, len(history), number)
        objects += [[each] for each in history] if several else [history]
        unidentified += history if several else history[: history[0].number in _PLACEHOLDERS]
    if again := _met_again(unidentified):
        cause = f"the satellite of {again[0].place}, at another time; give each one a name of its own"
        raise InputError(path, again[1].place, cause)
    return objects


def _are_several(history: list[ElementSet]) -> bool:
    """Design tools may give their satellites one number. It then has many names, or two places at once."""
    pairs = islice(combinations(history, 2), 1000)
    apart = any(one.epoch == other.epoch and not _together(one, other) for one, other in pairs)
    return len({each.name for each in history}) > _MOST_NAMES or apart


def _met_again(sets: list[ElementSet]) -> tuple[ElementSet, ElementSet] | None:
    """The earliest set, and one up to a day later that is where its satellite has flown to."""
    ordered = sorted(sets, key=lambda each: each.epoch)[:10_000]
    soon = (each for each in ordered if 0.0 < each.epoch - ordered[0].epoch <= 1.0)
    return next(((ordered[0], each) for each in soon if _together(ordered[0], each)), None)


def _together(one: ElementSet, other: ElementSet) -> bool:
    from piggynav.orbits.secular import drift  # loads numba

    flown = drift(one.elements(WGS84.mu), (other.epoch - one.epoch) * DAY, WGS84)
    size, _, inclination, node, perigee, anomaly = flown - other.elements(WGS84.mu)
    return abs(size) < 0.01 * flown[0] and np.cos([inclination, node, perigee + anomaly]).min() >= _ONE_PLACE
