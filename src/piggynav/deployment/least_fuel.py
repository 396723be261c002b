"""The least-fuel planner: departure and injection times are free.

The satellite waits on its launcher until the planes line up. It splits its first burn around a few
phasing laps, and circularises half a revolution later. SQP then polishes every time and burn, with
the arrival as an equality constraint.

Under the competition's convention it also leaves its launcher where J2's potential is highest and
joins the constellation where it is lowest, each marked by a burn of 1 mm/s. That saves about 1%.
"""

import math
from collections.abc import Iterator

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
from piggynav.orbits.elements import TURN
from piggynav.orbits.secular import drift, rates
from piggynav.orbits.short_period import handover_state
from piggynav.settings.methods import LeastFuelSettings

# A plan is 14 numbers: three burns (km/s); the first one's time (s); the revolutions to the second and
# to the third; and the s flown before the first and after the third. The optimiser sees them in these units.
_UNITS = np.array([0.02] * 9 + [200.0, 0.03, 0.03, 400.0, 400.0])
_ROUNDING = 2e-4  # km/s: |Δv| is rounded off at zero, to keep it smooth
_LAPS = (1, 2, 3, 4, 6, 9, 14, 22, 35, 60, 100, 170)
_LAP_PRICE = 4e-5  # km/s: what a shorter flight is worth, when first guesses are ranked
_PASSES, _PLACES = 41, 24  # revolutions that are looked at, and places in each


def plan(trip: Trip, settings: LeastFuelSettings) -> Iterator[Transfer]:
    """Yield the transfer from each first guess that converges, the most promising first."""
    for guess in _first_guesses(trip, settings.starts):
        transfer = _record(trip, _polish(trip, guess))
        if transfer:
            yield transfer


def _departure_times(trip: Trip, lapping: float) -> np.ndarray:
    """Times to try for the first burn, around the one at which the planes are closest."""
    earth, parking, target = trip.flight.earth, trip.parking, trip.target
    turn = TURN / latitude_rate(parking, earth)
    first, last = trip.earliest + 0.5 * turn, -lapping - 1.5 * max(turn, period(target[0], earth.mu))
    if first >= last:
        return np.empty(0)
    closing = rates(*target[:3], earth)[0] - rates(*parking[:3], earth)[0]
    coarse = np.linspace(first, last, int((last - first) / turn) + 2)
    apart = np.abs((target[3] - parking[3] + closing * (coarse + lapping) + math.pi) % TURN - math.pi)
    stride = max(1, min(int(1e-4 / (abs(closing) * turn + 1e-12)), len(coarse) // _PASSES))
    centres = coarse[np.argmin(apart)] + stride * turn * (np.arange(_PASSES) - _PASSES // 2)
    perigees = centres - (parking[5] + rates(*parking[:3], earth)[2] * centres) % TURN / TURN * turn
    times = (perigees[:, None] + turn * np.arange(_PLACES) / _PLACES).ravel()
    return times[(first <= times) & (times <= last)]


def _first_guesses(trip: Trip, count: int) -> list[np.ndarray]:
    earth, parking, target = trip.flight.earth, trip.parking, trip.target
    speed, slot_rate = math.sqrt(earth.mu / parking[0]), latitude_rate(target, earth)
    found: list[tuple[float, np.ndarray]] = []
    floor = 0.0  # the Δv before any phasing
    for laps in _LAPS:
        if len(found) >= count and sorted(cost for cost, _ in found)[count - 1] < laps * _LAP_PRICE + floor:
            break
        times = _departure_times(trip, laps * max(period(parking[0], earth.mu), period(target[0], earth.mu)))
        if not len(times):
            break
        cost, along1, normal1, along2, normal2, lead, parked, climbing = survey(
            parking, target, earth, times, float(laps)
        ).T
        floor = cost.min()
        # The lap period that cancels the lead. Between the parking orbit's and the transfer's it is free.
        change = -lead / (slot_rate * laps) / parked
        raised = speed / 3.0 * (change + 0.5 * (climbing / parked - 1.0))
        waste = np.abs(raised) + np.abs(along1 - raised) - np.abs(along1)
        sinks = parking[0] * (1.0 - parking[1] + 4.0 * np.minimum(raised, 0.0) / speed)
        too_low = (raised < 0.0) & (sinks < earth.radius + trip.flight.spacecraft.min_altitude + 15.0)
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
        latitude = drift(parking, guess[9], earth)[4:].sum()
        leave = 0.5 * math.pi if trip.target[0] > parking[0] else 0.0
        guess[12] = ((latitude - leave - 0.05) % math.pi + 0.05) / latitude_rate(parking, earth)
        guess[13] = ((leave + 0.5 * math.pi - latitude - 0.05) % math.pi + 0.05) / latitude_rate(
            trip.target, earth
        )
    return guess


@compiled
def _fly(
    x: np.ndarray, parking: np.ndarray, target: np.ndarray, earth: Earth
) -> tuple[np.ndarray, np.ndarray]:
    """The miss at injection, and the times of the five nodes."""
    touch = 0.0 if earth.short_period else TOUCH
    times = np.empty(5)
    times[0], times[1] = x[9] - x[12], x[9]
    state = handover_state(drift(parking, times[0], earth), earth)
    state = propagate(burn(state, 0.0, touch, 0.0), x[12], earth)
    for k in range(3):
        state = burn(state, x[3 * k], x[3 * k + 1], x[3 * k + 2])
        coast = x[13] if k == 2 else x[10 + k] * min(period(semi_major_axis(state, earth.mu), earth.mu), 2e5)
        state = propagate(state, coast, earth)
        times[k + 2] = times[k + 1] + coast
    goal = handover_state(drift(target, times[4], earth), earth)
    return miss(burn(state, 0.0, touch, 0.0), goal, earth.mu), times


def _polish(trip: Trip, guess: np.ndarray) -> np.ndarray:
    earth, parking, target = trip.flight.earth, trip.parking, trip.target
    free = 12 if earth.short_period else 14
    scale = np.array([50.0] * 5 + [20.0])

    def unpack(z: np.ndarray) -> np.ndarray:
        x = guess.copy()
        x[:free] += z * _UNITS[:free]
        return x

    def fuel(z: np.ndarray) -> tuple[float, np.ndarray]:
        burns = unpack(z)[:9].reshape(3, 3)
        sizes = np.sqrt((burns**2).sum(axis=1) + _ROUNDING**2)
        slope = np.zeros(free)
        slope[:9] = (burns / sizes[:, None]).ravel() * _UNITS[:9]
        return 1000.0 * sizes.sum(), 1000.0 * slope

    def errors(z: np.ndarray) -> np.ndarray:
        return np.nan_to_num(_fly(unpack(z), parking, target, earth)[0] * scale, nan=1e3)

    def slopes(z: np.ndarray) -> np.ndarray:
        here = errors(z)
        return np.transpose([errors(z + nudge) - here for nudge in 1e-6 * np.eye(free)]) / 1e-6

    turn = period(parking[0], earth.mu)
    low = np.array([*(guess[:9] - 1.0), guess[9] - turn, max(0.05, guess[10] - 0.7), 0.05, 1.0, 1.0])
    high = np.array([*(guess[:9] + 1.0), guess[9] + turn, guess[10] + 0.7, 0.95, 0.6 * turn, turn])
    low[9] = max(low[9], trip.earliest + guess[12] + 1.0)
    high[12] = min(high[12], low[9] - trip.earliest - 0.5)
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
    # Newton's method takes the miss from the optimiser's tolerance to rounding error.
    inside = (z > bounds[:, 0] + 1e-3) & (z < bounds[:, 1] - 1e-3)
    for _ in range(8):
        left = errors(z)
        if not 1e-9 < np.abs(left).max() < 10.0:
            break
        z[inside] -= np.linalg.lstsq(slopes(z)[:, inside], left, rcond=1e-9)[0]
    return unpack(z)


def _record(trip: Trip, x: np.ndarray) -> Transfer | None:
    earth = trip.flight.earth
    times = _fly(x, trip.parking, trip.target, earth)[1]
    if not (trip.earliest <= times[0] and times[-1] <= 0.0 and (np.diff(times) >= 0.0).all()):
        return None
    touch = [0.0, 0.0 if earth.short_period else TOUCH, 0.0]
    log = Log(trip, trip.epoch(times[0]))
    for time, local in zip(times, [touch, *x[:9].reshape(3, 3), touch], strict=True):
        log.coast_to(trip.epoch(time))
        log.burn(local)
    return log.transfer()
