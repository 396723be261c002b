"""Frees every satellite's RAAN and phase, and moves them down the gradient of a smooth stand-in.

Each round takes the samples that are near failure, and lets L-BFGS move each angle a little while the
ramp at the mask narrows. Then the weight of every sample that still fails is doubled, which pushes
the search out of a local minimum along the very directions that matter.

A pass may free the radii too, by a kilometre or so. Each satellite's phase then drifts at a rate of
its own, which suits the sampled days and can cost availability between them.
"""

import math

import numpy as np
from scipy.optimize import minimize

from piggynav.coverage.kernel import RAMP_MIDDLE, SampleBlocks, SmoothLoss
from piggynav.coverage.score import failing
from piggynav.coverage.separation import clearances
from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import parking_table
from piggynav.deployment.reach import reachable_raans
from piggynav.design.sample_counter import SampleCounter
from piggynav.orbits.elements import ANOMALY, RAAN, A, wrap
from piggynav.parallel import stop_if_abandoned

_ROUNDS = 32  # in a pass
_NARROWEST = 6e-5  # the ramp at the end of a pass, in the sine of elevation
# The ramp at the start of a pass, and the rad that an angle may move in a round.
_GENTLE, _BOLD = (0.003, 0.01), (0.01, 0.03)
_DRIFT = 4.0  # steps by which a round may change a phase's drift over the service
_RADIUS_ROOM = (2.0, 1.0, 0.5, 0.0)  # km that a radius may rise: the first that the fuel allows
_ITERATIONS = 40  # of L-BFGS in a round
_TARGET = 0.92  # of the limit
_FADING = 0.97  # what is kept of a sample's extra weight from round to round
_BELOW = 0.04  # how far under the mask a satellite is still drawn in, in the sine of elevation
_MOST_SAMPLES = 12_000  # in one round
_NEAR_LIMIT = 0.15  # the share under the limit within which a sample is near failure


class Polish:
    """Each satellite keeps its launch, so the cost stays what it was."""

    def __init__(self, elements: np.ndarray, counter: SampleCounter, offer: Offer) -> None:
        self.counter, self.elements, self.best = counter, elements, elements
        self.history = [float(counter.losses(elements[None])[0])]  # the failures of the best, by round
        self.evaluations, self._flight = 1, offer.flight
        self._raans, self._radii = _limits(elements, offer)
        self._weights: np.ndarray = np.ones((len(counter.sites), len(counter.times)), np.float32)

    def run(self, bold: bool, free_radii: bool) -> bool:
        """One pass, from a wide ramp to a narrow one. True as soon as the counter confirms the best."""
        widest, longest = _BOLD if bold else _GENTLE
        for width in np.geomspace(widest, _NARROWEST, _ROUNDS):
            stop_if_abandoned()
            if self._confirmed():
                return True
            self._descend(width, min(longest, 10.0 * width), free_radii)
            self._reweigh()
        return self._confirmed()

    def _confirmed(self) -> bool:
        if self.history[-1] > 0.0:
            return False
        if self.counter.confirms(self.best):
            return True
        added = len(self.counter.times) - self._weights.shape[1]
        self._weights = np.pad(self._weights, ((0, 0), (added, 0)), constant_values=1.0)
        self.history[-1] = max(1.0, float(self.counter.losses(self.best[None])[0]))
        return False

    def _samples(self, width: float, step: float) -> SampleBlocks:
        counter = self.counter
        # A power of two, so that few evaluators are built.
        margin = 2.0 ** math.ceil(math.log2(step + (1.0 + RAMP_MIDDLE) * width))
        wary, exact = counter.evaluator(_NEAR_LIMIT, margin), counter.evaluator()
        near = failing(wary.dop(self.elements), wary.service) | (self._weights > 1.5)
        # The times are in random order, so the first samples stand for all.
        moments, sites = (rows[:_MOST_SAMPLES] for rows in np.nonzero(near.T))
        weights = self._weights[sites, moments]
        return SampleBlocks.of(exact, sites, moments, weights, self.elements, _BELOW + 2.0 * step)

    def _descend(self, width: float, step: float, free_radii: bool) -> None:
        """The variables are [RAAN, phase, drift] x satellite, each in units of the most that it may move."""
        start = self.elements
        scene = self.counter.evaluator().scene
        smooth_loss = SmoothLoss(scene, self._samples(width, step), width, _TARGET * scene.limit)
        pivot, rate = self.counter.times.mean(), _DRIFT * step / self.counter.service.sampling.life
        sinking = (
            rate * start[:, A] / (1.5 * np.sqrt(scene.motion.earth.mu / start[:, A] ** 3))
        )  # km for that rate

        def moved(z: np.ndarray) -> np.ndarray:
            raan, phase, drift = z.reshape(3, -1)
            elements = start.copy()
            elements[:, A] -= sinking * drift
            elements[:, RAAN] += step * raan
            elements[:, ANOMALY] += step * phase - rate * pivot * drift
            return elements

        def loss(z: np.ndarray) -> tuple[float, np.ndarray]:
            value, slopes = smooth_loss(moved(z))
            raan, phase, timed = slopes.T
            return value, np.concatenate([step * raan, step * phase, rate * (timed - pivot * phase)])

        room = [
            (self._raans - start[:, [RAAN]]) / step,
            np.tile([-1.0, 1.0], (len(start), 1)),
            (start[:, [A]] - self._radii[:, ::-1]) / sinking[:, None] * free_radii,
        ]
        bounds = np.clip(np.vstack(room), [-1.0, 0.0], [0.0, 1.0])
        options = {"maxiter": _ITERATIONS, "maxfun": 2 * _ITERATIONS}
        result = minimize(
            loss, np.zeros(len(bounds)), jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
        self.elements = self._kept_apart(start, moved(result.x))
        self.evaluations += 5 * result.get("nfev", 1)  # a gradient takes about as long as five plain counts

    def _kept_apart(self, start: np.ndarray, moved: np.ndarray) -> np.ndarray:
        """Satellites that have come too near another go back to where they started."""
        least, earth = self._flight.mission.min_separation, self._flight.earth
        while least and (near := (clearances(moved, earth) < least) & (moved != start).any(axis=1)).any():
            moved[near] = start[near]
        return moved

    def _reweigh(self) -> None:
        exact = self.counter.evaluator()
        fails = failing(exact.dop(self.elements), exact.service)
        excess = np.maximum(0.0, fails.sum(axis=1) - exact.scene.allowed)
        fails &= excess[:, None] > 0.0
        # Many heavy samples would only fight one another.
        heaviest = max(8.0, 400.0 / max(excess.sum(), 1.0))
        self._weights = 1.0 + (self._weights - 1.0) * _FADING
        self._weights[fails] = np.minimum(2.0 * self._weights[fails], heaviest)
        if excess.sum() <= self.history[-1]:
            self.best = self.elements
        self.history.append(min(float(excess.sum()), self.history[-1]))


def _limits(elements: np.ndarray, offer: Offer) -> tuple[np.ndarray, np.ndarray]:
    """The RAANs and the radii [satellite, (lowest, highest)] within which each satellite keeps its launch."""
    raans, radii = np.empty((2, len(elements), 2))
    table = parking_table(cheapest_manifest(elements, offer).rides, offer.flight)
    for k, (parking, (radius, _, inclination, raan, _, _)) in enumerate(zip(table, elements, strict=True)):
        for room in _RADIUS_ROOM:
            middles, halves = np.transpose(
                [
                    reachable_raans(parking, radius + change, inclination, offer.fuel)
                    for change in (-room, room)
                ]
            )
            offsets = np.array([wrap(middle - raan) for middle in middles])
            low, high = (offsets - halves).max() + 1e-6, (offsets + halves).min() - 1e-6
            if low <= 0.0 <= high:
                break
        raans[k], radii[k] = raan + np.array([low, high]), radius + np.array([-room, room])
    return raans, radii
