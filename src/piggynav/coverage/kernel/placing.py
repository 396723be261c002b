"""Places satellites for the kernel, sixteen at once, in the frame that turns with the Earth.

Satellites on circles of one radius and inclination all turn alike, so a constellation that starts
with such a block needs only two sines and cosines at each time, not two for each satellite.
Angles are in turns, and are advanced in float64.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from piggynav.compiled import inner
from piggynav.coverage.kernel.measurement import Horizon
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import (
    aligned_zeros,
    bits,
    filled,
    inverse_sqrt,
    is_single,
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

# `Placement.orbits` has a block for each sixteen satellites, and these are where its rows start in a block.
# SQUARED is the radius squared; `Horizon` explains the two before it. _START and _AHEAD have three rows.
X, Y, Z, TANGENT, FARTHEST, SQUARED, _A, _E, _COS_I, _SIN_I, _START = range(0, 11 * WIDTH, WIDTH)
_AHEAD, BLOCK = _START + 3 * WIDTH, _START + 6 * WIDTH
VELOCITY = _START  # in km/s, of a placement that is `moving`, which has no other use for those rows
# The same of `Placement.angles`, whose blocks are as long. Each one's rate is in the next row.
_NODE, _PERIGEE, _MEAN = range(0, 6 * WIDTH, 2 * WIDTH)
_FIXED_NODE_RATE, _FIXED_MEAN_RATE = -1e-5, 1e-3  # rad/s; any values do that turn many times in ten days
_LAST_BIT = 62  # of `ellipses`, which stands for all the later vectors too

SLACK = 0.5  # km, by which the tests of nearness are widened for float32's rounding

# Kepler's equation
_MILD = 0.6  # the eccentricity up to which the quicker start is safe
_MOST_STEPS = 16
_LAST_SINGLE, _LAST_DOUBLE = 1e-3, 1e-8  # rad: a last step whose square is lost in each precision's rounding


class Motion(NamedTuple):
    """How the satellites move over the Earth."""

    earth: Earth
    greenwich: float  # rad, at the elements' epoch
    # Over a life, a shell comes to every longitude at every phase, whatever its true rates. Rates that depend
    # only on its place in the list sample it at the same phases, whatever its size and inclination.
    fixed_rates: bool
    fixed_start: bool = (
        False  # whether each shell also starts at one node and phase, wherever its first one is
    )


class Placement(NamedTuple):
    """Room for one constellation. A spare lane is at NaN, which nobody sees."""

    angles: np.ndarray  # float64
    orbits: np.ndarray
    rough: np.ndarray  # its rows from X to TANGENT in float32, which is enough to tell who might be in view
    turned: np.ndarray  # [(sine and cosine of the node's advance, and of the latitude's), time]

    @classmethod
    def empty(cls, satellites: int, times: int, precision: Any) -> "Placement":
        shape = (-(-satellites // WIDTH) * BLOCK,)
        orbits = aligned_zeros(shape, precision)
        orbits.reshape(-1, BLOCK)[:, _A : _A + WIDTH] = np.nan
        rough = orbits if orbits.dtype == np.float32 else aligned_zeros(shape, np.float32)
        return cls(aligned_zeros(shape, np.float64), orbits, rough, aligned_zeros((4, times), precision))

    @classmethod
    def at_rates(
        cls, elements: np.ndarray, angle_rates: np.ndarray, motion: Motion, precision: Any
    ) -> "Placement":
        """Of satellites whose RAAN, perigee and mean anomaly have rates of their own, in place of `prepare`.
        None is `alike`, and all count as ellipses."""
        placement, (block, lane) = (
            cls.empty(len(elements), 1, precision),
            np.divmod(np.arange(len(elements)), WIDTH),
        )
        at, (a, e, inclination) = block * BLOCK + lane, elements.T[:3]
        for row, values in ((_A, a), (_E, e), (_COS_I, np.cos(inclination)), (_SIN_I, np.sin(inclination))):
            placement.orbits[at + row] = values
        rows = at[:, None] + np.array([_NODE, _PERIGEE, _MEAN])
        placement.angles[rows] = (elements[:, 3:] - [motion.greenwich, 0.0, 0.0]) / TURN
        placement.angles[rows + WIDTH] = (angle_rates - [motion.earth.spin, 0.0, 0.0]) / TURN
        return placement


def _series(first: int, terms: int) -> tuple[float, ...]:
    """cos πx, or with `first` = 1 (sin πx)/x, in powers of x² for |x| ≤ 1/2: Taylor's series, economised."""
    taylor = [(-1) ** k * math.pi ** (2 * k + first) / math.factorial(2 * k + first) for k in range(14)]
    short = Polynomial(taylor).convert([0.0, 0.25], Chebyshev).truncate(terms)
    return tuple(np.asarray(short.convert(kind=Polynomial).coef, float).tolist())


_SINGLE, _DOUBLE = ((_series(1, terms), _series(0, terms)) for terms in (5, 9))


@inner
def polynomial(x: Any, series: Any) -> Any:
    value = filled(x, series[-1])
    for k in range(len(series) - 2, -1, -1):
        value = value * x + series[k]
    return value


@inner
def sincos(turns: Any, like: np.ndarray) -> tuple[Any, Any]:
    """Sine and cosine of up to half a turn either way, from those of the half angle."""
    square = turns * turns
    if is_single(like):
        sine, cosine = turns * polynomial(square, _SINGLE[0]), polynomial(square, _SINGLE[1])
    else:
        sine, cosine = turns * polynomial(square, _DOUBLE[0]), polynomial(square, _DOUBLE[1])
    twice = sine + sine
    return twice * cosine, 1.0 - twice * sine


@inner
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
        if not bits(step * step > (_LAST_SINGLE if is_single(like) else _LAST_DOUBLE) ** 2):
            break
        anomaly += step * (1.0 / TURN)
    sine, cosine = sine + step * cosine, cosine - step * sine
    shrink = 1.0 - e * cosine
    stretch = 1.0 / shrink
    return sqrt(1.0 - e * e) * sine * stretch, (cosine - e) * stretch, shrink


@inner
def _angle(placement: Placement, at: int, time: float) -> Any:
    turns = load(placement.angles, at) + load(placement.angles, at + WIDTH) * time
    return narrowed(turns - rint(turns), placement.orbits)


@inner
def _rate(placement: Placement, at: int) -> Any:
    """In rad/s."""
    return narrowed(load(placement.angles, at + WIDTH) * TURN, placement.orbits)


@inner
def start_from(placement: Placement, other: Placement, time: float) -> None:
    """Give it the angles that the other has at this time. It keeps its own rates."""
    for block in range(0, len(placement.angles), BLOCK):
        for at in (block + _NODE, block + _PERIGEE, block + _MEAN):
            store(placement.angles, at, load(other.angles, at) + load(other.angles, at + WIDTH) * time)


@inner
def _put(orbits: np.ndarray, block: int, row: int, along: Any, across: Any, node: Any) -> None:
    """To three rows, the vector with these parts along the line of nodes and across it in the plane."""
    (sin_node, cos_node), level = node, across * load(orbits, block + _COS_I)
    store(orbits, block + row + X, along * cos_node - level * sin_node)
    store(orbits, block + row + Y, along * sin_node + level * cos_node)
    store(orbits, block + row + Z, across * load(orbits, block + _SIN_I))


@inner
def _put_radius(orbits: np.ndarray, block: int, r: Any, horizon: Horizon) -> None:
    beyond = r * r - horizon.sphere * horizon.sphere
    tangent = sqrt(where(beyond > 0.0, beyond, 0.0))
    farthest = tangent - horizon.behind
    store(orbits, block + SQUARED, r * r)
    store(orbits, block + TANGENT, tangent)
    store(orbits, block + FARTHEST, where(farthest > 0.0, farthest * farthest, -1.0))


@inner
def _has_ellipse(ellipses: int, satellite: int) -> int:
    return ellipses >> min(satellite // WIDTH, _LAST_BIT) & 1


@inner
def _unpack(elements: np.ndarray, motion: Motion, placement: Placement) -> tuple[int, int]:
    angles, orbits, count = placement.angles, placement.orbits, len(elements)
    earth, greenwich, shells = motion.earth, motion.greenwich, 0
    ellipses, alike = 0, count
    for k in range(count):
        ellipses |= int(elements[k, 1] != 0.0) << min(k // WIDTH, _LAST_BIT)
    shape = (-1.0, 0.0, 0.0)
    node = perigee = mean = cos_i = sin_i = first_node = first_mean = 0.0
    for k in range(count):
        if (elements[k, 0], elements[k, 1], elements[k, 2]) != shape:
            shape, alike = (elements[k, 0], elements[k, 1], elements[k, 2]), min(alike, k or count)
            node, perigee, mean = rates(shape[0], shape[1], shape[2], earth)
            shells += 1
            if motion.fixed_rates:
                node, perigee, mean = _FIXED_NODE_RATE * shells, 0.0, _FIXED_MEAN_RATE * math.sqrt(shells)
            if motion.fixed_start:
                first_node, first_mean = elements[k, 3], elements[k, 5]
            node, perigee, mean = (node - earth.spin) / TURN, perigee / TURN, mean / TURN
            cos_i, sin_i = math.cos(shape[2]), math.sin(shape[2])
        at = k // WIDTH * BLOCK + k % WIDTH
        angles[at + _NODE], angles[at + _NODE + WIDTH] = (
            (elements[k, 3] - first_node - greenwich) / TURN,
            node,
        )
        angles[at + _PERIGEE], angles[at + _PERIGEE + WIDTH] = elements[k, 4] / TURN, perigee
        angles[at + _MEAN], angles[at + _MEAN + WIDTH] = (elements[k, 5] - first_mean) / TURN, mean
        if not _has_ellipse(ellipses, k):  # the argument of latitude takes the perigee's place
            angles[at + _PERIGEE] += angles[at + _MEAN]
            angles[at + _PERIGEE + WIDTH] += mean
        orbits[at + _A], orbits[at + _E] = shape[0], shape[1]
        orbits[at + _COS_I], orbits[at + _SIN_I] = cos_i, sin_i
    if ellipses & 1:
        return 0, ellipses
    return len(orbits) if alike == count else alike // WIDTH * BLOCK, ellipses


@inner
def prepare(
    elements: np.ndarray, motion: Motion, times: np.ndarray, horizon: Horizon, placement: Placement
) -> tuple[int, int]:
    """Load a constellation. Return where its first blocks, which turn alike, end; and a bit for each block
    that has an ellipse."""
    alike, ellipses = _unpack(elements, motion, placement)
    angles, orbits, _, turned = placement
    for block in range(0, len(orbits), BLOCK):
        r = load(orbits, block + _A)
        node = sincos(_angle(placement, block + _NODE, 0.0), orbits)
        sin_u, cos_u = sincos(_angle(placement, block + _PERIGEE, 0.0), orbits)
        _put(orbits, block, _START, r * cos_u, r * sin_u, node)
        _put(orbits, block, _AHEAD, 0.0 - r * sin_u, r * cos_u, node)
        _put_radius(orbits, block, r, horizon)
    for row, angle in ((0, _NODE), (2, _PERIGEE)):
        for first in range(0, len(times) if alike else 0, WIDTH):
            turns = load(times, first) * angles[angle + WIDTH]
            sine, cosine = sincos(narrowed(turns - rint(turns), orbits), orbits)
            store(turned, row * len(times) + first, sine)
            store(turned, (row + 1) * len(times) + first, cosine)
    return alike, ellipses


@inner
def place(
    placement: Placement, alike: int, ellipses: int, moment: int, time: float, horizon: Horizon, moving: bool
) -> None:
    """Fill the rows from X to SQUARED; and if `moving`, for which none may be `alike`, the velocities."""
    orbits, turned, now = placement.orbits, placement.turned, np.uint64(moment)
    sin_n, cos_n, sin_a, cos_a = turned[0, now], turned[1, now], turned[2, now], turned[3, now]
    block = 0
    while block < alike:
        start, ahead = block + _START, block + _AHEAD
        x = load(orbits, start + X) * cos_a + load(orbits, ahead + X) * sin_a
        y = load(orbits, start + Y) * cos_a + load(orbits, ahead + Y) * sin_a
        z = load(orbits, start + Z) * cos_a + load(orbits, ahead + Z) * sin_a
        store(orbits, block + X, x * cos_n - y * sin_n)
        store(orbits, block + Y, x * sin_n + y * cos_n)
        store(orbits, block + Z, z)
        block += BLOCK
    while block < len(orbits):
        node = sincos(_angle(placement, block + _NODE, time), orbits)
        sin_u, cos_u = sincos(_angle(placement, block + _PERIGEE, time), orbits)
        r = load(orbits, block + _A)
        turning, climbing = _rate(placement, block + _PERIGEE), filled(r, 0.0)
        if ellipses and _has_ellipse(ellipses, block // BLOCK * WIDTH):
            e, mean = load(orbits, block + _E), _angle(placement, block + _MEAN, time)
            sin_f, cos_f, shrink = true_anomaly(mean, e, orbits)
            sin_u, cos_u = sin_u * cos_f + cos_u * sin_f, cos_u * cos_f - sin_u * sin_f
            root, motion = sqrt(1.0 - e * e), _rate(placement, block + _MEAN)
            turning += motion * root / (shrink * shrink)  # df/dt = n sqrt(1 - e²) (a/r)²
            climbing = r * e * motion * sin_f / root  # dr/dt = a e n sin f / sqrt(1 - e²)
            r *= shrink
            _put_radius(orbits, block, r, horizon)
        _put(orbits, block, X, r * cos_u, r * sin_u, node)
        if moving:
            speed, spin = r * turning, _rate(placement, block + _NODE)
            _put(
                orbits,
                block,
                VELOCITY,
                climbing * cos_u - speed * sin_u,
                climbing * sin_u + speed * cos_u,
                node,
            )
            at = block + VELOCITY
            store(orbits, at + X, load(orbits, at + X) - spin * load(orbits, block + Y))
            store(orbits, at + Y, load(orbits, at + Y) + spin * load(orbits, block + X))
        block += BLOCK
    for block in range(0, 0 if is_single(orbits) else len(orbits), BLOCK):
        for row in range(X, TANGENT + 1, WIDTH):
            store(placement.rough, block + row, narrowed(load(orbits, block + row), placement.rough))
