"""What staying in orbit, and coming down, ask of the fuel."""

from typing import NamedTuple

from piggynav.compiled import inlined
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.orbits.disposal import disposal
from piggynav.orbits.drag import circular_drag, mean_drag
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import A, E


class Upkeep(NamedTuple):
    """The mission's demands on the fuel, as compiled code takes them."""

    margin: float  # km/s
    station_keeping: float  # km/s for each second in the slot
    area_to_mass: float  # m²/kg, dry
    life: float  # s
    disposal_radius: float  # km; 0 for no disposal
    electric: bool
    disposal_factor: float
    checkout: float  # s

    @classmethod
    def of(cls, flight: Flight) -> "Upkeep":
        mission, craft = flight.mission, flight.spacecraft
        lowest = 0.0 if mission.disposal_altitude is None else flight.earth.radius + mission.disposal_altitude
        return cls(
            margin=mission.margin * craft.delta_v,
            station_keeping=mission.station_keeping,
            area_to_mass=craft.drag_area / craft.dry_mass,
            life=mission.life,
            disposal_radius=lowest,
            electric=craft.thrust > 0.0,
            disposal_factor=craft.disposal_factor,
            checkout=craft.checkout,
        )


def parked_drag(launch: Launch, flight: Flight) -> float:
    """In km/s for each second."""
    craft = flight.spacecraft
    return mean_drag(launch.elements[A], launch.elements[E], craft.drag_area / craft.wet_mass, flight.earth)


@inlined
def slot_drag(a: float, e: float, upkeep: Upkeep, earth: Earth) -> float:
    """Likewise."""
    if not upkeep.area_to_mass:
        return 0.0
    return mean_drag(a, e, upkeep.area_to_mass, earth) if e else circular_drag(a, upkeep.area_to_mass, earth)


@inlined
def coming_down(a: float, e: float, upkeep: Upkeep, earth: Earth) -> float:
    """The Δv of disposal."""
    if not upkeep.disposal_radius:
        return 0.0
    return upkeep.disposal_factor * disposal(a, e, upkeep.disposal_radius, upkeep.electric, earth.mu)
