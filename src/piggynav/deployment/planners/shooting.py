"""Flies a schedule of thrust in Cartesian J2, and trims six unknowns until it ends in the slot."""

import math
from collections.abc import Callable

import numpy as np

from piggynav.deployment.planners.trip import Trip
from piggynav.mission.transfer import Thrusting, Transfer
from piggynav.orbits.cartesian import fly
from piggynav.orbits.elements import A, wrap
from piggynav.orbits.short_period import mean_elements
from piggynav.orbits.thrust import fly_steered
from piggynav.orbits.time import DAY

PHASE = 5  # the last of the unknowns, and of the misses
ORBIT_GOAL = 1e-6  # km/s, before the phase is looked at
GOAL = 2e-8  # km/s: a miss of 2 cm
END_GOALS = (2e-4, 2e-7)  # km and km/s, at injection
_PROBE = 1e-6  # of an unknown, for its derivatives


def flown(
    trip: Trip, epochs: np.ndarray, force: np.ndarray, steering: np.ndarray, watch: bool = False
) -> tuple[Transfer, float]:
    """The flight with this force and steering from each node, and its least radius."""
    craft, earth = trip.flight.spacecraft, trip.flight.earth
    seconds = np.diff(epochs) * DAY
    masses = craft.wet_mass - np.cumsum(np.r_[0.0, 1e-3 * force[:-1] * seconds]) / craft.exhaust_speed
    states, lowest = [trip.departure(epochs[0])], math.inf
    for node, span in enumerate(seconds):
        if force[node]:
            push = 1e-3 * force[node] / masses[node]
            state, low = fly_steered(states[-1], span, push, craft.exhaust_speed, steering[node], earth)
        else:
            state, low = fly(states[-1], span, earth, watch)
        states.append(state)
        lowest = min(lowest, low)
    spent = np.r_[craft.exhaust_speed * np.log(masses[:-1] / masses[1:]), 0.0]
    impulses = np.zeros((len(epochs), 3))
    return Transfer(epochs, np.array(states), impulses, masses, Thrusting(force, steering, spent)), lowest


def miss(trip: Trip, transfer: Transfer) -> np.ndarray:
    """In mean elements, each as a speed: in the order of the steering's changes, and then the phase.

    They are v (Δ ln a / 2, Δ(e cos ω), Δ(e sin ω), Δi, sin i ΔΩ, Δu + cos i ΔΩ), with u = ω + M.
    """
    earth, ends = trip.flight.earth, []
    for state in (transfer.states[-1], trip.slot(transfer.epochs[-1])):
        a, e, inclination, raan, perigee, anomaly = mean_elements(state, earth)
        shape = (e * math.cos(perigee), e * math.sin(perigee))
        ends.append(np.array([0.5 * math.log(a), *shape, inclination, raan, perigee + anomaly]))
    *in_plane, raan, latitude = ends[0] - ends[1]
    plane = (math.sin(inclination) * wrap(raan), wrap(latitude + math.cos(inclination) * wrap(raan)))
    return math.sqrt(earth.mu / trip.target[A]) * np.array([*in_plane, *plane])


class Newton:
    """Each miss is a whole flight, so none is flown twice, and the derivatives are measured again only when a
    step gains little."""

    def __init__(self, miss: Callable[[np.ndarray], np.ndarray], steps: int) -> None:
        self._fly, self._steps = miss, steps
        self._flown: dict[bytes, np.ndarray] = {}
        self._slopes: list[np.ndarray] = []  # of the six misses, with each of the first unknowns

    def miss(self, unknowns: np.ndarray) -> np.ndarray:
        if (key := unknowns.tobytes()) not in self._flown:
            self._flown[key] = self._fly(unknowns)
        return self._flown[key]

    def solved(self, unknowns: np.ndarray, count: int, goal: float) -> np.ndarray:
        """Move the first `count` unknowns until as many misses are under the goal. NaN if they stay far."""
        error = self.miss(unknowns)[:count]
        best, least = unknowns, np.abs(error).max()
        for _ in range(self._steps):
            if not np.isfinite(error).all() or least < goal:
                break
            for unit in np.eye(6)[len(self._slopes) : count]:
                self._slopes.append((self.miss(unknowns + _PROBE * unit) - self.miss(unknowns)) / _PROBE)
            if not np.isfinite(self._slopes).all():
                break
            inverse = np.linalg.pinv(np.transpose(self._slopes)[:count])
            step = inverse @ error
            unknowns = unknowns - np.pad(step, (0, 6 - count))
            error = self.miss(unknowns)[:count]
            if np.abs(error).max() < least:
                best, least = unknowns, np.abs(error).max()
            # Judged by the next step, for the phase is far more sensitive than the rest.
            if not np.linalg.norm(inverse @ error) < 0.2 * np.linalg.norm(step):
                if least < 5.0 * goal:  # rounding, over a long flight
                    break
                self._slopes.clear()
        return best if least < 5.0 * goal else np.full(6, np.nan)
