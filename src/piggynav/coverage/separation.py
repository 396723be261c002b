"""How near two satellites of a constellation come, on their mean elements.

The satellites of a *shell* share a, e and i exactly, so they keep their pattern for ever. Two shells pass
through every relative position, and only a gap between their radii keeps them apart.
"""

import math
from typing import NamedTuple

import numpy as np

from piggynav.compiled import compiled, inner
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import ANOMALY, INCLINATION, PERIGEE, RAAN, A, E
from piggynav.orbits.frames import earth_fixed, secular_rates
from piggynav.orbits.time import DAY

_LONGEST_FLOWN = 45.0 * DAY  # a longer life is taken to bring two shells through every relative position
_STEP = 40.0  # s, over which two satellites move straight relative to each other, to a few parts in 10,000
_STEPS_A_TURN = 180  # round an ellipse
_STRAIGHT_ERROR, _STRAIGHT_ERROR_KM = 2e-3, 0.1  # allowed for taking those steps as straight
_POSITIONS_AT_ONCE = 1_000_000


class Approach(NamedTuple):
    distance: float  # km; inf for fewer than two satellites
    first: int  # the rows of the two
    second: int


def least_separations(batch: np.ndarray, flying: np.ndarray, earth: Earth) -> np.ndarray:
    """For each constellation, a distance that none of its satellites ever comes within, of another or of
    those that are `flying` already."""
    least = _least_bounds(batch, flying, earth)
    for member in np.flatnonzero(batch[..., E].any(axis=1)):
        least[member] = min(least[member], _on_ellipses(batch[member], flying, earth).min())
    return least


def clearances(elements: np.ndarray, flying: np.ndarray, earth: Earth) -> np.ndarray:
    """The same for each satellite of one constellation."""
    terms, others = _terms(elements, earth), _terms(flying, earth)
    bounds = np.minimum(_from_later(terms, others), _from_later(terms[:, ::-1].copy(), others)[::-1])
    return np.minimum(bounds, _on_ellipses(elements, flying, earth))


def _on_ellipses(elements: np.ndarray, flying: np.ndarray, earth: Earth) -> np.ndarray:
    """Each satellite's closest approach to the others of its shell, if that is an ellipse. At the critical
    inclination the perigee stands still, so one revolution shows all that will ever happen."""
    every, least = np.r_[elements, flying], np.full(len(elements) + len(flying), np.inf)
    for orbit in np.unique(elements[elements[:, E] > 0.0, :RAAN], axis=0):
        rows = np.flatnonzero((every[:, :RAAN] == orbit).all(axis=1))
        rates = secular_rates(every[rows], earth)
        times = np.linspace(0.0, math.tau / rates[0, 2], _STEPS_A_TURN + 1)
        least[rows] = _nearest_to_each(earth_fixed(every[rows], rates, times, 0.0, 0.0))
    return least[: len(elements)] * (1.0 - _STRAIGHT_ERROR) - _STRAIGHT_ERROR_KM


@compiled
def _least_bounds(batch: np.ndarray, flying: np.ndarray, earth: Earth) -> np.ndarray:
    result, others = np.empty(len(batch)), _terms(flying, earth)
    for member in range(len(batch)):
        result[member] = np.inf
        for distance in _from_later(_terms(batch[member], earth), others):
            result[member] = min(result[member], distance)
    return result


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


# The rows of `_terms`. The last four are of half of each angle.
_A, _E, _TILT, _COS_I, _LOWEST, _HIGHEST, _SWING, _COS_NODE, _SIN_NODE, _COS_U, _SIN_U = range(11)


@compiled
def _terms(elements: np.ndarray, earth: Earth) -> np.ndarray:
    """[row, satellite]. J2 holds an orbit's mean radius off its semi-major axis, and swings it twice in each
    revolution."""
    terms = np.empty((_SIN_U + 1, len(elements)))
    for k in range(len(elements)):
        a, e, inclination = elements[k, A], elements[k, E], elements[k, INCLINATION]
        cos_i = terms[_COS_I, k - 1] if k and inclination == terms[_TILT, k - 1] else math.cos(inclination)
        terms[_A, k], terms[_E, k], terms[_TILT, k], terms[_COS_I, k] = a, e, inclination, cos_i
        bulge = 0.25 * earth.j2 * earth.radius**2 / a if earth.short_period else 0.0
        offset, terms[_SWING, k] = 3.0 * bulge * (1.0 - 3.0 * cos_i**2), bulge * (1.0 - cos_i**2)
        terms[_LOWEST, k], terms[_HIGHEST, k] = a * (1.0 - e) + offset, a * (1.0 + e) + offset
        # A whole turn more of either changes only the sign that `_bound` drops.
        node, latitude = 0.5 * elements[k, RAAN], 0.5 * (elements[k, PERIGEE] + elements[k, ANOMALY])
        terms[_COS_NODE, k], terms[_SIN_NODE, k] = math.cos(node), math.sin(node)
        terms[_COS_U, k], terms[_SIN_U, k] = math.cos(latitude), math.sin(latitude)
    return terms


@inner
def _column(terms: np.ndarray, k: int) -> tuple[float, ...]:
    shape = terms[_A, k], terms[_E, k], terms[_TILT, k], terms[_COS_I, k]
    radii = terms[_LOWEST, k], terms[_HIGHEST, k], terms[_SWING, k]
    return (*shape, *radii, terms[_COS_NODE, k], terms[_SIN_NODE, k], terms[_COS_U, k], terms[_SIN_U, k])


@inner
def _one_shell(one: tuple[float, ...], other: tuple[float, ...]) -> bool:
    return (one[_A] == other[_A]) & (one[_E] == other[_E]) & (one[_TILT] == other[_TILT])


@inner
def _bound(one: tuple[float, ...], other: tuple[float, ...]) -> float:
    """In a circular shell, 2a |sin(Δu/2) cos(ΔΩ/2) + cos i cos(Δu/2) sin(ΔΩ/2)|; else the gap in radius."""
    sin_u = one[_SIN_U] * other[_COS_U] - one[_COS_U] * other[_SIN_U]
    cos_u = one[_COS_U] * other[_COS_U] + one[_SIN_U] * other[_SIN_U]
    sin_node = one[_SIN_NODE] * other[_COS_NODE] - one[_COS_NODE] * other[_SIN_NODE]
    cos_node = one[_COS_NODE] * other[_COS_NODE] + one[_SIN_NODE] * other[_SIN_NODE]
    in_shell = 2.0 * one[_A] * abs(sin_u * cos_node + one[_COS_I] * cos_u * sin_node)
    gap = max(one[_LOWEST] - other[_HIGHEST], other[_LOWEST] - one[_HIGHEST])
    between = max(0.0, gap - one[_SWING] - other[_SWING])
    return in_shell if _one_shell(one, other) & (one[_E] == 0.0) else between


@compiled
def _from_later(terms: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Each satellite's least `_bound` from those after it, and from the `others`, but for those on its own
    ellipse. The inner loop has no branch, so that it is vectorised."""
    count = terms.shape[1]
    least = np.empty(count)
    least[:] = np.inf
    for later in range(count + others.shape[1]):
        one = _column(terms, later) if later < count else _column(others, later - count)
        for k in range(min(later, count)):
            other = _column(terms, k)
            distance = _bound(one, other)
            least[k] = min(least[k], np.inf if _one_shell(one, other) & (one[_E] > 0.0) else distance)
    return least


@compiled
def _known_and_doubtful(
    elements: np.ndarray, new: int, earth: Earth, drifts_through: bool
) -> tuple[float, int, int, np.ndarray]:
    """The closest approach among the pairs that need no flight, and the other pairs that might beat it."""
    terms = _terms(elements, earth)
    closest, doubtful = (np.inf, 0, 0), [(0.0, 0, 0) for _ in range(0)]
    for second in range(len(elements)):
        for first in range(min(second, new)):
            one, other = _column(terms, first), _column(terms, second)
            distance = _bound(one, other)
            if one[_E] == 0.0 if _one_shell(one, other) else drifts_through:
                if distance < closest[0]:
                    closest = (distance, first, second)
            elif distance < closest[0]:
                doubtful.append((distance, first, second))
    pairs, count = np.empty((len(doubtful), 2), np.int64), 0
    for distance, first, second in doubtful:
        pairs[count, 0], pairs[count, 1] = first, second
        count += distance < closest[0]
    return closest[0], closest[1], closest[2], pairs[:count]


@inner
def _squared_miss(positions: np.ndarray, moment: int, first: int, second: int) -> float:
    """Of two that fly straight to the next time: the least of |d + s Δd|², for s from 0 to 1."""
    apart = closing = moved = 0.0
    for axis in range(3):
        gap = positions[moment, first, axis] - positions[moment, second, axis]
        change = positions[moment + 1, first, axis] - positions[moment + 1, second, axis] - gap
        apart, closing, moved = apart + gap * gap, closing - gap * change, moved + change * change
    share = min(1.0, closing / moved) if closing > 0.0 else 0.0
    return max(0.0, apart - share * (2.0 * closing - share * moved))


@compiled
def _nearest_pass(positions: np.ndarray, pairs: np.ndarray) -> tuple[float, int, int]:
    least, nearest = np.inf, 0
    for moment in range(len(positions) - 1):
        for pair in range(len(pairs)):
            squared = _squared_miss(positions, moment, pairs[pair, 0], pairs[pair, 1])
            if squared < least:
                least, nearest = squared, pair
    return math.sqrt(least), pairs[nearest, 0], pairs[nearest, 1]


@compiled
def _nearest_to_each(positions: np.ndarray) -> np.ndarray:
    least = np.full(positions.shape[1], np.inf)
    for moment in range(len(positions) - 1):
        for first in range(len(least)):
            for second in range(first):
                squared = _squared_miss(positions, moment, first, second)
                least[first], least[second] = min(least[first], squared), min(least[second], squared)
    return np.sqrt(least)
