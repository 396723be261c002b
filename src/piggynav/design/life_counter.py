"""Counts a constellation's failures over its whole life, in a way that a search cannot exploit.

A search sees a few thousand times, at a few sites that stand for the rest. It will fit their noise, so a
design that passes them is confirmed on far more times, at every site, with a margin for the error of that
count and of the verifier's. Whenever a confirmation fails, the search's own test is made harder.
"""

import math
from collections.abc import Iterator

import numpy as np

from piggynav.coverage.kernel import WIDTH, Evaluator
from piggynav.coverage.sites import Sites
from piggynav.design.demand import Demand, stricter
from piggynav.mission.service import Service, Stream, judged_count, standard_error
from piggynav.parallel import stop_if_abandoned

_MARGIN = 3.5  # standard errors: a confirmed site fails the verifier about once in 4,000 times, or less
_CONFIRMED_PER_JUDGED = 2  # times
_SCREENED_TIMES = 30_000  # at the search's sites, which turn most designs away at a tenth of the cost
_FEWEST_FORGIVEN = 5  # failures in a confirmation; with fewer, none is forgiven
# Where none is, the limit is lowered by this share and the masks are raised by this angle. That widens any
# true gap until a count on spread times is sure to find it.
_STRICT_SHARE, _STRICT_ANGLE = 0.02, math.radians(0.15)
_NEW_TIMES = 200  # failing ones, that one confirmation may add to the search's
_BLOCK = 250_000  # samples evaluated at once


class LifeCounter:
    def __init__(self, demand: Demand, by_weight: bool = False) -> None:
        self.demand, self.by_weight = demand, by_weight
        self.sites, self.times = demand.search_sites(), demand.search_times()
        judged, outage = judged_count(len(demand.sites)), 1.0 - demand.service.requirement.availability
        self._confirmed = _CONFIRMED_PER_JUDGED * judged
        error = math.hypot(standard_error(outage, judged), standard_error(outage, self._confirmed))
        self._target = outage - _MARGIN * error  # the share of failures that a confirmation may find
        if self._target * self._confirmed < _FEWEST_FORGIVEN:
            self._target = 0.0
        # One standard error too many at first, for the search's times may as well be unkind to a good design.
        expected = self._target * len(self.times)
        self._allowed = math.floor(expected + math.sqrt(expected))
        self._strictness = 0.0 if self._target else 1.0
        self._prepare()

    @property
    def worst(self) -> float:
        """A loss that no constellation exceeds."""
        return float(self.sites.weight.sum()) if self.by_weight else float(len(self.sites) * len(self.times))

    def losses(self, batch: np.ndarray, bounds: np.ndarray | None = None) -> np.ndarray:
        """Failures beyond those allowed, or lost weight, for each constellation; inf once past its bound."""
        return self._evaluator.losses(batch, bounds, self.by_weight)

    def confirms(self, elements: np.ndarray) -> bool:
        """Whether a constellation with no loss really meets the demand. If not, the test is made harder."""
        sampling = self.demand.service.sampling
        screened = sampling.spread(_SCREENED_TIMES if self._target else self._confirmed, Stream.SCREEN)
        most = self._target + 2.0 * standard_error(self._target, len(screened))
        rule = self._rule(self.sites, self._strictness)
        share, failing_times = self._worst_share(elements, *rule, screened, self.demand.fixed_rates, most)
        if share <= most:
            rule = self._rule(self.demand.sites, 0.0 if self._target else 0.5)
            times = sampling.spread(self._confirmed, Stream.CONFIRM)
            share, failing_times = (
                self._worst_share(elements, *rule, times, False, self._target)[0],
                times[:0],
            )
            if share <= self._target:
                return True
        self._tighten(elements, share, failing_times)
        return False

    def _tighten(self, elements: np.ndarray, share: float, failing_times: np.ndarray) -> None:
        """So that this design, whose worst site truly fails `share` of the time, falls as far short here."""
        seen = int(self._evaluator.failing(elements).sum(axis=1).max())
        if seen:
            self._allowed = min(seen - 1, math.floor(seen * self._target / share))
        elif len(failing_times):
            chosen = np.linspace(0, len(failing_times) - 1, min(len(failing_times), self._wanted(share)))
            self.times, self._allowed = np.r_[failing_times[chosen.astype(int)], self.times], 0
        else:
            self._strictness = 1.5 * self._strictness or 1.0
        self._prepare()

    def _wanted(self, share: float) -> int:
        """Where some failures are forgiven, a few of them are enough to steer by."""
        return math.ceil(share * len(self.times)) if self._target else _NEW_TIMES

    def _prepare(self) -> None:
        sites, service = self._rule(self.sites, self._strictness)
        service = service.changed(availability=1.0 - self._allowed / len(self.times))
        self._evaluator = Evaluator(
            sites, service, self.times, self.demand.existing, np.float32, self.demand.fixed_rates
        )

    def _rule(self, sites: Sites, strictness: float) -> tuple[Sites, Service]:
        share = min(0.5, strictness * _STRICT_SHARE)
        return stricter(sites, self.demand.service, share, min(0.1, strictness * _STRICT_ANGLE))

    def _worst_share(
        self,
        elements: np.ndarray,
        sites: Sites,
        service: Service,
        times: np.ndarray,
        fixed_rates: bool,
        most: float,
    ) -> tuple[float, np.ndarray]:
        """The largest share of failures at any site, and the times at which some site fails.

        It stops once that share is sure to be over `most`, and then gives the share so far.
        """
        evaluator = Evaluator(sites, service, times[:0], precision=np.float32, fixed_rates=fixed_rates)
        failures, counted, found = np.zeros(len(sites)), 0, []
        for block in _interleaved(times, len(sites)):
            stop_if_abandoned()
            fails = evaluator.at(block, self.demand.existing).failing(elements)
            failures, counted = failures + fails.sum(axis=1), counted + len(block)
            found.append(block[fails.any(axis=0)])
            if failures.max() > most * len(times):
                break
        return float(failures.max()) / counted, np.concatenate(found)


def _interleaved(times: np.ndarray, sites: int) -> Iterator[np.ndarray]:
    """Blocks that each span the life."""
    count = math.ceil(len(times) * max(sites, WIDTH) / _BLOCK)
    return (times[first::count] for first in range(count))
