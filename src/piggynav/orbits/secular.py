"""Mean elements under the secular drift of J2."""

import math

import numpy as np

from piggynav.compiled import compiled, inlined
from piggynav.orbits.earth import Earth

CRITICAL_INCLINATION = math.acos(math.sqrt(0.2))  # where the perigee stands still; so does its supplement


@inlined
def rates(a: float, e: float, inclination: float, earth: Earth) -> tuple[float, float, float]:
    """The rates of RAAN, argument of perigee and mean anomaly, in rad/s.

    With k = 3/4 n J2 (Re/p)², they are -2k cos i, k (5 cos² i - 1) and n + k sqrt(1 - e²) (3 cos² i - 1).
    """
    n = math.sqrt(earth.mu / (a * a * a))
    ratio = earth.radius / (a * (1.0 - e * e))
    k = 0.75 * n * earth.j2 * ratio * ratio
    c = math.cos(inclination)
    return -2.0 * k * c, k * (5.0 * c * c - 1.0), n + k * math.sqrt(1.0 - e * e) * (3.0 * c * c - 1.0)


@inlined
def second_order_node_rate(a: float, inclination: float, earth: Earth) -> float:
    """What a circle's node gains over `rates` in a true flight: Brouwer's (1959) term in J2 squared."""
    small, c = 0.5 * earth.j2 * (earth.radius / a) ** 2, math.cos(inclination)
    return math.sqrt(earth.mu / (a * a * a)) * small * small * c * (6.0 - 28.5 * c * c)


@compiled
def drift(elements: np.ndarray, seconds: float, earth: Earth) -> np.ndarray:
    """The mean elements `seconds` later. The angles are left unwrapped."""
    node, perigee, anomaly = rates(elements[0], elements[1], elements[2], earth)
    later = elements.copy()
    later[3] += node * seconds
    later[4] += perigee * seconds
    later[5] += anomaly * seconds
    return later


@compiled
def size_in_step(leaders: np.ndarray, e: np.ndarray, inclination: np.ndarray, earth: Earth) -> np.ndarray:
    """The semi-major axes at which orbits of this shape and tilt keep step, in argument of latitude, with
    those of the mean elements `leaders` [orbit, 6].

    By Kepler's third law, each step multiplies a by (n/n₀)^(2/3), for its rate n and the leader's n₀.
    """
    sizes = leaders[:, 0].copy()
    for k in range(len(leaders)):
        _, perigee, anomaly = rates(leaders[k, 0], leaders[k, 1], leaders[k, 2], earth)
        wanted = perigee + anomaly
        for _ in range(4):  # each step gains a factor of J2
            _, perigee, anomaly = rates(sizes[k], e[k], inclination[k], earth)
            sizes[k] *= ((perigee + anomaly) / wanted) ** (2.0 / 3.0)
    return sizes
