"""Counts a constellation's failing samples, each at its site's weight. None is forgiven."""

from dataclasses import replace

import numpy as np

from piggynav.coverage.availability import Survey
from piggynav.coverage.kernel import Evaluator
from piggynav.design.demand import Demand
from piggynav.mission.service import Stream

_MEASURED_SAMPLES = 2_000_000  # sites times times, on which finished designs are compared
_FEWEST_MEASURED, _MOST_MEASURED = 2000, 60_000  # times


class ServiceCounter:
    def __init__(self, demand: Demand) -> None:
        self.demand, sites, self.times = demand, demand.search_sites(), demand.search_times()
        weights = sites.weight / sites.weight.mean() if sites.weight.any() else np.ones(len(sites))
        self.sites, service = replace(sites, weight=weights), demand.service.changed(availability=1.0)
        self._evaluator = Evaluator(
            self.sites, service, self.times, demand.existing, np.float32, demand.fixed_rates
        )

    @property
    def worst(self) -> float:
        """The loss of a constellation that never serves."""
        return float(len(self.sites) * len(self.times))

    def losses(self, batch: np.ndarray, bounds: np.ndarray | None = None) -> np.ndarray:
        """For each constellation; inf once past its bound."""
        # The weights are in float32, so their sum may pass `worst` by a rounding error.
        bounds = None if bounds is None else np.where(bounds >= self.worst, np.inf, bounds)
        losses = self._evaluator.weighted_losses(batch, bounds)
        return np.where(losses < np.inf, np.minimum(losses, self.worst), np.inf)

    def confirms(self, elements: np.ndarray) -> bool:
        """With no loss, there is nothing left to gain."""
        return True

    def measured(self, elements: np.ndarray) -> float:
        """The loss at every site, and at times to which no optimiser has fitted it."""
        demand, times = self.demand, self.times
        if demand.at_every_phase:
            count = min(max(_MEASURED_SAMPLES // len(demand.sites), _FEWEST_MEASURED), _MOST_MEASURED)
            times = demand.service.sampling.spread(count, Stream.CONFIRM)
        (shares,) = Survey(demand.sites, demand.service, demand.existing).shares([elements], times)
        return self.worst * float(demand.sites.weighted_mean(1.0 - shares))
