"""Frees every satellite's RAAN and phase, and moves them down the gradient of a smooth stand-in.

Each round takes the samples that are near failure, and lets L-BFGS move each angle a little while the
ramp at the mask narrows. Then the weight of every sample that still fails is doubled, which pushes
the search out of a local minimum along the very directions that matter.

A pass may free the radii too, by a kilometre or so. Each satellite's phase then drifts at a rate of
its own, which suits the sampled days and can cost availability between them.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from piggynav.coverage.kernel import RAMP_MIDDLE, SampleBlocks, SmoothLoss
from piggynav.coverage.separation import clearances
from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import parking_table
from piggynav.deployment.reach import raan_window
from piggynav.design.counter import Counter
from piggynav.design.trial import Trial
from piggynav.orbits.elements import ANOMALY, RAAN, TURN, A, wrap
from piggynav.parallel import stop_if_abandoned


class Pass(NamedTuple):
    """A width is that of the ramp at the mask, in the sine of elevation."""

    rounds: int
    widest: float
    narrowest: float
    longest_step: float  # rad that an angle may move in a round
    widths_a_step: float  # and the same in widths of the ramp
    iterations: int  # of L-BFGS in a round
    target: float  # the share of the limit that every DOP is pushed under
    fading: float  # what is kept of a sample's extra weight from round to round
    total_weight: float  # of all the failing samples; many heavy ones would only fight one another


# A wide ramp and a low target mend hundreds of samples, and a narrow one with heavy weights the last few.
BOLD = Pass(48, 0.02, 4e-4, 0.04, 10.0, 30, 0.8, 0.85, 400.0)
MILD = Pass(24, 0.005, 1e-4, 0.04, 10.0, 30, 0.9, 0.85, 400.0)
GENTLE = Pass(24, 0.002, 3e-5, 0.02, 50.0, 100, 0.985, 0.99, 1e4)
# Between the samples, any long step would open new gaps.
CAREFUL = Pass(8, 0.004, 3e-4, 0.002, 10.0, 60, 0.9, 0.995, 1000.0)
_NEARLY = 60  # failing samples, from which further passes may mend them all
_FEW = 20  # from which a gentle pass may
_PASSES = ((BOLD, math.inf), (MILD, _NEARLY), (GENTLE, _FEW), (BOLD, _FEW), (MILD, _FEW), (GENTLE, _FEW))
_TRIAL_PASSES, _GAPS_LEFT = 2, 0.03  # after so many careful ones, only this share of the gaps may be left
_MOST_CAREFUL_PASSES = 30

_DRIFT = 4.0  # steps by which a round may change a phase's drift over the service
# The km by which a radius may fall and rise: the first of these that the fuel allows.
_RADIUS_ROOMS = ((-2.0, 2.0), (-2.0, 0.5), (-0.5, 2.0), (-2.0, 0.0), (0.0, 2.0), (0.0, 0.0))
_LEAST_HEAVIEST = 8.0  # weight that a failing sample may always reach
_RAISED = 0.5  # widths by which a sample's mask rises, each time that its weight doubles
_BELOW = 0.04  # how far under the mask a satellite is still drawn in, in the sine of elevation
_MOST_SAMPLES = 12_000  # in one round
_OUTERMOST = 32  # sites at which a wide margin is watched
_LEAST_MARGIN = 2.0**-9  # rad over the mask
_NEAR_LIMIT = 0.15  # the share under the limit within which a sample is near failure


def polished(trial: Trial, counter: Counter, offer: Offer, continuous: bool) -> Trial:
    """The radii are never freed where satellites must keep apart, or where one shell alone would give
    continuous coverage for ever."""
    rigid = offer.flight.mission.min_separation > 0.0 or (continuous and len(trial.shells) == 1)
    counter.set(counter.demand.sampling.before_polish(counter.exam, trial.elements))
    polish = Polish(trial.elements, counter, offer)
    (_close_gaps if continuous else _mend_samples)(polish, free_radii=not rigid)
    best = polish.best.copy()
    best[:, RAAN:] %= TURN
    history, evaluations = [*trial.history[:-1], *polish.history], trial.evaluations + polish.evaluations
    return Trial.of("free_satellites", trial.shells, best, history, evaluations, offer, trial.cost)


def _mend_samples(polish: "Polish", free_radii: bool) -> None:
    for how, most_failures in _PASSES:
        if how is GENTLE:
            polish.start_from_best()
        if polish.history[-1] > most_failures or polish.run(how, free_radii):
            return


def _close_gaps(polish: "Polish", free_radii: bool) -> None:
    """A design that can be mended loses nearly all its gaps at once. The rest only trade one gap for another,
    so they are given up early."""
    enough, hopeful = max(_GAPS_LEFT * polish.history[-1], _NEARLY), False
    for done in range(1, _MOST_CAREFUL_PASSES + 1):
        if polish.run(CAREFUL, free_radii):
            return
        hopeful |= min(polish.history) <= enough or polish.refusals > 0
        if done >= _TRIAL_PASSES and not hopeful:
            return


class Polish:
    """Each satellite keeps its launch, so the cost stays what it was."""

    def __init__(self, elements: np.ndarray, counter: Counter, offer: Offer) -> None:
        self.counter, self.elements, self.best = counter, elements, elements
        self.history = [float(counter.losses(elements[None])[0])]  # the failures of the best, by round
        self.evaluations, self._flight = 1, offer.flight
        self.refusals = 0  # of a design with no failure, by the counter
        self._raans, self._radii = _limits(elements, offer)
        outermost = counter.exam.sites.outermost_first(_OUTERMOST, counter.demand.service.measurement)
        self._outermost = tuple(outermost.tolist())
        self._weights: np.ndarray = np.ones((len(counter.exam.sites), len(counter.exam.times)), np.float32)

    def run(self, how: Pass, free_radii: bool) -> bool:
        """One pass, from a wide ramp to a narrow one. True as soon as the counter confirms the best."""
        for width in np.geomspace(how.widest, how.narrowest, how.rounds):
            stop_if_abandoned()
            if self._confirmed():
                return True
            self._descend(how, width, free_radii)
            self._reweigh(how)
        return self._confirmed()

    def start_from_best(self) -> None:
        self.elements, self._weights = self.best, np.ones_like(self._weights)

    def _confirmed(self) -> bool:
        if self.history[-1] > 0.0:
            return False
        if self.counter.confirms(self.best):
            return True
        self.refusals += 1
        added = len(self.counter.exam.times) - self._weights.shape[1]
        self._weights = np.pad(self._weights, ((0, 0), (added, 0)), constant_values=1.0)
        self.history[-1] = max(1.0, float(self.counter.losses(self.best[None])[0]))
        return False

    def _samples(self, width: float, step: float) -> SampleBlocks:
        """Those that fail, weigh more or are nearly failing; and at the outermost sites, those that the ramp
        and a step could make fail, or as near to that as the limit on their number allows."""
        counter = self.counter
        urgent = self._failing(_LEAST_MARGIN, ()) | (self._weights > 1.5)
        # A power of two, so that few evaluators are built.
        margin = 2.0 ** math.ceil(math.log2(step + (1.0 + RAMP_MIDDLE) * width))
        near = urgent
        while margin > _LEAST_MARGIN:
            near = urgent.copy()
            near[list(self._outermost)] |= self._failing(margin, self._outermost)
            margin = 0.5 * margin if near.sum() > _MOST_SAMPLES else 0.0
        # The times are in random order, so the first samples stand for all.
        moments, sites = (rows[: 2 * _MOST_SAMPLES] for rows in np.nonzero(near.T))
        weights = self._weights[sites, moments]
        # The ramp's tail can let a satellite just under the mask mend a sample. If so, its mask rises.
        raised = _RAISED * width * np.log2(weights)
        below = _BELOW + 2.0 * step
        return SampleBlocks.of(counter.evaluator(), sites, moments, weights, self.elements, below, raised)

    def _failing(self, margin: float, sites: tuple[int, ...]) -> np.ndarray:
        return self.counter.evaluator(_NEAR_LIMIT, margin, sites).failing(self.elements)

    def _descend(self, how: Pass, width: float, free_radii: bool) -> None:
        """The variables are [RAAN, phase, drift] x satellite, each in units of the most that it may move."""
        start, step = self.elements, min(how.longest_step, how.widths_a_step * width)
        scene = self.counter.evaluator().scene
        smooth_loss = SmoothLoss(scene, self._samples(width, step), width, how.target * scene.limit)
        pivot = self.counter.exam.times.mean()
        rate = _DRIFT * step / self.counter.demand.service.sampling.life
        motion = np.sqrt(scene.motion.earth.mu / start[:, A] ** 3)
        sinking = rate * start[:, A] / (1.5 * motion)  # km for that rate, as dn/da = -1.5 n/a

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
        options = {"maxiter": how.iterations, "maxfun": 2 * how.iterations}
        result = minimize(
            loss, np.zeros(len(bounds)), jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
        self.elements = self._kept_apart(start, moved(result.x))
        self.evaluations += 5 * result.get("nfev", 1)  # a gradient takes about as long as five plain counts

    def _kept_apart(self, start: np.ndarray, moved: np.ndarray) -> np.ndarray:
        """Satellites that have come too near another go back to where they started."""
        least, earth = self._flight.mission.min_separation, self._flight.earth
        flying = self.counter.demand.flying
        while least and (near := (clearances(moved, flying, earth) < least) & (moved != start).any(1)).any():
            moved[near] = start[near]
        return moved

    def _reweigh(self, how: Pass) -> None:
        exact = self.counter.evaluator()
        fails = exact.failing(self.elements)
        excess = np.maximum(0.0, fails.sum(axis=1) - exact.scene.allowed)
        fails &= excess[:, None] > 0.0
        heaviest = max(_LEAST_HEAVIEST, how.total_weight / max(excess.sum(), 1.0))
        self._weights = 1.0 + (self._weights - 1.0) * how.fading
        self._weights[fails] = np.minimum(2.0 * self._weights[fails], heaviest)
        if excess.sum() <= self.history[-1]:
            self.best = self.elements
        self.history.append(min(float(excess.sum()), self.history[-1]))


def _limits(elements: np.ndarray, offer: Offer) -> tuple[np.ndarray, np.ndarray]:
    """The RAANs and the radii [satellite, (lowest, highest)] within which each satellite keeps its launch."""
    raans, radii = np.empty((2, len(elements), 2))
    table = parking_table(cheapest_manifest(elements, offer).rides, offer.flight)
    for k, (parking, target) in enumerate(zip(table, elements, strict=True)):
        for room in _RADIUS_ROOMS:
            targets = np.array([target, target])
            targets[:, A] = np.clip(target[A] + np.array(room), *offer.flight.final_radii)
            middles, halves = np.transpose([raan_window(parking, each, offer.fuel) for each in targets])
            offsets = np.array([wrap(middle - target[RAAN]) for middle in middles])
            low, high = (offsets - halves).max() + 1e-6, (offsets + halves).min() - 1e-6
            if low <= 0.0 <= high:
                break
        raans[k], radii[k] = target[RAAN] + np.array([low, high]), targets[:, A]
    return raans, radii
