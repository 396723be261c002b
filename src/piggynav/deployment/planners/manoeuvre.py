"""What both planners are built from: burns, the miss at arrival, and a first look at a climb.

A burn is given in the satellite's own frame: radial, along the track, and normal to the orbit.
"""

import math

import numpy as np

from piggynav.compiled import compiled
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import INCLINATION, PERIGEE, RAAN, A, E, period, to_state
from piggynav.orbits.secular import drift, rates

MARKER_BURN = 1e-6  # km/s: a burn whose only job is to mark a hand-over
LONGEST_PERIOD = 2e5  # s: a wild step of an optimiser must not ask for an endless coast
_Vector = tuple[float, float, float]

# The entries of `arrival_errors`.
ORBIT_ERRORS, PHASE_ERROR = slice(0, 5), 5
# A row of `estimate_climbs`. Speeds are in km/s.
_CLIMB = np.dtype(
    [
        ("delta_v", float),
        ("first_along", float),
        ("first_normal", float),
        ("second_along", float),
        ("second_normal", float),
        ("lead", float),  # rad by which the target is ahead at arrival
        ("parking_period", float),
        ("transfer_period", float),
    ]
)


@compiled
def _dot(a: _Vector, b: _Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@compiled
def _cross(a: _Vector, b: _Vector) -> _Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@compiled
def _unit(a: _Vector) -> _Vector:
    length = math.sqrt(_dot(a, a))
    return a[0] / length, a[1] / length, a[2] / length


@compiled
def _frame(state: np.ndarray) -> tuple[_Vector, _Vector, _Vector]:
    up = _unit((state[0], state[1], state[2]))
    normal = _unit(_cross(up, (state[3], state[4], state[5])))
    return up, _cross(normal, up), normal


@compiled
def _shape(state: np.ndarray, mu: float) -> tuple[float, float, float, float, float]:
    """Radius, radial and transverse speed, e cos f = r vt²/μ - 1 and e sin f = r vt vr/μ."""
    up, along, _ = _frame(state)
    velocity = (state[3], state[4], state[5])
    r, radial, across = _dot(up, (state[0], state[1], state[2])), _dot(up, velocity), _dot(along, velocity)
    return r, radial, across, r * across * across / mu - 1.0, r * across * radial / mu


@compiled
def semi_major_axis(state: np.ndarray, mu: float) -> float:
    """By vis-viva, 1/a = 2/r - v²/μ."""
    r, radial, across, _, _ = _shape(state, mu)
    return 1.0 / (2.0 / r - (radial * radial + across * across) / mu)


@compiled
def burn(state: np.ndarray, radial: float, along: float, normal: float) -> np.ndarray:
    up, ahead, pole = _frame(state)
    after = state.copy()
    for axis in range(3):
        after[axis + 3] += radial * up[axis] + along * ahead[axis] + normal * pole[axis]
    return after


@compiled
def arrival_errors(state: np.ndarray, goal: np.ndarray, mu: float) -> np.ndarray:
    """How an orbit differs from the goal's: in size, eccentricity (2) and plane (2), each as the km/s that
    would mend it, and in phase, as the rad by which it leads. No orbit makes these singular.

    By Gauss's variational equations near a circle, the speeds are v Δa/(2a), v Δe/2 and v Δi.
    """
    up, along, normal = _frame(state)
    goal_up, goal_along, _ = _frame(goal)
    _, _, _, e_cos, e_sin = _shape(state, mu)
    _, _, _, goal_cos, goal_sin = _shape(goal, mu)
    a = semi_major_axis(goal, mu)
    speed = math.sqrt(mu / a)
    errors = np.empty(6)
    errors[0] = 0.5 * speed * (1.0 - a / semi_major_axis(state, mu))
    errors[1] = 0.5 * speed * (e_cos * _dot(up, goal_up) - e_sin * _dot(along, goal_up) - goal_cos)
    errors[2] = 0.5 * speed * (e_cos * _dot(up, goal_along) - e_sin * _dot(along, goal_along) + goal_sin)
    errors[3], errors[4] = speed * _dot(normal, goal_up), speed * _dot(normal, goal_along)
    errors[5] = math.atan2(_dot(up, goal_along), _dot(up, goal_up))
    return errors


@compiled
def estimate_climbs(
    parking: np.ndarray, target: np.ndarray, earth: Earth, times: np.ndarray, laps: float
) -> np.ndarray:
    """A Hohmann-like climb between mean elements, begun at each of `times` with `laps` of phasing.

    Energy and angular momentum give the speed that leaves r for an apsis at R: v² = 2μ (1/r - 1/R)/(1 - k²),
    where k = r cos γ / R and γ is the flight-path angle. The burns share the turn as in `half_turn`.
    """
    mu, radius = earth.mu, target[A]
    table = np.empty(len(times), _CLIMB)
    parked = period(parking[A], mu)
    for row in range(len(times)):
        here = drift(parking, times[row], earth)
        r, radial, across, _, _ = _shape(to_state(here, mu), mu)
        speed = math.hypot(radial, across)
        # The speed, in the same direction, that puts an apsis at the target's radius.
        ratio = r * across / (speed * radius)
        leaving = math.sqrt(2.0 * mu * radius / (r * (r + radius)))
        if abs(radius - r) > 10.0 * r * (radial / speed) ** 2 + 1e-3:
            leaving = math.sqrt(2.0 * mu * (1.0 / r - 1.0 / radius) / (1.0 - ratio * ratio))
        arriving, circling = leaving * ratio, math.sqrt(mu / radius)
        a = 1.0 / (2.0 / r - leaving * leaving / mu)
        climbing = period(a, mu)
        lapping = laps * 0.5 * (parked + climbing)
        for span, size in ((lapping, 0.5 * (parking[A] + a)), (0.5 * climbing, a)):
            node, perigee, _ = rates(size, 0.0, parking[INCLINATION], earth)
            here[RAAN] += node * span
            here[PERIGEE] += perigee * span
        up, along, normal = _frame(to_state(here, mu))
        slot, _, pole = _frame(to_state(drift(target, times[row] + lapping + 0.5 * climbing, earth), mu))
        # The burns can turn the plane only about the line that joins them; the rest is skew.
        turn, skew = math.atan2(-_dot(pole, along), _dot(pole, normal)), _dot(pole, up)
        first, second = leaving - speed, circling - arriving
        share = abs(first) / (speed * leaving)
        share = (share + 1e-12) / (share + abs(second) / (arriving * circling) + 2e-12)
        climb = table[row]
        climb.first_along = leaving * math.cos(share * turn) - speed
        climb.first_normal = leaving * math.sin(share * turn)
        climb.second_along = circling * math.cos((1.0 - share) * turn) - arriving
        climb.second_normal = -circling * math.sin((1.0 - share) * turn)
        burns = math.hypot(climb.first_along, climb.first_normal)
        burns += math.hypot(climb.second_along, climb.second_normal)
        # Skew costs at least what a turn does, or a small climb would look best where it can turn least.
        climb.delta_v = math.hypot(burns, circling * skew) + 0.5 * circling * abs(skew)
        climb.lead = math.atan2(-_dot(slot, _cross(pole, up)), -_dot(slot, up))
        climb.parking_period, climb.transfer_period = parked, climbing
    return table


def latitude_rate(elements: np.ndarray, earth: Earth) -> float:
    """The rate of the mean argument of latitude."""
    return float(sum(rates(elements[A], elements[E], elements[INCLINATION], earth)[1:]))
