"""Which satellites a receiver uses, how it solves for their clocks, and the noise of what it measures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

_IONOSPHERE_FREE = 2.588  # the factor on noise of that combination of L1 and L5

# Precise point positioning, one sigma in m. The noise is that at the zenith, and grows as 1 / sin el.
CODE_NOISE, PHASE_NOISE = 0.6, 0.006
POSITION_PRIOR, WET_DELAY_PRIOR, BIAS_PRIOR, AMBIGUITY_PRIOR = 5.0, 0.1, 10.0, 30.0


@dataclass(frozen=True)
class Signal:
    """The errors of one system, one sigma."""

    orbit_clock: float = 0.3  # m
    precise_orbit_clock: float = 0.05  # m, with the corrections of PPP
    range_rate: float = 0.2  # m/s
    range_error: float | None = None  # m at any elevation, in place of the model

    def range_variance(self, elevation: np.ndarray) -> np.ndarray:
        """In m², by the dual-frequency model that aviation uses:

        σ² = orbit_clock² + troposphere² + 2.588² (multipath² + noise²)
        """
        if self.range_error is not None:
            return np.full(np.shape(elevation), self.range_error**2)
        degrees = np.degrees(elevation)
        troposphere = 0.12 * 1.001 / np.sqrt(0.002001 + np.sin(elevation) ** 2)
        multipath = 0.13 + 0.53 * np.exp(-degrees / 10.0)
        noise = 0.15 + 0.43 * np.exp(-degrees / 6.9)
        return self.orbit_clock**2 + troposphere**2 + _IONOSPHERE_FREE**2 * (multipath**2 + noise**2)


@dataclass(frozen=True)
class Measurement:
    mask: float  # rad of elevation, at a site that has no mask of its own
    clocks: str = "separate"  # or `shared` by all systems; or the name of the one whose time ours keep
    margin: float = 0.0  # rad by which a search raises every mask and skyline, and narrows the beam
    beam: float | None = None  # rad from nadir that our antennas light; None is the whole Earth
    signal: Signal = Signal()  # ours

    def keeps_our_time(self, system: str) -> bool:
        return self.clocks == "shared" or (self.clocks == system and system != "separate")

    def clock_numbers(self, systems: Sequence[str]) -> list[int]:
        """The clock of ours, and then of each existing system. They count from that of the first of those."""
        owners = [-1 if self.keeps_our_time(name) else k for k, name in enumerate(systems)]
        order = list(dict.fromkeys([*owners, -1]))
        return [order.index(owner) for owner in (-1, *owners)]

    @property
    def beam_cosine(self) -> float:
        """Of the largest nadir angle at which one of ours is heard."""
        return math.cos(max(self.beam - self.margin, 0.0)) if self.beam else 0.0

    def masks(self, own: np.ndarray) -> np.ndarray:
        """The elevation above which each site sees a satellite, from the sites' own masks or NaN."""
        return np.where(np.isnan(own), self.mask, own) + self.margin

    def footprints(self, own: np.ndarray, earth_radius: float, radius: np.ndarray | float) -> np.ndarray:
        """The angle at the Earth's centre within which such sites see one of ours at this radius, under an
        open sky: acos(R/r cos el) - el, by the law of sines. A beam η raises el to acos(r/R sin η)."""
        lowest = self.masks(own)
        if self.beam:
            lowest = np.maximum(lowest, np.arccos(np.minimum(1.0, radius / earth_radius * np.sin(self.beam))))
        return np.arccos(np.minimum(1.0, earth_radius / radius * np.cos(lowest))) - lowest

    def footprint(self, earth_radius: float, radius: float) -> float:
        """The same for a site with no mask of its own."""
        return float(self.footprints(np.array(np.nan), earth_radius, radius))
