"""A life in which satellites fail, so that its worst year decides.

A search takes the geometry from the whole life, and the state of the fleet from the year in which the fewest
slots work. A design is then confirmed on each year as it is, with the dates of its manifest.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from piggynav.coverage.existing import Existing, Flying
from piggynav.coverage.expected import FleetSurvey
from piggynav.coverage.kernel import Evaluator
from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import DOUBT, cheapest_manifest
from piggynav.deployment.offer import Offer
from piggynav.design.attrition import HISTORIES, assumed_year
from piggynav.design.sampling.life import LifeSampling
from piggynav.fleet.exposure import Exposure
from piggynav.fleet.histories import Histories, WeakestYear
from piggynav.mission.sampling import Stream
from piggynav.mission.service import Service
from piggynav.parallel import stop_if_abandoned


class FailingSampling(LifeSampling):
    # Losses make many patterns nearly alike, so an optimiser that could draw its samples afresh, by turning a
    # shell, would choose among them by luck. With no such luck to be had, the exam must be kinder.
    fixed_start, lenience, deciding_times = True, 2.0, 24_000

    @property
    def _offer(self) -> Offer:
        assert self.demand.failing_on
        return self.demand.failing_on

    @cached_property
    def existing(self) -> tuple[Existing, ...]:
        """Ours in orbit fail in the same way beside every candidate, and no spare comes to them."""
        if not (flying := len(self.demand.flying)):
            return self.demand.existing
        year = WeakestYear(
            Histories(Exposure.unplanned(0, flying, self._offer.flight), Stream.SCREEN, HISTORIES)
        )
        return tuple(
            replace(x, absent=year.absent) if isinstance(x, Flying) else x for x in self.demand.existing
        )

    def in_service(self, evaluator: Evaluator, elements: np.ndarray) -> Evaluator:
        return (
            evaluator.thinned_by(assumed_year(elements, self._offer).absent) if len(elements) else evaluator
        )

    @property
    def judged(self) -> int:
        return self.demand.service.sampling.count_a_year(len(self.demand.sites))

    def confirmed_share(self, elements: np.ndarray, rule: Service, count: int, most: float) -> float:
        survey = FleetSurvey(self.demand.sites, rule, self.demand.existing)
        histories, worst = Histories(self._exposure(elements), Stream.CONFIRM), 0.0
        for times in reversed(rule.sampling.yearly_times(count, Stream.CONFIRM)):
            stop_if_abandoned()
            worst = max(worst, 1.0 - survey.yearly(elements, [histories], [times], np.float32).min())
            if worst > most:
                break
        return worst

    def _exposure(self, elements: np.ndarray) -> Exposure:
        """Of its own manifest. One that has none will be struck out whatever it gives."""
        offer, slots = self._offer, np.r_[elements, self.demand.flying]
        try:
            return cheapest_manifest(elements, offer, doubt=DOUBT).exposure(slots, offer.flight)
        except UndeployableError:
            return Exposure.unplanned(len(elements), len(self.demand.flying), offer.flight)
