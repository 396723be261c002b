"""The tasks of the `best` search. Each is one worker's job, and depends only on its arguments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from piggynav.deployment.offer import Offer
from piggynav.design.demand import Demand, Examiner
from piggynav.design.free_planes import free_planes, scattered
from piggynav.design.landscape import Shape
from piggynav.design.polish import Polish
from piggynav.design.search_space import SearchSpace
from piggynav.design.trial import Trial
from piggynav.orbits.elements import TURN

# Most restarts miss the good basin, so they are raced: (restarts kept, generations, scouts, times).
_HEATS = ((10, 30, 16, 400), (4, 45, 16, 600), (2, 50, 32, 900), (1, 70, 32, 2200))
_SCOUTING_HEATS = 2
_HOPELESS = 0.02  # the share of the scouts' samples failing, after the scouting heats, that ends a race
_WORTH_POLISHING = 0.006  # the share of all samples failing
_ROUNDS, _MOST_PASSES = 32, 8  # of the polish


@dataclass(frozen=True, eq=False)
class Arena:
    demand: Demand
    offer: Offer
    space: SearchSpace


def attempt(arena: Arena, shape: Shape, cost_cap: float, seed: Sequence[int], scouting: bool) -> Trial:
    """Race restarts of the free planes and, unless only `scouting`, polish the winner."""
    demand, offer, space = arena.demand, arena.offer, arena.space
    populations, evaluations, history = [], 0, []
    for heat, (kept, generations, sites, times) in enumerate(_HEATS):
        landscape = free_planes(shape, space, Examiner(demand.glimpse(sites, times)), offer, cost_cap)
        if heat:
            del populations[kept:]
            for population in populations:
                population.fitness = landscape.fitness(population.points)
        else:
            populations = [
                scattered(landscape, space, np.random.default_rng([*seed, k])) for k in range(kept)
            ]
        for population in populations:
            for _ in range(generations):
                population.step_to_pbest(landscape)
        populations.sort(key=lambda population: population.history[-1])
        evaluations += landscape.evaluations
        share = populations[0].history[-1] / landscape.examiner.worst
        if heat + 1 >= _SCOUTING_HEATS and (scouting or share > _HOPELESS):
            break

    # The heats count different samples, so the history is told as of the whole demand.
    examiner, winner = Examiner(demand), populations[0]
    elements = landscape.elements(winner.best)
    if share > 1.0:
        return Trial.of("free_planes", shape, elements, [math.nan], evaluations, offer)
    history = [float(examiner.losses(elements[None])[0])]
    if history[0] == 0.0 or (not scouting and history[0] <= _WORTH_POLISHING * examiner.worst):
        return _polished(arena, examiner, shape, elements, evaluations)
    return Trial.of("free_planes", shape, elements, history, evaluations, offer)


def thin(arena: Arena, trial: Trial, rank: int) -> Trial:
    """Take out the satellite that is `rank`th least missed, and polish the rest to cover for it."""
    examiner = Examiner(arena.demand)
    without = np.array([np.delete(trial.elements, k, axis=0) for k in range(trial.satellites)])
    losses = examiner.losses(without)
    chosen = np.argsort(losses, kind="stable")[rank]
    if losses[chosen] > _WORTH_POLISHING * examiner.worst:
        return Trial.of(
            "free_satellites", trial.shape, without[chosen], [losses[chosen]], len(losses), arena.offer
        )
    return _polished(arena, examiner, trial.shape, without[chosen], len(losses))


def _polished(
    arena: Arena, examiner: Examiner, shape: Shape, elements: np.ndarray, evaluations: int
) -> Trial:
    polish = Polish(elements, examiner, arena.offer)
    for _ in range(_MOST_PASSES):
        before, times = polish.history[-1], len(examiner.times)
        if polish.run(_ROUNDS) or (polish.history[-1] > 0.7 * before and len(examiner.times) == times):
            break
    best = polish.best.copy()
    best[:, 3:] %= TURN
    return Trial.of(
        "free_satellites", shape, best, polish.history, evaluations + polish.evaluations, arena.offer
    )
