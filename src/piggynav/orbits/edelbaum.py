"""Slow spirals between circular orbits."""

import math

from piggynav.compiled import compiled, inlined


@compiled
def edelbaum(radius: float, final_radius: float, tilt: float, mu: float) -> float:
    """Edelbaum's (1961) Δv, for a yaw of one size that changes sides twice in each revolution."""
    first, last = math.sqrt(mu / radius), math.sqrt(mu / final_radius)
    return math.sqrt(max(0.0, first**2 + last**2 - 2.0 * first * last * math.cos(0.5 * math.pi * tilt)))


@inlined
def steered(climb: float, tilt: float, shape: float) -> float:
    """The Δv when the yaw follows the cosine of the argument of latitude, which is up to 4% less.

    `climb` is the change of circular speed, and `tilt` and `shape` are that speed times the changes of plane
    and of eccentricity. Each weight runs between its exact values for a small and for a large share. The
    curves between are fitted to the averages over a revolution, as the tests confirm.
    """
    climbing, turning, shaping = climb * climb + 1e-18, tilt * tilt, shape * shape
    in_plane = climbing + shaping * (0.42 + 1.58 * climbing / (climbing + 2.2 * shaping + 2.0 * turning))
    return math.sqrt(in_plane + turning * (2.0 + 0.49 * turning / (turning + 0.95 * in_plane)))


@inlined
def thrust_time(delta_v: float, acceleration: float, exhaust_speed: float) -> float:
    """The seconds of steady thrust that give this Δv, from the acceleration at the start.

    By the rocket equation, t = (c/a₀) (1 - exp(-Δv/c)), where c is the exhaust speed.
    """
    return -exhaust_speed * math.expm1(-delta_v / exhaust_speed) / acceleration
