"""A ride to orbit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from piggynav.mission.rules import Flight, Vehicle
from piggynav.orbits.time import DAY, mean_sun, to_iso

_MOST_NAMED = 8  # rides in a sentence
# The words by which each cause of `Launch.unusable_because` is known, and what is said of several such rides.
_CAUSES = {
    "before construction": "launched before construction starts",
    "after construction": "launched after construction ends",
    "checkout": "launched too late for spacecraft.checkout_days",
    "design_life": "launched too early for spacecraft.design_life_years",
    "perigee": "a perigee under spacecraft.min_altitude_km",
    "no price": "no price, and costs.piggyback is not set",
}


@dataclass(frozen=True, eq=False)
class Launch:
    """Satellites follow the parking orbit's mean elements until they leave, never before `epoch`."""

    id: str
    epoch: float  # MJD2000 of the launch, and of the elements
    elements: np.ndarray  # a, e, i, RAAN, argument of perigee, mean anomaly
    seats: int
    price: float  # with every seat taken; NaN if it has none
    dedicated: bool = False
    name: str = ""  # what the file calls it, where that is not its id; or the vehicle
    by_seat: bool = False  # whether only the seats taken are paid for
    node_known: bool = True  # if not, the RAAN in `elements` is only assumed
    keeps_local_time: bool = False  # whether its node is set by the Sun, and not by a RAAN
    dated: bool = True  # if not, `epoch` is only assumed
    seats_known: bool = True  # if not, `seats` is the study's

    def cost(self, taken: int) -> float:
        return round(self.price * taken / self.seats, 9) if self.by_seat and self.seats else self.price

    def on(self, epoch: float) -> "Launch":
        """The same ride on another date."""
        elements = self.elements.copy()
        if self.keeps_local_time:
            elements[3] = (elements[3] + mean_sun(epoch) - mean_sun(self.epoch)) % math.tau
        return replace(self, epoch=epoch, elements=elements, dated=True)

    def on_orbit(self, flight: Flight) -> float:
        """From when its satellites count. The competition's may have been launched before construction."""
        return max(self.epoch, flight.start)

    def first_departure(self, flight: Flight) -> float:
        return max(self.epoch + flight.spacecraft.checkout / DAY, flight.start)

    def unusable_because(self, flight: Flight) -> str:
        """Why no satellite may ride this launch, or an empty string."""
        if not self.dated:
            return "no date"
        perigee = self.elements[0] * (1.0 - self.elements[1]) - flight.earth.radius
        floor = flight.spacecraft.min_altitude
        if perigee < floor - 1e-9:
            return f"perigee altitude {perigee:.1f} km is under {floor:g} km"
        if self.epoch >= flight.end:
            return f"launched {to_iso(self.epoch)}, after construction ends"
        if self.first_departure(flight) >= flight.end:
            return f"launched {to_iso(self.epoch)}, too late for spacecraft.checkout_days"
        if flight.real and self.epoch < flight.start:
            return f"launched {to_iso(self.epoch)}, before construction starts"
        if self.epoch < flight.earliest_launch:
            return f"launched {to_iso(self.epoch)}, too early for spacecraft.design_life_years"
        if self.seats < 1:
            return "no seats"
        return "no price" if math.isnan(self.price) else ""


def first_flight(vehicle: Vehicle, flight: Flight) -> Launch:
    """The first that can be bought, at its lowest inclination."""
    epoch = max(vehicle.first_date, flight.start, flight.earliest_launch)
    elements = np.array([flight.earth.radius + vehicle.altitude, 0.0, vehicle.inclinations[0], 0.0, 0.0, 0.0])
    name = vehicle.name
    return Launch(name or "dedicated", epoch, elements, vehicle.seats, vehicle.price, True, name)


def rides_in_words(causes: Mapping[str, str]) -> str:
    """How many rides are usable, from each one's id and `unusable_because`."""
    unusable: dict[str, list[str]] = {}
    for name, cause in causes.items():
        if cause:
            unusable.setdefault(
                next((said for key, said in _CAUSES.items() if key in cause), cause), []
            ).append(name)
    if not causes:
        return "No rides are listed."
    usable = len(causes) - sum(map(len, unusable.values()))
    verb = "is" if 1 in (usable, len(causes)) else "are"
    text = f"{usable:,} of {len(causes):,} ride{'s' if len(causes) > 1 else ''} {verb} usable."
    groups = [f"{_some(names)} ({cause})" for cause, names in unusable.items()]
    return f"{text} Left out: {'; '.join(groups)}." if groups else text


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
