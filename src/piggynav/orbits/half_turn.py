"""Two burns, half a revolution apart, between orbits of any eccentricity whose planes cross at both."""

import math
from typing import NamedTuple

import numpy as np

from piggynav.compiled import inlined
from piggynav.orbits.elements import A, E


class HalfTurn(NamedTuple):
    """Each burn is (radial, along the track, normal) in km/s, in the frame of the orbit before it."""

    delta_v: float
    first: tuple[float, float, float]
    second: tuple[float, float, float]


@inlined
def half_turn(
    a0: float, e0: float, anomaly0: float, a1: float, e1: float, anomaly1: float, turn: float, mu: float
) -> HalfTurn:
    """The first burn is at these true anomalies of the two orbits, and the plane turns by `turn` about it.

    The two radii fix the transfer's angular momentum, h = sqrt(2μ r₀ r₁/(r₀ + r₁)). Its radial speed and its
    plane are free, so the burns share the change of each. A burn from v to v' along the track takes radial
    speed in proportion to |v' - v|, and turn in proportion to |v' - v|/(v v').
    """
    p0, p1 = a0 * (1.0 - e0 * e0), a1 * (1.0 - e1 * e1)
    start, end = p0 / (1.0 + e0 * math.cos(anomaly0)), p1 / (1.0 - e1 * math.cos(anomaly1))
    momentum = math.sqrt(2.0 * mu * start * end / (start + end))
    parked, leaving = math.sqrt(mu * p0) / start, momentum / start
    arriving, final = momentum / end, math.sqrt(mu * p1) / end
    first, second = abs(leaving - parked) + 1e-9, abs(final - arriving) + 1e-9
    rise = math.sqrt(mu / p1) * e1 * math.sin(anomaly1) - math.sqrt(mu / p0) * e0 * math.sin(anomaly0)
    first_rise = rise * first / (first + second)
    weight = first / (parked * leaving)
    first_turn = turn * weight / (weight + second / (arriving * final))
    second_turn = turn - first_turn
    one = (first_rise, leaving * math.cos(first_turn) - parked, leaving * math.sin(first_turn))
    two = (first_rise - rise, final * math.cos(second_turn) - arriving, -final * math.sin(second_turn))
    return HalfTurn(_size(one) + _size(two), one, two)


def two_burn_delta_v(parking: np.ndarray, target: np.ndarray, mu: float) -> float:
    """Hohmann's Δv from one orbit's perigee to the other's apogee, as if they shared a plane and a line of
    apsides."""
    return half_turn(parking[A], parking[E], 0.0, target[A], target[E], 0.0, 0.0, mu).delta_v


@inlined
def _size(burn: tuple[float, float, float]) -> float:
    return math.sqrt(burn[0] ** 2 + burn[1] ** 2 + burn[2] ** 2)
