"""First guesses of a transfer to an ellipse, for the least-fuel planner to polish.

They are the two burns of `ellipse_reach`, with the first split around a few laps that set the phase.
"""

import math
from typing import NamedTuple

import numpy as np

from piggynav.deployment.planners.ellipse_reach import best_place, burns_at, crossing
from piggynav.deployment.planners.trip import Trip
from piggynav.orbits.elements import (
    ANOMALY,
    INCLINATION,
    PERIGEE,
    RAAN,
    TURN,
    A,
    E,
    mean_anomaly,
    period,
    wrap,
)
from piggynav.orbits.secular import drift, rates

_LAPS = (2, 3, 4, 5, 6, 8)
_PASSES = 3  # of the burn's place, either side of the one at which the planes line up
_SKEW_SPEED = 3.0  # km/s that a rad of RAAN, left over by the choice of pass, is taken to cost
_LOPSIDED = 2e-3  # km/s by which a split that leaves no room to move ranks behind an even one


class Guess(NamedTuple):
    drawback: float  # km/s
    burns: np.ndarray  # [3, (radial, along the track, normal)]
    start: float  # the time of the first
    laps: int  # to the second
    turns: float  # from there to the third, as a share of that orbit's period


def ellipse_guesses(trip: Trip, count: int) -> list[Guess]:
    earth, parking, target = trip.flight.earth, trip.parking, trip.target
    lap = TURN / sum(rates(*parking[:RAAN], earth)[1:])
    closing = rates(*target[:RAAN], earth)[0] - rates(*parking[:RAAN], earth)[0]
    found = []
    for laps in _LAPS:
        first, last = trip.earliest + 1.1 * lap, -(laps + 2.0) * period(target[A], earth.mu) - lap
        if first >= last:
            break
        times = np.linspace(first, last, int((last - first) / lap) + 2)
        time = 0.5 * (first + last)
        for _ in range(2):  # the place depends a little on the time, through the parking orbit's perigee
            place = best_place(*drift(parking, time, earth)[[A, E, INCLINATION, PERIGEE]], target, earth.mu)
            shift = crossing(parking[INCLINATION], target[INCLINATION], place)[2]
            apart = target[RAAN] - parking[RAAN] - shift + closing * (times + 0.5 * laps * lap)
            time = times[np.argmin(np.abs((apart + math.pi) % TURN - math.pi))]
        for near in time + lap * np.arange(-_PASSES, _PASSES + 1) if math.isfinite(shift) else ():
            guess = _guess(trip, place, near, laps) if first <= near <= last else None
            found += [guess] if guess else []
    return sorted(found, key=lambda guess: guess.drawback)[:count]


def _guess(trip: Trip, place: float, near: float, laps: int) -> Guess | None:
    """From the pass of this place that is nearest that time. None if so many laps cannot meet the phase.

    With a share s of the first burn made, vis-viva gives the laps' size: 1/a = 2/r - |v + s Δv|²/μ. The share
    is interpolated so that the satellite and its slot reach the second burn's place together.
    """
    earth, target, mu = trip.flight.earth, trip.target, trip.flight.earth.mu
    parked_place, _, shift = crossing(trip.parking[INCLINATION], target[INCLINATION], place)
    parking = drift(trip.parking, near, earth)
    anomaly = parked_place - parking[PERIGEE]
    start = (
        near + wrap(mean_anomaly(anomaly, parking[E]) - parking[ANOMALY]) / rates(*parking[:RAAN], earth)[2]
    )
    delta_v, first, second = burns_at(place, *parking[[A, E, INCLINATION, PERIGEE]], target, mu)

    p = parking[A] * (1.0 - parking[E] ** 2)
    radius = p / (1.0 + parking[E] * math.cos(anomaly))
    velocity = math.sqrt(mu / p) * np.array([parking[E] * math.sin(anomaly), p / radius, 0.0])
    shares = np.linspace(0.0, 1.0, 65)  # of the first burn that is made before the laps
    speeds = np.linalg.norm(velocity + np.outer(shares, first), axis=1)
    sizes = 1.0 / (2.0 / radius - speeds**2 / mu)
    periods = TURN * np.sqrt(sizes**3 / mu)

    radial, across = (velocity + first)[0], math.hypot(*(velocity + first)[1:])
    e_cos, e_sin = radius * across**2 / mu - 1.0, radius * across * radial / mu
    e, leaving = math.hypot(e_cos, e_sin), math.atan2(e_sin, e_cos)
    turns = (mean_anomaly(leaving + math.pi, e) - mean_anomaly(leaving, e)) % TURN / TURN
    arrivals = start + laps * periods + turns * periods[-1]
    meeting = mean_anomaly(place + math.pi - target[PERIGEE], target[E])
    leads = (target[ANOMALY] + rates(*target[:RAAN], earth)[2] * arrivals - meeting) / TURN
    crossed = np.flatnonzero(np.floor(leads[1:]) != np.floor(leads[:-1]))
    if not len(crossed):
        return None
    k = crossed[np.argmin(np.abs(shares[crossed] - 0.5))]
    share = shares[k] + (np.floor(leads[k : k + 2].max()) - leads[k]) / (leads[k + 1] - leads[k]) * shares[1]

    lapping_e = parking[E] + share * (e - parking[E])
    node = drift(trip.parking, start, earth)[RAAN] + shift
    node += rates(sizes[k], lapping_e, parking[INCLINATION], earth)[0] * laps * periods[k]
    skew = wrap(drift(target, start + laps * periods[k], earth)[RAAN] - node)
    drawback = delta_v + _SKEW_SPEED * abs(skew) + _LOPSIDED * abs(2.0 * share - 1.0) ** 3
    # The second part is given in the frame that the first has turned.
    turned, rest = (
        math.atan2(share * first[2], velocity[1] + share * first[1]),
        (1.0 - share) * np.array(first),
    )
    rest[1:] = (
        np.array([[math.cos(turned), math.sin(turned)], [-math.sin(turned), math.cos(turned)]]) @ rest[1:]
    )
    return Guess(drawback, np.array([share * np.array(first), rest, second]), start, laps, turns)
