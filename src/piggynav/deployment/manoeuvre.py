"""What both planners are built from: burns, the miss at arrival, and a first look at a climb.

A burn is given in the satellite's own frame: radial, along the track, and normal to the orbit.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from piggynav.compiled import compiled
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.cartesian import fly
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import TURN, to_state
from piggynav.orbits.secular import drift, rates
from piggynav.orbits.short_period import handover_state
from piggynav.orbits.time import DAY

TOUCH = 1e-6  # km/s: a burn whose only job is to mark a hand-over
_ALTITUDE_MARGIN = 0.3  # km: the radius is only sampled
_POSITION_GOAL, _VELOCITY_GOAL = 1e-5, 1e-8  # km and km/s, at injection
_Vector = tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class Trip:
    """One satellite's problem. Times are in s before the end of construction, so they are negative."""

    launch: Launch
    target: np.ndarray  # mean elements at the end of construction
    flight: Flight

    @property
    def earliest(self) -> float:
        return (self.launch.first_departure(self.flight) - self.flight.end) * DAY

    @property
    def parking(self) -> np.ndarray:
        """The launch's mean elements at the end of construction."""
        return drift(self.launch.elements, (self.flight.end - self.launch.epoch) * DAY, self.flight.earth)

    def epoch(self, time: float) -> float:
        return self.flight.end + time / DAY

    def departure(self, epoch: float) -> np.ndarray:
        earth = self.flight.earth
        return handover_state(drift(self.launch.elements, (epoch - self.launch.epoch) * DAY, earth), earth)

    def slot(self, epoch: float) -> np.ndarray:
        earth = self.flight.earth
        return handover_state(drift(self.target, (epoch - self.flight.end) * DAY, earth), earth)


class Log:
    """Flies a trip node by node, from the epochs as they will be printed."""

    def __init__(self, trip: Trip, epoch: float) -> None:
        self.trip, self.lowest = trip, math.inf
        self.epochs, self.states, self.burns = [epoch], [trip.departure(epoch)], [np.zeros(3)]

    @property
    def state(self) -> np.ndarray:
        return self.states[-1] + np.concatenate([np.zeros(3), self.burns[-1]])

    def coast_to(self, epoch: float) -> None:
        while self.epochs[-1] < epoch:
            stop = min(epoch, self.epochs[-1] + 1.0 - 1e-9)
            state, lowest = fly(self.state, (stop - self.epochs[-1]) * DAY, self.trip.flight.earth, True)
            self.lowest = min(self.lowest, lowest)
            self.epochs.append(stop)
            self.states.append(state)
            self.burns.append(np.zeros(3))

    def burn(self, local: Sequence[float] | np.ndarray) -> None:
        self.set_velocity(burn(self.state, *map(float, local))[3:])

    def set_velocity(self, velocity: np.ndarray) -> None:
        self.burns[-1] = velocity - self.states[-1][3:]

    def transfer(self) -> Transfer | None:
        """The flight so far, if it ends in its slot and keeps every rule but the fuel's."""
        flight, miss = self.trip.flight, self.state - self.trip.slot(self.epochs[-1])
        if not (
            np.linalg.norm(miss[:3]) < _POSITION_GOAL
            and np.linalg.norm(miss[3:]) < _VELOCITY_GOAL
            and self.lowest - flight.earth.radius >= flight.spacecraft.min_altitude + _ALTITUDE_MARGIN
            and self.trip.launch.first_departure(flight) <= self.epochs[0]
            and self.epochs[-1] <= flight.end
        ):
            return None
        spent = np.cumsum(np.linalg.norm(self.burns, axis=1))
        masses = flight.spacecraft.wet_mass * np.exp(-spent / flight.spacecraft.exhaust_speed)
        return Transfer(np.array(self.epochs), np.array(self.states), np.array(self.burns), masses)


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
    """Radius, radial and transverse speed, e cos f and e sin f."""
    up, along, _ = _frame(state)
    velocity = (state[3], state[4], state[5])
    r, radial, across = _dot(up, (state[0], state[1], state[2])), _dot(up, velocity), _dot(along, velocity)
    return r, radial, across, r * across * across / mu - 1.0, r * across * radial / mu


@compiled
def semi_major_axis(state: np.ndarray, mu: float) -> float:
    r, radial, across, _, _ = _shape(state, mu)
    return 1.0 / (2.0 / r - (radial * radial + across * across) / mu)


@compiled
def period(a: float, mu: float) -> float:
    return TURN * math.sqrt(abs(a) ** 3 / mu)


@compiled
def burn(state: np.ndarray, radial: float, along: float, normal: float) -> np.ndarray:
    up, ahead, pole = _frame(state)
    after = state.copy()
    for axis in range(3):
        after[axis + 3] += radial * up[axis] + along * ahead[axis] + normal * pole[axis]
    return after


@compiled
def miss(state: np.ndarray, goal: np.ndarray, mu: float) -> np.ndarray:
    """How an orbit differs from the goal's: in size, eccentricity (2) and plane (2), each as the km/s that
    would mend it, and in phase, as the rad by which it leads. No orbit makes these singular."""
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
def survey(
    parking: np.ndarray, target: np.ndarray, earth: Earth, times: np.ndarray, laps: float
) -> np.ndarray:
    """A Hohmann-like climb begun at each of `times`, after `laps` revolutions on the way. From mean elements:

    [time, (Δv, first burn's along and normal, second burn's, the target's lead at arrival in rad,
    the parking orbit's period, the transfer's)]
    """
    mu, radius = earth.mu, target[0]
    table = np.empty((len(times), 8))
    parked = period(parking[0], mu)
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
        for span, size in ((lapping, 0.5 * (parking[0] + a)), (0.5 * climbing, a)):
            node, perigee, _ = rates(size, 0.0, parking[2], earth)
            here[3] += node * span
            here[4] += perigee * span
        up, along, normal = _frame(to_state(here, mu))
        slot, _, pole = _frame(to_state(drift(target, times[row] + lapping + 0.5 * climbing, earth), mu))
        # The burns can turn the plane only about the line that joins them; the rest is skew.
        turn, skew = math.atan2(-_dot(pole, along), _dot(pole, normal)), _dot(pole, up)
        first, second = leaving - speed, circling - arriving
        share = abs(first) / (speed * leaving)
        share = (share + 1e-12) / (share + abs(second) / (arriving * circling) + 2e-12)
        table[row, 1] = leaving * math.cos(share * turn) - speed
        table[row, 2] = leaving * math.sin(share * turn)
        table[row, 3] = circling * math.cos((1.0 - share) * turn) - arriving
        table[row, 4] = -circling * math.sin((1.0 - share) * turn)
        table[row, 0] = (
            math.hypot(table[row, 1], table[row, 2])
            + math.hypot(table[row, 3], table[row, 4])
            + 0.5 * circling * abs(skew)
        )
        table[row, 5] = math.atan2(-_dot(slot, _cross(pole, up)), -_dot(slot, up))
        table[row, 6], table[row, 7] = parked, climbing
    return table


def latitude_rate(elements: np.ndarray, earth: Earth) -> float:
    """The rate of the mean argument of latitude."""
    return float(sum(rates(elements[0], elements[1], elements[2], earth)[1:]))
