"""How long the air takes to bring an orbit down, under a mean sun.

Gauss's equations for a drag of ½ B ρ v², with B = C_D A/m, are averaged over the orbit (King-Hele, 1987):

    da/dt = -B (a²/μ) <ρ v³>        de/dt = -B <ρ v (e + cos ν)>

Heights are those of a polar orbit over the flattened Earth, which meets the thinnest air.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from piggynav.orbits.air import ALTITUDES, DRAG_COEFFICIENT, MEAN_SUN_LOG_DENSITIES
from piggynav.orbits.earth import Earth

REENTRY_KM = 120.0  # from which a satellite falls within hours
_COSINES = np.cos(np.pi * (np.arange(128) + 0.5) / 128)  # of the eccentric anomaly, over half an orbit


@lru_cache(maxsize=4096)
def decay_time(perigee: float, apogee: float, area_to_mass: float, earth: Earth) -> float:
    """In s, from altitudes in km and m²/kg. It is inf for a perigee above all air."""
    from scipy.integrate import solve_ivp

    if perigee <= REENTRY_KM:
        return 0.0
    if perigee > ALTITUDES[-1]:
        return math.inf
    ballistic = 1000.0 * DRAG_COEFFICIENT * area_to_mass  # so that B ρ is in 1/km
    ground = earth.radius * (1.0 - 0.5 * earth.flattening)

    def slopes(a: float, state: np.ndarray) -> tuple[float, float]:
        """Of the time and the eccentricity, with the semi-major axis."""
        e = min(max(state[1], 0.0), 1.0 - ground / a)
        dwell = 1.0 - e * _COSINES  # r/a, which is also the weight of each place in time
        speed = np.sqrt(earth.mu / a * (2.0 / dwell - 1.0))
        air = ballistic * np.exp(np.interp(a * dwell - ground, ALTITUDES, MEAN_SUN_LOG_DENSITIES))
        shrinking = -a * a / earth.mu * np.mean(air * speed**3 * dwell)
        rounding = -np.mean(air * speed * (1.0 - e * e) * _COSINES)  # (e + cos ν) r/a = (1 - e²) cos E
        return 1.0 / shrinking, rounding / shrinking

    a = earth.radius + 0.5 * (perigee + apogee)
    start = [0.0, 0.5 * (apogee - perigee) / a]
    return float(
        solve_ivp(slopes, (a, earth.radius + REENTRY_KM), start, rtol=1e-6, atol=[1.0, 1e-8]).y[0, -1]
    )


def highest_within(seconds: float, time_from: Callable[[float], float], ceiling: float) -> float:
    """The highest altitude, up to the ceiling, from which a decay takes no longer. Under the ceiling it is a
    whole number of km."""
    if ceiling < math.inf and time_from(ceiling) <= seconds:
        return ceiling
    low, high = 0, math.ceil(min(ceiling, 1e5))
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if time_from(middle) <= seconds else (low, middle)
    return float(low)
