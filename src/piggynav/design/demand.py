"""What a search must serve."""

from dataclasses import dataclass, replace

import numpy as np

from piggynav.coverage.existing import System
from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.sites import Sites
from piggynav.mission.rules import Service

_REPRESENTATIVES = 32  # sites that stand for a region


@dataclass(frozen=True, eq=False)
class Demand:
    sites: Sites
    service: Service
    existing: tuple[System, ...] = ()
    continuous: bool = False

    def representative_sites(self, count: int = _REPRESENTATIVES) -> "Demand":
        """The same demand at only so many sites, the outermost first."""
        return replace(self, sites=self.sites.take(self.sites.outermost_first(count, self.service.mask)))

    def subsample(self, sites: int, times: int) -> "Demand":
        """A cheaper stand-in: so many sites, at about so many times."""
        service = self.service
        step = max(service.step, sum(last - first for first, last in service.windows) / times)
        return replace(
            self.representative_sites(sites), service=replace(service, step=step), continuous=False
        )

    def exact_dop(self, elements: np.ndarray) -> np.ndarray:
        """The float64 cube that the score is counted on."""
        return Evaluator(self.sites, self.service, self.service.sample_times(), self.existing).dop(elements)
