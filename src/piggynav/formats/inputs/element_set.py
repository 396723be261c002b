"""One object's orbit, from any of the files that list them."""

import math
from typing import Literal, NamedTuple

import numpy as np

from piggynav.orbits.earth import Earth

RAD_MIN_PER_REV_DAY = math.tau / 1440.0
WGS84 = Earth(398600.4418, 6378.137, 1.08262668e-3, 7.292115e-5, 1 / 298.257223563)

# SGP4's mean elements; an almanac's; those at one instant; or a design's, which are to be kept as they are.
Theory = Literal["sgp4", "almanac", "osculating", "planned"]


class ElementSet(NamedTuple):
    place: str
    number: str  # in the catalogue, or "" where there is none
    name: str
    # A row of `System.element_sets`. Under any theory but SGP4, a in km stands in place of the mean motion.
    values: tuple[float, ...]
    launch: str = ""  # such as 2020-061
    theory: Theory = "sgp4"

    @property
    def epoch(self) -> float:
        return self.values[0]

    @property
    def label(self) -> str:
        return self.name or self.number or self.place

    def elements(self, mu: float) -> np.ndarray:
        """a, e, i, RAAN, argument of perigee and mean anomaly, in the set's own theory."""
        _, size, *rest, _ = self.values
        return np.array([math.cbrt(mu / (size / 60.0) ** 2) if self.theory == "sgp4" else size, *rest])
