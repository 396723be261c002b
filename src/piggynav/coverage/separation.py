"""How near two satellites of a constellation come, on their mean elements.

The satellites of a *shell* share a, e and i exactly, so they keep their pattern for ever. Two shells pass
through every relative position, and only a gap between their radii keeps them apart.
"""

import math
from typing import NamedTuple

import numpy as np

from piggynav.compiled import compiled, inlined
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import ANOMALY, INCLINATION, PERIGEE, RAAN, TURN, A, E
from piggynav.orbits.frames import earth_fixed, secular_rates
from piggynav.orbits.time import DAY

_LONGEST_FLOWN = 45.0 * DAY  # a longer life is taken to bring two shells through every relative position
_STEP = 40.0  # s, over which two satellites move straight relative to each other, to a few parts in 10,000
_POSITIONS_AT_ONCE = 1_000_000


class Approach(NamedTuple):
    distance: float  # km; inf for fewer than two satellites
    first: int  # the rows of the two
    second: int


@compiled
def least_separations(batch: np.ndarray, flying: np.ndarray, earth: Earth) -> np.ndarray:
    """For each circular constellation, a distance that none of its satellites ever comes within, of another
    or of those that are `flying` already."""
    result = np.empty(len(batch))
    for member in range(len(batch)):
        result[member] = clearances(batch[member], flying, earth).min()
    return result


@compiled
def clearances(elements: np.ndarray, flying: np.ndarray, earth: Earth) -> np.ndarray:
    """The same for each satellite of one circular constellation."""
    terms, others = _terms(elements, earth), _terms(flying, earth)
    least = np.full(len(elements), np.inf)
    for first in range(len(elements)):
        for other in range(len(others)):
            least[first] = min(least[first], _bound(terms[first], others[other]))
        for second in range(first):
            distance = _bound(terms[first], terms[second])
            least[first], least[second] = min(least[first], distance), min(least[second], distance)
    return least


def closest_approach(elements: np.ndarray, earth: Earth, life: float, flying: int = 0) -> Approach:
    """Within `life` seconds. Two satellites of a circular shell have a formula. Any other pair is flown,
    but over a long life two shells count as coming as near as their ranges of radius allow. The last
    `flying` rows are in orbit already, and are not compared with one another."""
    elements = np.ascontiguousarray(elements, dtype=float)
    drifts_through = life > _LONGEST_FLOWN
    *known, pairs = _known_and_doubtful(elements, len(elements) - flying, earth, drifts_through)
    closest = Approach(*known)
    if not len(pairs):
        return closest
    rates = secular_rates(elements, earth)
    times = np.linspace(0.0, min(life, _LONGEST_FLOWN), math.ceil(min(life, _LONGEST_FLOWN) / _STEP) + 1)
    size = max(2, _POSITIONS_AT_ONCE // len(elements))
    for start in range(0, len(times) - 1, size - 1):
        positions = earth_fixed(elements, rates, times[start : start + size], 0.0, 0.0)
        closest = min(closest, Approach(*_nearest_pass(positions, pairs)))
    return closest


_TERMS = np.dtype(
    [(name, float) for name in ("a", "e", "inclination", "cos_i", "lowest", "highest", "swing")]
    + [(name, float) for name in ("cos_node", "sin_node", "cos_u", "sin_u")]  # of half of each angle
)


@compiled
def _terms(elements: np.ndarray, earth: Earth) -> np.ndarray:
    """J2 holds an orbit's mean radius off its semi-major axis, and swings it twice in each revolution."""
    terms = np.empty(len(elements), _TERMS)
    for k in range(len(elements)):
        row, a, e, inclination = terms[k], elements[k, A], elements[k, E], elements[k, INCLINATION]
        row.a, row.e, row.inclination, row.cos_i = a, e, inclination, math.cos(inclination)
        bulge = 0.25 * earth.j2 * earth.radius**2 / a if earth.short_period else 0.0
        offset, row.swing = 3.0 * bulge * (1.0 - 3.0 * row.cos_i**2), bulge * (1.0 - row.cos_i**2)
        row.lowest, row.highest = a * (1.0 - e) + offset, a * (1.0 + e) + offset
        node, latitude = elements[k, RAAN] % TURN, (elements[k, PERIGEE] + elements[k, ANOMALY]) % TURN
        row.cos_node, row.sin_node = math.cos(0.5 * node), math.sin(0.5 * node)
        row.cos_u, row.sin_u = math.cos(0.5 * latitude), math.sin(0.5 * latitude)
    return terms


@inlined
def _one_shell(one: np.void, other: np.void) -> bool:
    return one["a"] == other["a"] and one["e"] == other["e"] and one["inclination"] == other["inclination"]


@inlined
def _bound(one: np.void, other: np.void) -> float:
    """In a circular shell, 2a |sin(Δu/2) cos(ΔΩ/2) + cos i cos(Δu/2) sin(ΔΩ/2)|; else the gap in radius."""
    if _one_shell(one, other) and one["e"] == 0.0:
        sin_u = one["sin_u"] * other["cos_u"] - one["cos_u"] * other["sin_u"]
        cos_u = one["cos_u"] * other["cos_u"] + one["sin_u"] * other["sin_u"]
        sin_node = one["sin_node"] * other["cos_node"] - one["cos_node"] * other["sin_node"]
        cos_node = one["cos_node"] * other["cos_node"] + one["sin_node"] * other["sin_node"]
        return 2.0 * one["a"] * abs(sin_u * cos_node + one["cos_i"] * cos_u * sin_node)
    gap = max(one["lowest"] - other["highest"], other["lowest"] - one["highest"])
    return max(0.0, gap - one["swing"] - other["swing"])


@compiled
def _known_and_doubtful(
    elements: np.ndarray, new: int, earth: Earth, drifts_through: bool
) -> tuple[float, int, int, np.ndarray]:
    """The closest approach among the pairs that need no flight, and the other pairs that might beat it."""
    terms = _terms(elements, earth)
    closest, doubtful = (np.inf, 0, 0), [(0.0, 0, 0) for _ in range(0)]
    for second in range(len(terms)):
        for first in range(min(second, new)):
            one, other = terms[first], terms[second]
            distance = _bound(one, other)
            if one.e == 0.0 if _one_shell(one, other) else drifts_through:
                if distance < closest[0]:
                    closest = (distance, first, second)
            elif distance < closest[0]:
                doubtful.append((distance, first, second))
    pairs, count = np.empty((len(doubtful), 2), np.int64), 0
    for distance, first, second in doubtful:
        pairs[count, 0], pairs[count, 1] = first, second
        count += distance < closest[0]
    return closest[0], closest[1], closest[2], pairs[:count]


@compiled
def _nearest_pass(positions: np.ndarray, pairs: np.ndarray) -> tuple[float, int, int]:
    """Of these pairs, each flying straight from one time to the next."""
    least, nearest = np.inf, 0
    for moment in range(len(positions) - 1):
        now, then = positions[moment], positions[moment + 1]
        for pair in range(len(pairs)):
            first, second = pairs[pair, 0], pairs[pair, 1]
            apart = closing = moved = 0.0
            for axis in range(3):
                gap = now[first, axis] - now[second, axis]
                change = then[first, axis] - then[second, axis] - gap
                apart, closing, moved = apart + gap * gap, closing - gap * change, moved + change * change
            share = min(1.0, closing / moved) if closing > 0.0 else 0.0
            squared = apart - share * (2.0 * closing - share * moved)
            if squared < least:
                least, nearest = squared, pair
    return math.sqrt(max(least, 0.0)), pairs[nearest, 0], pairs[nearest, 1]
