"""A ride to orbit."""

import math
from dataclasses import dataclass, replace

import numpy as np

from piggynav.mission.rules import Flight
from piggynav.orbits.time import mean_sun, to_iso


@dataclass(frozen=True, eq=False)
class Launch:
    """Satellites follow the parking orbit's mean elements until they leave, never before `epoch`."""

    id: str
    epoch: float  # MJD2000 of the launch, and of the elements
    elements: np.ndarray  # a, e, i, RAAN, argument of perigee, mean anomaly
    seats: int
    price: float  # with every seat taken
    dedicated: bool = False
    name: str = ""  # what the file calls it, where that is not its id; or the vehicle
    by_seat: bool = False  # whether only the seats taken are paid for
    node_known: bool = True  # if not, the RAAN in `elements` is only assumed
    keeps_local_time: bool = False  # whether its node is set by the Sun, and not by a RAAN
    dated: bool = True  # if not, `epoch` is only assumed

    def cost(self, taken: int) -> float:
        return round(self.price * taken / self.seats, 9) if self.by_seat and self.seats else self.price

    def on(self, epoch: float) -> "Launch":
        """The same ride on another date."""
        elements = self.elements.copy()
        if self.keeps_local_time:
            elements[3] = (elements[3] + mean_sun(epoch) - mean_sun(self.epoch)) % math.tau
        return replace(self, epoch=epoch, elements=elements, dated=True)

    def first_departure(self, flight: Flight) -> float:
        return max(self.epoch, flight.start)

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
        return "no seats" if self.seats < 1 else ""
