"""Which satellites a receiver uses, and how it solves for their clocks. Every range has unit weight."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Measurement:
    mask: float  # rad of elevation, at a site that has no mask of its own
    shared_clock: bool = False  # whether the existing systems keep our time, so that one clock is solved for
    margin: float = 0.0  # rad by which a search raises every mask

    def masks(self, own: np.ndarray) -> np.ndarray:
        """The elevation above which each site sees a satellite, from the sites' own masks or NaN."""
        return np.where(np.isnan(own), self.mask, own) + self.margin

    def footprints(self, own: np.ndarray, earth_radius: float, radius: np.ndarray | float) -> np.ndarray:
        """The angle at the Earth's centre within which such sites see a satellite at this radius:
        acos(R/r cos mask) - mask, by the law of sines."""
        masks = self.masks(own)
        return np.arccos(np.minimum(1.0, earth_radius / radius * np.cos(masks))) - masks

    def footprint(self, earth_radius: float, radius: float) -> float:
        """The same for a site with no mask of its own."""
        return float(self.footprints(np.array(np.nan), earth_radius, radius))
