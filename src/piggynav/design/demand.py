"""What a search must serve, and the sites and times that stand for it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from piggynav.coverage.appraisal import appraise
from piggynav.coverage.existing import Existing, flying_elements, other_systems
from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.sites import Sites
from piggynav.mission.constellation import Constellation
from piggynav.mission.service import Basis, Service, Stream
from piggynav.orbits.time import DAY

_REPRESENTATIVES = 32  # sites that stand for a region
_MIXING_TIME = 10.0 * DAY  # after which a low shell has come to every longitude at nearly every phase
_FAILURES_SEEN = 30.0  # at a site that just meets the requirement, which gives its share an error of a fifth
_BETWEEN = 3  # times spread over the service for each sample, where coverage is continuous
_FEWEST_TIMES, _MOST_TIMES = 3000, 12_000


@dataclass(frozen=True, eq=False)
class Demand:
    sites: Sites
    service: Service
    existing: tuple[Existing, ...] = ()
    repeating: bool = False  # whether the ground track closes, so that longitude matters for ever
    time_count: int | None = None  # of the times spread over the life; None follows the requirement

    @property
    def for_life(self) -> bool:
        return self.service.sampling.basis is Basis.LIFE

    @property
    def continuous(self) -> bool:
        return self.service.sampling.basis is Basis.CONTINUOUS

    @property
    def at_every_phase(self) -> bool:
        """Whether it holds between samples, so that shells must serve however they stand to one another."""
        return self.service.sampling.basis is not Basis.SAMPLES

    @property
    def phases_mix(self) -> bool:
        """Whether only the latitude of a site matters to our own satellites."""
        return self.for_life and self.service.sampling.life >= _MIXING_TIME and not self.repeating

    @property
    def only_latitude_matters(self) -> bool:
        return self.phases_mix and not other_systems(self.existing)

    @cached_property
    def flying(self) -> np.ndarray:
        """The mean elements of our satellites that are in orbit already."""
        return flying_elements(self.existing)

    @property
    def fixed_rates(self) -> bool:
        """Whether every candidate may be sampled at the same phases. Beside our own, its true ones count."""
        return self.phases_mix and not len(self.flying)

    @property
    def fewest_satellites(self) -> int:
        """That can help at all: four for a fix, or two with a clock of their own beside other systems."""
        requirement = self.service.requirement
        for_a_fix = 4 if not self.existing else 1 if len(self.flying) or requirement.shared_clock else 2
        return max(for_a_fix if requirement.needs_fix else 1, requirement.in_view - len(self.flying))

    def search_times(self) -> np.ndarray:
        sampling, outage = self.service.sampling, 1.0 - self.service.requirement.availability
        if not self.at_every_phase:
            return sampling.sample_times()
        if self.continuous:  # the scored samples stand only for their own days
            spread = sampling.spread(
                self.time_count or _BETWEEN * len(sampling.sample_times()), Stream.SEARCH
            )
            return spread if self.time_count else np.r_[sampling.sample_times(), spread]
        needed = np.clip(_FAILURES_SEEN / outage, _FEWEST_TIMES, _MOST_TIMES) if outage else _FEWEST_TIMES
        return sampling.spread(self.time_count or round(needed), Stream.SEARCH)

    def search_sites(self) -> Sites:
        """Every site; or for a life, a few that stand for all. A design is confirmed on all of them."""
        if self.only_latitude_matters:
            return self.sites.on_one_meridian(self.service.requirement.mask)
        return self.representative_sites().sites if self.for_life else self.sites

    def representative_sites(self, count: int = _REPRESENTATIVES) -> "Demand":
        """The same demand at only so many sites, the outermost first."""
        rows = self.sites.outermost_first(count, self.service.requirement.mask)
        zeniths = self.sites.zeniths()
        return replace(self, sites=self.sites.standing_for(rows, (zeniths @ zeniths[rows].T).argmax(axis=1)))

    def subsample(self, sites: int, times: int) -> "Demand":
        """A cheaper stand-in: so many sites, at about so many times."""
        if self.at_every_phase:
            fewer = self if self.only_latitude_matters else self.representative_sites(sites)
            return replace(fewer, time_count=times)
        sampling = self.service.sampling
        step = max(sampling.step, sum(last - first for first, last in sampling.windows) / times)
        return replace(self.representative_sites(sites), service=self.service.changed(step=step))

    def already_served(self) -> tuple[bool, bool]:
        """Whether what is in orbit meets the requirement alone, as the verifier would judge it; and
        whether it never fails at all."""
        if not self.existing:
            return False, False
        alone = appraise(
            Constellation(self.service.start, np.empty((0, 6))), self.sites, self.service, self.existing
        )
        scores = self.for_life or alone.figures["sites_served"] == len(self.sites)
        return bool(scores and alone.served.all()), bool(scores and alone.shares.min() == 1.0)

    def exact_evaluator(self) -> Evaluator:
        """In float64, at every site and at the search's times."""
        return Evaluator(self.sites, self.service, self.search_times(), self.existing)


def stricter(sites: Sites, service: Service, share: float, angle: float) -> tuple[Sites, Service]:
    """The limit lowered by `share`, and the masks raised by `angle`."""
    return replace(sites, mask=sites.mask + angle), service.changed(
        limit=service.requirement.limit * (1.0 - share), mask=service.requirement.mask + angle
    )
