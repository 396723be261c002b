"""What a constellation must achieve, and the limits on building it."""

import math
from dataclasses import dataclass

import numpy as np

from piggynav.orbits.earth import Earth
from piggynav.orbits.time import DAY


@dataclass(frozen=True)
class Spacecraft:
    dry_mass: float  # kg
    fuel: float  # kg
    exhaust_speed: float  # km/s
    min_altitude: float  # km above the equatorial radius

    @property
    def wet_mass(self) -> float:
        return self.dry_mass + self.fuel

    @property
    def delta_v(self) -> float:
        """All that the fuel buys, in km/s."""
        return self.exhaust_speed * math.log(self.wet_mass / self.dry_mass)


@dataclass(frozen=True)
class Flight:
    """The physics and the calendar within which a satellite is moved to its slot."""

    earth: Earth
    spacecraft: Spacecraft
    start: float  # MJD2000: construction begins
    end: float  # MJD2000: construction ends and service begins


@dataclass(frozen=True)
class Market:
    """Prices, and what a dedicated launch offers. A piggyback carries its own seats and price."""

    satellite_price: float
    budget: float
    dedicated_price: float
    dedicated_seats: int
    dedicated_altitude: float  # km


@dataclass(frozen=True)
class Tolerances:
    position: float  # km
    velocity: float  # km/s
    mass: float  # kg
    time: float  # s
    critical_inclination: float  # rad


@dataclass(frozen=True)
class Service:
    """When the sites are sampled, and what they need."""

    earth: Earth
    start: float  # MJD2000
    duration: float  # s
    windows: tuple[tuple[float, float], ...]  # s from the start: the first and last sample of each
    step: float  # s
    dense_step: float  # s
    dop: str  # gdop, pdop, hdop, vdop or tdop
    limit: float
    availability: float  # the share of its samples that a site must pass
    mask: float  # rad; a site may have its own

    def sample_times(self) -> np.ndarray:
        """The times that the score counts, in s from the start. Adjoining days share an end."""
        return np.unique(np.concatenate([_grid(first, last, self.step) for first, last in self.windows]))

    def dense_times(self) -> np.ndarray:
        """A grid over the whole service, which shows what the samples miss."""
        return _grid(0.0, self.duration, self.dense_step)

    def epochs(self, times: np.ndarray) -> np.ndarray:
        return self.start + times / DAY

    def allowed_failures(self, samples: int) -> int:
        """How many of `samples` a site may fail and still count."""
        return math.floor((1.0 - self.availability) * samples + 1e-9)


def _grid(first: float, last: float, step: float) -> np.ndarray:
    return first + step * np.arange(math.floor((last - first) / step + 1e-9) + 1)
