"""A race between restarts of differential evolution, on the variables of some drafts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from piggynav.design.best.draft import Draft
from piggynav.design.best.scatter import Scatter
from piggynav.design.best.tuning import LUCK, Round, Tuning
from piggynav.design.best.variables import Variables
from piggynav.design.counter import Counter
from piggynav.design.demand import Demand
from piggynav.design.differential_evolution import Population, converge, stalled
from piggynav.design.families import Supply
from piggynav.design.objective import Objective

_LAST_GENERATIONS = 100  # on the whole demand, at most


@dataclass(frozen=True, eq=False)
class SearchProblem:
    demand: Demand
    supply: Supply
    tuning: Tuning

    def counter(self, part: Round | None = None) -> Counter:
        """For the whole demand, or for the sites and times of one round."""
        demand = self.demand.sampling.subsample(part.sites, part.times) if part else self.demand
        return Counter(demand, self.supply.goal.tally)


def behind(shortfall: float, factor: float) -> float:
    """The shortfall whose odds are so many times as high. Odds tell designs apart at 10% as at 99%."""
    if shortfall >= 1.0 or factor == math.inf:
        return math.inf
    return factor * shortfall / (1.0 + (factor - 1.0) * shortfall) + LUCK


class Winner(NamedTuple):
    variables: Variables
    population: Population
    objective: Objective  # on the whole demand
    evaluations: int  # before that objective's own

    def judged(self) -> float:
        """The share of the whole demand that it leaves failing, which also ends its history."""
        loss = float(self.objective.fitness(self.population.best[None])[0])
        self.population.history.append(loss if self.objective.deployable(loss) else math.nan)
        return self.shortfall

    @property
    def shortfall(self) -> float:
        """inf if it cannot be deployed."""
        loss = self.population.history[-1]
        return loss / self.objective.counter.worst if self.objective.deployable(loss) else math.inf

    def converge(self, patience: int) -> None:
        """Go on with the same variables, on the whole demand."""
        population, objective = self.population, self.objective
        population.fitness = objective.fitness(population.points)
        step = partial(population.step_to_pbest, objective)
        converge(population, objective, step, _LAST_GENERATIONS, patience)


class _Run(NamedTuple):
    variables: Variables
    population: Population


def race(
    problem: SearchProblem,
    drafts: list[Draft],
    rounds: Sequence[Round],
    cost_cap: float,
    rng: np.random.Generator,
    rival: float,
) -> Winner:
    """Restarts begin on few samples, and the better ones go on to more. `rival` is the shortfall to beat.

    With no rounds, a draft for a life is tuned on all its samples from the start.
    """
    starts = [Variables(draft, problem.supply) for draft in drafts]
    offer, counter, evaluations = starts[0].offer(), problem.counter(), 0
    runs = [_Run(x, Population(Scatter(x, problem.tuning, rng).points(), np.empty(0), rng)) for x in starts]
    stall = problem.tuning.stall
    for each in rounds:
        subsample = problem.counter(each)
        runs = runs[: each.restarts]
        for variables, population in runs:
            objective = variables.objective(subsample, offer, cost_cap)
            population.fitness = objective.fitness(population.points)
            losses = [float(population.fitness.min())]
            for _ in range(each.generations):
                population.step_to_pbest(objective)
                losses.append(population.history[-1])
                # The rounds count different samples, so the history is scaled up to the whole demand.
                share = population.history[-1] / subsample.worst
                population.history[-1] = share * counter.worst if share <= 1.0 else math.nan
                if share == 0.0 or (stall and stalled(losses, stall, objective)):
                    break
            evaluations += objective.evaluations
        runs.sort(key=lambda run: run.population.fitness.min())
        share = runs[0].population.fitness.min() / subsample.worst
        if share > min(behind(rival, each.behind), each.cutoff):
            break
    variables, population = runs[0]
    if not rounds:
        population.fitness = variables.objective(counter, offer, cost_cap).fitness(population.points)
    return Winner(variables, population, variables.objective(counter, offer, cost_cap), evaluations)
