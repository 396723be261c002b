"""Which flights of the vehicles a manifest weighs, and into which planes."""

import math
from dataclasses import replace

import numpy as np

from piggynav.deployment.offer import Offer
from piggynav.deployment.options import LaunchOption, Parking, parking_table
from piggynav.deployment.reach import raan_window
from piggynav.mission.launch import Launch
from piggynav.orbits.elements import ANOMALY, INCLINATION, RAAN, TURN, A, wrap

FEW_PLANES = 8  # up to which every choice is weighed
_AIMS_A_WINDOW = 5  # with more planes, the nodes that are weighed within the width of one window


def packed_cost(elements: np.ndarray, offer: Offer) -> float:
    """What the launches cost in the search's quick packing, which a manifest can match; inf if it fails."""
    low = offer.least_launch_cost(len(elements))
    high = offer.bought(len(elements)) * max(x.price for x in (*offer.launches, *offer.first_flights(0.0)))
    if not (low <= high and offer.violations(elements[None], high)[0] == 0.0):
        return math.inf
    if offer.violations(elements[None], low)[0] == 0.0:
        return low
    for _ in range(19):
        middle = 0.5 * (low + high)
        low, high = (low, middle) if offer.violations(elements[None], middle)[0] == 0.0 else (middle, high)
    return high


def flights_within(cost: float, satellites: int, offer: Offer) -> list[LaunchOption]:
    """Of each vehicle, as many dates as launches of this cost in all could use."""
    kept: list[LaunchOption] = []
    dates: list[LaunchOption] = []
    for option in offer.vehicle_flights:
        dates = [*dates, option] if option.follows else [option]
        others = offer.least_launch_cost(max(0, satellites - len(dates) * option.launch.seats))
        if len(dates) * option.launch.price + others <= cost + 1e-9:
            kept += [each for each in dates if each not in kept]
    return kept


def aimed_launches(
    option: LaunchOption, elements: np.ndarray, offer: Offer, thinned: bool
) -> list[tuple[Launch, Parking]]:
    """For each plane, launches whose window starts there, moved back to centre the planes that it holds.

    Each has an id of its own, which no piggyback can have.
    """
    choices: list[tuple[Launch, Parking]] = []
    seen = set()
    for plane in np.unique(elements[:, :ANOMALY], axis=0):
        radius, inclination, raan = plane[[A, INCLINATION, RAAN]]
        (parking,) = parking_table([option.aimed(inclination)], offer.flight)
        middle, half = raan_window(parking, plane, offer.fuel)
        if half < 0.0:
            continue
        same_orbit = (elements[:, :RAAN] == plane[:RAAN]).all(axis=1)
        apart = (elements[same_orbit, RAAN] - raan) % TURN
        apart = apart[apart <= 2.0 * half]
        shift = wrap(raan + 0.5 * apart.max() - middle)
        key: tuple[float, ...] = (inclination, round(shift, 6))
        if half >= math.pi:  # one node will do
            key = (inclination, radius, 0.0)
        elif thinned:
            key = (inclination, radius, raan % TURN // (2.0 * half / _AIMS_A_WINDOW + 1e-9))
        if key not in seen:
            seen.add(key)
            parking.raan += shift
            launch = option.aimed(inclination, shift)
            for copy in range(min(option.most, math.ceil(offer.bought(len(apart)) / parking.seats))):
                name = f"\0{launch.name} {launch.epoch} {inclination} {shift} {copy}"
                choices.append((replace(launch, id=name), parking))
    return choices
