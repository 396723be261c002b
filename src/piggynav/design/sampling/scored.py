"""The competition's scored samples. A search counts them in float32, and float64 has the last word."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from piggynav.coverage.existing import Existing
from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.score import score
from piggynav.coverage.sites import Sites
from piggynav.mission.service import Service

if TYPE_CHECKING:
    from piggynav.design.demand import Demand

_FIRST_MARGIN = 1e-4  # the share by which the limit is lowered when float64 first disagrees
_MASK_PER_MARGIN = 0.1  # rad by which the masks rise, for a share of the limit


class Exam(NamedTuple):
    """What a search puts its candidates to. A confirmation that fails sets a harder one."""

    sites: Sites
    times: np.ndarray  # any that were added come first
    forgiven: int  # failures at each site
    strictness: float = 0.0  # of the rule, in its sampling's own measure


@dataclass(frozen=True, eq=False)
class ScoredSampling:
    """The other samplings build on this one."""

    demand: "Demand"
    shells_drift = False  # whether they pass through every position relative to one another
    coarse = False  # whether the exam may take a window at fewer epochs, as its confirmation does not
    fixed_start = False  # with `fixed_rates`, as `Motion` explains
    deciding_times = 0  # on which the best few patterns are ranked again, if the exam cannot tell them apart

    @property
    def span(self) -> float:
        """The s for which the sites must be served."""
        return sum(last - first for first, last in self.demand.service.sampling.windows)

    @property
    def fixed_rates(self) -> bool:
        """Whether every candidate may be sampled at the same phases, as `Motion` explains."""
        return False

    @property
    def existing(self) -> tuple[Existing, ...]:
        """What is in orbit already, as the search sees it."""
        return self.demand.existing

    def in_service(self, evaluator: Evaluator, elements: np.ndarray) -> Evaluator:
        """For constellations like this one, without the satellites that have failed at each time."""
        return evaluator

    def failing(self, evaluator: Evaluator, elements: np.ndarray) -> np.ndarray:
        return self.in_service(evaluator, elements).failing(elements)

    def sites(self) -> Sites:
        return self.demand.sites

    def times(self) -> np.ndarray:
        return self.demand.service.sampling.sample_times()

    def held_out_times(self) -> np.ndarray:
        """On which finished designs are compared. The score has no others than its own."""
        return self.times()

    def availability(self, elements: np.ndarray) -> tuple[float, float]:
        """By weight and at the worst site, on the held-out times."""
        sites, times = self.sites(), self.held_out_times()
        evaluator = Evaluator(
            sites, self.demand.service.changed(coarse=self.coarse), times, self.existing, np.float32
        )
        shares = 1.0 - self.failing(evaluator, elements).mean(axis=1)
        return float(sites.weighted_mean(shares)), float(shares.min())

    def subsample(self, sites: int, times: int) -> "Demand":
        """A cheaper stand-in for the demand: so many sites, at about so many times."""
        service = self.demand.service
        step = max(service.sampling.step, self.span / times)
        return replace(self.demand.representative_sites(sites), service=service.changed(step=step))

    def first_exam(self) -> Exam:
        """The times are shuffled, so that any part of them stands for the whole."""
        times = self.times()
        shuffled = times[np.random.default_rng(0).permutation(len(times))]
        return Exam(self.sites(), shuffled, self.demand.service.allowed_failures(len(times)))

    def rule(self, strictness: float) -> Service:
        return self.demand.service.stricter(strictness, strictness * _MASK_PER_MARGIN)

    def evaluator(self, exam: Exam, share: float = 0.0, angle: float = 0.0, exact: bool = False) -> Evaluator:
        """In float32, with the limit lowered by a further `share` and the masks raised by `angle`. If
        `exact`, a window has all its epochs."""
        rule = self.rule(exam.strictness).stricter(share, angle)
        rule = rule.changed(
            availability=1.0 - exam.forgiven / len(exam.times), coarse=self.coarse and not exact
        )
        fixed = self.fixed_rates, self.fixed_rates and self.fixed_start
        return Evaluator(exam.sites, rule, exam.times, self.existing, np.float32, *fixed)

    def harder(self, exam: Exam, elements: np.ndarray) -> Exam | None:
        """None if a design that passes the exam really meets the demand. Otherwise an exam that it fails."""
        sites, service, existing = self.demand.sites, self.demand.service, self.demand.existing
        if Evaluator(sites, service, service.sampling.sample_times(), existing).failures(elements):
            return exam._replace(strictness=max(2.0 * exam.strictness, _FIRST_MARGIN))
        return None

    def before_polish(self, exam: Exam, elements: np.ndarray) -> Exam:
        """With any times at which moving these satellites a little could lose service."""
        return exam

    def distance(self, fails: np.ndarray) -> float:
        """How far from serving a design is that fails these samples [site, time]."""
        return -score(fails, self.demand.sites, self.demand.service)


def thinned(times: np.ndarray, most: int) -> np.ndarray:
    return times[np.linspace(0, len(times) - 1, min(len(times), most)).astype(int)]
