"""The tasks of the `best` search. Each is one worker's job, and depends only on its arguments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from piggynav.coverage.separation import least_separations
from piggynav.deployment.offer import Offer
from piggynav.design.best.free_planes import Arrangement, free_planes, scattered
from piggynav.design.best.polish import Polish
from piggynav.design.best.tuning import BEST
from piggynav.design.demand import Demand
from piggynav.design.differential_evolution import Population, converge
from piggynav.design.failure_counter import FailureCounter, failure_counter
from piggynav.design.life_counter import LifeCounter
from piggynav.design.sample_counter import SampleCounter
from piggynav.design.search_space import SearchSpace
from piggynav.design.trial import Trial
from piggynav.mission.service import Basis
from piggynav.orbits.elements import ANOMALY, RAAN, TURN, A


@dataclass(frozen=True, eq=False)
class SearchProblem:
    demand: Demand
    offer: Offer
    space: SearchSpace
    span: float = math.nan  # of the RAANs of the best design so far


def attempt(
    problem: SearchProblem, arrangement: Arrangement, cost_cap: float, seed: Sequence[int], screening: bool
) -> Trial:
    """Race restarts of the free planes and, unless only `screening`, polish the winner."""
    counter, evaluations = failure_counter(problem.demand), 0
    populations: list[Population] = []
    for number, (kept, generations, sites, times) in enumerate(BEST.rounds, 1):
        subsample = failure_counter(problem.demand.subsample(sites, times))
        objective = free_planes(arrangement, problem.space, subsample, problem.offer, cost_cap)
        for population in populations[:kept]:
            population.fitness = objective.fitness(population.points)
        rngs = (np.random.default_rng([*seed, k]) for k in range(kept))
        populations = populations[:kept] or [
            scattered(objective, problem.space, problem.span, rng) for rng in rngs
        ]
        for population in populations:
            for _ in range(generations):
                population.step_to_pbest(objective)
            # The rounds count different samples, so the history is scaled up to the whole demand.
            shares = np.array(population.history[-generations:]) / subsample.worst
            population.history[-generations:] = np.where(shares <= 1.0, shares * counter.worst, np.nan)
        populations.sort(key=lambda population: population.fitness.min())
        evaluations += objective.evaluations
        share = populations[0].fitness.min() / subsample.worst
        if number >= BEST.screening_rounds and (screening or share > BEST.hopeless_share):
            break

    elements, history = objective.elements(populations[0].best), populations[0].history
    if share <= 1.0:
        history.append(float(counter.losses(elements[None])[0]))
    raced = Trial.of("free_planes", arrangement.shape, elements, history, evaluations, problem.offer)
    worth_it = raced.loss == 0.0 or (not screening and raced.loss <= _most_to_polish(counter))
    if not worth_it:
        return raced
    if isinstance(counter, SampleCounter):
        return _polished(raced, counter, problem.offer)
    # Over a life, freeing each satellite would fit the noise of the samples. The planes go on by themselves.
    objective, winner = (
        free_planes(arrangement, problem.space, counter, problem.offer, cost_cap),
        populations[0],
    )
    winner.fitness, objective.evaluations = objective.fitness(winner.points), evaluations
    converge(
        winner, objective, partial(winner.step_to_pbest, objective), BEST.last_generations, BEST.patience
    )
    return Trial.of_run("free_planes", objective, winner.best, winner.history)


def remove_satellite(problem: SearchProblem, trial: Trial, rank: int) -> Trial:
    """Take out the satellite that is `rank`th least missed, and polish the rest to cover for it.

    The others of a guest plane may also close up evenly."""
    counter, guests = failure_counter(problem.demand), trial.satellites - trial.shape.satellites
    without = np.array([np.delete(trial.elements, k, axis=0) for k in range(trial.satellites)])
    if guests > 2:
        closed = without[-guests:].copy()
        closed[:, 1 - guests :, A] = np.median(trial.elements[-guests:, A])
        closed[:, 1 - guests :, ANOMALY] = (
            TURN * (np.arange(guests)[:, None] / guests + np.arange(guests - 1)) / (guests - 1)
        )
        without = np.concatenate([without, closed])
    flight = problem.offer.flight
    if guests > 2 and flight.mission.min_separation:
        without = without[least_separations(without, flight.earth) > flight.mission.min_separation]
    losses = counter.losses(without)
    k = np.argsort(losses, kind="stable")[rank]
    if isinstance(counter, LifeCounter):
        loss = losses[k] or float(not counter.confirms(without[k]))
        return Trial.of("free_satellites", trial.shape, without[k], [loss], len(losses), problem.offer)
    thinned = Trial.of("free_satellites", trial.shape, without[k], [losses[k]], len(losses), problem.offer)
    worth_it = thinned.loss <= 2.0 * _most_to_polish(counter)
    return _polished(thinned, counter, problem.offer) if worth_it else thinned


def _most_to_polish(counter: FailureCounter) -> float:
    return max(BEST.polished_share * counter.worst, BEST.polished_count)


def _polished(trial: Trial, counter: SampleCounter, offer: Offer) -> Trial:
    """Pass after pass, while they gain. The radii are freed only if the first pass is not enough, and
    never where the pattern must hold its shape, for continuous coverage or for separation."""
    rigid = counter.service.sampling.basis is Basis.CONTINUOUS or offer.flight.mission.min_separation > 0.0
    polish = Polish(trial.elements, counter, offer)
    failures, times = [math.inf, polish.history[-1]], [0, len(counter.times)]  # after each pass
    for done in range(BEST.most_passes):
        bold = done > 0 and polish.history[-1] > BEST.nearly_there
        if polish.run(bold, free_radii=done > 0 and not rigid):
            break
        failures.append(polish.history[-1])
        times.append(len(counter.times))
        if failures[-1] > BEST.enough_gain * failures[-3] and times[-1] == times[-3]:
            break
    best = polish.best.copy()
    best[:, RAAN:] %= TURN
    history = [*trial.history[:-1], *polish.history]
    return Trial.of(
        "free_satellites", trial.shape, best, history, trial.evaluations + polish.evaluations, offer
    )
