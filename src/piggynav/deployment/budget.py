"""Each satellite's Δv budget: what is set aside before it flies, and what a flown transfer comes to.

A satellite is taken to hold its altitude against drag, so its flight stays under J2 alone and drag costs
only fuel. Its mass is taken as wet while it is parked, and as dry once it is in its slot.
"""

from typing import NamedTuple

import numpy as np

from piggynav.compiled import inlined
from piggynav.mission.budget import Budget
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.disposal import disposal
from piggynav.orbits.drag import circular_drag, mean_drag
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import A, E, to_elements
from piggynav.orbits.time import DAY


class Upkeep(NamedTuple):
    """The mission's demands on the fuel, as compiled code takes them."""

    fixed: float  # km/s of margin and station-keeping
    area_to_mass: float  # m²/kg, dry
    life: float  # s
    disposal_radius: float  # km; 0 for no disposal
    electric: bool

    @classmethod
    def of(cls, flight: Flight) -> "Upkeep":
        mission, craft = flight.mission, flight.spacecraft
        fixed = mission.margin * craft.delta_v + mission.station_keeping
        lowest = 0.0 if mission.disposal_altitude is None else flight.earth.radius + mission.disposal_altitude
        return cls(fixed, craft.drag_area / craft.dry_mass, mission.life, lowest, craft.thrust > 0.0)


def parked_drag(launch: Launch, flight: Flight) -> float:
    """In km/s for each second."""
    craft = flight.spacecraft
    return mean_drag(launch.elements[A], launch.elements[E], craft.drag_area / craft.wet_mass, flight.earth)


@inlined
def set_aside(parked: float, seconds: float, a: float, e: float, upkeep: Upkeep, earth: Earth) -> float:
    """The Δv that a transfer to this orbit cannot have, `seconds` before service, on a ride with this drag.

    The satellite may wait low or high, so the whole wait is charged at the dearer of the two.
    """
    total = upkeep.fixed
    if upkeep.area_to_mass:
        in_slot = (
            mean_drag(a, e, upkeep.area_to_mass, earth) if e else circular_drag(a, upkeep.area_to_mass, earth)
        )
        total += max(parked, in_slot) * seconds + in_slot * upkeep.life
    if upkeep.disposal_radius:
        total += disposal(a, e, upkeep.disposal_radius, upkeep.electric, earth.mu)
    return total


def flown_budget(launch: Launch, transfer: Transfer, target: np.ndarray, flight: Flight) -> Budget:
    """The budget of a satellite that flies this transfer to these mean elements."""
    craft, earth = flight.spacecraft, flight.earth
    coasts = zip(transfer.states_after(), transfer.masses, np.diff(transfer.epochs) * DAY, strict=False)
    on_the_way = 0.0
    for state, mass, seconds in coasts if craft.drag_area else ():
        a, e = to_elements(state, earth.mu)[[A, E]]
        on_the_way += mean_drag(a, e, craft.drag_area / mass, earth) * seconds
    return _budget(launch, transfer.delta_v, on_the_way, transfer.epochs[[0, -1]], target, flight)


def budget_before_transfer(launch: Launch, radius: float, flight: Flight) -> Budget:
    """For a message: all but the transfer, for a satellite that stays parked until service."""
    return _budget(launch, 0.0, 0.0, np.full(2, flight.end), np.array([radius, 0.0]), flight)


def _budget(
    launch: Launch, delta_v: float, on_the_way: float, epochs: np.ndarray, target: np.ndarray, flight: Flight
) -> Budget:
    upkeep, mission, (departure, injection) = Upkeep.of(flight), flight.mission, epochs
    in_slot = mean_drag(target[A], target[E], upkeep.area_to_mass, flight.earth)
    parked = parked_drag(launch, flight) * (departure - launch.first_departure(flight)) * DAY
    coming_down = upkeep.disposal_radius and disposal(
        target[A], target[E], upkeep.disposal_radius, upkeep.electric, flight.earth.mu
    )
    return Budget(
        transfer=delta_v,
        drag_before_service=parked + on_the_way + in_slot * (flight.end - injection) * DAY,
        drag_in_service=in_slot * mission.life,
        station_keeping=mission.station_keeping,
        disposal=coming_down,
        margin=mission.margin * flight.spacecraft.delta_v,
    )
