"""Places satellites for the kernel, sixteen at once, in the frame that turns with the Earth.

Satellites on circles of one radius and inclination all turn alike, so a constellation that starts
with such a block needs only two sines and cosines at each time, not two for each satellite.
Angles are in turns, and are advanced in float64.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from piggynav.compiled import inlined
from piggynav.coverage.kernel.lanes import (
    WIDTH,
    aligned_zeros,
    bits,
    filled,
    inverse_sqrt,
    load,
    narrowed,
    rint,
    sqrt,
    store,
    where,
)
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import TURN
from piggynav.orbits.secular import rates

# The rows of `Placement.orbits`. SQUARED is the radius squared; `Horizon` explains the next two.
X, Y, Z, SQUARED, TANGENT, FARTHEST = range(6)
_A, _E, _COS_I, _SIN_I, _START, _AHEAD = 6, 7, 8, 9, 10, 13
_NODE, _PERIGEE, _MEAN = 0, 2, 4  # rows of `Placement.angles`; each one's rate is in the next
_FIXED_NODE_RATE, _FIXED_MEAN_RATE = -1e-5, 1e-3  # rad/s; any values do that turn many times in ten days
_LAST_BIT = 62  # of `ellipses`, which stands for all the later vectors too

# Kepler's equation
_MILD = 0.6  # the eccentricity up to which the quicker start is safe
_MOST_STEPS = 16
_LAST_SINGLE, _LAST_DOUBLE = 1e-3, 1e-8  # rad: a last step whose square is lost in each precision's rounding


class Horizon(NamedTuple):
    """A line of sight at the lowest mask m, from the lowest site, at radius R, is a tangent to a sphere.

    TANGENT is a satellite's distance from the point of contact, and FARTHEST its range squared.
    """

    sphere: float  # R cos m
    behind: float  # R sin m, from the point of contact to the site
    shared: bool  # whether every site has just this R and m, on a round Earth


class Motion(NamedTuple):
    """How the satellites move over the Earth."""

    earth: Earth
    greenwich: float  # rad, at the elements' epoch
    # Over a life, a shell comes to every longitude at every phase, whatever its true rates. Rates that depend
    # only on its place in the list sample it at the same phases, whatever its size and inclination.
    fixed_rates: bool


class Placement(NamedTuple):
    """Room for one constellation."""

    angles: np.ndarray  # [6, satellite], float64
    orbits: np.ndarray  # [16, satellite]
    turned: np.ndarray  # [(sine and cosine of the node's advance, and of the latitude's), time]

    @classmethod
    def empty(cls, satellites: int, times: int, precision: Any) -> "Placement":
        size = max(1, -(-satellites // WIDTH)) * WIDTH
        shapes = (((6, size), np.float64), ((16, size), precision), ((4, times), precision))
        return cls(*(aligned_zeros(*each) for each in shapes))


def _series(first: int, terms: int) -> tuple[float, ...]:
    """cos πx, or with `first` = 1 (sin πx)/x, in powers of x² for |x| ≤ 1/2: Taylor's series, economised."""
    taylor = [(-1) ** k * math.pi ** (2 * k + first) / math.factorial(2 * k + first) for k in range(14)]
    short = Polynomial(taylor).convert([0.0, 0.25], Chebyshev).truncate(terms)
    return tuple(np.asarray(short.convert(kind=Polynomial).coef, float).tolist())


_SINGLE, _DOUBLE = ((_series(1, terms), _series(0, terms)) for terms in (5, 9))


@inlined
def _polynomial(x: Any, series: Any) -> Any:
    value = filled(x, series[-1])
    for k in range(len(series) - 2, -1, -1):
        value = value * x + series[k]
    return value


@inlined
def sincos(turns: Any, like: np.ndarray) -> tuple[Any, Any]:
    """Sine and cosine of up to half a turn either way, from those of the half angle."""
    square = turns * turns
    if like.itemsize == 4:
        sine, cosine = turns * _polynomial(square, _SINGLE[0]), _polynomial(square, _SINGLE[1])
    else:
        sine, cosine = turns * _polynomial(square, _DOUBLE[0]), _polynomial(square, _DOUBLE[1])
    twice = sine + sine
    return twice * cosine, 1.0 - twice * sine


@inlined
def true_anomaly(mean: Any, e: Any, like: np.ndarray) -> tuple[Any, Any, Any]:
    """Its sine and cosine, and r/a, by Newton's method. `mean` is within half a turn either way."""
    if bits(e > _MILD):  # Danby's start
        anomaly = where(mean > 0.0, mean + 0.85 / TURN * e, mean - 0.85 / TURN * e)
    else:
        sine, cosine = sincos(mean, like)
        anomaly = mean + e * sine * inverse_sqrt(1.0 + e * (e - 2.0 * cosine)) * (1.0 / TURN)
    sine = cosine = step = e
    for _ in range(_MOST_STEPS):
        sine, cosine = sincos(anomaly - rint(anomaly), like)
        step = (TURN * (mean - anomaly) + e * sine) / (1.0 - e * cosine)
        if not bits(step * step > (_LAST_SINGLE if like.itemsize == 4 else _LAST_DOUBLE) ** 2):
            break
        anomaly += step * (1.0 / TURN)
    sine, cosine = sine + step * cosine, cosine - step * sine
    shrink = 1.0 - e * cosine
    stretch = 1.0 / shrink
    return sqrt(1.0 - e * e) * sine * stretch, (cosine - e) * stretch, shrink


@inlined
def _angle(placement: Placement, row: int, first: int, time: float) -> Any:
    size = placement.angles.shape[1]
    turns = (
        load(placement.angles, row * size + first) + load(placement.angles, (row + 1) * size + first) * time
    )
    return narrowed(turns - rint(turns), placement.orbits)


@inlined
def _put(orbits: np.ndarray, row: int, first: int, along: Any, across: Any, node: Any) -> None:
    """To three rows, the vector with these parts along the line of nodes and across it in the plane."""
    size, (sin_node, cos_node) = orbits.shape[1], node
    level = across * load(orbits, _COS_I * size + first)
    store(orbits, row * size + first, along * cos_node - level * sin_node)
    store(orbits, (row + 1) * size + first, along * sin_node + level * cos_node)
    store(orbits, (row + 2) * size + first, across * load(orbits, _SIN_I * size + first))


@inlined
def _put_radius(orbits: np.ndarray, first: int, r: Any, horizon: Horizon) -> None:
    size, beyond = orbits.shape[1], r * r - horizon.sphere * horizon.sphere
    tangent = sqrt(where(beyond > 0.0, beyond, 0.0))
    farthest = tangent - horizon.behind
    store(orbits, SQUARED * size + first, r * r)
    store(orbits, TANGENT * size + first, tangent)
    store(orbits, FARTHEST * size + first, where(farthest > 0.0, farthest * farthest, -1.0))


@inlined
def _unpack(elements: np.ndarray, motion: Motion, placement: Placement) -> tuple[int, int]:
    angles, orbits, count = placement.angles, placement.orbits, len(elements)
    earth, greenwich, shells = motion.earth, motion.greenwich, 0
    ellipses, alike = 0, count
    for k in range(count):
        ellipses |= int(elements[k, 1] != 0.0) << min(k // WIDTH, _LAST_BIT)
    shape = (-1.0, 0.0, 0.0)
    node = perigee = mean = cos_i = sin_i = 0.0
    for k in range(count):
        if (elements[k, 0], elements[k, 1], elements[k, 2]) != shape:
            shape, alike = (elements[k, 0], elements[k, 1], elements[k, 2]), min(alike, k or count)
            node, perigee, mean = rates(shape[0], shape[1], shape[2], earth)
            shells += 1
            if motion.fixed_rates:
                node, perigee, mean = _FIXED_NODE_RATE * shells, 0.0, _FIXED_MEAN_RATE * math.sqrt(shells)
            node, perigee, mean = (node - earth.spin) / TURN, perigee / TURN, mean / TURN
            cos_i, sin_i = math.cos(shape[2]), math.sin(shape[2])
        angles[_NODE, k], angles[_NODE + 1, k] = (elements[k, 3] - greenwich) / TURN, node
        angles[_PERIGEE, k], angles[_PERIGEE + 1, k] = elements[k, 4] / TURN, perigee
        angles[_MEAN, k], angles[_MEAN + 1, k] = elements[k, 5] / TURN, mean
        if (
            not ellipses >> min(k // WIDTH, _LAST_BIT) & 1
        ):  # the argument of latitude takes the perigee's place
            angles[_PERIGEE, k] += angles[_MEAN, k]
            angles[_PERIGEE + 1, k] += mean
        orbits[_A, k], orbits[_E, k], orbits[_COS_I, k], orbits[_SIN_I, k] = shape[0], shape[1], cos_i, sin_i
    return 0 if ellipses & 1 else alike, ellipses


@inlined
def prepare(
    elements: np.ndarray,
    motion: Motion,
    times: np.ndarray,
    horizon: Horizon,
    placement: Placement,
) -> tuple[int, int]:
    """Load a constellation. Return how many of its first satellites turn alike, and a bit for each vector of
    satellites that has an ellipse."""
    alike, ellipses = _unpack(elements, motion, placement)
    angles, orbits, turned = placement
    for first in range(0, len(elements), WIDTH):
        r = load(orbits, _A * orbits.shape[1] + first)
        node = sincos(_angle(placement, _NODE, first, 0.0), orbits)
        sin_u, cos_u = sincos(_angle(placement, _PERIGEE, first, 0.0), orbits)
        _put(orbits, _START, first, r * cos_u, r * sin_u, node)
        _put(orbits, _AHEAD, first, 0.0 - r * sin_u, r * cos_u, node)
        _put_radius(orbits, first, r, horizon)
    for row in (_NODE, _PERIGEE):
        for first in range(0, len(times) if alike else 0, WIDTH):
            turns = load(times, first) * angles[row + 1, 0]
            sine, cosine = sincos(narrowed(turns - rint(turns), orbits), orbits)
            store(turned, row * len(times) + first, sine)
            store(turned, (row + 1) * len(times) + first, cosine)
    return alike, ellipses


@inlined
def place(
    placement: Placement, count: int, alike: int, ellipses: int, moment: int, time: float, horizon: Horizon
) -> None:
    """Fill the rows from X to FARTHEST."""
    orbits, size, at = placement.orbits, placement.orbits.shape[1], np.uint64(moment)
    rest = count if alike == count else alike - alike % WIDTH
    sin_n, cos_n, sin_a, cos_a = (
        placement.turned[0, at],
        placement.turned[1, at],
        placement.turned[2, at],
        placement.turned[3, at],
    )
    for first in range(0, rest, WIDTH):
        start, ahead = _START * size + first, _AHEAD * size + first
        x = load(orbits, start) * cos_a + load(orbits, ahead) * sin_a
        y = load(orbits, start + size) * cos_a + load(orbits, ahead + size) * sin_a
        z = load(orbits, start + 2 * size) * cos_a + load(orbits, ahead + 2 * size) * sin_a
        store(orbits, X * size + first, x * cos_n - y * sin_n)
        store(orbits, Y * size + first, x * sin_n + y * cos_n)
        store(orbits, Z * size + first, z)
    for first in range(rest, count, WIDTH):
        node = sincos(_angle(placement, _NODE, first, time), orbits)
        sin_u, cos_u = sincos(_angle(placement, _PERIGEE, first, time), orbits)
        r = load(orbits, _A * size + first)
        if ellipses >> min(first // WIDTH, _LAST_BIT) & 1:
            e, mean = load(orbits, _E * size + first), _angle(placement, _MEAN, first, time)
            sin_f, cos_f, shrink = true_anomaly(mean, e, orbits)
            sin_u, cos_u = sin_u * cos_f + cos_u * sin_f, cos_u * cos_f - sin_u * sin_f
            r *= shrink
            _put_radius(orbits, first, r, horizon)
        _put(orbits, X, first, r * cos_u, r * sin_u, node)
