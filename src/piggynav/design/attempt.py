"""The tasks of the `best` search. Each is one worker's job, and depends only on its arguments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from piggynav.deployment.offer import Offer
from piggynav.design.demand import Demand, Examiner
from piggynav.design.differential_evolution import Population
from piggynav.design.free_planes import Layout, free_planes, scattered
from piggynav.design.polish import Polish
from piggynav.design.search_space import SearchSpace
from piggynav.design.trial import Trial
from piggynav.orbits.elements import TURN

# Most restarts miss the good basin, so they are raced: (restarts kept, generations, scouts, times).
_HEATS = ((10, 30, 16, 400), (4, 45, 16, 600), (2, 50, 32, 900), (1, 70, 32, 2200))
_SCOUTING_HEATS = 2
_HOPELESS = 0.015  # the share of the scouts' samples failing, after the scouting heats, that ends a race
_WORTH_POLISHING = (0.003, 150.0)  # failing samples: as a share of all or, if that is more, as a count
_MOST_PASSES = 16
_NEARLY_THERE = 8  # failing samples, from which a polish goes gently
_ENOUGH_GAIN = 0.7  # the share of failures that two passes may leave, if the polish is to go on


@dataclass(frozen=True, eq=False)
class Arena:
    demand: Demand
    offer: Offer
    space: SearchSpace
    span: float = math.nan  # of the RAANs of the best design so far


def attempt(arena: Arena, layout: Layout, cost_cap: float, seed: Sequence[int], scouting: bool) -> Trial:
    """Race restarts of the free planes and, unless only `scouting`, polish the winner."""
    examiner, evaluations = Examiner(arena.demand), 0
    populations: list[Population] = []
    for heat, (kept, generations, sites, times) in enumerate(_HEATS, 1):
        glimpse = Examiner(arena.demand.glimpse(sites, times))
        landscape = free_planes(layout, arena.space, glimpse, arena.offer, cost_cap)
        for population in populations[:kept]:
            population.fitness = landscape.fitness(population.points)
        rngs = (np.random.default_rng([*seed, k]) for k in range(kept))
        populations = populations[:kept] or [
            scattered(landscape, arena.space, arena.span, rng) for rng in rngs
        ]
        for population in populations:
            for _ in range(generations):
                population.step_to_pbest(landscape)
            # The heats count different samples, so the history is scaled up to the whole demand.
            shares = np.array(population.history[-generations:]) / glimpse.worst
            population.history[-generations:] = np.where(shares <= 1.0, shares * examiner.worst, np.nan)
        populations.sort(key=lambda population: population.fitness.min())
        evaluations += landscape.evaluations
        share = populations[0].fitness.min() / glimpse.worst
        if heat >= _SCOUTING_HEATS and (scouting or share > _HOPELESS):
            break

    elements, history = landscape.elements(populations[0].best), populations[0].history
    if share <= 1.0:
        history.append(float(examiner.losses(elements[None])[0]))
    raced = Trial.of("free_planes", layout.shape, elements, history, evaluations, arena.offer)
    worth_it = raced.loss == 0.0 or (not scouting and raced.loss <= _within_reach(examiner))
    return _polished(raced, examiner, arena.offer) if worth_it else raced


def thin(arena: Arena, trial: Trial, rank: int) -> Trial:
    """Take out the satellite that is `rank`th least missed, and polish the rest to cover for it.

    The others of a guest plane may also close up evenly."""
    examiner, guests = Examiner(arena.demand), trial.satellites - trial.shape.satellites
    without = np.array([np.delete(trial.elements, k, axis=0) for k in range(trial.satellites)])
    if guests > 2:
        closed = without[-guests:].copy()
        closed[:, 1 - guests :, 0] = np.median(trial.elements[-guests:, 0])
        closed[:, 1 - guests :, 5] = (
            TURN * (np.arange(guests)[:, None] / guests + np.arange(guests - 1)) / (guests - 1)
        )
        without = np.concatenate([without, closed])
    losses = examiner.losses(without)
    k = np.argsort(losses, kind="stable")[rank]
    thinned = Trial.of("free_satellites", trial.shape, without[k], [losses[k]], len(losses), arena.offer)
    worth_it = thinned.loss <= 2.0 * _within_reach(examiner)
    return _polished(thinned, examiner, arena.offer) if worth_it else thinned


def _within_reach(examiner: Examiner) -> float:
    return max(_WORTH_POLISHING[0] * examiner.worst, _WORTH_POLISHING[1])


def _polished(trial: Trial, examiner: Examiner, offer: Offer) -> Trial:
    """Pass after pass, while they gain. The radii are freed only if the first pass is not enough, and
    never for continuous coverage, where the pattern must hold its shape."""
    polish = Polish(trial.elements, examiner, offer)
    marks = [(math.inf, 0), (polish.history[-1], len(examiner.times))]
    for done in range(_MOST_PASSES):
        bold = done > 0 and polish.history[-1] > _NEARLY_THERE
        if polish.run(bold, free_radii=done > 0 and not examiner.demand.continuous):
            break
        marks.append((polish.history[-1], len(examiner.times)))
        if marks[-1][0] > _ENOUGH_GAIN * marks[-3][0] and marks[-1][1] == marks[-3][1]:
            break
    best = polish.best.copy()
    best[:, 3:] %= TURN
    history = [*trial.history[:-1], *polish.history]
    return Trial.of(
        "free_satellites", trial.shape, best, history, trial.evaluations + polish.evaluations, offer
    )
