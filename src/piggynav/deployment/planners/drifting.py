"""Flies a chemical engine to a drift orbit, lets it coast there, and flies it on to its slot."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from piggynav.deployment.options import Fuel, parking_table
from piggynav.deployment.planners.drift_orbit import LEG, drift_orbit
from piggynav.deployment.planners.trip import Trip
from piggynav.mission.launch import Launch
from piggynav.mission.transfer import Thrusting, Transfer
from piggynav.orbits.cartesian import fly
from piggynav.orbits.short_period import mean_elements
from piggynav.orbits.time import DAY


def by_a_drift_orbit(trip: Trip, fuel: Fuel, climb: Callable[[Trip], Transfer | None]) -> Transfer | None:
    """`climb` plans each of the two legs as a trip of its own."""
    (parking,), flight = parking_table([trip.launch], trip.flight), trip.flight
    orbit, days = drift_orbit(parking, trip.target, fuel), (LEG + fuel.burning) / DAY
    if not orbit.delta_v < fuel.on_board:
        return None
    stop = np.array([orbit.radius, 0.0, orbit.inclination, orbit.raan, 0.0, orbit.latitude])
    if not (up := climb(Trip(trip.launch, stop, flight).by(trip.launch.first_departure(flight) + days))):
        return None

    epochs = np.append(np.arange(up.epochs[-1], flight.end, 1.0 - 1e-9), flight.end)
    states = [up.states_after()[-1]]
    for seconds in np.diff(epochs) * DAY:
        states.append(fly(states[-1], seconds, flight.earth, False)[0])
    first = max(0, int(np.searchsorted(epochs, flight.end - days)))
    drifting = Launch("", epochs[first], mean_elements(states[first], flight.earth), 1, 0.0)
    craft = replace(flight.spacecraft, fuel=up.masses[-1] - flight.spacecraft.dry_mass, checkout=0.0)
    onward = climb(Trip(drifting, trip.target, replace(flight, spacecraft=craft), (epochs, np.array(states))))
    if not onward:
        return None
    waiting = (epochs > up.epochs[-1]) & (epochs < onward.epochs[0])
    return _joined(up, epochs[waiting], np.array(states)[waiting], onward)


def _joined(up: Transfer, epochs: np.ndarray, states: np.ndarray, onward: Transfer) -> Transfer:
    def around(first: np.ndarray, last: np.ndarray, value: np.ndarray | float = 0.0) -> np.ndarray:
        return np.concatenate([first, np.broadcast_to(value, (len(epochs), *first.shape[1:])), last])

    thrusting = None
    if up.thrusting and onward.thrusting:
        thrusting = Thrusting(*map(around, up.thrusting, onward.thrusting))
    return Transfer(
        around(up.epochs, onward.epochs, epochs),
        around(up.states, onward.states, states),
        around(up.burns, onward.burns),
        around(up.masses, onward.masses, up.masses[-1]),
        thrusting,
    )
