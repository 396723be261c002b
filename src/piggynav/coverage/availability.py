"""Coverage between the samples: on a dense grid over the whole service, which no search sees."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from piggynav.coverage.evaluator import Evaluator
from piggynav.coverage.existing import System
from piggynav.coverage.score import failing
from piggynav.coverage.sites import Sites
from piggynav.mission.rules import Service

_BLOCK = 1_000_000  # samples evaluated at once
_SCREENING_WORK = 4e9  # satellite-samples spent on ranking the satellites by how much they are missed
_FINALISTS = 3


@dataclass(frozen=True, eq=False)
class Availability:
    """By site."""

    share: np.ndarray  # of the dense grid's times that pass
    longest_outage: np.ndarray  # s: failing times in a row, times the step


class DenseGrid:
    def __init__(self, sites: Sites, service: Service, existing: Sequence[System] = ()) -> None:
        self.sites, self.service, self.existing = sites, service, existing
        self.times = service.dense_times()

    def availability(self, constellations: Sequence[np.ndarray]) -> list[Availability]:
        """For each array of mean elements at the start of service, in float64."""
        failed, running, longest = np.zeros((3, len(constellations), len(self.sites)), dtype=int)
        for evaluator in self._blocks(self.times, np.float64):
            for k, elements in enumerate(constellations):
                fails = failing(evaluator.dop(elements), self.service)
                rows = np.flatnonzero(fails.any(axis=1))
                # The length of the outage at each time is the distance back to the last time that passed.
                clock = np.arange(fails.shape[1])
                passed = np.maximum.accumulate(
                    np.where(fails[rows], -1 - running[k, rows, None], clock), axis=1
                )
                failed[k, rows] += fails[rows].sum(axis=1)
                longest[k, rows] = np.maximum(longest[k, rows], (clock - passed).max(axis=1))
                running[k] = 0
                running[k, rows] = clock[-1] - passed[:, -1]
        step = self.service.dense_step
        return [
            Availability(1.0 - f / len(self.times), n * step) for f, n in zip(failed, longest, strict=True)
        ]

    def worst_loss(self, elements: np.ndarray) -> tuple[int, Availability]:
        """The row of the satellite whose loss fails the most samples, and the availability without it.

        All are ranked on an even share of the grid, and the first few are counted in full.
        """
        count = len(elements)
        stride = 1 + 2 * int(len(self.times) * len(self.sites) * count**2 / _SCREENING_WORK / 2)
        losses = np.zeros(count)
        for evaluator in self._blocks(self.times[::stride], np.float32):
            losses += [
                (~(evaluator.dop(np.delete(elements, k, 0)) <= self.service.limit)).sum()
                for k in range(count)
            ]
        finalists = np.argsort(-losses, kind="stable")[:_FINALISTS]
        without = self.availability([np.delete(elements, k, axis=0) for k in finalists])
        worst = int(np.argmin([each.share.mean() for each in without]))
        return int(finalists[worst]), without[worst]

    def _blocks(self, times: np.ndarray, precision: type) -> Iterator[Evaluator]:
        evaluator = Evaluator(self.sites, self.service, times[:0], precision=precision)
        for block in np.array_split(times, min(len(times), -(-len(times) * len(self.sites) // _BLOCK))):
            yield evaluator.at(block, self.existing)
