"""Flight under point mass plus J2, by a Taylor series of order 20 with error near rounding.

With k = 3/2 J2 mu Re² and g = mu/r³ + k/r⁵ - 5k z²/r⁷, the acceleration is -(g x, g y, (g + 2k/r⁵) z).
Each term of the series follows from the earlier ones by the rules for products and powers.
"""

import math

import numpy as np

from piggynav.compiled import compiled
from piggynav.orbits.earth import Earth

_ORDER = 20
_TOLERANCE = 1e-16
_LOOKS = 32  # at the radius in each step, when it is watched


@compiled(fastmath={"contract"}, _nrt=False)
def _expand(series: np.ndarray, earth: Earth) -> None:
    """Fill `series` [term, (x, y, z, z², r², r⁻³, r⁻⁵, r⁻⁷, g, g + 2k/r⁵)] from x, y and z's first two."""
    k = 1.5 * earth.j2 * earth.mu * earth.radius**2
    for n in range(_ORDER - 1):
        flat = z2 = 0.0
        for j in range(n + 1):
            flat += series[j, 0] * series[n - j, 0] + series[j, 1] * series[n - j, 1]
            z2 += series[j, 2] * series[n - j, 2]
        series[n, 3], series[n, 4] = z2, flat + z2
        if n == 0:
            p3 = 1.0 / (series[0, 4] * math.sqrt(series[0, 4]))
            p5 = p3 / series[0, 4]
            p7 = p5 / series[0, 4]
        else:
            p3 = p5 = p7 = 0.0
            for j in range(n):
                r2 = series[n - j, 4]
                p3 += (-1.5 * (n - j) - j) * r2 * series[j, 5]
                p5 += (-2.5 * (n - j) - j) * r2 * series[j, 6]
                p7 += (-3.5 * (n - j) - j) * r2 * series[j, 7]
            scale = 1.0 / (n * series[0, 4])
            p3, p5, p7 = p3 * scale, p5 * scale, p7 * scale
        series[n, 5], series[n, 6], series[n, 7] = p3, p5, p7
        polar = 0.0
        for j in range(n + 1):
            polar += series[j, 3] * series[n - j, 7]
        series[n, 8] = earth.mu * p3 + k * (p5 - 5.0 * polar)
        series[n, 9] = series[n, 8] + 2.0 * k * p5
        ax = ay = az = 0.0
        for j in range(n + 1):
            ax += series[j, 0] * series[n - j, 8]
            ay += series[j, 1] * series[n - j, 8]
            az += series[j, 2] * series[n - j, 9]
        scale = -1.0 / ((n + 1) * (n + 2))
        series[n + 2, 0], series[n + 2, 1], series[n + 2, 2] = ax * scale, ay * scale, az * scale


@compiled(fastmath={"contract"})
def fly(state: np.ndarray, seconds: float, earth: Earth, watch: bool) -> tuple[np.ndarray, float]:
    """The state `seconds` later (or earlier), and the least radius on the way if it is watched.

    A flight that falls deep into the Earth gives NaN.
    """
    state = state.copy()
    series = np.zeros((_ORDER + 1, 10))
    lowest, left = np.inf, abs(seconds)
    while left > 0.0:
        for axis in range(3):
            series[0, axis], series[1, axis] = state[axis], state[axis + 3]
        _expand(series, earth)
        radius = math.sqrt(series[0, 4])
        if not radius > 0.2 * earth.radius:
            return np.full(6, np.nan), 0.0
        step = left
        for n in (_ORDER - 1, _ORDER):
            term = abs(series[n, 0]) + abs(series[n, 1]) + abs(series[n, 2])
            step = min(step, (_TOLERANCE * radius / term) ** (1.0 / n))
        remaining = left - step
        step, left = math.copysign(left - remaining, seconds), remaining  # so that the steps add up exactly
        for axis in range(3):
            position, velocity = series[_ORDER, axis], 0.0
            for n in range(_ORDER - 1, -1, -1):
                velocity = velocity * step + position
                position = position * step + series[n, axis]
            state[axis], state[axis + 3] = position, velocity
        for look in range(_LOOKS + 1 if watch else 0):
            square = 0.0
            for n in range(_ORDER - 2, -1, -1):
                square = square * (step * look / _LOOKS) + series[n, 4]
            lowest = min(lowest, square)
    return state, math.sqrt(lowest)


@compiled
def propagate(state: np.ndarray, seconds: float, earth: Earth) -> np.ndarray:
    return fly(state, seconds, earth, np.bool_(False))[0]
