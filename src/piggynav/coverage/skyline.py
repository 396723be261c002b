"""What stands round a site. Azimuths are in rad from north through east."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np


@dataclass(frozen=True)
class Street:
    """A straight one, seen from its middle."""

    azimuth: float
    width: float  # m
    wall: float  # m above the antenna

    @property
    def slope(self) -> float:
        return self.wall / (0.5 * self.width)

    def elevation(self, azimuth: np.ndarray) -> np.ndarray:
        return np.arctan(self.slope * np.abs(np.sin(azimuth - self.azimuth)))


@dataclass(frozen=True)
class Profile:
    """Linear between its points, which rise in azimuth from 0 to a whole turn."""

    azimuths: tuple[float, ...]
    elevations: tuple[float, ...]
    name: str = field(default="", compare=False)  # of its file, as a result may show it
    path: Path | None = field(default=None, compare=False)

    def elevation(self, azimuth: np.ndarray) -> np.ndarray:
        return np.interp(azimuth % math.tau, self.azimuths, self.elevations)


Skyline = Street | Profile
