"""The least-fuel planner: departure and injection times are free.

The satellite waits on its launcher until the planes line up. It splits its first burn around a few
phasing laps, and joins the final orbit half a revolution later. SQP then polishes every time and burn, with
the arrival as an equality constraint.

Under the competition's convention it also leaves its launcher where J2's potential is highest and
joins the constellation where it is lowest, each marked by a burn of 1 mm/s. That saves about 1%.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import minimize

from piggynav.compiled import compiled
from piggynav.deployment.options import Allowance
from piggynav.deployment.planners.ellipse_guesses import ellipse_guesses
from piggynav.deployment.planners.manoeuvre import (
    LONGEST_PERIOD,
    MARKER_BURN,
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
from piggynav.orbits.elements import ANOMALY, PERIGEE, RAAN, TURN, A, E, mean_anomaly, period, wrap
from piggynav.orbits.secular import drift, rates
from piggynav.orbits.short_period import handover_state, mean_elements, osculating_state
from piggynav.settings.methods import LeastFuelSettings

ALLOWANCE = Allowance(overhead=0.0005, handover=1.0, ellipses=True, drifts=True)

# A plan is 14 numbers: three burns (km/s); the first one's time (s); the revolutions to the second and
# to the third; and the s flown before the first and after the third. The optimiser sees them in these units.
_UNITS = np.array([0.02] * 9 + [200.0, 0.03, 0.03, 400.0, 400.0])
_START, _FIRST_TURNS, _SECOND_TURNS, _COAST_BEFORE, _COAST_AFTER = range(9, 14)
_BURNS = slice(0, _START)
_ROUNDING = 2e-4  # km/s: |Δv| is rounded off at zero, to keep it smooth
_LAPS = (1, 2, 3, 4, 6, 9, 14, 22, 35, 60, 100, 170)  # of phasing; a small climb gains phase slowly
_FLOOR_MARGIN = 15.0  # km over the least altitude that a phasing orbit keeps, for J2 swings its radius
_LAP_PRICE = 4e-5  # km/s: what a shorter flight is worth, when first guesses are ranked
_PASSES, _PLACES = 41, 24  # revolutions that are looked at, and places in each
_NUDGE = 1e-6  # of a unit, for the slopes
_LONG_COAST = 2.5  # revolutions, beyond which the optimiser follows mean elements


def plan(trip: Trip, settings: LeastFuelSettings) -> Iterator[Transfer]:
    """Yield the transfer from each first guess that converges, the most promising first."""
    for guess in (_to_ellipse if trip.target[E] else _to_circle)(trip, settings.starts):
        transfer = _record(trip, _polish(trip, guess))
        if transfer:
            yield transfer


def _departure_times(trip: Trip, lapping: float) -> np.ndarray:
    """Times to try for the first burn, around the one at which the planes are closest."""
    earth, parking, target = trip.flight.earth, trip.parking, trip.target
    turn = TURN / latitude_rate(parking, earth)
    first, last = trip.earliest + 0.5 * turn, -lapping - 1.5 * max(turn, period(target[A], earth.mu))
    if first >= last:
        return np.empty(0)
    closing = rates(*target[:RAAN], earth)[0] - rates(*parking[:RAAN], earth)[0]
    coarse = np.linspace(first, last, int((last - first) / turn) + 2)
    apart = np.abs((target[RAAN] - parking[RAAN] + closing * (coarse + lapping) + math.pi) % TURN - math.pi)
    stride = max(1, min(int(1e-4 / (abs(closing) * turn + 1e-12)), len(coarse) // _PASSES))
    centres = coarse[np.argmin(apart)] + stride * turn * (np.arange(_PASSES) - _PASSES // 2)
    perigees = centres - (parking[ANOMALY] + rates(*parking[:RAAN], earth)[2] * centres) % TURN / TURN * turn
    times = (perigees[:, None] + turn * np.arange(_PLACES) / _PLACES).ravel()
    return times[(first <= times) & (times <= last)]


def _to_ellipse(trip: Trip, count: int) -> list[np.ndarray]:
    plans = [np.r_[x.burns.ravel(), x.start, x.laps, x.turns, 0.0, 0.0] for x in ellipse_guesses(trip, count)]
    return [_with_handovers(trip, plan) for plan in plans]


def _to_circle(trip: Trip, count: int) -> list[np.ndarray]:
    earth, parking, target = trip.flight.earth, trip.parking, trip.target
    speed, slot_rate = math.sqrt(earth.mu / parking[A]), latitude_rate(target, earth)
    found: list[tuple[float, np.ndarray]] = []
    floor = 0.0  # the Δv before any phasing
    for laps in _LAPS:
        if len(found) >= count and sorted(cost for cost, _ in found)[count - 1] < laps * _LAP_PRICE + floor:
            break
        times = _departure_times(trip, laps * max(period(parking[A], earth.mu), period(target[A], earth.mu)))
        if not len(times):
            break
        climbs = estimate_climbs(parking, target, earth, times, float(laps))
        cost, along1, normal1 = climbs["delta_v"], climbs["first_along"], climbs["first_normal"]
        along2, normal2, lead = climbs["second_along"], climbs["second_normal"], climbs["lead"]
        parked, climbing = climbs["parking_period"], climbs["transfer_period"]
        floor = cost.min()
        # The lap period that cancels the lead. Between the parking orbit's and the transfer's it is free.
        # By Gauss's equations, a burn along the track gives ΔT/T = 3 Δv/v, and moves the far side 4a Δv/v.
        change = -lead / (slot_rate * laps) / parked
        raised = speed / 3.0 * (change + 0.5 * (climbing / parked - 1.0))
        waste = np.abs(raised) + np.abs(along1 - raised) - np.abs(along1)
        sinks = parking[A] * (1.0 - parking[E] + 4.0 * np.minimum(raised, 0.0) / speed)
        too_low = (raised < 0.0) & (
            sinks < earth.radius + trip.flight.spacecraft.min_altitude + _FLOOR_MARGIN
        )
        lopsided = 1e-3 * np.abs(raised - 0.5 * along1) / (np.abs(along1) + 0.01)
        cost = cost + waste + lopsided + laps * _LAP_PRICE + 10.0 * too_low
        for k in _distinct(np.argsort(cost, kind="stable"), times, count, 0.2 * parked[0]):
            share = np.clip(raised[k] / (along1[k] + 1e-12), 0.0, 1.0)
            burns = [0, raised[k], share * normal1[k], 0, along1[k] - raised[k], (1 - share) * normal1[k]]
            guess = np.array([*burns, 0, along2[k], normal2[k], times[k], laps, 0.5, 0, 0])
            found.append((cost[k], _with_handovers(trip, guess)))
    return [guess for _, guess in sorted(found, key=lambda pair: pair[0])[:count]]


def _distinct(order: np.ndarray, times: np.ndarray, count: int, apart: float) -> list[int]:
    chosen: list[int] = []
    for k in order:
        if all(abs(times[k] - times[other]) > apart for other in chosen):
            chosen.append(k)
            if len(chosen) == count:
                break
    return chosen


def _with_handovers(trip: Trip, guess: np.ndarray) -> np.ndarray:
    """On a climb, leave at the last highest latitude and join at the next node; on a descent, the reverse."""
    earth, parking = trip.flight.earth, trip.parking
    if not earth.short_period:
        latitude = drift(parking, guess[_START], earth)[PERIGEE:].sum()
        leave = 0.5 * math.pi if trip.target[A] > parking[A] else 0.0
        guess[_COAST_BEFORE] = ((latitude - leave - 0.05) % math.pi + 0.05) / latitude_rate(parking, earth)
        guess[_COAST_AFTER] = ((leave + 0.5 * math.pi - latitude - 0.05) % math.pi + 0.05) / latitude_rate(
            trip.target, earth
        )
        if trip.target[E]:  # the potential is lowest at the lower of an ellipse's nodes
            node = -trip.target[PERIGEE] + math.pi * (math.cos(trip.target[PERIGEE]) < 0.0)
            place = latitude + math.pi - trip.target[PERIGEE]
            arc = mean_anomaly(node, trip.target[E]) - mean_anomaly(place, trip.target[E])
            guess[_COAST_AFTER] = ((arc - 0.05) % TURN + 0.05) / latitude_rate(trip.target, earth)
    return guess


@compiled
def _fly(
    x: np.ndarray, parking: np.ndarray, anchor: np.ndarray, target: np.ndarray, earth: Earth, rough: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The miss at injection, and the times of the five nodes. If `rough`, the phasing laps follow mean
    elements, which take no longer for a hundred laps than for one, and are right to a thousandth of the
    drift."""
    touch = 0.0 if earth.short_period else MARKER_BURN
    times = np.empty(5)
    times[0], times[1] = x[_START] - x[_COAST_BEFORE], x[_START]
    if len(anchor):
        state = propagate(anchor[:6].copy(), times[0] - anchor[6], earth)
    else:
        state = handover_state(drift(parking, times[0], earth), earth)
    state = propagate(burn(state, 0.0, touch, 0.0), x[_COAST_BEFORE], earth)
    for k in range(3):
        state = burn(state, x[3 * k], x[3 * k + 1], x[3 * k + 2])
        coast = (
            x[_COAST_AFTER]
            if k == 2
            else x[_FIRST_TURNS + k] * min(period(semi_major_axis(state, earth.mu), earth.mu), LONGEST_PERIOD)
        )
        if rough and k == 0:
            state = osculating_state(drift(mean_elements(state, earth), coast, earth), earth)
        else:
            state = propagate(state, coast, earth)
        times[k + 2] = times[k + 1] + coast
    goal = handover_state(drift(target, times[4], earth), earth)
    return arrival_errors(burn(state, 0.0, touch, 0.0), goal, earth.mu), times


def _polish(trip: Trip, guess: np.ndarray) -> np.ndarray:
    earth, parking, target = trip.flight.earth, trip.parking, trip.target
    anchor = trip.anchor(guess[_START])
    free = _COAST_BEFORE if earth.short_period else len(guess)
    nudges = _NUDGE * _UNITS * np.eye(free + 1, len(guess), -1)  # none, and then one for each variable
    scale = np.array([50.0] * 5 + [20.0])  # of the errors: a unit is 20 m/s, or 0.05 rad of phase

    def unpack(z: np.ndarray) -> np.ndarray:
        x = guess.copy()
        x[:free] += z * _UNITS[:free]
        return x

    def fuel(z: np.ndarray) -> tuple[float, np.ndarray]:
        burns = unpack(z)[_BURNS].reshape(3, 3)
        sizes = np.sqrt((burns**2).sum(axis=1) + _ROUNDING**2)
        slope = np.zeros(free)
        slope[_BURNS] = (burns / sizes[:, None]).ravel() * _UNITS[_BURNS]
        return 1000.0 * sizes.sum(), 1000.0 * slope

    def miss(x: np.ndarray, rough: bool) -> np.ndarray:
        return _fly(x, parking, anchor, target, earth, rough)[0]

    def scaled(misses: np.ndarray) -> np.ndarray:
        return np.where(np.isfinite(misses), misses * scale, 1e3)

    # The optimiser flies many laps roughly, and is told what that leaves out of the first guess.
    rough = bool(guess[_FIRST_TURNS] > _LONG_COAST)
    left_out = miss(guess, False) - miss(guess, True) if rough else np.zeros(len(scale))
    left_out[PHASE_ERROR] = wrap(left_out[PHASE_ERROR])

    def errors(z: np.ndarray) -> np.ndarray:
        return scaled(miss(unpack(z), rough) + left_out)

    def slopes(z: np.ndarray) -> np.ndarray:
        found = scaled(np.array([miss(x, rough) for x in unpack(z) + nudges]))
        return (found[1:] - found[0]).T / _NUDGE

    turn = period(parking[A], earth.mu)
    low = np.array(
        [*(guess[_BURNS] - 1.0), guess[_START] - turn, max(0.05, guess[_FIRST_TURNS] - 0.7), 0.05, 1.0, 1.0]
    )
    high = np.array(
        [*(guess[_BURNS] + 1.0), guess[_START] + turn, guess[_FIRST_TURNS] + 0.7, 0.95, 0.6 * turn, turn]
    )
    high[_COAST_AFTER] = max(turn, guess[_COAST_AFTER] + 0.2 * turn) if target[E] else turn
    low[_START] = max(low[_START], trip.earliest + guess[_COAST_BEFORE] + 1.0)
    high[_COAST_BEFORE] = min(high[_COAST_BEFORE], low[_START] - trip.earliest - 0.5)
    bounds = ((np.array([low, high]) - guess) / _UNITS).T[:free]
    z = minimize(
        fuel,
        np.clip(0.0, bounds[:, 0], bounds[:, 1]),
        jac=True,
        method="SLSQP",
        bounds=bounds,
        constraints={"type": "eq", "fun": errors, "jac": slopes},
        options={"maxiter": 80, "ftol": 1e-3},
    ).x
    # Newton's method takes the miss of the true flight to rounding error.
    inside = (z > bounds[:, 0] + 1e-3) & (z < bounds[:, 1] - 1e-3)
    for _ in range(8):
        left = scaled(miss(unpack(z), False))
        if not 1e-9 < np.abs(left).max() < 10.0:
            break
        z[inside] -= np.linalg.lstsq(slopes(z)[:, inside], left, rcond=1e-9)[0]
    return unpack(z)


def _record(trip: Trip, x: np.ndarray) -> Transfer | None:
    earth = trip.flight.earth
    times = _fly(x, trip.parking, trip.anchor(x[_START]), trip.target, earth, False)[1]
    if not (trip.earliest <= times[0] and times[-1] <= 0.0 and (np.diff(times) >= 0.0).all()):
        return None
    touch = [0.0, 0.0 if earth.short_period else MARKER_BURN, 0.0]
    recorder = FlightRecorder(trip, trip.epoch(times[0]))
    for time, local in zip(times, [touch, *x[_BURNS].reshape(3, 3), touch], strict=True):
        recorder.coast_to(trip.epoch(time))
        recorder.burn(local)
    return recorder.transfer()
