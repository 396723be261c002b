"""The competition's samples, and all the time between them. A design is confirmed on a fine grid."""

import math

import numpy as np

from piggynav.coverage.kernel import Evaluator
from piggynav.design.sampling.scored import Exam, thinned
from piggynav.design.sampling.spread import SpreadSampling
from piggynav.mission.sampling import Stream
from piggynav.orbits.elements import A

_BETWEEN = 3  # times spread over the service for each scored sample, which stands only for its own day
_NEW_TIMES = 400  # that one failed confirmation may add to the samples
_NEAR_TIMES = 5000  # and those that it may add for being near a gap
_NEAR_SHARE, _NEAR_STEPS = 0.1, 16.0  # how near: a share of the limit, and half-steps of the fine grid
_MARGIN_PER_STEP = 12.0  # for each rad of `_elevation_step`: a little stricter than the fine grid's rule
_FINER = 8  # how much finer than the reported grid the search looks
_STRIDES = (31, 7, 1)  # passes over the fine grid; the coarse ones find most gaps at little cost


class ContinuousSampling(SpreadSampling):
    span = math.inf

    def times(self) -> np.ndarray:
        sampling = self.demand.service.sampling
        if self.demand.time_count:
            return sampling.spread(self.demand.time_count, Stream.SEARCH)
        scored = sampling.sample_times()
        return np.r_[scored, sampling.spread(_BETWEEN * len(scored), Stream.SEARCH)]

    def harder(self, exam: Exam, elements: np.ndarray) -> Exam | None:
        if stricter := super().harder(exam, elements):
            return stricter
        if not len(gaps := self._gaps(elements)):
            return None
        fresh = np.setdiff1d(gaps, exam.times)
        exam = self.before_polish(
            exam._replace(strictness=exam.strictness * (1.0 if len(fresh) else 1.5)), elements
        )
        return exam._replace(times=np.r_[fresh, exam.times])

    def before_polish(self, exam: Exam, elements: np.ndarray) -> Exam:
        """Gaps are found under a stricter rule, which the samples must then share."""
        edge, times = self._elevation_step(elements), exam.times
        if self.demand.service.availability == 1.0:  # times near a gap would bias a share
            stride = _STRIDES[-2]
            grid = self._fine_grid()[len(times) % stride :: stride]  # each call starts at another step
            near = self._outages(elements, grid, _NEAR_SHARE, _NEAR_STEPS * edge)[1]
            times = np.r_[thinned(near, _NEAR_TIMES), times]
        return exam._replace(times=times, strictness=max(exam.strictness, _MARGIN_PER_STEP * edge))

    def _fine_grid(self) -> np.ndarray:
        """It shares no time with the reported one."""
        sampling = self.demand.service.sampling
        step = sampling.dense_step / _FINER
        return np.arange(0.5 * step, sampling.life, step)

    def _elevation_step(self, elements: np.ndarray) -> float:
        """The most that an elevation changes near the mask in half a step of the fine grid, in rad."""
        service, radius = self.demand.service, float(elements[:, A].min())
        highest = float(service.measurement.masks(self.demand.sites.mask).max())
        sweep = math.sqrt(service.earth.mu / radius**3) + service.earth.spin
        tangent = math.sqrt(radius**2 - (service.earth.radius * math.cos(highest)) ** 2)
        rate = sweep * tangent / (tangent - service.earth.radius * math.sin(highest))
        return rate * 0.5 * service.sampling.dense_step / _FINER

    def _outages(
        self, elements: np.ndarray, times: np.ndarray, share: float, angle: float
    ) -> tuple[float, np.ndarray]:
        """Under a rule that is so much stricter."""
        rule = self.demand.service.stricter(share, angle)
        worst, failing = self.outages(
            Evaluator(self.demand.sites, rule, times[:0], (), np.float32), elements, times
        )
        return worst, np.sort(failing)

    def _gaps(self, elements: np.ndarray) -> np.ndarray:
        """Failing times between the samples. The mask is raised by what an elevation can change between two
        times of the grid, so no satellite that it counts on sets unseen."""
        edge, service = self._elevation_step(elements), self.demand.service
        forgiven = service.allowed_failures(len(service.sampling.sample_times()))
        for stride in _STRIDES[:-1] if service.availability < 1.0 else _STRIDES:
            times = self._fine_grid()[::stride]
            worst, failing = self._outages(elements, times, 10.0 * edge, edge)
            if worst * len(times) > 0.95 * service.allowed_failures(len(times)):
                return thinned(failing, 1 + forgiven // 4 if forgiven else _NEW_TIMES)
        return np.empty(0)
