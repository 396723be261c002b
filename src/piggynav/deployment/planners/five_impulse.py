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
from piggynav.deployment.options import Allowance
from piggynav.deployment.planners.manoeuvre import (
    LONGEST_PERIOD,
    MARKER_BURN,
    ORBIT_ERRORS,
    PHASE_ERROR,
    arrival_errors,
    burn,
    estimate_climbs,
    latitude_rate,
    semi_major_axis,
)
from piggynav.deployment.planners.trip import FlightRecorder, Trip
from piggynav.mission.transfer import Transfer
from piggynav.orbits.cartesian import propagate
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import ANOMALY, INCLINATION, RAAN, TURN, A, E, period, to_state, wrap
from piggynav.orbits.lambert import lambert_j2
from piggynav.orbits.secular import drift, rates
from piggynav.orbits.short_period import mean_elements, osculating_state
from piggynav.orbits.time import DAY
from piggynav.settings.methods import FiveImpulseSettings

ALLOWANCE = Allowance(overhead=0.002, handover=-1.0)

# A plan is 9 numbers: Δv1, Δv2 and Δv3 (km/s); the s from the chosen pass to Δv2; and the revolutions
# from there to Δv3. The optimiser sees them in these units.
_UNITS = np.array([0.002, 0.02, 0.002, 0.02, 0.02, 0.002, 0.02, 200.0, 0.01])
_FIRST, _SECOND, _THIRD, _DELAY = 0, slice(1, 4), slice(4, 7), 7
_THIRD_ALONG = 5
_PLACES = 12  # in each revolution, at which the grid search tries a climb that is not from perigee
_PERIGEE_PREFERENCE = 0.002  # km/s that such a climb must save
_ARC = 0.3  # revolutions of the Lambert arc, well clear of the singular half
_ROUNDING = 5e-4  # km/s: sizes are rounded off at zero, to keep them smooth


def plan(trip: Trip, settings: FiveImpulseSettings) -> Iterator[Transfer]:
    """Yield the transfer for each weight in turn, until one fits the fuel."""
    for weight in settings.weights:
        for problem, guess in _grid_search(trip, 0.999 * settings.max_first_burn_m_s / 1000.0):
            transfer = problem.solve(guess, weight)
            if transfer:
                yield transfer
                if trip.affords(transfer):
                    return


def _grid_search(trip: Trip, most: float) -> list[tuple["_Problem", np.ndarray]]:
    """The best perigee pass and the best time of all, which leads if a tilt is dear at perigee."""
    earth = trip.flight.earth
    departure = trip.departure(trip.epoch(trip.earliest))
    arc = _ARC * period(trip.target[A], earth.mu)
    goal = mean_elements(propagate(trip.slot(trip.flight.end), -arc, earth), earth)
    parking = drift(mean_elements(departure, earth), -trip.earliest, earth)
    turn = TURN / rates(*parking[:RAAN], earth)[2]
    last = -arc - 0.6 * (turn + period(goal[A], earth.mu))
    found = []
    for places, handicap in ((1, 0.0), (_PLACES, _PERIGEE_PREFERENCE)):
        times = np.arange(
            -(parking[ANOMALY] % TURN) / TURN * turn, trip.earliest + 0.3 * turn, -turn / places
        )
        times = times[times < last]
        if not len(times):
            continue
        climbs = estimate_climbs(parking, drift(goal, arc, earth), earth, times, 0.0)
        # A phase error is mended by Δv1 over the drift before the climb, or by Δv3 over the drift after it.
        # A burn along the track moves the phase by 3 t Δv/a in a time t.
        hold = 3.0 * np.maximum(0.5 * (times - trip.earliest), -times) / goal[A]
        costs = climbs["delta_v"] + np.abs(climbs["lead"]) / hold + handicap
        k = np.argmin(costs)
        anchor = latitude_rate(parking, earth) * (times[k] - trip.earliest)
        second = (0.0, climbs["first_along"][k], climbs["first_normal"][k])
        third = (0.0, climbs["second_along"][k], climbs["second_normal"][k])
        guess = np.array([MARKER_BURN, *second, *third, 0.0, 0.5])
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
    first, radial_2, along_2, normal_2, radial_3, along_3, normal_3, delay, revolutions = x
    parked = mean_elements(burn(departure, 0.0, first, 0.0), earth)
    _, perigee, mean = rates(parked[A], parked[E], parked[INCLINATION], earth)
    wait = anchor / (perigee + mean) + delay
    state = burn(osculating_state(drift(parked, wait, earth), earth), radial_2, along_2, normal_2)
    climb = revolutions * min(period(semi_major_axis(state, earth.mu), earth.mu), LONGEST_PERIOD)
    final = mean_elements(burn(propagate(state, climb, earth), radial_3, along_3, normal_3), earth)
    rest = end - start - wait - climb
    errors = arrival_errors(to_state(drift(final, rest, earth), earth.mu), to_state(goal, earth.mu), earth.mu)
    _, perigee, mean = rates(final[A], final[E], final[INCLINATION], earth)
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
        self.branch = errors[PHASE_ERROR] - grown
        x = self._tune_first_burn(x)
        for _ in range(2):
            x = self._tune(x, weight, hold_phase=True)
            errors, recorder = self._cartesian_flight(x)
            self.defect = errors - self._flight(x)[0]
            self.defect[PHASE_ERROR] = wrap(self.defect[PHASE_ERROR])
        for _ in range(3):
            if not 1e-5 < abs(errors[PHASE_ERROR]) < math.inf:
                break
            nudge = 1e-7 * np.eye(len(x))[_THIRD_ALONG]
            slope = (self._errors(x + nudge)[PHASE_ERROR] - self._errors(x)[PHASE_ERROR]) / 1e-7
            x[_THIRD_ALONG] -= np.clip(errors[PHASE_ERROR] / slope, -1e-3, 1e-3)
            errors, recorder = self._cartesian_flight(x)
        return self._inject(recorder)

    def _flight(self, x: np.ndarray) -> tuple[np.ndarray, float, float, float]:
        trip = self.trip
        return _mean_flight(
            x, self.departure, trip.earliest, self.anchor, self.goal, self.end, trip.flight.earth
        )

    def _errors(self, x: np.ndarray) -> np.ndarray:
        """The corrected miss, its phase unwrapped."""
        errors, grown, _, _ = self._flight(x)
        errors[PHASE_ERROR] = wrap(errors[PHASE_ERROR] - grown - self.branch) + grown + self.branch
        return np.nan_to_num(errors + self.defect, nan=10.0)

    def _tune(self, start: np.ndarray, weight: float, hold_phase: bool) -> np.ndarray:
        """Minimise the fuel plus the weighted errors that the Lambert arc would have to mend."""
        seen: dict[bytes, tuple[float, float]] = {}

        def measure(z: np.ndarray) -> tuple[float, float]:
            if z.tobytes() not in seen:
                x = start + z * _UNITS
                errors = self._errors(x)
                sizes = (x[:1], x[_SECOND], x[_THIRD], weight * errors[ORBIT_ERRORS])
                seen[z.tobytes()] = (
                    1e3 * sum(math.sqrt(v @ v + _ROUNDING**2) for v in sizes),
                    errors[PHASE_ERROR],
                )
            return seen[z.tobytes()]

        _, _, second, third = self._flight(start)
        room = 0.25 * period(self.goal[A], self.trip.flight.earth.mu)
        earlier, later = min(room, second - self.trip.earliest - 60.0), min(room, 0.5 * (self.end - third))
        first = self.most if hold_phase else 0.25 * self.most  # the rest is kept for the phase
        burns = np.r_[start[_SECOND], start[_THIRD]]
        low = [-first, *(burns - 1.0), start[_DELAY] - earlier, 0.3]
        high = [first, *(burns + 1.0), start[_DELAY] + max(later, 0.0), 0.7]
        result = minimize(
            lambda z: measure(z)[0],
            np.zeros(len(start)),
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
            lambda m_s: self._errors(with_first(m_s))[PHASE_ERROR] ** 2,
            1000.0 * x[:1],
            method="SLSQP",
            bounds=[(-1000.0 * self.most, 1000.0 * self.most)],
            options={"eps": 1e-5},
        )
        return with_first(result.x)

    def _cartesian_flight(self, x: np.ndarray) -> tuple[np.ndarray, FlightRecorder]:
        trip, earth = self.trip, self.trip.flight.earth
        _, _, second, third = self._flight(x)
        recorder = FlightRecorder(trip, trip.launch.first_departure(trip.flight))
        recorder.burn([0.0, math.copysign(max(abs(x[_FIRST]), MARKER_BURN), x[_FIRST]), 0.0])
        for time, local in ((second, x[_SECOND]), (third, x[_THIRD])):
            recorder.coast_to(trip.epoch(min(time, self.end - 1.0)))
            recorder.burn(local)
        recorder.coast_to(trip.epoch(self.end))
        final = to_state(mean_elements(recorder.state, earth), earth.mu)
        return arrival_errors(final, to_state(self.goal, earth.mu), earth.mu), recorder

    def _inject(self, recorder: FlightRecorder) -> Transfer | None:
        flight, state = self.trip.flight, recorder.state
        slot, seconds = self.trip.slot(flight.end), (flight.end - recorder.epochs[-1]) * DAY
        try:
            leaving, _ = lambert_j2(
                state[:3], slot[:3], seconds, flight.earth, np.cross(state[:3], state[3:])
            )
        except ValueError:
            return None
        recorder.set_velocity(leaving)
        recorder.coast_to(flight.end)
        recorder.set_velocity(slot[3:])
        return recorder.transfer()
