"""Satellites in their final orbits."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True, eq=False)
class Constellation:
    epoch: float  # MJD2000
    elements: np.ndarray  # [satellite, (a, e, i, RAAN, argument of perigee, mean anomaly)], km and rad
    # Of the satellites, row by row. Each keeps its own for life. Unless they are given, they run from 1.
    numbers: np.ndarray = field(default_factory=lambda: np.empty(0, int), kw_only=True)

    def __post_init__(self) -> None:
        if not len(self.numbers):
            object.__setattr__(self, "numbers", np.arange(1, len(self) + 1))

    def __len__(self) -> int:
        return len(self.elements)
