"""Climbs on a chemical engine of low thrust, in two short burns on each of many successive orbits.

The burns come in two groups. Between them the satellite laps its slot on a middle orbit, whose size sets the
phase. An orbit's two burns lie at the ends of a line through the Earth, and two such lines take turns. What
the two ends share raises the orbit. What they do oppositely changes its shape and turns its plane, and two
lines can do that in any direction. Newton's method then trims the six sums in Cartesian flight.

Near a circle, Gauss's equations give these for a burn at the argument of latitude u: the circular speed falls
by the Δv along the track; v Δ(e cos ω, e sin ω) is twice that times (cos u, sin u); and v (Δi, sin i ΔΩ) is
the Δv across the track times (cos u, sin u).
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from piggynav.deployment.options import Allowance
from piggynav.deployment.planners.shooting import END_GOALS, GOAL, ORBIT_GOAL, PHASE, Newton, flown, miss
from piggynav.deployment.planners.trip import Trip
from piggynav.mission.rules import LONGEST_BURN
from piggynav.mission.transfer import Transfer
from piggynav.orbits.elements import INCLINATION, PERIGEE, RAAN, TURN, A, E, period
from piggynav.orbits.secular import drift, rates, second_order_node_rate
from piggynav.orbits.time import DAY
from piggynav.settings.methods import NewtonSettings

ALLOWANCE = Allowance(overhead=0.002, turning=1.04, drifts=True)

_LAPS = np.array([0, 6, 20, 60, 170, 500])  # between the groups; a small climb gains phase slowly
_LAP_PRICE = 2e-5  # km/s: what a shorter flight is worth
_PASSES = 41  # revolutions that are looked at, about the one in which the planes line up
_FULLNESS = 0.88  # of the longest burn that is allowed, which leaves room for trimming
_SHORTEST = 1.0  # s of a burn. A smaller Δv is given in pulses
_FLOOR_MARGIN = 15.0  # km over the least altitude, for J2 swings the radius
_ATTEMPTS, _NEAR_ENOUGH = 5, 1.02
# The pairs of lines that are weighed, by their arguments of latitude.
_LINES = np.array(
    [(u - half, u + half) for u in np.arange(36) * math.pi / 36 for half in (0.15, 0.3, 0.5, 0.78)]
)


class _Climb(NamedTuple):
    """A first guess. Each change is a speed, in km/s."""

    middle: float  # s before the end of construction, of the first group
    laps: int
    falls: np.ndarray  # [group], of the circular speed
    lines: np.ndarray  # [line]
    shapes: np.ndarray  # [line]: the Δv along the track that its two ends give oppositely
    tilts: np.ndarray  # [line]: and that across the track
    shares: np.ndarray  # [line]: of the climb

    @classmethod
    def of(cls, middle: float, laps: int, falls: np.ndarray, shape: np.ndarray, tilt: np.ndarray) -> "_Climb":
        """On the pair of lines that gives these two vectors for the least Δv."""
        directions = np.stack([np.cos(_LINES), np.sin(_LINES)], axis=1)  # [pair, axis, line]
        shapes, tilts = (np.linalg.solve(directions, each[:, None])[..., 0] for each in (shape, tilt))
        climbing, loads = np.abs(falls).sum() + 1e-9, np.hypot(shapes, tilts) + 1e-4
        total = loads.sum(axis=1, keepdims=True)
        shares = 0.5 + (loads / total - 0.5) * np.minimum(1.0, 2.0 * total / climbing)
        costs = sum(np.hypot(shares * climbing + sign * shapes, tilts).sum(axis=1) for sign in (-1, 1)) / 2
        # Lines that are even and far apart are quicker, and leave more room for trimming.
        pair = np.argmin(costs * (1.0 + 0.02 * shares.max(axis=1)) - 2e-3 * np.ptp(_LINES, axis=1))
        return cls(middle, laps, falls, _LINES[pair], shapes[pair], tilts[pair], shares[pair])

    def vector(self, by_line: np.ndarray) -> np.ndarray:
        return np.array([np.cos(self.lines), np.sin(self.lines)]) @ by_line

    @property
    def least_delta_v(self) -> float:
        """Were the tilt to add to the climb in quadrature."""
        return math.hypot(np.abs(self.falls).sum(), *self.vector(self.tilts))


def plan(trip: Trip, settings: NewtonSettings) -> Iterator[Transfer]:
    """At most one. Trimming may make a burn too long, or waste fuel. The burns are then laid out again."""
    if trip.target[E] or not (climb := _guess(trip)):
        return
    found = []
    for _ in range(_ATTEMPTS):
        burns = _Burns(trip, climb)
        newton = Newton(burns.miss, settings.steps)
        unknowns = newton.solved(newton.solved(np.zeros(6), PHASE, ORBIT_GOAL), PHASE + 1, GOAL)
        if not np.isfinite(unknowns).all():
            break
        climb = burns.trimmed(unknowns)
        if burns.fullness(unknowns) <= 0.99:
            transfer, lowest = flown(trip, *burns.schedule(unknowns), watch=True)
            if trip.arrives(transfer.epochs, transfer.states[-1], lowest, END_GOALS):
                found.append(transfer)
                if transfer.delta_v < _NEAR_ENOUGH * climb.least_delta_v:
                    break
    yield from sorted(found, key=lambda each: each.delta_v)[:1]


def _longest_delta_v(trip: Trip) -> float:
    """Of one burn."""
    craft, radius = trip.flight.spacecraft, min(trip.parking[A], trip.target[A])
    return 1e-3 * craft.burn_thrust / craft.wet_mass * LONGEST_BURN * period(radius, trip.flight.earth.mu)


def _circle_rates(
    speed: np.ndarray, inclination: np.ndarray | float, trip: Trip
) -> tuple[np.ndarray, np.ndarray]:
    """Of the RAAN and of the argument of latitude, on circles of these speeds."""
    earth = trip.flight.earth
    motion, cosine = speed**3 / earth.mu, np.cos(inclination)
    oblate = 1.5 * earth.j2 * (earth.radius * speed**2 / earth.mu) ** 2 * motion
    return -oblate * cosine, motion + oblate * (4.0 * cosine**2 - 1.0)


def _guess(trip: Trip) -> _Climb | None:
    """Each group is taken as one impulse at its middle, and the cheapest of many dates and laps is chosen."""
    earth, parking, target = trip.flight.earth, trip.parking, trip.target
    low, high = (math.sqrt(earth.mu / orbit[A]) for orbit in (parking, target))
    speed, fall, tilt = 0.5 * (low + high), low - high, target[INCLINATION] - parking[INCLINATION]
    parked, slot = (rates(*orbit[:RAAN], earth) for orbit in (parking, target))
    turn = period(earth.mu / speed**2, earth.mu)
    halfway = parking[INCLINATION] + 0.5 * tilt
    stray = second_order_node_rate(earth.mu / speed**2, halfway, earth)

    def orbits(delta_v: np.ndarray) -> np.ndarray:
        return np.maximum(4.0, 0.55 * delta_v / (_FULLNESS * _longest_delta_v(trip)))

    def gaps(first: np.ndarray, between: np.ndarray, raised: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """By which the satellite leads its slot, in RAAN and in phase."""
        node, latitude = _circle_rates(low - raised, halfway, trip)
        raan = (
            parking[RAAN]
            + parked[0] * first
            + (node + 2.0 * stray) * between
            - target[RAAN]
            - slot[0] * (first + between)
        )
        phase = parking[PERIGEE:].sum() + sum(parked[1:]) * first + latitude * between
        phase -= target[PERIGEE:].sum() + sum(slot[1:]) * (first + between)
        return _wrapped(raan), phase + math.cos(halfway) * _wrapped(raan)

    found, needed = [], np.array(math.hypot(fall, speed * tilt))
    for laps in _LAPS:
        size = needed
        for _ in range(2):  # the burns take longer where the node must be turned
            count = float(orbits(size))
            between = np.array((0.5 * count + laps) * turn)
            early, late = trip.earliest + (0.4 * count + 3.0) * turn, -between - (0.4 * count + 3.0) * turn
            if early >= late:
                break
            dates = np.linspace(early, late, int((late - early) / turn) + 2)
            nearest = np.argmin(np.abs(gaps(dates, between, np.array(0.5 * fall))[0]))
            dates = dates[max(0, nearest - _PASSES // 2) : nearest + _PASSES // 2 + 1]
            raised = np.full(len(dates), 0.5 * fall)
            for _ in range(4):
                raised += _wrapped(gaps(dates, between, raised)[1]) * speed * turn / (3.0 * TURN * between)
            turning = -speed * math.sin(halfway) * gaps(dates, between, raised)[0]
            costs = np.sqrt((np.abs(raised) + np.abs(fall - raised)) ** 2 + turning**2 + (speed * tilt) ** 2)
            floor = earth.radius + trip.flight.spacecraft.min_altitude + _FLOOR_MARGIN
            barred = (raised < 0.0) & (earth.mu / (low - raised) ** 2 < floor)
            best = np.argmin(costs + barred + 5e-3 * np.abs(raised - 0.5 * fall))
            size = costs[best]
        else:
            found.append(
                (size + barred[best] + laps * _LAP_PRICE, dates[best], int(laps), raised[best], turning[best])
            )
    if not found:
        return None
    _, date, laps, raised, turning = min(found)

    # The perigee turns while it waits, and the lines do not.
    perigee = drift(parking, date + 0.5 * (float(orbits(needed)) / 2.0 + laps) * turn, earth)[PERIGEE]
    shape = -0.5 * speed * parking[E] * np.array([math.cos(perigee), math.sin(perigee)])
    return _Climb.of(date, laps, np.array([raised, fall - raised]), shape, np.array([speed * tilt, turning]))


def _wrapped(angle: np.ndarray) -> np.ndarray:
    return (angle + math.pi) % TURN - math.pi


class _Burns:
    """A climb with its number of burns fixed, to be flown for any value of the six unknowns. They add to the
    fall in speed, to each line's shape and tilt, and to the first group's share of that fall."""

    def __init__(self, trip: Trip, climb: _Climb) -> None:
        self.trip, self.climb = trip, climb
        sizes = np.abs(climb.falls) + 1e-3 + 0.05 * np.hypot(climb.shapes, climb.tilts).sum()
        self.weights = sizes / sizes.sum()  # of each group, in the shape and the tilt
        along = np.outer(np.abs(climb.falls), climb.shares) + np.outer(self.weights, np.abs(climb.shapes))
        largest = 0.5 * np.hypot(along, np.outer(self.weights, climb.tilts)).max(axis=1)
        self.rounds = np.ceil(largest / (_FULLNESS * _longest_delta_v(trip))).astype(int).clip(1)
        # A round is two orbits, one for each line.
        self.group = np.repeat([0, 1], 4 * self.rounds)
        place = np.arange(len(self.group))
        self.line, self.end = place // 2 % 2, 1.0 - 2.0 * (place % 2)
        self.latitudes = climb.lines[self.line] + math.pi * place + TURN * climb.laps * self.group

        earth, parking = trip.flight.earth, trip.parking
        rate = sum(rates(*parking[:RAAN], earth)[1:])
        start = climb.middle - self.rounds[0] * TURN / rate
        ahead = _wrapped(self.latitudes[0] - drift(parking, start, earth)[PERIGEE:].sum())
        self.start = start + ahead / rate

    def _falls(self, unknowns: np.ndarray) -> np.ndarray:
        return self.climb.falls + self.weights * unknowns[0] + np.array([1.0, -1.0]) * unknowns[PHASE]

    def trimmed(self, unknowns: np.ndarray) -> _Climb:
        """A better guess, from what these unknowns have added."""
        climb = self.climb
        shape, tilt = climb.vector(climb.shapes + unknowns[1:3]), climb.vector(climb.tilts + unknowns[3:5])
        return _Climb.of(climb.middle, climb.laps, self._falls(unknowns), shape, tilt)

    def _pushes(self, unknowns: np.ndarray) -> np.ndarray:
        """The Δv [burn, (along, across)]."""
        climb, group, line = self.climb, self.group, self.line
        falls = self._falls(unknowns)
        opposed = self.end * self.weights[group]
        along = falls[group] * climb.shares[line] + opposed * (climb.shapes + unknowns[1:3])[line]
        across = opposed * (climb.tilts + unknowns[3:5])[line]
        return np.column_stack([along, across]) / (2.0 * self.rounds[group, None])

    def fullness(self, unknowns: np.ndarray) -> float:
        """The longest burn, as a share of what is allowed."""
        epochs, force, _ = self.schedule(unknowns)
        speeds = math.sqrt(self.trip.flight.earth.mu / self.trip.parking[A]) - np.cumsum(
            self._pushes(unknowns)[:, 0]
        )
        shortest = (
            TURN
            * self.trip.flight.earth.mu
            / max(speeds.max(), speeds[0] + self._pushes(unknowns)[0, 0]) ** 3
        )
        return float(np.diff(epochs)[force[:-1] > 0.0].max() * DAY / (LONGEST_BURN * shortest))

    def schedule(self, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The epoch, force and steering of each node. Each burn is centred on its argument of latitude."""
        craft, parking, pushes = self.trip.flight.spacecraft, self.trip.parking, self._pushes(unknowns)
        speeds = math.sqrt(self.trip.flight.earth.mu / parking[A]) - np.cumsum(pushes[:-1, 0])
        tilts = parking[INCLINATION] + np.cumsum(pushes[:, 1] * np.cos(self.latitudes))[:-1] / speeds
        coasts = np.diff(self.latitudes) / _circle_rates(speeds, tilts, self.trip)[1]
        middles = self.start + np.append(0.0, np.cumsum(coasts))
        masses = craft.wet_mass * np.exp(
            -np.append(0.0, np.cumsum(np.hypot(*pushes.T))) / craft.exhaust_speed
        )
        impulses = -1e3 * np.diff(masses) * craft.exhaust_speed  # N s
        halves = 0.5 * np.hypot(impulses / craft.burn_thrust, _SHORTEST)
        epochs = self.trip.flight.end + np.column_stack([middles - halves, middles + halves]).ravel() / DAY
        force, steering = np.zeros(len(epochs)), np.zeros((len(epochs), 3, 3))
        force[::2] = impulses / (np.diff(epochs)[::2] * DAY)  # of the epochs as they are rounded
        steering[::2, 1:, 0] = pushes / np.hypot(*pushes.T)[:, None]

        # Nodes are at most a day apart.
        at, days = (
            8 * self.rounds[0],
            math.ceil(1.2 * self.climb.laps * period(self.trip.target[A], self.trip.flight.earth.mu) / DAY),
        )
        between = np.linspace(epochs[at - 1], epochs[at], days + 2)[1:-1]
        return (
            np.insert(epochs, at, between),
            np.insert(force, at, np.zeros(days)),
            np.insert(steering, [at] * days, 0.0, axis=0),
        )

    def miss(self, unknowns: np.ndarray) -> np.ndarray:
        if not np.abs(unknowns).max() < self.trip.flight.spacecraft.delta_v:
            return np.full(6, np.nan)
        return miss(self.trip, flown(self.trip, *self.schedule(unknowns))[0])
