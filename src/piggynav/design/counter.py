"""Counts the failures of a search's candidates, on whatever its sampling draws."""

from dataclasses import replace

import numpy as np

from piggynav.coverage.kernel import Evaluator, Tally
from piggynav.design.demand import Demand
from piggynav.design.sampling.scored import Exam


class Counter:
    """A tally of the samples by weight forgives none, and so counts the outage itself."""

    def __init__(self, demand: Demand, tally: Tally = Tally.SAMPLES) -> None:
        self.demand, self.tally = demand, tally
        exam = demand.sampling.first_exam()
        if tally is Tally.WEIGHT_OF_SAMPLES:
            weights = exam.sites.weight if exam.sites.weight.any() else np.ones(len(exam.sites))
            exam = Exam(replace(exam.sites, weight=weights / weights.mean()), exam.times, 0)
        self.set(exam)

    def set(self, exam: Exam) -> None:
        self.exam, self._evaluators = exam, dict[tuple, Evaluator]()

    @property
    def worst(self) -> float:
        """A loss that no constellation exceeds."""
        sites, times = self.exam.sites, self.exam.times
        return float(sites.weight.sum() if self.tally is Tally.WEIGHT_OF_SITES else len(sites) * len(times))

    def losses(self, batch: np.ndarray, bounds: np.ndarray | None = None) -> np.ndarray:
        """For each constellation; inf once past its bound."""
        # The weights are in float32, so their sum may pass `worst` by a rounding error.
        bounds = None if bounds is None else np.where(bounds >= self.worst, np.inf, bounds)
        evaluator = (
            self.demand.sampling.in_service(self.evaluator(), batch[0]) if len(batch) else self.evaluator()
        )
        losses = evaluator.losses(batch, bounds, self.tally)
        return np.where(losses < np.inf, np.minimum(losses, self.worst), np.inf)

    def evaluator(self, share: float = 0.0, angle: float = 0.0, rows: tuple[int, ...] = ()) -> Evaluator:
        """For all the sites or these rows, its limit lowered by `share` and its masks raised by `angle`."""
        if (key := (share, angle, rows)) not in self._evaluators:
            exam = self.exam._replace(sites=self.exam.sites.take(np.array(rows))) if rows else self.exam
            self._evaluators[key] = self.demand.sampling.evaluator(exam, share, angle)
        return self._evaluators[key]

    def confirms(self, elements: np.ndarray) -> bool:
        """Whether a constellation with no loss really meets the demand. If not, the exam is made harder."""
        if harder := self.demand.sampling.harder(self.exam, elements):
            self.set(harder)
        return harder is None
