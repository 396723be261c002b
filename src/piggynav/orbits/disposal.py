"""The Δv that brings a satellite down at the end of its life."""

import math

from piggynav.compiled import inlined


@inlined
def lower_perigee(a: float, e: float, perigee: float, mu: float) -> float:
    """One burn at apogee, to this radius of perigee. Nothing, if the perigee is that low already.

    By vis-viva, Δv = sqrt(μ (2/ra - 1/a)) - sqrt(μ (2/ra - 2/(ra + rp))), with ra = a (1 + e).
    """
    apogee = a * (1.0 + e)
    before = math.sqrt(mu * (2.0 / apogee - 1.0 / a))
    after = math.sqrt(mu * (2.0 / apogee - 2.0 / (apogee + perigee)))
    return max(0.0, before - after)


@inlined
def spiral_down(radius: float, lower: float, mu: float) -> float:
    """On low thrust, from one circle to another: the difference of their speeds."""
    return max(0.0, math.sqrt(mu / lower) - math.sqrt(mu / radius))


@inlined
def disposal(a: float, e: float, radius: float, electric: bool, mu: float) -> float:
    """What it takes to come down to this radius, on either kind of engine."""
    return spiral_down(a, radius, mu) if electric else lower_perigee(a, e, radius, mu)
