"""The times at which a requirement is judged, and its outages are timed."""

import math
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from itertools import pairwise
from typing import Any

import numpy as np

from piggynav.orbits.time import YEAR

_JUDGED_SAMPLES = 20_000_000  # sites times times, which the verifier counts in some seconds
_FEWEST_JUDGED, _MOST_JUDGED = 20_000, 200_000  # times: at 99%, an error of 0.07 and of 0.02 points


class Basis(Enum):
    """When the requirement must hold."""

    SAMPLES = auto()  # at the scored samples alone, as in the competition
    CONTINUOUS = auto()  # the competition's samples, and all the time between them
    LIFE = auto()  # over the whole life; the scored samples play no part


class Stream(IntEnum):
    """Each use of spread times has a set of its own, so that no design is judged where it was fitted."""

    SEARCH = auto()
    SCREEN = auto()
    CONFIRM = auto()
    JUDGE = auto()


@dataclass(frozen=True)
class Sampling:
    """All times are in s from the start of service."""

    basis: Basis
    life: float
    windows: tuple[tuple[float, float], ...]  # the first and last scored sample of each
    step: float
    dense_span: float  # the length of all unbroken grids together
    dense_step: float
    thinning: int = 1  # the factor by which fewer times are counted, where each is a window or a wait

    def sample_times(self) -> np.ndarray:
        """The times that the score counts. Adjoining days share an end."""
        return np.unique(np.concatenate([_grid(first, last, self.step) for first, last in self.windows]))

    def spread(self, count: int, stream: Stream) -> np.ndarray:
        """One time at random in each of `count` equal parts of the life.

        That favours no phase of any orbit, so a share of these times is unbiased, and its error is at most
        `standard_error`. A regular grid can fall in step with the orbits.
        """
        return (np.arange(count) + np.random.default_rng([stream, count]).random(count)) * self.life / count

    @property
    def is_spread(self) -> bool:
        """Whether the judged times are only a sample of those at which the requirement must hold."""
        return self.basis is not Basis.SAMPLES or self.life != self.dense_span

    def judged_count(self, sites: int) -> int:
        return max(min(_JUDGED_SAMPLES // sites, _MOST_JUDGED) // self.thinning, _FEWEST_JUDGED)

    def judged_times(self, sites: int) -> np.ndarray:
        return self.spread(self.judged_count(sites), Stream.JUDGE) if self.is_spread else self.sample_times()

    def surveyed_years(self, sites: int) -> list[np.ndarray]:
        """For a life, the judged times of each year. Empty where one dense grid gives the availability."""
        if self.basis is not Basis.LIFE:
            return []
        times = self.judged_times(sites)
        return np.split(times, np.searchsorted(times, [first for first, _ in self.years[1:]]))

    @property
    def years(self) -> list[tuple[float, float]]:
        return years_of(self.life)

    def count_a_year(self, sites: int) -> int:
        """Of the times on which each year is judged by itself."""
        return self.judged_count(sites * len(self.years))

    def yearly_times(self, count: int, stream: Stream) -> list[np.ndarray]:
        """So many in each year, spread as over a life."""
        shares = np.split(self.spread(count * len(self.years), stream) / self.life, len(self.years))
        return [
            first + (last - first) * (share * len(shares) - year)
            for year, ((first, last), share) in enumerate(zip(self.years, shares, strict=True))
        ]

    def dense_grids(self) -> list[np.ndarray]:
        """Unbroken runs of times, which show how long outages last: the whole life, or else its start, its
        middle and its end."""
        if self.life <= self.dense_span:
            return [_grid(0.0, self.life, self.dense_step)]
        span = self.dense_span / 3.0
        return [
            _grid(first, first + span, self.dense_step) for first in np.linspace(0.0, self.life - span, 3)
        ]


def years_of(life: float) -> list[tuple[float, float]]:
    """The start and end of each. A last few days are too few to stand by themselves."""
    return list(pairwise([0.0, *np.arange(YEAR, life - 0.1 * YEAR, YEAR).tolist(), life]))


def standard_error(share: Any, count: Any) -> Any:
    """Of a share, or an array of shares, that was counted on so many spread times."""
    return np.sqrt(share * (1.0 - share) / count)


def _grid(first: float, last: float, step: float) -> np.ndarray:
    return first + step * np.arange(math.floor((last - first) / step + 1e-9) + 1)
