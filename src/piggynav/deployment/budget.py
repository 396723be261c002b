"""Each satellite's Δv budget: what is set aside before it flies, and what a flown transfer comes to.

A satellite is taken to hold its altitude against drag, so its flight stays under J2 alone and drag costs
only fuel. Its mass is taken as wet while it is parked, and as dry once it is in its slot.
"""

import numpy as np

from piggynav.compiled import inlined
from piggynav.fleet.upkeep import Upkeep, coming_down, parked_drag, slot_drag
from piggynav.mission.budget import Budget
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Satellite
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.drag import mean_drag
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import A, E, to_elements
from piggynav.orbits.time import DAY


@inlined
def set_aside(parked: float, seconds: float, a: float, e: float, upkeep: Upkeep, earth: Earth) -> float:
    """The Δv that a transfer to this orbit cannot have, if it may leave `seconds` before service.

    The satellite may wait low or high, so the whole wait is charged at the dearer of the two.
    """
    in_slot = slot_drag(a, e, upkeep, earth) + upkeep.station_keeping
    holding = parked * upkeep.checkout + max(parked, in_slot) * seconds + in_slot * upkeep.life
    return upkeep.margin + holding + coming_down(a, e, upkeep, earth)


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
    upkeep, (departure, injection) = Upkeep.of(flight), epochs
    in_slot = slot_drag(target[A], target[E], upkeep, flight.earth)
    parked = parked_drag(launch, flight) * (departure - launch.on_orbit(flight)) * DAY
    waiting = -flight.from_service(injection)
    return Budget(
        transfer=delta_v,
        drag_before_service=parked + on_the_way + in_slot * waiting,
        drag_in_service=in_slot * upkeep.life,
        station_keeping=upkeep.station_keeping * (waiting + upkeep.life),
        disposal=coming_down(target[A], target[E], upkeep, flight.earth),
        margin=upkeep.margin,
    )


def fuel_on_arrival(satellite: Satellite, flight: Flight) -> float:
    """In kg, after the transfer and the drag until then."""
    assert satellite.budget
    craft, slot = flight.spacecraft, satellite.slot
    in_slot = slot_drag(slot[A], slot[E], Upkeep.of(flight), flight.earth)
    drag = satellite.budget.drag_before_service + in_slot * flight.from_service(satellite.arrival)
    return craft.fuel_after(satellite.budget.transfer + drag)
