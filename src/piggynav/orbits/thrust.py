"""Flight under point mass, J2 and a steered thrust, by Gragg's midpoint rule extrapolated to order 8.

The step is a smooth function of the state, so the end of a flight is smooth in its steering, as Newton's
method needs.
"""

import math

import numpy as np

from piggynav.compiled import compiled, inlined
from piggynav.orbits.earth import Earth

_COLUMNS = 4  # of the extrapolation, with 2, 4, 6 and 8 substeps
_LONGEST_STEP, _SHORTEST_STEP = 0.11, 0.003  # rad of the orbit
_SWING_STEP = 0.4  # the most that the thrust turns in one step, in rad


@inlined
def _rates(
    y: np.ndarray, push: float, steering: np.ndarray, earth: Earth, rates: np.ndarray
) -> tuple[float, float]:
    """Fill `rates`. Return the radius, and the length of the steering vector before it is made a unit."""
    radius = math.sqrt(y[0] * y[0] + y[1] * y[1] + y[2] * y[2])
    up = (y[0] / radius, y[1] / radius, y[2] / radius)
    h = (up[1] * y[5] - up[2] * y[4], up[2] * y[3] - up[0] * y[5], up[0] * y[4] - up[1] * y[3])
    scale = 1.0 / math.sqrt(h[0] * h[0] + h[1] * h[1] + h[2] * h[2])
    pole = (h[0] * scale, h[1] * scale, h[2] * scale)
    ahead = (
        pole[1] * up[2] - pole[2] * up[1],
        pole[2] * up[0] - pole[0] * up[2],
        pole[0] * up[1] - pole[1] * up[0],
    )
    sine = math.sqrt(up[2] * up[2] + ahead[2] * ahead[2])  # of the inclination
    cos_u, sin_u = (ahead[2] / sine, up[2] / sine) if sine > 0.0 else (up[0], -ahead[0])
    radial = steering[0, 0] + steering[0, 1] * cos_u + steering[0, 2] * sin_u
    along = steering[1, 0] + steering[1, 1] * cos_u + steering[1, 2] * sin_u
    normal = steering[2, 0] + steering[2, 1] * cos_u + steering[2, 2] * sin_u
    length = math.sqrt(radial * radial + along * along + normal * normal)
    gravity = earth.mu / (radius * radius)
    bulge = 1.5 * earth.j2 * gravity * (earth.radius / radius) ** 2
    inward, push = gravity + bulge * (1.0 - 5.0 * up[2] * up[2]), push / length
    for axis in range(3):
        rates[axis] = y[axis + 3]
        rates[axis + 3] = (
            push * (radial * up[axis] + along * ahead[axis] + normal * pole[axis]) - inward * up[axis]
        )
    rates[5] -= 2.0 * bulge * up[2]
    return radius, length


@compiled
def fly_steered(
    state: np.ndarray,
    seconds: float,
    acceleration: float,
    exhaust_speed: float,
    steering: np.ndarray,
    earth: Earth,
) -> tuple[np.ndarray, float]:
    """The state `seconds` later, and the least radius at a step. `acceleration` is that at the start.

    A flight that meets the ground gives NaN.
    """
    state, table = state.copy(), np.empty((_COLUMNS, 6))
    first, rates, probe, before, now = np.empty(6), np.empty(6), np.empty(6), np.empty(6), np.empty(6)
    swing, flow = math.sqrt((steering[:, 1:] ** 2).sum()) + 1e-300, acceleration / exhaust_speed
    time, lowest = 0.0, np.inf
    while time < seconds:
        radius, length = _rates(state, acceleration / (1.0 - flow * time), steering, earth, first)
        if not radius > earth.radius:
            return np.full(6, np.nan), 0.0
        lowest = min(lowest, radius)
        angle = max(_SHORTEST_STEP, min(_LONGEST_STEP, _SWING_STEP * length / swing))
        later = min(seconds, time + angle * math.sqrt(radius**3 / earth.mu))
        for column in range(_COLUMNS):
            count = 2 * (column + 1)
            h = (later - time) / count
            for axis in range(6):  # changes of the state, which round less than the state does
                before[axis], now[axis] = 0.0, h * first[axis]
            for substep in range(1, count):
                for axis in range(6):
                    probe[axis] = state[axis] + now[axis]
                _rates(probe, acceleration / (1.0 - flow * (time + substep * h)), steering, earth, rates)
                for axis in range(6):
                    before[axis], now[axis] = now[axis], before[axis] + 2.0 * h * rates[axis]
            for axis in range(6):
                table[column, axis] = now[axis]
            for row in range(column - 1, -1, -1):  # Neville's scheme, to a substep of zero
                weight = 1.0 / (((column + 1) / (row + 1)) ** 2 - 1.0)
                for axis in range(6):
                    table[row, axis] = table[row + 1, axis] + weight * (
                        table[row + 1, axis] - table[row, axis]
                    )
        for axis in range(6):
            state[axis] += table[0, axis]
        time = later
    return state, lowest
