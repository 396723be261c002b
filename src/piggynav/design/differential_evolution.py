"""Differential evolution (paper, 4.2).

It is written out, and not SciPy's, so that each trial can be dropped as soon as it has more failures
than its parent, and so that a population can be raced, stored and resumed.
"""

from dataclasses import dataclass, field

import numpy as np

from piggynav.design.landscape import Landscape
from piggynav.settings.designs import SearchedDesign


@dataclass(eq=False)
class Population:
    points: np.ndarray
    fitness: np.ndarray
    rng: np.random.Generator
    history: list[float] = field(default_factory=list)  # the best fitness after each generation

    @classmethod
    def random(cls, landscape: Landscape, size: int, rng: np.random.Generator) -> "Population":
        points = landscape.sample(size, rng)
        return cls(points, landscape.fitness(points), rng)

    @property
    def best(self) -> np.ndarray:
        return self.points[np.argmin(self.fitness)]

    def step_best(self, landscape: Landscape, scale: float, crossover: float) -> None:
        """One generation of DE/best/1/bin."""
        self._select(landscape, self.best + scale * self._spread(landscape), crossover)

    def step_to_pbest(self, landscape: Landscape) -> None:
        """One generation of current-to-pbest, its scale and crossover drawn afresh for each member."""
        size = len(self.points)
        leaders = np.argsort(self.fitness, kind="stable")[self.rng.integers(max(2, size // 5), size=size)]
        pull = _difference(landscape, self.points[leaders], self.points)
        scale, crossover = self.rng.uniform(0.3, 0.9, (size, 1)), self.rng.uniform(0.6, 1.0, (size, 1))
        self._select(landscape, self.points + scale * (pull + self._spread(landscape)), crossover)

    def _spread(self, landscape: Landscape) -> np.ndarray:
        size = len(self.points)
        first = self.rng.integers(size, size=size)
        second = (first + self.rng.integers(1, size, size=size)) % size
        return _difference(landscape, self.points[first], self.points[second])

    def _select(self, landscape: Landscape, mutants: np.ndarray, crossover: float | np.ndarray) -> None:
        size, low, high = len(self.points), landscape.low, landscape.high
        taken = self.rng.random(self.points.shape) < crossover
        free = np.flatnonzero(high > low)
        taken[np.arange(size), free[self.rng.integers(len(free), size=size)]] = True
        trials = np.where(taken, mutants, self.points)
        # Past a bound, an angle goes round; anything else stops halfway from its parent to the bound.
        inside = np.clip(trials, low, high)
        bounced = np.where(inside == trials, trials, 0.5 * (inside + self.points))
        trials = np.where(landscape.wraps, low + (trials - low) % np.maximum(high - low, 1e-300), bounced)
        fitness = landscape.fitness(trials, self.fitness)
        better = fitness <= self.fitness
        self.points[better], self.fitness[better] = trials[better], fitness[better]
        self.history.append(float(self.fitness.min()))


def _difference(landscape: Landscape, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """a - b, angles by the short way round."""
    apart, turn = a - b, np.maximum(landscape.high - landscape.low, 1e-300)
    return apart - landscape.wraps * turn * np.rint(apart / turn)


def optimise(
    landscape: Landscape, design: SearchedDesign, rng: np.random.Generator
) -> tuple[np.ndarray, list[float]]:
    """One run. It ends early when its best point is confirmed, or has stopped improving."""
    settings = design.de
    population = Population.random(landscape, settings.population, rng)
    history = population.history
    while len(history) < settings.generations:
        population.step_best(landscape, settings.scale, settings.crossover)
        if history[-1] == 0.0:
            if landscape.examiner.confirms(landscape.elements(population.best)):
                break
            population.fitness = landscape.fitness(population.points)
            history[-1] = max(1.0, float(population.fitness.min()))
        elif len(history) > settings.patience and _stalled(history, settings.patience, landscape):
            break
    return population.best, history


def _stalled(history: list[float], patience: int, landscape: Landscape) -> bool:
    """Whether the last generations have closed under 3% of the way to no failures, or to being deployable."""
    goal = 0.0 if landscape.deployable(history[-1]) else landscape.examiner.worst
    return history[-1] - goal > 0.97 * (history[-1 - patience] - goal)
