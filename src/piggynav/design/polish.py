"""Frees every satellite's RAAN and phase, and moves them down the gradient of a smooth stand-in.

Each round takes the samples that are near failure, and lets L-BFGS move each angle a little while the
ramp at the mask narrows. Then the weight of every sample that still fails is doubled, which pushes
the search out of a local minimum along the very directions that matter.
"""

import math

import numpy as np
from scipy.optimize import minimize

from piggynav.coverage.evaluator import PARTS
from piggynav.coverage.score import failing
from piggynav.coverage.smooth import RAMP_MIDDLE, Samples, nearly_in_view, smooth_loss
from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.offer import Offer
from piggynav.deployment.reach import parking_table, reachable_raans
from piggynav.design.demand import Examiner
from piggynav.orbits.elements import TURN

_WIDEST, _NARROWEST, _NARROWING = 0.003, 6e-5, 0.9  # the ramp, in the sine of elevation
_STEP = 0.01  # rad: the most that an angle moves in a round
_ITERATIONS = 25  # of L-BFGS in a round
_TARGET = 0.97  # of the limit
_HEAVIEST, _FADING = 1e4, 0.97  # a sample's weight: its most, and what is kept of it each round
_BELOW = 0.04  # how far under the mask a satellite is still drawn in, in the sine of elevation
_MOST_SAMPLES = 20_000
DRIFT = [0.0]


class Polish:
    """Each satellite keeps its launch, so the cost stays what it was."""

    def __init__(self, elements: np.ndarray, examiner: Examiner, offer: Offer) -> None:
        self.examiner, self.elements, self.best = examiner, elements, elements
        self.history = [float(examiner.losses(elements[None])[0])]  # the failures of the best, by round
        self.evaluations = 1
        self._limits = _raan_limits(elements, offer)
        self._weights = np.ones((len(examiner.sites), len(examiner.times)), np.float32)

    def run(self, rounds: int) -> bool:
        """Narrow the ramp from its widest. Return True as soon as the examiner confirms the best."""
        width = _WIDEST
        for _ in range(rounds):
            if self._confirmed():
                return True
            self._descend(width)
            self._reweigh()
            width = max(_NARROWEST, width * _NARROWING)
        return self._confirmed()

    def _confirmed(self) -> bool:
        if self.history[-1] > 0.0:
            return False
        if self.examiner.confirms(self.best):
            return True
        added = len(self.examiner.times) - self._weights.shape[1]
        self._weights = np.pad(self._weights, ((0, 0), (added, 0)), constant_values=1.0)
        self.history[-1] = max(1.0, float(self.examiner.losses(self.best[None])[0]))
        return False

    def _samples(self, width: float, step: float) -> Samples:
        examiner = self.examiner
        margin = 2.0 ** math.ceil(
            math.log2(step + (1.0 + RAMP_MIDDLE) * width)
        )  # few values, so few evaluators
        wary, exact = examiner.evaluator(0.15, margin), examiner.evaluator()
        near = failing(wary.dop(self.elements), wary.service) | (self._weights > 1.5)
        moments, sites = np.nonzero(near.T)
        if len(sites) > _MOST_SAMPLES:  # the times are in random order
            moments, sites = moments[:_MOST_SAMPLES], sites[:_MOST_SAMPLES]
        rows, others = exact.sample_terms(sites, moments)
        times, scene = examiner.times[moments], exact.scene
        in_view = nearly_in_view(
            self.elements, scene.earth, scene.greenwich, times, rows, _BELOW + 2.0 * step
        )
        return Samples(times, rows, others, self._weights[sites, moments].astype(float), *in_view)

    def _descend(self, width: float) -> None:
        start, count, step = self.elements, len(self.elements), min(_STEP, 10.0 * width)
        samples, scene = self._samples(width, step), self.examiner.evaluator().scene
        parts = PARTS[self.examiner.service.dop]
        drift, T = DRIFT[0], self.examiner.service.duration
        n = np.sqrt(scene.earth.mu / start[:, 0] ** 3)

        def moved(z: np.ndarray) -> np.ndarray:
            elements = start.copy()
            elements[:, 3] += step * z[:count]
            elements[:, 5] += step * z[count : 2 * count]
            if drift:
                rate = drift * step * z[2 * count :] / T
                elements[:, 0] -= rate * start[:, 0] / (1.5 * n)
                elements[:, 5] -= rate * 0.4 * T
            return elements

        def loss(z: np.ndarray) -> tuple[float, np.ndarray]:
            self.evaluations += 1
            value, slope = smooth_loss(
                moved(z), scene.earth, scene.greenwich, samples, parts, width, _TARGET * scene.limit
            )
            out = [slope[:, 0], slope[:, 1]] + (
                [drift * (slope[:, 2] / T - 0.4 * slope[:, 1])] if drift else []
            )
            return value, step * np.concatenate(out)

        k = 3 if drift else 2
        bounds = np.tile([-1.0, 1.0], (k * count, 1))
        bounds[:count] = np.clip((self._limits - start[:, 3:4]) / step, [-1.0, 0.0], [0.0, 1.0])
        options = {"maxiter": _ITERATIONS, "maxfun": 2 * _ITERATIONS}
        self.elements = moved(
            minimize(loss, np.zeros(k * count), jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
        )

    def _reweigh(self) -> None:
        exact = self.examiner.evaluator()
        fails = failing(exact.dop(self.elements), exact.service)
        excess = np.maximum(0.0, fails.sum(axis=1) - exact.scene.allowed)
        fails &= excess[:, None] > 0.0
        self._weights = 1.0 + (self._weights - 1.0) * _FADING
        self._weights[fails] = np.minimum(2.0 * self._weights[fails], _HEAVIEST)
        self.evaluations += 2
        if excess.sum() <= self.history[-1]:
            self.best = self.elements
        self.history.append(min(float(excess.sum()), self.history[-1]))


def _raan_limits(elements: np.ndarray, offer: Offer) -> np.ndarray:
    """[satellite, (lowest, highest)]: how far each RAAN may go while the satellite keeps its launch."""
    rides = cheapest_manifest(elements, offer).rides
    pairs = zip(parking_table(rides, offer.flight), elements, strict=True)
    middle, half = np.transpose([reachable_raans(parking, x[0], x[2], offer.fuel) for parking, x in pairs])
    middle += TURN * np.rint((elements[:, 3] - middle) / TURN)
    return np.column_stack([middle - half + 1e-6, middle + half - 1e-6])
