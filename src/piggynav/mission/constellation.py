"""Satellites in their final orbits."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Constellation:
    """Satellite k, counted from 1, has the mean elements in row k - 1."""

    epoch: float  # MJD2000
    elements: np.ndarray  # [satellite, (a, e, i, RAAN, argument of perigee, mean anomaly)], km and rad

    def __len__(self) -> int:
        return len(self.elements)
