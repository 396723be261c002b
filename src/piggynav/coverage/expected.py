"""The availability that a fleet gives as its satellites fail: year by year, and in single histories."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from piggynav.coverage.existing import Existing, flying_elements, other_systems
from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.sites import Sites
from piggynav.fleet.exposure import Exposure
from piggynav.fleet.histories import Histories, WeakestYear
from piggynav.mission.rules import Flight
from piggynav.mission.sampling import Stream
from piggynav.mission.service import Service
from piggynav.parallel import Mapper, serial

_BLOCK = 64_000  # samples evaluated at once
_ROUGH_HISTORIES, _ROUGH_TIMES = 2000, 20_000
_TIMES_A_HISTORY, _FEWEST_A_YEAR = 40_000, 2000  # at 99% for five years, an error of 0.1 points in each
_Fleet = tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]  # elements, and who is absent at given times


@dataclass(frozen=True, eq=False)
class FleetSurvey:
    """`elements` are those of the new satellites. Ours that are in orbit already fail like them."""

    sites: Sites
    service: Service
    existing: Sequence[Existing] = ()
    mapper: Mapper = serial

    def yearly(
        self,
        elements: np.ndarray,
        fleets: Sequence[Histories],
        years: Sequence[np.ndarray],
        precision: type = np.float64,
    ) -> np.ndarray:
        """The expected availability [fleet, year, site], on the times of each of these years."""
        each = [(elements, fleet.absent) for fleet in fleets]
        return np.stack([self._shares(each, times, precision) for times in years], axis=1)

    @property
    def judged_years(self) -> list[np.ndarray]:
        """The verifier's times."""
        sampling = self.service.sampling
        return sampling.yearly_times(sampling.count_a_year(len(self.sites)), Stream.JUDGE)

    def worst_year(self, elements: np.ndarray, exposure: Exposure) -> np.ndarray:
        """[site], as the verifier would judge it."""
        return self.yearly(elements, [Histories(exposure, Stream.JUDGE)], self.judged_years)[0].min(axis=0)

    def unplanned(self, elements: np.ndarray, flight: Flight) -> Exposure:
        return Exposure.unplanned(len(elements), len(flying_elements(self.existing)), flight)

    def rough(self, constellations: Sequence[np.ndarray], flight: Flight) -> np.ndarray:
        """[constellation, site], for those that have no manifest: in the year in which the fewest work."""
        sampling, fleets = self.service.sampling, list[_Fleet]()
        for elements in constellations:
            histories = Histories(self.unplanned(elements, flight), Stream.JUDGE, _ROUGH_HISTORIES)
            fleets.append((elements, WeakestYear(histories).absent))
        return self._shares(
            fleets, sampling.spread(_ROUGH_TIMES // sampling.thinning, Stream.JUDGE), np.float32
        )

    def by_history(self, elements: np.ndarray, fleet: Histories, count: int) -> np.ndarray:
        """The availability [history, year, site] in the first so many histories."""
        sampling = self.service.sampling
        years = sampling.yearly_times(
            max(_TIMES_A_HISTORY // len(sampling.years) // sampling.thinning, _FEWEST_A_YEAR), Stream.JUDGE
        )
        each = [(elements, partial(fleet.absent, histories=k)) for k in range(count)]
        coarse = replace(self, service=self.service.changed(coarse=True))
        return np.stack([coarse._shares(each, times, np.float32) for times in years], axis=1)

    def _shares(self, fleets: Sequence[_Fleet], times: np.ndarray, precision: type) -> np.ndarray:
        """[fleet, site]."""
        evaluator = Evaluator(self.sites, self.service, times[:0], precision=precision)
        flying, systems = flying_elements(self.existing), other_systems(self.existing)

        def count(block: np.ndarray) -> list[np.ndarray]:
            whole = evaluator.at(block, systems)
            fails = (whole.without(absent(block)).failing(np.r_[new, flying]) for new, absent in fleets)
            return [np.count_nonzero(each, axis=1) for each in fails]

        blocks = evaluator.blocks(times, _BLOCK)
        return 1.0 - np.sum([*self.mapper(count, zip(blocks))], axis=0) / len(times)
