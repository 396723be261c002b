"""The genetic algorithm (paper, 4.1), on pymoo. Planes and slots are genes like the rest, but whole."""

from typing import Any

import numpy as np

from piggynav.design.objective import SHAPE, Objective
from piggynav.settings.designs import SearchedDesign


def optimise(
    objective: Objective, design: SearchedDesign, rng: np.random.Generator
) -> tuple[np.ndarray, list[float]]:
    """One run. It ends early when its best individual is confirmed."""
    from pymoo.algorithms.soo.nonconvex.ga import GA  # slow to import, and only this needs it
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM

    settings, free = design.ga, objective.high > objective.low
    whole = np.arange(len(free)) < SHAPE.stop
    low, high = objective.low - 0.499 * whole, objective.high + 0.499 * whole

    def points(genes: np.ndarray) -> np.ndarray:
        full = np.tile(objective.low, (len(genes), 1))
        full[:, free] = genes
        return np.where(whole, np.rint(full), full)

    def judge(individuals: Any, worst_survivor: float = np.inf) -> None:
        # Survival is by rank, so a child that is worse than every parent need not be counted out.
        fitness = objective.fitness(points(individuals.get("X")), np.full(len(individuals), worst_survivor))
        individuals.set("F", np.minimum(fitness, 1e300)[:, None])
        individuals.set("G", np.zeros((len(individuals), 0)), "H", np.zeros((len(individuals), 0)))

    algorithm = GA(
        pop_size=settings.population,
        crossover=SBX(prob=settings.crossover),
        mutation=PM(prob=1.0, prob_var=settings.mutation),
        eliminate_duplicates=False,
    )
    problem = Problem(n_var=int(free.sum()), n_obj=1, xl=low[free], xu=high[free])
    algorithm.setup(problem, termination=("n_gen", settings.generations), seed=int(rng.integers(2**31)))
    history: list[float] = []
    while True:
        children = algorithm.ask()
        judge(children, algorithm.pop.get("F").max() if history else np.inf)
        algorithm.tell(infills=children)
        fitness = algorithm.pop.get("F")[:, 0]
        best = points(algorithm.pop.get("X"))[np.argmin(fitness)]
        history.append(float(fitness.min()))
        if history[-1] == 0.0:
            if objective.counter.confirms(objective.elements(best)):
                return best, history
            judge(algorithm.pop)
            history[-1] = max(1.0, float(algorithm.pop.get("F").min()))
        if len(history) == settings.generations:
            return best, history
