"""Flies a low-thrust route in Cartesian J2, and trims it by Newton's method until it ends in the slot.

The dates are held, so that all is smooth. Five unknowns meet the size, shape and plane. The sixth meets the
phase: with one spiral it moves a little thrust from the start to the end, and with two it is the size of
the drift orbit.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from piggynav.deployment.options import Allowance, Fuel, parking_table
from piggynav.deployment.planners.shooting import END_GOALS, GOAL, ORBIT_GOAL, PHASE, Newton, flown, miss
from piggynav.deployment.planners.spiral_route import Route, drift_rates, routes
from piggynav.deployment.planners.steering import CLIMB, TILT, TURN_NODE, steer
from piggynav.deployment.planners.trip import Trip
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.elements import INCLINATION, TURN, A, E, to_elements
from piggynav.orbits.secular import rates
from piggynav.orbits.shadow import beta_angle, shadow_share
from piggynav.orbits.time import DAY
from piggynav.settings.methods import NewtonSettings

ALLOWANCE = Allowance(drifts=True)
_FEWEST_PARTS = 4  # of a spiral
_RETIMINGS = 6


def plan(trip: Trip, settings: NewtonSettings) -> Iterator[Transfer]:
    """The best route as flown; and the next, if that one fails or is over the fuel."""
    (parking,), fuel = parking_table([trip.launch], trip.flight), Fuel.of(trip.flight, ALLOWANCE)
    for route in routes(parking, trip.target, fuel):
        if route.delta_v < 2.0 * fuel.on_board and (transfer := _flown(trip, route, fuel, settings)):
            yield transfer
            if trip.affords(transfer):
                return


def _flown(trip: Trip, route: Route, fuel: Fuel, settings: NewtonSettings) -> Transfer | None:
    parked = drift_rates((trip.parking[A], trip.parking[INCLINATION]), trip.parking[E], fuel)[1]
    lapping = parked - drift_rates((trip.target[A], trip.target[INCLINATION]), trip.target[E], fuel)[1]
    unknowns = np.zeros(6)
    for retiming in range(_RETIMINGS):
        spirals = _Spirals(trip, route)
        newton = Newton(spirals.miss, settings.steps)
        unknowns = newton.solved(unknowns, PHASE, ORBIT_GOAL)
        if not np.isfinite(unknowns).all():
            return None
        if not route.second and retiming < _RETIMINGS - 1:
            # By whole revolutions, so that it leaves from the same place in its orbit.
            wanted = -newton.miss(unknowns)[PHASE] / spirals.speed / lapping
            room = np.array([trip.earliest - route.start, -route.start - route.first]) * parked / TURN
            turns = np.clip(round(wanted * parked / TURN), np.ceil(room[0]), np.floor(room[1]))
            if turns and abs(wanted) * parked > 0.6 * TURN:
                route = route._replace(start=route.start + turns * TURN / parked)
                continue
        unknowns = newton.solved(unknowns, PHASE + 1, GOAL)
        if not np.isfinite(unknowns).all():
            return None
        transfer, lowest = spirals.fly(unknowns, watch=True)
        assert transfer.thrusting is not None
        throttles = transfer.thrusting.force / _most_thrust(transfer, trip.flight)
        if throttles.max() <= 1.0:
            flyable = throttles.min() >= 0.0 and (np.diff(transfer.epochs) > 0.0).all()
            arrives = trip.arrives(transfer.epochs, transfer.states[-1], lowest, END_GOALS)
            return transfer if flyable and arrives else None
        needed = [part.max() for part in np.split(throttles, [len(spirals.epochs[0]) - 1])]
        route, unknowns[PHASE] = _slower(route, np.maximum(1.0, 1.005 * np.array(needed)), trip), 0.0
    return None


def _most_thrust(transfer: Transfer, flight: Flight) -> np.ndarray | float:
    """As a mean over the orbit at each node."""
    if not flight.spacecraft.needs_sunlight:
        return flight.spacecraft.thrust
    a, _, inclination, raan, *_ = np.transpose([to_elements(x, flight.earth.mu) for x in transfer.states])
    shadow = shadow_share(a, beta_angle(inclination, raan, transfer.epochs), flight.earth)
    return flight.spacecraft.thrust * (1.0 - shadow)


def _slower(route: Route, stretch: np.ndarray, trip: Trip) -> Route:
    """The same route, with more time for each spiral."""
    first, second = stretch * (route.first, route.second)
    if route.second:
        return route._replace(
            first=first, second=second, coast=route.coast - first - second + route.first + route.second
        )
    start = np.clip(route.start - 0.5 * (first - route.first), trip.earliest + 1.0, -first - 1.0)
    return route._replace(start=start, first=first)


class _Spirals:
    """A route with its dates fixed, to be flown for any value of the six unknowns."""

    def __init__(self, trip: Trip, route: Route) -> None:
        self.trip, self.route, earth = trip, route, trip.flight.earth
        self.speed = math.sqrt(earth.mu / trip.target[A])
        times = route.start + np.cumsum([0.0, route.first, route.coast, route.second])
        # The nodes of the first spiral, of the coast and of the second.
        self.epochs = [
            np.linspace(
                trip.epoch(start), trip.epoch(end), max(_FEWEST_PARTS, math.ceil(abs(end - start) / DAY)) + 1
            )
            for start, end in pairwise(times[: 4 if route.second else 2])
        ]
        orbits = [
            trip.parking[[A, INCLINATION]],
            np.array([route.radius, route.inclination]),
            trip.target[[A, INCLINATION]],
        ]
        self.changes, self.perigees = np.zeros((2, 5)), []
        for changes, epochs, (start, end) in zip(
            self.changes, self.epochs[::2], pairwise(orbits), strict=False
        ):
            leaving, arriving = math.sqrt(earth.mu / start[0]), math.sqrt(earth.mu / end[0])
            speed = math.sqrt(leaving * arriving)
            changes[[CLIMB, TILT]] = leaving - arriving, speed * (end[1] - start[1])
            changes[TURN_NODE] = speed * math.sin(end[1]) * route.turn
            first, last = (rates(a, 0.0, inclination, earth)[1] for a, inclination in (start, end))
            turning = np.linspace(first, last, len(epochs) - 1)
            self.perigees.append(np.cumsum(turning * np.diff(epochs) * DAY))

    def fly(self, unknowns: np.ndarray, watch: bool = False) -> tuple[Transfer, float]:
        """The flight and its least radius."""
        epochs = np.concatenate([self.epochs[0][:1], *(each[1:] for each in self.epochs)])
        return flown(self.trip, epochs, *self._thrust(unknowns), watch)

    def _thrust(self, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The force and the steering at each node.

        By the rocket equation, a spiral of t seconds has a mean force of m c (1 - exp(-Δv/c))/t, where m is
        the mass at its start and c the exhaust speed.
        """
        changes, craft, ramp = self.changes.copy(), self.trip.flight.spacecraft, 0.0
        if self.route.second:
            main, trim = changes if self.route.main_first else changes[::-1]
            drift_orbit = np.array([unknowns[PHASE], 0.0, 0.0, unknowns[TURN_NODE], 0.0])
            main[:TURN_NODE] += unknowns[:TURN_NODE]
            main -= drift_orbit
            trim += drift_orbit
        else:
            changes[0] += unknowns[:PHASE]
            ramp = unknowns[PHASE] / np.linalg.norm(self.changes[0])
        if not (self.trip.launch.elements[INCLINATION] or self.trip.target[INCLINATION]):
            changes[:, TILT:] = 0.0  # in the equator, the least tilt would move the node that it steers by
        forces, steerings, mass = [], [], craft.wet_mass
        for leg, epochs in enumerate(self.epochs):
            parts = len(epochs) - 1
            delta_v, steering = (
                (0.0, np.zeros((parts, 3, 3)))
                if leg == 1
                else steer(changes[leg // 2], self.perigees[leg // 2])
            )
            burnt = -mass * math.expm1(-delta_v / craft.exhaust_speed)
            mean = 1e3 * burnt * craft.exhaust_speed / ((epochs[-1] - epochs[0]) * DAY)
            forces.append(mean * (1.0 + ramp * np.linspace(-1.0, 1.0, parts)))
            steerings.append(steering)
            mass -= burnt
        return np.concatenate([*forces, [0.0]]), np.concatenate([*steerings, np.zeros((1, 3, 3))])

    def miss(self, unknowns: np.ndarray) -> np.ndarray:
        if not np.abs(unknowns).max() < self.trip.flight.spacecraft.delta_v:
            return np.full(6, np.nan)
        return miss(self.trip, self.fly(unknowns)[0])
