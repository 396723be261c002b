"""Differential evolution (paper, 4.2).

It is written out, and not SciPy's, so that each trial can be dropped as soon as it has more failures
than its parent, and so that a population can be raced, stored and resumed.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from piggynav.design.objective import Objective
from piggynav.design.tuning import TUNING
from piggynav.settings.designs import SearchedDesign


@dataclass(eq=False)
class Population:
    points: np.ndarray
    fitness: np.ndarray
    rng: np.random.Generator
    history: list[float] = field(default_factory=list)  # the best fitness after each generation

    @classmethod
    def random(cls, objective: Objective, size: int, rng: np.random.Generator) -> "Population":
        points = objective.sample(size, rng)
        return cls(points, objective.fitness(points), rng)

    @property
    def best(self) -> np.ndarray:
        return self.points[np.argmin(self.fitness)]

    def step_best(self, objective: Objective, scale: float, crossover: float) -> None:
        """One generation of DE/best/1/bin."""
        self._select(objective, self.best + scale * self._spread(objective), crossover)

    def step_to_pbest(self, objective: Objective) -> None:
        """One generation of current-to-pbest, its scale and crossover drawn afresh for each member."""
        size = len(self.points)
        leaders = np.argsort(self.fitness, kind="stable")[self.rng.integers(max(2, size // 5), size=size)]
        pull = _difference(objective, self.points[leaders], self.points)
        scale, crossover = self.rng.uniform(0.3, 0.9, (size, 1)), self.rng.uniform(0.6, 1.0, (size, 1))
        self._select(objective, self.points + scale * (pull + self._spread(objective)), crossover)

    def _spread(self, objective: Objective) -> np.ndarray:
        size = len(self.points)
        first = self.rng.integers(size, size=size)
        second = (first + self.rng.integers(1, size, size=size)) % size
        return _difference(objective, self.points[first], self.points[second])

    def _select(self, objective: Objective, mutants: np.ndarray, crossover: float | np.ndarray) -> None:
        size, low, high = len(self.points), objective.low, objective.high
        taken = self.rng.random(self.points.shape) < crossover
        free = np.flatnonzero(high > low)
        taken[np.arange(size), free[self.rng.integers(len(free), size=size)]] = True
        trials = np.where(taken, mutants, self.points)
        # Past a bound, an angle goes round; anything else stops halfway from its parent to the bound.
        inside = np.clip(trials, low, high)
        bounced = np.where(inside == trials, trials, 0.5 * (inside + self.points))
        trials = np.where(objective.wraps, low + (trials - low) % np.maximum(high - low, 1e-300), bounced)
        fitness = objective.fitness(trials, self.fitness)
        better = fitness <= self.fitness
        self.points[better], self.fitness[better] = trials[better], fitness[better]
        self.history.append(float(self.fitness.min()))


def _difference(objective: Objective, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """a - b, angles by the short way round."""
    apart, turn = a - b, np.maximum(objective.high - objective.low, 1e-300)
    return apart - objective.wraps * turn * np.rint(apart / turn)


def optimise(
    objective: Objective, design: SearchedDesign, rng: np.random.Generator
) -> tuple[np.ndarray, list[float]]:
    """One run of DE/best/1/bin."""
    settings = design.de
    population = Population.random(objective, settings.population, rng)
    step = partial(population.step_best, objective, settings.scale, settings.crossover)
    converge(population, objective, step, settings.generations, settings.patience)
    return population.best, population.history


def converge(
    population: Population, objective: Objective, step: Callable[[], None], generations: int, patience: int
) -> None:
    """Step until the best point is confirmed, when the history ends in 0, or has stopped improving."""
    history = population.history
    for generation in range(generations):
        step()
        if history[-1] == 0.0:
            if objective.counter.confirms(objective.elements(population.best)):
                return
            population.fitness = objective.fitness(population.points)
            history[-1] = max(1.0, float(population.fitness.min()))
        elif generation >= patience and stalled(history, patience, objective):  # on this objective alone
            return


def stalled(history: list[float], patience: int, objective: Objective) -> bool:
    """Whether the last generations have come hardly any nearer to no failures, or to being deployable."""
    if len(history) <= patience:
        return False
    goal = 0.0 if objective.deployable(history[-1]) else objective.counter.worst
    return history[-1] - goal > TUNING.stalled_share * (history[-1 - patience] - goal)
