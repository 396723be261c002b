"""A ride to orbit."""

from dataclasses import dataclass

import numpy as np

from piggynav.mission.rules import Flight
from piggynav.orbits.time import to_iso


@dataclass(frozen=True, eq=False)
class Launch:
    """Satellites follow the parking orbit's mean elements until they leave, never before `epoch`."""

    id: str
    epoch: float  # MJD2000 of the launch, and of the elements
    elements: np.ndarray  # a, e, i, RAAN, argument of perigee, mean anomaly
    seats: int
    price: float
    dedicated: bool = False
    name: str = ""  # what the file calls it, where that is not its id

    def first_departure(self, flight: Flight) -> float:
        return max(self.epoch, flight.start)

    def unusable_because(self, flight: Flight) -> str:
        """Why no satellite may ride this launch, or an empty string."""
        perigee = self.elements[0] * (1.0 - self.elements[1]) - flight.earth.radius
        floor = flight.spacecraft.min_altitude
        if perigee < floor:
            return f"perigee altitude {perigee:.1f} km is under {floor:g} km"
        if self.epoch >= flight.end:
            return f"launched {to_iso(self.epoch)}, after construction ends"
        return "no seats" if self.seats < 1 else ""
