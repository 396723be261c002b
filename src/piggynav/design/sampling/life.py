"""A whole life, sampled in a way that a search cannot exploit.

A search sees a few thousand times, at a few sites that stand for the rest. It will fit their noise, so a
design that passes them is confirmed on far more times, at every site, with a margin for the error of that
count and of the verifier's.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from piggynav.coverage.existing import other_systems
from piggynav.coverage.kernel import Evaluator, is_plain
from piggynav.coverage.sites import Sites
from piggynav.design.sampling.scored import Exam, thinned
from piggynav.design.sampling.spread import SpreadSampling
from piggynav.mission.sampling import Stream, standard_error
from piggynav.mission.service import Service
from piggynav.orbits.time import DAY

if TYPE_CHECKING:
    from piggynav.design.demand import Demand

_MIXING_TIME = 10.0 * DAY  # after which a low shell has come to every longitude at nearly every phase
_FAILURES_SEEN = 30.0  # at a site that just meets the requirement, which gives its share an error of a fifth
_FEWEST_TIMES, _MOST_TIMES = 3000, 12_000
_MARGIN = 3.5  # standard errors: a confirmed site fails the verifier about once in 4,000 times, or less
_CONFIRMED_PER_JUDGED = 2  # times
_SCREENED_TIMES = 30_000  # at the search's sites, which turn most designs away at a tenth of the cost
_FIRST_LOOK = 8  # times fewer than those of a confirmation
_FEWEST_FORGIVEN = 5  # failures in a confirmation; with fewer, none is forgiven
# Where none is, the limit is lowered by this share and the masks are raised by this angle. That widens any
# true gap until a count on spread times is sure to find it.
_STRICT_SHARE, _STRICT_ANGLE = 0.02, math.radians(0.15)
_NEW_TIMES = 200  # failing ones, that one confirmation may add to the search's


class LifeSampling(SpreadSampling):
    shells_drift = coarse = True
    lenience = 1.0  # standard errors by which the first exam forgives too much

    @property
    def span(self) -> float:
        return self.demand.service.sampling.life

    @property
    def _phases_mix(self) -> bool:
        return self.span >= _MIXING_TIME and not self.demand.repeating

    @property
    def _only_latitude_matters(self) -> bool:
        return self._phases_mix and not other_systems(self.demand.existing)

    @property
    def fixed_rates(self) -> bool:
        """Beside satellites of our own, a candidate's true phases count."""
        return self._phases_mix and not len(self.demand.flying)

    def sites(self) -> Sites:
        if self._only_latitude_matters:
            return self.demand.sites.on_one_meridian(self.demand.service.measurement)
        return self.demand.representative_sites().sites

    def times(self) -> np.ndarray:
        outage = 1.0 - self.demand.service.availability
        needed = np.clip(_FAILURES_SEEN / outage, _FEWEST_TIMES, _MOST_TIMES) if outage else _FEWEST_TIMES
        return self.demand.service.sampling.spread(self.demand.time_count or round(needed), Stream.SEARCH)

    def subsample(self, sites: int, times: int) -> "Demand":
        if self._only_latitude_matters:
            return replace(self.demand, time_count=times)
        return super().subsample(sites, times)

    @property
    def judged(self) -> int:
        """The times on which the verifier counts a share."""
        return self.demand.service.sampling.judged_count(len(self.demand.sites))

    @cached_property
    def _confirmed(self) -> int:
        """The times of a confirmation."""
        return _CONFIRMED_PER_JUDGED * self.judged

    @cached_property
    def _target(self) -> float:
        """The share of failures that a confirmation may find."""
        judged, outage = self.judged, 1.0 - self.demand.service.availability
        error = math.hypot(standard_error(outage, judged), standard_error(outage, self._confirmed))
        target = outage - _MARGIN * error
        return target if target * self._confirmed >= _FEWEST_FORGIVEN else 0.0

    def first_exam(self) -> Exam:
        """It forgives too many, for its times may as well be unkind to a good design."""
        times = self.times()
        expected = self._target * len(times)
        return Exam(
            self.sites(),
            times,
            math.floor(expected + self.lenience * math.sqrt(expected)),
            float(not self._target),
        )

    def rule(self, strictness: float) -> Service:
        share, angle = strictness * _STRICT_SHARE, strictness * _STRICT_ANGLE
        return self.demand.service.stricter(min(0.5, share), min(0.1, angle))

    def harder(self, exam: Exam, elements: np.ndarray) -> Exam | None:
        spread, target = self.demand.service.sampling.spread, self._target
        thinning = self.demand.service.sampling.thinning
        times = spread(_SCREENED_TIMES // thinning if target else self._confirmed, Stream.SCREEN)
        most = target + 2.0 * standard_error(target, len(times))
        share, failing = self.outages(
            self.evaluator(exam._replace(times=times[:1], forgiven=0), exact=True), elements, times, most
        )
        if share <= most:
            failing = failing[:0]
            share = self._confirmed_or_plainly_short(elements, self.rule(0.0 if target else 0.5))
            if share <= target:
                return None
        # The design's worst site truly fails `share` of the time, so it must fall as far short in the exam.
        if seen := int(self.failing(self.evaluator(exam), elements).sum(axis=1).max()):
            return exam._replace(forgiven=min(seen - 1, math.floor(seen * target / share)))
        if len(failing):
            wanted = math.ceil(share * len(exam.times)) if target else _NEW_TIMES
            return exam._replace(times=np.r_[thinned(failing, wanted), exam.times], forgiven=0)
        return exam._replace(strictness=1.5 * exam.strictness or 1.0)

    def _confirmed_or_plainly_short(self, elements: np.ndarray, rule: Service) -> float:
        """Beyond a plain DOP a confirmation takes seconds, so a first look turns most designs away."""
        target, fewer = self._target, self._confirmed // _FIRST_LOOK
        if target and not is_plain(self.demand.sites, rule):
            most = target + 2.0 * standard_error(target, fewer)
            if (share := self.confirmed_share(elements, rule, fewer, most)) > most:
                return share
        return self.confirmed_share(elements, rule, self._confirmed, target)

    def confirmed_share(self, elements: np.ndarray, rule: Service, count: int, most: float) -> float:
        """The largest share of so many new times that any site fails. It may stop once over `most`."""
        times = rule.sampling.spread(count, Stream.CONFIRM)
        everywhere = Evaluator(self.demand.sites, rule, times[:0], (), np.float32)
        return self.outages(everywhere, elements, times, most)[0]

    def distance(self, fails: np.ndarray) -> float:
        """So few times cannot tell which sites are just served, so the worst site decides."""
        return float(fails.sum(axis=1).max())
