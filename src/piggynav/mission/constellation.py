"""Satellites in their final orbits."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Constellation:
    epoch: float  # MJD2000
    elements: np.ndarray  # [satellite, (a, e, i, RAAN, argument of perigee, mean anomaly)], km and rad

    @property
    def numbers(self) -> np.ndarray:
        """Of the satellites, row by row."""
        return np.arange(1, len(self) + 1)

    def __len__(self) -> int:
        return len(self.elements)
