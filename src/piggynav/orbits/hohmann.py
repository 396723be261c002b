"""Two-burn transfers to a circular orbit."""

import math

from piggynav.compiled import compiled, inlined


@inlined
def hohmann_speeds(a: float, start: float, radius: float, mu: float) -> tuple[float, float, float, float]:
    """Speeds before and after each burn, leaving an orbit of semi-major axis `a` at the apsis `start`.

    Each is by vis-viva, v² = μ (2/r - 1/a). The transfer's semi-major axis is (start + radius)/2.
    """
    transfer = 0.5 * (start + radius)
    return (
        math.sqrt(mu * (2.0 / start - 1.0 / a)),
        math.sqrt(mu * (2.0 / start - 1.0 / transfer)),
        math.sqrt(mu * (2.0 / radius - 1.0 / transfer)),
        math.sqrt(mu / radius),
    )


@compiled
def hohmann(a: float, e: float, radius: float, mu: float) -> float:
    """Hohmann's Δv from perigee to a circle of this radius: the sum of the two changes of speed."""
    parked, leaving, arriving, circling = hohmann_speeds(a, a * (1.0 - e), radius, mu)
    return abs(leaving - parked) + abs(circling - arriving)
