"""What a search must serve."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from piggynav.coverage.appraisal import appraise
from piggynav.coverage.existing import Existing, flying_elements, other_systems
from piggynav.coverage.expected import FleetSurvey
from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.sites import Sites
from piggynav.deployment.offer import Offer
from piggynav.design.sampling.continuous import ContinuousSampling
from piggynav.design.sampling.failing import FailingSampling
from piggynav.design.sampling.life import LifeSampling
from piggynav.design.sampling.scored import ScoredSampling
from piggynav.mission.constellation import Constellation
from piggynav.mission.sampling import Basis
from piggynav.mission.service import Service

_REPRESENTATIVES = 32  # sites that stand for a region
_SAMPLINGS = {Basis.SAMPLES: ScoredSampling, Basis.CONTINUOUS: ContinuousSampling, Basis.LIFE: LifeSampling}


class Alone(NamedTuple):
    shares: np.ndarray  # [site]: the availability
    met: bool
    never_fails: bool


@dataclass(frozen=True, eq=False)
class Demand:
    sites: Sites
    service: Service
    existing: tuple[Existing, ...] = ()
    repeating: bool = False  # whether the ground track closes, so that longitude matters for ever
    time_count: int | None = None  # of the times spread over the life; None follows the requirement
    failing_on: Offer | None = None  # where satellites fail, the rides from which they age

    @classmethod
    def of(cls, sites: Sites, service: Service, existing: Sequence[Existing], offer: Offer) -> "Demand":
        return cls(
            sites, service, tuple(existing), failing_on=offer if offer.flight.mission.failures else None
        )

    def __getstate__(self) -> dict[str, Any]:
        """A worker makes its own sampling, which may hold many histories."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def sampling(self) -> ScoredSampling:
        return (FailingSampling if self.failing_on else _SAMPLINGS[self.service.sampling.basis])(self)

    @cached_property
    def flying(self) -> np.ndarray:
        """The mean elements of our satellites that are in orbit already."""
        return flying_elements(self.existing)

    @property
    def fewest_satellites(self) -> int:
        """That can help at all: four for a fix, or two with a clock of their own beside other systems."""
        metric = self.service.metric
        for_a_fix = 4 if not self.existing else 1 if len(self.flying) or self.shares_a_clock else 2
        return max(for_a_fix if metric.needs_fix else 1, metric.in_view - len(self.flying))

    @property
    def shares_a_clock(self) -> bool:
        """Whether some other system keeps our time."""
        return any(each.keeps_our_time(self.service.measurement) for each in other_systems(self.existing))

    def representative_sites(self, count: int = _REPRESENTATIVES) -> "Demand":
        """The same demand at only so many sites, the outermost first."""
        rows = self.sites.outermost_first(count, self.service.measurement)
        zeniths = self.sites.zeniths()
        return replace(self, sites=self.sites.standing_for(rows, (zeniths @ zeniths[rows].T).argmax(axis=1)))

    @cached_property
    def alone(self) -> Alone:
        """What is in orbit already gives this by itself, as the verifier would judge it."""
        if not self.existing:
            return Alone(np.zeros(len(self.sites)), False, False)
        if self.failing_on and len(self.flying):
            survey, nothing = FleetSurvey(self.sites, self.service, self.existing), np.empty((0, 6))
            shares = survey.worst_year(nothing, survey.unplanned(nothing, self.failing_on.flight))
            return Alone(shares, bool(shares.min() >= self.service.availability), bool(shares.min() == 1.0))
        found = appraise(
            Constellation(self.service.start, np.empty((0, 6))), self.sites, self.service, self.existing
        )
        scores = self.sampling.shells_drift or found.figures["sites_served"] == len(self.sites)
        return Alone(
            found.shares, bool(scores and found.served.all()), bool(scores and found.shares.min() == 1.0)
        )

    def exact_evaluator(self) -> Evaluator:
        """In float64, at every site and at the search's times."""
        return Evaluator(self.sites, self.service, self.sampling.times(), self.sampling.existing)
