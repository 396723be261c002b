"""Availability and outages over the whole life, at times that no search sees."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from piggynav.coverage.existing import Existing
from piggynav.coverage.kernel import WIDTH, Evaluator
from piggynav.coverage.sites import Sites
from piggynav.mission.service import Service
from piggynav.parallel import Mapper, serial

_BLOCK = 125_000  # samples evaluated at once
_SCREENING_WORK = 4e9  # satellite-samples spent on ranking the satellites by how much they are missed
_FINALISTS = 3
_QUICK_SAMPLES = 5e7  # for many parts of one design: about a second
_FEWEST_TIMES = 2000  # that are counted even so
_ROUGH_TIMES = 20_000  # of a life, for the sizes that a search did not choose


@dataclass(frozen=True, eq=False)
class Availability:
    """By site."""

    share: np.ndarray  # of the times that pass
    longest_outage: np.ndarray  # s: failing times in a row on a dense grid, times its step
    by_year: np.ndarray  # [site, year]: the share in each year of a life, the last of which may be short


class Survey:
    """The shares come from one dense grid, or for a life from the verifier's times.

    `mapper` is given blocks of times, and closures: it may use threads, but not processes.
    """

    def __init__(
        self, sites: Sites, service: Service, existing: Sequence[Existing] = (), mapper: Mapper = serial
    ) -> None:
        self.sites, self.service, self.existing, self.mapper = sites, service, existing, mapper
        self.grids, self.years = service.sampling.dense_grids(), service.sampling.surveyed_years(len(sites))
        self.times = np.concatenate(self.years or self.grids)

    @property
    def judged_times(self) -> np.ndarray:
        return self.service.sampling.judged_times(len(self.sites))

    @property
    def _work(self) -> int:
        """In samples of a plain DOP. A few sites take as long as a whole tile."""
        return len(self.times) * max(len(self.sites), WIDTH) * self.service.metric.work

    def availability(self, constellations: Sequence[np.ndarray]) -> list[Availability]:
        """For each array of mean elements at the start of service, in float64."""
        counts = [self._count(constellations, grid) for grid in self.grids]
        longest = np.max([in_a_row for _, in_a_row in counts], axis=0) * self.service.sampling.dense_step
        counts = [self._count(constellations, year) for year in self.years] or counts
        years = self.years or [self.times]
        failed = np.stack([count for count, _ in counts], axis=-1)
        shares, by_year = 1.0 - failed.sum(axis=-1) / len(self.times), 1.0 - failed / [len(x) for x in years]
        return [Availability(*each) for each in zip(shares, longest, by_year, strict=True)]

    def rough_shares(self, constellations: Sequence[np.ndarray]) -> np.ndarray:
        """[constellation, site]. Of a life's times it takes only some."""
        stride = len(self.times) * self.service.sampling.thinning // _ROUGH_TIMES if self.years else 1
        return self.shares(constellations, self.times[::stride])

    def quick_shares(self, constellations: Sequence[np.ndarray]) -> np.ndarray:
        """[constellation, site], on fewer times the more there are to count."""
        work = self._work * len(constellations)
        stride = min(1 + 2 * int(work / _QUICK_SAMPLES / 2), max(1, len(self.times) // _FEWEST_TIMES))
        return self.shares(constellations, self.times[::stride])

    def shares(self, constellations: Sequence[np.ndarray], times: np.ndarray) -> np.ndarray:
        """[constellation, site]: the share of these times that pass."""
        return 1.0 - self._count(constellations, times)[0] / len(times)

    def _count(
        self, constellations: Sequence[np.ndarray], times: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The failing times [constellation, site], and the most of them in a row."""

        def measure(evaluator: Evaluator) -> tuple[int, np.ndarray]:
            each = [_outages(evaluator.failing(elements)) for elements in constellations]
            return len(evaluator.times), np.stack(each, axis=1)

        failed, running, longest = np.zeros((3, len(constellations), len(self.sites)), dtype=int)
        for size, (count, first, within, last) in self._by_block(measure, times, np.float64):
            failed += count
            longest = np.maximum(longest, np.maximum(running + first, within))
            running = np.where(count == size, running + size, last)
        return failed, longest

    def worst_loss(self, elements: np.ndarray) -> tuple[int, Availability]:
        """The row of the satellite whose loss fails the most samples, and the availability without it.

        All are ranked on an even share of the times, and the first few are counted in full. With no
        satellites, the row is -1.
        """
        if not (count := len(elements)):
            return -1, self.availability([elements])[0]

        def screen(evaluator: Evaluator) -> list[int]:
            return [int(np.count_nonzero(evaluator.failing(np.delete(elements, k, 0)))) for k in range(count)]

        stride = 1 + 2 * int(self._work * count**2 / _SCREENING_WORK / 2)
        losses = np.sum(list(self._by_block(screen, self.times[::stride], np.float32)), axis=0)
        finalists = np.argsort(-losses, kind="stable")[:_FINALISTS]
        without = self.availability([np.delete(elements, k, axis=0) for k in finalists])
        worst = int(np.argmin([each.share.mean() for each in without]))
        return int(finalists[worst]), without[worst]

    def _by_block(
        self, measure: Callable[[Evaluator], Any], times: np.ndarray, precision: type
    ) -> Iterator[Any]:
        evaluator = Evaluator(self.sites, self.service, times[:0], precision=precision)
        blocks = evaluator.blocks(times, _BLOCK)
        return self.mapper(lambda block: measure(evaluator.at(block, self.existing)), zip(blocks))


def _outages(fails: np.ndarray) -> np.ndarray:
    """[(failing times, those in a row at the start, the most in a row, those in a row at the end), site]."""
    found = np.zeros((4, len(fails)), dtype=int)
    sites, edges = np.divmod(np.flatnonzero(np.diff(fails, prepend=False, append=False)), fails.shape[1] + 1)
    sites, starts, ends = sites[::2], edges[::2], edges[1::2]
    lengths = ends - starts
    np.add.at(found[0], sites, lengths)
    np.maximum.at(found[1], sites, lengths * (starts == 0))
    np.maximum.at(found[2], sites, lengths)
    np.maximum.at(found[3], sites, lengths * (ends == fails.shape[1]))
    return found
