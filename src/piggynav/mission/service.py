"""What the sites need, and the times at which that is searched for and judged."""

import math
from dataclasses import dataclass, fields, replace
from enum import Enum, IntEnum, auto
from typing import Any

import numpy as np

from piggynav.orbits.earth import Earth
from piggynav.orbits.time import DAY

_JUDGED_SAMPLES = 20_000_000  # sites times times, which the verifier counts in some seconds
_FEWEST_JUDGED, _MOST_JUDGED = 20_000, 200_000  # times: at 99%, an error of 0.07 and of 0.02 points


@dataclass(frozen=True)
class Requirement:
    dop: str  # gdop, pdop, hdop, vdop or tdop
    limit: float  # inf where no fix is asked for
    availability: float  # the share of the time for which a site must be served
    mask: float  # rad; a site may have its own
    in_view: int = 0  # of our own satellites, at least
    shared_clock: bool = False  # whether the existing systems keep our time, so that one clock is solved for

    @property
    def needs_fix(self) -> bool:
        return self.limit < math.inf

    def failing(self, dop: np.ndarray, in_view: np.ndarray) -> np.ndarray:
        """Which samples fail. No fix, whether inf or NaN, is over any limit."""
        return (~(dop <= self.limit) & self.needs_fix) | (in_view < self.in_view)

    def allowed_failures(self, samples: int) -> int:
        """How many of `samples` a site may fail and still be served."""
        return math.floor((1.0 - self.availability) * samples + 1e-9)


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

    def sample_times(self) -> np.ndarray:
        """The times that the score counts. Adjoining days share an end."""
        return np.unique(np.concatenate([_grid(first, last, self.step) for first, last in self.windows]))

    def spread(self, count: int, stream: Stream) -> np.ndarray:
        """One time at random in each of `count` equal parts of the life.

        That favours no phase of any orbit, so a share of these times is unbiased, and its error is at most
        `standard_error`. A regular grid can fall in step with the orbits.
        """
        return (np.arange(count) + np.random.default_rng([stream, count]).random(count)) * self.life / count

    def judged_times(self, sites: int) -> np.ndarray:
        """The times on which the verifier judges the requirement."""
        if self.basis is Basis.SAMPLES:
            return self.sample_times()
        return self.spread(judged_count(sites), Stream.JUDGE)

    def dense_grids(self) -> list[np.ndarray]:
        """Unbroken runs of times, which show how long outages last: the whole life, or else its start, its
        middle and its end."""
        if self.life <= self.dense_span:
            return [_grid(0.0, self.life, self.dense_step)]
        span = self.dense_span / 3.0
        return [
            _grid(first, first + span, self.dense_step) for first in np.linspace(0.0, self.life - span, 3)
        ]

    @property
    def spreads_availability(self) -> bool:
        """Whether the reported availability comes from spread times, and not from one dense grid."""
        return self.basis is Basis.LIFE or self.life > self.dense_span


@dataclass(frozen=True)
class Service:
    earth: Earth
    start: float  # MJD2000
    requirement: Requirement
    sampling: Sampling

    def epochs(self, times: np.ndarray) -> np.ndarray:
        return self.start + times / DAY

    def changed(self, **changes: Any) -> "Service":
        """With other values for some fields, of its own or of either part."""
        parts: dict[str, Any] = {
            name: replace(part, **{x.name: changes.pop(x.name) for x in fields(part) if x.name in changes})
            for name, part in (("requirement", self.requirement), ("sampling", self.sampling))
        }
        return replace(self, **parts, **changes)


def judged_count(sites: int) -> int:
    return min(max(_JUDGED_SAMPLES // sites, _FEWEST_JUDGED), _MOST_JUDGED)


def standard_error(share: Any, count: Any) -> Any:
    """Of a share, or an array of shares, that was counted on so many spread times."""
    return np.sqrt(share * (1.0 - share) / count)


def _grid(first: float, last: float, step: float) -> np.ndarray:
    return first + step * np.arange(math.floor((last - first) / step + 1e-9) + 1)
