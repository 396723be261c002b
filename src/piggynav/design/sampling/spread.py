"""What the samplings share whose requirement holds at all times."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from piggynav.coverage.kernel import WIDTH, Evaluator
from piggynav.design.sampling.scored import ScoredSampling
from piggynav.mission.sampling import Stream
from piggynav.parallel import stop_if_abandoned

if TYPE_CHECKING:
    from piggynav.design.demand import Demand

_HELD_OUT = 30_000  # times, which give a share an error of 0.3 points at most
_BLOCK = 250_000  # samples evaluated at once


class SpreadSampling(ScoredSampling):
    def held_out_times(self) -> np.ndarray:
        sampling = self.demand.service.sampling
        return sampling.spread(_HELD_OUT // sampling.thinning, Stream.CONFIRM)

    def subsample(self, sites: int, times: int) -> "Demand":
        return replace(self.demand.representative_sites(sites), time_count=times)

    def outages(
        self, evaluator: Evaluator, elements: np.ndarray, times: np.ndarray, most: float = 1.0
    ) -> tuple[float, np.ndarray]:
        """The largest share of these times that any site fails, and the times at which some site does.

        It stops once that share is sure to be over `most`, and then gives the share so far.
        """
        failures, counted, found = np.zeros(len(evaluator.sites)), 0, [times[:0]]
        for block in _interleaved(times, max(len(evaluator.sites), WIDTH) * evaluator.service.metric.work):
            stop_if_abandoned()
            fails = self.failing(evaluator.at(block, self.existing), elements)
            failures += fails.sum(axis=1)
            counted += len(block)
            found.append(block[fails.any(axis=0)])
            if failures.max() > most * len(times):
                break
        return float(failures.max()) / max(counted, 1), np.concatenate(found)


def _interleaved(times: np.ndarray, work: int) -> Iterator[np.ndarray]:
    """Blocks that each span the life. `work` is that of one time."""
    count = min(math.ceil(len(times) * work / _BLOCK), len(times))
    return (times[first::count] for first in range(count))
