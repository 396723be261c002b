"""The paper's five-impulse planner (section 5.2).

1. A grid search over perigee passes, on Hohmann values, finds when to climb.
2. SQP tunes that time and Δv1 to Δv3 on the weighted errors of radius, eccentricity and plane.
3. A second SQP tunes Δv1, the small tangential burn at the start, on the error in argument of latitude.
4. Δv4 and Δv5 are a Lambert arc under J2 that injects at the end of construction.
5. If the fuel is exceeded, the next weight is tried.

Two things are ours. After a short drift Δv1 has too little hold on the phase, so a third SQP frees all
the variables with the phase as a constraint. And the SQPs fly the two long coasts on mean elements,
corrected by how far a Cartesian flight lands from them, which is a thousand times cheaper.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import minimize

from piggynav.compiled import compiled
from piggynav.deployment.manoeuvre import (
    TOUCH,
    Log,
    Trip,
    burn,
    latitude_rate,
    miss,
    period,
    semi_major_axis,
    survey,
)
from piggynav.mission.transfer import Transfer
from piggynav.orbits.cartesian import propagate
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import TURN, to_state, wrap
from piggynav.orbits.lambert import lambert_j2
from piggynav.orbits.secular import drift, rates
from piggynav.orbits.short_period import mean_elements, osculating_state
from piggynav.orbits.time import DAY
from piggynav.settings.methods import FiveImpulseSettings

# A plan is 9 numbers: Δv1, Δv2 and Δv3 (km/s); the s from the chosen pass to Δv2; and the revolutions
# from there to Δv3. The optimiser sees them in these units.
_UNITS = np.array([0.002, 0.02, 0.002, 0.02, 0.02, 0.002, 0.02, 200.0, 0.01])
_ARC = 0.3  # revolutions of the Lambert arc, well clear of the singular half
_ROUNDING = 5e-4  # km/s: sizes are rounded off at zero, to keep them smooth


def plan(trip: Trip, settings: FiveImpulseSettings) -> Iterator[Transfer]:
    """Yield the transfer for each weight in turn, until one fits the fuel."""
    for weight in settings.weights:
        for problem, guess in _grid_search(trip, 0.999 * settings.max_first_burn_m_s / 1000.0):
            transfer = problem.solve(guess, weight)
            if transfer:
                yield transfer
                if transfer.delta_v <= trip.flight.spacecraft.delta_v:
                    return


def _grid_search(trip: Trip, most: float) -> list[tuple["_Problem", np.ndarray]]:
    """The best perigee pass and the best time of all, which leads if a tilt is dear at perigee."""
    earth = trip.flight.earth
    departure = trip.departure(trip.epoch(trip.earliest))
    arc = _ARC * period(trip.target[0], earth.mu)
    goal = mean_elements(propagate(trip.slot(trip.flight.end), -arc, earth), earth)
    parking = drift(mean_elements(departure, earth), -trip.earliest, earth)
    turn = TURN / rates(*parking[:3], earth)[2]
    last = -arc - 0.6 * (turn + period(goal[0], earth.mu))
    found = []
    for places, handicap in ((1, 0.0), (12, 0.002)):
        times = np.arange(-(parking[5] % TURN) / TURN * turn, trip.earliest + 0.3 * turn, -turn / places)
        times = times[times < last]
        if not len(times):
            continue
        table = survey(parking, drift(goal, arc, earth), earth, times, 0.0)
        # A phase error is mended by Δv1 over the drift before the climb, or by Δv3 over the drift after it.
        hold = 3.0 * np.maximum(0.5 * (times - trip.earliest), -times) / goal[0]
        costs = table[:, 0] + np.abs(table[:, 5]) / hold + handicap
        k = np.argmin(costs)
        anchor = latitude_rate(parking, earth) * (times[k] - trip.earliest)
        guess = np.array([TOUCH, 0.0, *table[k, 1:3], 0.0, *table[k, 3:5], 0.0, 0.5])
        found.append((costs[k], _Problem(trip, departure, goal, -arc, anchor, most), guess))
    return [(problem, guess) for _, problem, guess in sorted(found, key=lambda entry: entry[0])]


@compiled
def _mean_flight(
    x: np.ndarray,
    departure: np.ndarray,
    start: float,
    anchor: float,
    goal: np.ndarray,
    end: float,
    earth: Earth,
) -> tuple[np.ndarray, float, float, float]:
    """The miss at the Lambert arc; the part of its phase that grows with time; the times of Δv2 and Δv3.

    Δv2 comes `anchor` rad of latitude after the start, so that Δv1 moves it in time and not in space.
    """
    parked = mean_elements(burn(departure, 0.0, x[0], 0.0), earth)
    _, perigee, mean = rates(parked[0], parked[1], parked[2], earth)
    wait = anchor / (perigee + mean) + x[7]
    state = burn(osculating_state(drift(parked, wait, earth), earth), x[1], x[2], x[3])
    climb = x[8] * min(period(semi_major_axis(state, earth.mu), earth.mu), 2e5)
    final = mean_elements(burn(propagate(state, climb, earth), x[4], x[5], x[6]), earth)
    rest = end - start - wait - climb
    errors = miss(to_state(drift(final, rest, earth), earth.mu), to_state(goal, earth.mu), earth.mu)
    _, perigee, mean = rates(final[0], final[1], final[2], earth)
    return errors, (perigee + mean) * rest, start + wait, start + wait + climb


@dataclass(eq=False)
class _Problem:
    trip: Trip
    departure: np.ndarray
    goal: np.ndarray  # true mean elements where the Lambert arc begins
    end: float  # when that is
    anchor: float
    most: float  # km/s in Δv1
    defect: np.ndarray = field(default_factory=lambda: np.zeros(6))  # Cartesian flight less mean flight
    branch: float = 0.0  # what is added to the growing phase to put it on the nearest turn

    def solve(self, x: np.ndarray, weight: float) -> Transfer | None:
        x = self._tune(x, weight, hold_phase=False)
        errors, grown, _, _ = self._flight(x)
        self.branch = errors[5] - grown
        x = self._tune_first_burn(x)
        for _ in range(2):
            x = self._tune(x, weight, hold_phase=True)
            errors, log = self._cartesian_flight(x)
            self.defect = errors - self._flight(x)[0]
            self.defect[5] = wrap(self.defect[5])
        for _ in range(3):
            if not 1e-5 < abs(errors[5]) < math.inf:
                break
            nudge = 1e-7 * np.eye(9)[5]
            slope = (self._errors(x + nudge)[5] - self._errors(x)[5]) / 1e-7
            x[5] -= np.clip(errors[5] / slope, -1e-3, 1e-3)
            errors, log = self._cartesian_flight(x)
        return self._inject(log)

    def _flight(self, x: np.ndarray) -> tuple[np.ndarray, float, float, float]:
        trip = self.trip
        return _mean_flight(
            x, self.departure, trip.earliest, self.anchor, self.goal, self.end, trip.flight.earth
        )

    def _errors(self, x: np.ndarray) -> np.ndarray:
        """The corrected miss, its phase unwrapped."""
        errors, grown, _, _ = self._flight(x)
        errors[5] = wrap(errors[5] - grown - self.branch) + grown + self.branch
        return np.nan_to_num(errors + self.defect, nan=10.0)

    def _tune(self, start: np.ndarray, weight: float, hold_phase: bool) -> np.ndarray:
        """Minimise the fuel plus the weighted errors that the Lambert arc would have to mend."""
        seen: dict[bytes, tuple[float, float]] = {}

        def measure(z: np.ndarray) -> tuple[float, float]:
            if z.tobytes() not in seen:
                x = start + z * _UNITS
                errors = self._errors(x)
                sizes = (x[:1], x[1:4], x[4:7], weight * errors[:5])
                seen[z.tobytes()] = 1e3 * sum(math.sqrt(v @ v + _ROUNDING**2) for v in sizes), errors[5]
            return seen[z.tobytes()]

        _, _, second, third = self._flight(start)
        room = 0.25 * period(self.goal[0], self.trip.flight.earth.mu)
        earlier, later = min(room, second - self.trip.earliest - 60.0), min(room, 0.5 * (self.end - third))
        first = self.most if hold_phase else 0.25 * self.most  # the rest is kept for the phase
        low = [-first, *(start[1:7] - 1.0), start[7] - earlier, 0.3]
        high = [first, *(start[1:7] + 1.0), start[7] + max(later, 0.0), 0.7]
        result = minimize(
            lambda z: measure(z)[0],
            np.zeros(9),
            method="SLSQP",
            bounds=((np.array([low, high]) - start) / _UNITS).T,
            constraints=[{"type": "eq", "fun": lambda z: measure(z)[1]}] if hold_phase else [],
            options={"maxiter": 60, "ftol": 1e-3, "eps": 1e-5},
        )
        return start + result.x * _UNITS

    def _tune_first_burn(self, x: np.ndarray) -> np.ndarray:
        def with_first(m_s: np.ndarray) -> np.ndarray:
            return np.concatenate([m_s / 1000.0, x[1:]])

        result = minimize(
            lambda m_s: self._errors(with_first(m_s))[5] ** 2,
            1000.0 * x[:1],
            method="SLSQP",
            bounds=[(-1000.0 * self.most, 1000.0 * self.most)],
            options={"eps": 1e-5},
        )
        return with_first(result.x)

    def _cartesian_flight(self, x: np.ndarray) -> tuple[np.ndarray, Log]:
        trip, earth = self.trip, self.trip.flight.earth
        _, _, second, third = self._flight(x)
        log = Log(trip, trip.launch.first_departure(trip.flight))
        log.burn([0.0, math.copysign(max(abs(x[0]), TOUCH), x[0]), 0.0])
        for time, local in ((second, x[1:4]), (third, x[4:7])):
            log.coast_to(trip.epoch(min(time, self.end - 1.0)))
            log.burn(local)
        log.coast_to(trip.epoch(self.end))
        final = to_state(mean_elements(log.state, earth), earth.mu)
        return miss(final, to_state(self.goal, earth.mu), earth.mu), log

    def _inject(self, log: Log) -> Transfer | None:
        flight, state = self.trip.flight, log.state
        slot, seconds = self.trip.slot(flight.end), (flight.end - log.epochs[-1]) * DAY
        try:
            leaving, _ = lambert_j2(
                state[:3], slot[:3], seconds, flight.earth, np.cross(state[:3], state[3:])
            )
        except ValueError:
            return None
        log.set_velocity(leaving)
        log.coast_to(flight.end)
        log.set_velocity(slot[3:])
        return log.transfer()
