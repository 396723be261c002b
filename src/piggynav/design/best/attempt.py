"""The tasks of the search. Each is one worker's job, and depends only on its arguments."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from piggynav.coverage.kernel import Tally
from piggynav.design.best.draft import Draft, open_pattern
from piggynav.design.best.gaps import fill_gaps
from piggynav.design.best.mixes import LaunchSelection
from piggynav.design.best.polish import polished
from piggynav.design.best.race import SearchProblem, Winner, behind, race
from piggynav.design.best.regular import PatternScreen
from piggynav.design.counter import Counter
from piggynav.design.trial import Trial
from piggynav.mission.shell import membership

_NOISE = 0.2  # in the log of how much each satellite is missed, so that attempts differ
_DELTAS_TUNED = 3  # of one size
_LEAST_CHARGE = 400  # evaluations for an attempt with nothing to try, so that a search comes to its end


class Outcome(NamedTuple):
    trial: Trial | None  # None if there was nothing worth tuning
    draft: Draft | None = None  # with the values that won the race
    raced: float = math.inf  # the shortfall after the race; inf if it could not be deployed
    shortfall: float = math.inf  # and after any polish
    screened: int = 0  # evaluations that are not the trial's


def tune(
    problem: SearchProblem, draft: Draft, cost_cap: float, rival: float, deltas: bool, seed: Sequence[int]
) -> Outcome:
    """Choose what the draft leaves open, and tune it all. `rival` is the shortfall of its best peer. Without
    `deltas`, a regular shell is a star if it can be."""
    rng, tuning = np.random.default_rng(seed), problem.tuning
    if not draft.parts:
        return Outcome(None, screened=_LEAST_CHARGE)
    if not draft.regular:
        rounds = tuning.rounds_afresh if draft.blank else tuning.rounds_again
        winner = race(problem, [draft] * rounds[0].restarts, rounds, cost_cap, rng, rival)
        return _finished(problem, winner, rival)
    rounds = tuning.rounds_regular
    screen = PatternScreen(problem, rounds[0])
    drafts = screen.completed(draft, rounds[0].restarts, deltas, rng)
    winner = race(problem, drafts, rounds, cost_cap, rng, rival)
    return _finished(problem, winner, rival)._replace(screened=screen.evaluations)


def try_deltas(
    problem: SearchProblem, family: int, satellites: int, cost_cap: float, seed: Sequence[int]
) -> Outcome:
    """Every Walker delta of this size is counted, and the closest are tuned until one serves."""
    screen = PatternScreen(problem)
    blank = open_pattern(family, satellites)
    # Any manifest under a cap will do for the optimiser, so the fewest launches are tried first.
    caps = dict.fromkeys([min(LaunchSelection(problem.supply, blank.mix).cost, cost_cap), cost_cap])
    outcomes = [Outcome(None)]
    for draft, cap in product(screen.near_deltas(blank, _DELTAS_TUNED), caps):
        winner = race(problem, [draft], (), cap, np.random.default_rng(seed), math.inf)
        outcomes.append(_finished(problem, winner, math.inf))
        shortfall = outcomes[-1].shortfall
        if shortfall == 0.0 or (shortfall < math.inf and not problem.tuning.second_thoughts):
            break
    best = min(outcomes, key=lambda each: each.shortfall)
    others = sum(each.trial.evaluations for each in outcomes if each.trial and each is not best)
    return best._replace(screened=screen.evaluations + others)


def try_gaps(
    problem: SearchProblem, family: int, anywhere: bool, thrifty: bool, seed: Sequence[int]
) -> Outcome:
    trial = fill_gaps(problem, family, anywhere, thrifty)
    return Outcome(trial and _measured(trial, problem))


def try_fewer(problem: SearchProblem, trial: Trial, removed: int, seed: Sequence[int]) -> Outcome:
    """Take out satellites that are little missed, one by one, and mend the rest."""
    counter, offer, rng = problem.counter(), problem.supply.offer, np.random.default_rng(seed)
    shells, elements, evaluations = list(trial.shells), trial.elements, 0
    for _ in range(removed):
        without = np.array([np.delete(elements, k, axis=0) for k in range(len(elements))])
        k = int(np.argmin(counter.losses(without) * rng.lognormal(0.0, _NOISE, len(without))))
        shell_of, plane_of = membership(shells)
        plane = plane_of[k] - plane_of[shell_of == shell_of[k]][0]
        shells[shell_of[k]] = shells[shell_of[k]].with_fewer(plane, 1)
        shells, elements = [each for each in shells if each.planes], without[k]
        evaluations += len(without)
    loss = float(counter.losses(elements[None])[0]) or float(not counter.confirms(elements))
    cost = round(trial.cost - removed * offer.market.satellite_price, 9)
    found = Trial.of("free_satellites", tuple(shells), elements, [loss], evaluations, offer, cost)
    return _mended(problem, found, counter)


def _finished(problem: SearchProblem, winner: Winner, rival: float) -> Outcome:
    """Judge a race's winner on every sample and, if it comes close, go on with it."""
    objective, tuning = winner.objective, problem.tuning
    counter, offer, untuned = objective.counter, objective.offer, not winner.population.history
    promising = winner.judged() <= behind(rival, tuning.finished_behind)
    if untuned or (promising and not tuning.polish and _is_close(winner.shortfall, problem, counter)):
        winner.converge(tuning.patience if untuned else tuning.stall or tuning.patience)
    best = winner.population.best
    draft, elements = winner.variables.chosen(best), objective.elements(best)
    cost = round(LaunchSelection(problem.supply, draft.mix).cost, 9)
    packed: float | None = cost
    if offer.violations(elements[None], cost - offer.hardware_cost(len(elements)))[0]:
        # A manifest is slow. Only a design that is kept for its service needs its true cost.
        packed = round(objective.cost_cap, 5) if counter.tally is Tally.SAMPLES else None
    history, evaluations = winner.population.history, winner.evaluations + objective.evaluations
    trial = Trial.of(draft.pattern, draft.shells, elements, history, evaluations, offer, packed)
    return _mended(problem, trial, counter, promising)._replace(draft=draft, raced=trial.loss / counter.worst)


def _mended(problem: SearchProblem, trial: Trial, counter: Counter, promising: bool = True) -> Outcome:
    polish = problem.tuning.polish
    if polish and promising and _is_close(trial.loss / counter.worst, problem, counter):
        trial = polished(trial, counter, problem.supply.offer, polish == "gaps")
    return Outcome(_measured(trial, problem), shortfall=trial.loss / counter.worst)


def _is_close(shortfall: float, problem: SearchProblem, counter: Counter) -> bool:
    return shortfall <= max(problem.tuning.finished_share, problem.tuning.finished_count / counter.worst)


def _measured(trial: Trial, problem: SearchProblem) -> Trial:
    if trial.cost == math.inf:
        return trial
    weighted, worst = problem.demand.sampling.availability(trial.elements)
    return replace(trial, availability=weighted, worst_availability=worst)
