"""How satellites are lost, and how their slots are filled again."""

import math
from dataclasses import dataclass

import numpy as np

from piggynav.orbits.time import YEAR

_NEVER = 1e-30  # 1/s: a hazard under which no lifetime ends


@dataclass(frozen=True)
class Failures:
    """Satellites fail independently. The defaults lose none."""

    percent_a_year: float = 0.0  # of those still working
    early: float = 0.0  # the share that is lost at launch, replacements and spares included
    delay: float = math.inf  # s for which a slot stays empty, until a replacement comes from the ground
    spares: int = 0

    @property
    def hazard(self) -> float:
        """λ = -ln(1 - percent/100) a year, in 1/s."""
        return -math.log1p(-self.percent_a_year / 100.0) / YEAR

    @property
    def leaves_gaps(self) -> bool:
        return bool((self.percent_a_year or self.early) and self.delay)

    def lifetimes(self, chances: np.ndarray) -> np.ndarray:
        """The s from launch that a satellite outlives with each chance: (1 - early) exp(-λ t), inverted."""
        hazards = np.log((1.0 - self.early) / chances)
        if self.hazard < _NEVER:
            return np.where(hazards > 0.0, np.inf, 0.0)
        return np.maximum(hazards, 0.0) / self.hazard
