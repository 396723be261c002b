"""The verifier's own propagator: point mass, J2 and thrust, by Dormand and Prince's 8(5,3) pair.

The coefficients and the error estimate are those of SciPy's DOP853, which the tests compare with.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.integrate import DOP853

from piggynav.compiled import compiled
from piggynav.orbits.earth import Earth

_STAGES = 12
_WEIGHTS = np.vstack([DOP853.A, DOP853.B])  # row s makes stage s; the last makes the step's end
_TIMES = np.r_[DOP853.C, 1.0]  # of each stage, as a share of the step
_ERROR_5, _ERROR_3 = np.array(DOP853.E5), np.array(DOP853.E3)
_TOLERANCE = 1e-13  # of the radius and of the circular speed, in each step
_SHORTEST_STEP = 1e-7  # s; a thrust that changes sides at once needs nearly as little
_MOST_STEPS_A_SECOND = 2.0  # on average, beyond which a flight is given up


class Thruster(NamedTuple):
    acceleration: float = 0.0  # km/s² at the start
    exhaust_speed: float = 1.0
    steering: tuple[float, ...] = (0.0,) * 9  # the rows of the matrix in `Thrusting`

    @classmethod
    def of(cls, force: float, mass: float, exhaust_speed: float, steering: np.ndarray) -> "Thruster":
        return cls(
            float(1e-3 * np.divide(force, mass)), float(exhaust_speed), tuple(map(float, steering.ravel()))
        )


COASTING = Thruster()


def fly(
    state: np.ndarray, times: np.ndarray, earth: Earth, engine: Thruster = COASTING
) -> tuple[np.ndarray, float]:
    """The states [time, 6] at `times`, in s from `state` and ascending, and the least radius on the way.

    The flight ends where it meets the ground or overflows; the states from there on are NaN.
    """
    states = np.full((len(times), 6), np.nan)
    work = np.zeros((_STAGES + 4, 6))
    work[0] = state
    lowest = _fly(
        np.array(times, dtype=float),
        float(earth.mu),
        float(earth.radius),
        float(earth.j2),
        engine,
        work,
        states,
    )
    return states, lowest


@compiled(inline="always")
def _slope(state: np.ndarray, mu: float, bulge: float, slopes: np.ndarray, row: int) -> None:
    x, y, z = state[0], state[1], state[2]
    inverse_square = 1.0 / (x * x + y * y + z * z)
    pull = -mu * inverse_square * math.sqrt(inverse_square)
    oblate = bulge * inverse_square
    across = pull * (1.0 + oblate * (1.0 - 5.0 * z * z * inverse_square))
    slopes[row, 0], slopes[row, 1], slopes[row, 2] = state[3], state[4], state[5]
    slopes[row, 3], slopes[row, 4] = across * x, across * y
    slopes[row, 5] = (across + 2.0 * pull * oblate) * z


@compiled
def _add_thrust(state: np.ndarray, time: float, engine: Thruster, slopes: np.ndarray, row: int) -> None:
    x, y, z, vx, vy, vz = state[0], state[1], state[2], state[3], state[4], state[5]
    hx, hy, hz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
    r, h, node = _radius(state), math.sqrt(hx * hx + hy * hy + hz * hz), math.sqrt(hx * hx + hy * hy)
    if node > 0.0:
        cos_u, sin_u = (y * hx - x * hy) / (r * node), z * h / (r * node)
    else:  # in the equator, from the x axis
        cos_u, sin_u = x / r, y * hz / (r * h)
    k = engine.steering
    outward = k[0] + k[1] * cos_u + k[2] * sin_u
    along = k[3] + k[4] * cos_u + k[5] * sin_u
    normal = k[6] + k[7] * cos_u + k[8] * sin_u
    mass_left = 1.0 - engine.acceleration * time / engine.exhaust_speed
    size = engine.acceleration / mass_left / math.sqrt(outward * outward + along * along + normal * normal)
    outward, along, normal = size * outward / r, size * along / (r * h), size * normal / h
    slopes[row, 3] += outward * x + along * (hy * z - hz * y) + normal * hx
    slopes[row, 4] += outward * y + along * (hz * x - hx * z) + normal * hy
    slopes[row, 5] += outward * z + along * (hx * y - hy * x) + normal * hz


@compiled
def _step(
    start: np.ndarray,
    now: float,
    h: float,
    mu: float,
    bulge: float,
    engine: Thruster,
    slopes: np.ndarray,
    end: np.ndarray,
) -> None:
    """One step into `end`. The last row of `slopes` is left as the slope there."""
    for stage in range(_STAGES + 1):
        x = y = z = vx = vy = vz = 0.0
        for earlier in range(stage):
            weight = _WEIGHTS[stage, earlier]
            x += weight * slopes[earlier, 0]
            y += weight * slopes[earlier, 1]
            z += weight * slopes[earlier, 2]
            vx += weight * slopes[earlier, 3]
            vy += weight * slopes[earlier, 4]
            vz += weight * slopes[earlier, 5]
        end[0], end[1], end[2] = start[0] + h * x, start[1] + h * y, start[2] + h * z
        end[3], end[4], end[5] = start[3] + h * vx, start[4] + h * vy, start[5] + h * vz
        _slope(end, mu, bulge, slopes, stage)
        if engine.acceleration:
            _add_thrust(end, now + h * _TIMES[stage], engine, slopes, stage)


@compiled
def _error(slopes: np.ndarray, h: float, radius: float, mu: float) -> float:
    """The step's estimated error, where 1 is all that is allowed."""
    fifth = third = 0.0
    for axis in range(6):
        high = low = 0.0
        for stage in range(_STAGES + 1):
            high += _ERROR_5[stage] * slopes[stage, axis]
            low += _ERROR_3[stage] * slopes[stage, axis]
        scale = 1.0 / (radius * radius) if axis < 3 else radius / mu
        fifth += high * high * scale
        third += low * low * scale
    return 0.0 if fifth == 0.0 else h * fifth / math.sqrt(6.0 * (fifth + 0.01 * third)) / _TOLERANCE


@compiled
def _radius(state: np.ndarray) -> float:
    return math.sqrt(state[0] * state[0] + state[1] * state[1] + state[2] * state[2])


@compiled
def _climb(state: np.ndarray) -> float:
    """r · v, which passes upward through zero at each low point."""
    return state[0] * state[3] + state[1] * state[4] + state[2] * state[5]


@compiled
def _fly(
    times: np.ndarray,
    mu: float,
    ground: float,
    j2: float,
    engine: Thruster,
    work: np.ndarray,
    states: np.ndarray,
) -> float:
    state, end, probe, slopes = work[0], work[1], work[2], work[3:]
    bulge = 1.5 * j2 * ground * ground
    lowest = _radius(state)
    now, wanted, steps = 0.0, 60.0, -len(times) - 1000
    for index in range(len(times)):
        while now < times[index]:
            steps += 1
            if lowest < ground or wanted < _SHORTEST_STEP or steps > _MOST_STEPS_A_SECOND * now:
                return lowest
            # A step that the clock can hold exactly keeps rounding out of the time.
            later = min(now + wanted, times[index])
            h = later - now
            _step(state, now, h, mu, bulge, engine, slopes, end)
            error = _error(slopes, h, _radius(state), mu)
            if not error <= 1.0:
                wanted = 0.5 * h
                continue
            if later < times[index]:
                wanted = h * min(4.0, 0.9 / math.sqrt(math.sqrt(math.sqrt(error))))

            lowest = min(lowest, _radius(end))
            before, falling, after, rising = 0.0, _climb(state), h, _climb(end)
            for _ in range(4):  # regula falsi towards a low point inside the step
                if not falling < 0.0 < rising:
                    break
                middle = before + (after - before) * falling / (falling - rising)
                _step(state, now, middle, mu, bulge, engine, slopes, probe)
                lowest = min(lowest, _radius(probe))
                if _climb(probe) < 0.0:
                    before, falling = middle, _climb(probe)
                else:
                    after, rising = middle, _climb(probe)
            now = later
            for axis in range(6):
                state[axis] = end[axis]
        for axis in range(6):
            states[index, axis] = state[axis]
    return lowest
