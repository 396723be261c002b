"""Flight under point mass, J2 and a steered thrust, by Gragg's midpoint rule extrapolated to order 8.

The step is a smooth function of the state, so the end of a flight is smooth in its steering, as Newton's
method needs. The four columns of the extrapolation are flown side by side, one in each lane of a part.
"""

import math
from typing import Any

import numpy as np

from piggynav.compiled import compiled, inner
from piggynav.lanes.operations import filled, load_part, sqrt, store
from piggynav.orbits.earth import Earth

_SUBSTEPS = np.array([2.0, 4.0, 6.0, 8.0])  # of each column
# Extrapolation to a substep of zero adds these shares of each coarser column's lead on the finest.
_WEIGHTS = np.array([-1 / 360, 16 / 45, -729 / 280])
_COLUMNS = len(_SUBSTEPS)
# [substep, column]: its length as a share of the step. A column that has ended stands still.
_SHARES = (np.arange(8)[:, None] < _SUBSTEPS) / _SUBSTEPS
_LONGEST_STEP, _SHORTEST_STEP = 0.11, 0.003  # rad of the orbit
_SWING_STEP = 0.4  # the most that the thrust turns in one step, in rad
_IN_THE_EQUATOR = 1e-100  # a tilt that puts the node of an orbit that has none on the x axis


@inner
def _rates(state: Any, push: Any, steering: np.ndarray, earth: Earth) -> Any:
    """The state's rates, and the length of the steering vector before it is made a unit.

    Gravity is as in `cartesian`. The thrust points along `steering` @ (1, cos u, sin u), in the radial,
    along-track and normal axes, where u is the argument of latitude.
    """
    x, y, z, vx, vy, vz = state
    hx, hy, hz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
    per_r, per_h = 1.0 / sqrt(x * x + y * y + z * z), 1.0 / sqrt(hx * hx + hy * hy + hz * hz)
    ahead = (hy * z - hz * y, hz * x - hx * z, hx * y - hy * x)  # of length r h
    cos_u = ahead[2] * per_h + _IN_THE_EQUATOR * x
    sin_u = z - _IN_THE_EQUATOR * ahead[0] * per_h
    size = sqrt(cos_u * cos_u + sin_u * sin_u)  # of those two, and so of all three parts of the thrust
    radial = steering[0, 0] * size + steering[0, 1] * cos_u + steering[0, 2] * sin_u
    along = steering[1, 0] * size + steering[1, 1] * cos_u + steering[1, 2] * sin_u
    normal = steering[2, 0] * size + steering[2, 1] * cos_u + steering[2, 2] * sin_u
    length = sqrt(radial * radial + along * along + normal * normal)
    along, normal, push = along * per_r * per_h, normal * per_h, push / length
    gravity = earth.mu * per_r * per_r * per_r
    bulge = 1.5 * earth.j2 * earth.radius * earth.radius * gravity * per_r * per_r
    outward = push * radial * per_r - gravity - bulge * (1.0 - 5.0 * z * z * per_r * per_r)
    ax = outward * x + push * (along * ahead[0] + normal * hx)
    ay = outward * y + push * (along * ahead[1] + normal * hy)
    az = (outward - 2.0 * bulge) * z + push * (along * ahead[2] + normal * hz)
    return (vx, vy, vz, ax, ay, az), length / size


@inner
def _plus(a: Any, factor: Any, b: Any) -> Any:
    return (
        a[0] + factor * b[0],
        a[1] + factor * b[1],
        a[2] + factor * b[2],
        a[3] + factor * b[3],
        a[4] + factor * b[4],
        a[5] + factor * b[5],
    )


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

    As the mass falls it grows to a₀/(1 - a₀ t/c), where c is the exhaust speed.
    A flight that meets the ground gives NaN.
    """
    state, table = state.copy(), np.empty((6, _COLUMNS))
    swing, flow = math.sqrt((steering[:, 1:] ** 2).sum()) + 1e-300, acceleration / exhaust_speed
    zero = filled(load_part(table, 0), 0.0)
    still = (zero, zero, zero, zero, zero, zero)
    time, lowest = 0.0, np.inf
    while time < seconds:
        radius = math.sqrt(state[0] * state[0] + state[1] * state[1] + state[2] * state[2])
        if not radius > earth.radius:
            return np.full(6, np.nan), 0.0
        lowest = min(lowest, radius)
        start = _plus(still, 1.0, state)
        first, length = _rates(start, zero + acceleration / (1.0 - flow * time), steering, earth)
        store(table, 0, length)
        angle = max(_SHORTEST_STEP, min(_LONGEST_STEP, _SWING_STEP * table[0, 0] / swing))
        later = min(seconds, time + angle * math.sqrt(radius**3 / earth.mu))
        h = (later - time) / load_part(_SUBSTEPS, 0)
        before, now = still, _plus(still, h, first)  # changes of the state, which round less than it does
        for substep in range(1, len(_SHARES)):
            share = load_part(_SHARES, substep * _COLUMNS)
            push = acceleration / (1.0 - flow * (time + substep * (later - time) * share))
            rates = _rates(_plus(start, 1.0, now), push, steering, earth)[0]
            before, now = now, _plus(before, 2.0 * (later - time) * share, rates)
        for axis in range(6):
            store(table, axis * _COLUMNS, now[axis])
            finest, correction = table[axis, _COLUMNS - 1], 0.0
            for column in range(_COLUMNS - 1):
                correction += _WEIGHTS[column] * (table[axis, column] - finest)
            state[axis] += finest + correction
        time = later
    return state, lowest
