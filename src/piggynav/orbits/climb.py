"""The Δv from one orbit to another whose node it shares, as a spare's is when it leaves."""

import math

from piggynav.compiled import inlined
from piggynav.orbits.edelbaum import steered
from piggynav.orbits.hohmann import hohmann_speeds

Orbit = tuple[float, float, float]  # a, e and the inclination


@inlined
def impulsive_climb(parked: Orbit, slot: Orbit, mu: float) -> float:
    """Two burns, from the perigee to the slot's apogee. A small tilt adds in quadrature.

    Shared between burns that each go from v to v', it takes sqrt(Σ Δv / Σ (Δv/(v v'))) a radian. The burns
    must then be at the nodes, which may be anywhere on the parked ellipse: that costs up to v e/2 more.
    """
    a, e, inclination = parked
    apogee = slot[0] * (1.0 + slot[1])
    before, leaving, arriving, _ = hohmann_speeds(a, a * (1.0 - e), apogee, mu)
    after = math.sqrt(mu * (2.0 / apogee - 1.0 / slot[0]))
    first, second = abs(leaving - before) + 1e-9, abs(after - arriving) + 1e-9
    turning = math.sqrt((first + second) / (first / (before * leaving) + second / (arriving * after)))
    return math.hypot(first + second, turning * (slot[2] - inclination)) + 0.5 * before * e


@inlined
def spiral_climb(parked: Orbit, slot: Orbit, mu: float) -> float:
    """On low thrust, to a circle."""
    low, high = math.sqrt(mu / parked[0]), math.sqrt(mu / slot[0])
    speed = math.sqrt(low * high)
    return steered(low - high, speed * (slot[2] - parked[2]), speed * parked[1])
