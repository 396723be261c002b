"""Counts the scored samples that a constellation fails, and confirms one that fails none."""

import math

import numpy as np

from piggynav.coverage.kernel import Evaluator
from piggynav.design.demand import Demand, stricter
from piggynav.mission.service import Basis
from piggynav.orbits.elements import A

_NEW_TIMES = 400  # that one failed confirmation may add to the samples
_NEAR_TIMES = 5000  # and those that it may add for being near a gap
_NEAR_SHARE, _NEAR_STEPS = 0.1, 16.0  # how near: a share of the limit, and half-steps of the fine grid
_MARGIN_PER_STEP = 12.0  # for each rad of `_elevation_step`: a little stricter than the fine grid's rule
_FINER = 8  # how much finer than the reported grid a search for continuous coverage looks
_BLOCK = 2_000_000  # samples evaluated at once
_STRIDES = (31, 7, 1)  # passes over the fine grid; the coarse ones find most gaps at little cost
_FIRST_MARGIN = 1e-4  # the share by which the limit is lowered when float64 first disagrees
_MASK_PER_MARGIN = 0.1  # rad by which the masks rise, for a share of the limit


class SampleCounter:
    """For the competition's physics. It counts failures in float32, and has the last word in float64.

    The times are shuffled, so that any part of them stands for the whole.
    """

    def __init__(self, demand: Demand, by_weight: bool = False) -> None:
        self.demand, self.by_weight = demand, by_weight
        self.extra_times = np.empty(0)  # between the samples; they come first in `times`
        self.margin = 0.0  # grows if float32 passes what float64 fails
        self._prepare()

    def _prepare(self) -> None:
        demand = self.demand
        sampled = demand.search_times()
        self.times = np.concatenate(
            [self.extra_times, sampled[np.random.default_rng(0).permutation(len(sampled))]]
        )
        self.sites, service = stricter(
            demand.sites, demand.service, self.margin, self.margin * _MASK_PER_MARGIN
        )
        # Added times earn no more forgiveness.
        forgiven = demand.service.requirement.allowed_failures(len(sampled))
        self.service = service.changed(availability=1.0 - forgiven / len(self.times))
        self._evaluators: dict[tuple[float, float, tuple[int, ...] | None], Evaluator] = {}

    @property
    def worst(self) -> float:
        """A loss that no constellation exceeds."""
        return float(self.sites.weight.sum()) if self.by_weight else float(len(self.sites) * len(self.times))

    def losses(self, batch: np.ndarray, bounds: np.ndarray | None = None) -> np.ndarray:
        """Failing samples or lost weight, for each constellation; inf once that passes its bound."""
        return self.evaluator().losses(batch, bounds, self.by_weight)

    def evaluator(
        self, share: float = 0.0, angle: float = 0.0, rows: tuple[int, ...] | None = None
    ) -> Evaluator:
        """One for all the sites or for these rows, its limit lowered by `share` and its masks raised by
        `angle`."""
        if (share, angle, rows) not in self._evaluators:
            sites = self.sites.take(np.array(rows)) if rows else self.sites
            rule = stricter(sites, self.service, share, angle)
            self._evaluators[share, angle, rows] = Evaluator(
                *rule, self.times, self.demand.existing, np.float32
            )
        return self._evaluators[share, angle, rows]

    def confirms(self, elements: np.ndarray) -> bool:
        """Whether a constellation with no loss really meets the demand. If not, the test is made harder."""
        demand, service = self.demand, self.demand.service
        if Evaluator(demand.sites, service, service.sampling.sample_times(), demand.existing).failures(
            elements
        ):
            self.margin = max(2.0 * self.margin, _FIRST_MARGIN)
        elif service.sampling.basis is Basis.CONTINUOUS and len(gaps := self._gaps(elements)):
            fresh = np.setdiff1d(gaps, self.extra_times)
            self.extra_times = np.concatenate([fresh, self._near_gaps(elements), self.extra_times])
            # The gaps were found under a stricter rule, which the samples must then share.
            self.margin = max(
                self.margin * (1.0 if len(fresh) else 1.5), _MARGIN_PER_STEP * self._elevation_step(elements)
            )
        else:
            return True
        self._prepare()
        return False

    def watch_gaps(self, elements: np.ndarray) -> None:
        """Add the times at which this constellation has gaps, or nearly has, and the rule that finds them."""
        self.extra_times = np.concatenate([self._near_gaps(elements), self.extra_times])
        self.margin = max(self.margin, _MARGIN_PER_STEP * self._elevation_step(elements))
        self._prepare()

    def _elevation_step(self, elements: np.ndarray) -> float:
        """The most that an elevation changes near the mask in half a step of the fine grid, in rad."""
        service, radius = self.demand.service, float(elements[:, A].min())
        highest = float(self.demand.sites.masks(service.requirement.mask).max())
        sweep = math.sqrt(service.earth.mu / radius**3) + service.earth.spin
        range_ = math.sqrt(radius**2 - (service.earth.radius * math.cos(highest)) ** 2)
        return (
            sweep
            * range_
            / (range_ - service.earth.radius * math.sin(highest))
            * 0.5
            * service.sampling.dense_step
            / _FINER
        )

    def _near_gaps(self, elements: np.ndarray) -> np.ndarray:
        """Times at which a small move would open a gap. They would bias a share, so only 100% gets them."""
        service, edge = self.demand.service, self._elevation_step(elements)
        if service.requirement.availability < 1.0:
            return np.empty(0)
        step, stride = service.sampling.dense_step / _FINER, _STRIDES[-2]
        # Each call starts at another step of the fine grid.
        times = np.arange((0.5 + len(self.times) % stride) * step, service.sampling.life, stride * step)
        found = self._failing_times(elements, times, _NEAR_SHARE, _NEAR_STEPS * edge)[0]
        return _thinned(found, _NEAR_TIMES)

    def _failing_times(
        self, elements: np.ndarray, times: np.ndarray, share: float, angle: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Under a rule that is so much stricter: the times at which some site fails, and each one's count."""
        sites, strict = stricter(self.demand.sites, self.demand.service, share, angle)
        evaluator = Evaluator(sites, strict, times[:0], precision=np.float32)
        counts, found = np.zeros(len(sites)), [times[:0]]
        for block in np.array_split(times, -(-len(times) * len(sites) // _BLOCK)) if len(times) else ():
            fails = evaluator.at(block, self.demand.existing).failing(elements)
            counts += fails.sum(axis=1)
            found.append(block[fails.any(axis=0)])
        return np.concatenate(found), counts

    def _gaps(self, elements: np.ndarray) -> np.ndarray:
        """Failing times between the samples.

        The grid shares no time with the reported one. Its mask is raised by what an elevation can change
        between two of its times, so no satellite that it counts on sets unseen. Coarse passes come first.
        """
        edge, service = self._elevation_step(elements), self.demand.service
        step = service.sampling.dense_step / _FINER
        grid = np.arange(0.5 * step, service.sampling.life, step)
        forgiven = service.requirement.allowed_failures(len(service.sampling.sample_times()))
        for stride in _STRIDES[:-1] if service.requirement.availability < 1.0 else _STRIDES:
            times = grid[::stride]
            found, counts = self._failing_times(elements, times, 10.0 * edge, edge)
            if counts.max() > 0.95 * service.requirement.allowed_failures(len(times)):
                return _thinned(found, 1 + forgiven // 4 if forgiven else _NEW_TIMES)
        return np.empty(0)


def _thinned(times: np.ndarray, most: int) -> np.ndarray:
    return times[np.linspace(0, len(times) - 1, min(len(times), most)).astype(int)]
