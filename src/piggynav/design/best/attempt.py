"""The tasks of the search for the least cost. Each is one worker's job, and depends only on its arguments."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from piggynav.design.best.draft import Draft, Part, open_shell
from piggynav.design.best.mixes import Basket
from piggynav.design.best.polish import polished
from piggynav.design.best.race import SearchProblem, Winner, race
from piggynav.design.best.regular import PatternScreen
from piggynav.design.best.tuning import BEST
from piggynav.design.counter import Counter
from piggynav.design.trial import Trial
from piggynav.mission.shell import Plane, Shell, membership


class Outcome(NamedTuple):
    trial: Trial
    draft: Draft  # with the values that won the race
    shortfall: float  # the share of samples that it left failing, before any polish; inf if not deployable
    distance: float  # from serving: the geometric mean of that share and the one after the polish


def attempt(
    problem: SearchProblem, draft: Draft, cost_cap: float, seed: Sequence[int], rival: float
) -> Outcome:
    """Choose what the draft leaves open, and tune it all. `rival` is the shortfall of its best peer."""
    rng, tuning = np.random.default_rng(seed), BEST.for_demand(problem.demand)
    rounds = tuning.rounds_afresh if draft.blank else tuning.rounds_again
    if not draft.regular:
        return _finished(
            problem, race(problem, [draft] * rounds[0].restarts, rounds, cost_cap, rng, rival), rival
        )
    screen = PatternScreen(problem.supply, problem.counter(BEST.rounds_regular[0]))
    drafts = screen.completed(draft, BEST.rounds_regular[0].restarts, rng)
    winner = race(problem, drafts, BEST.rounds_regular, cost_cap, rng, rival)
    return _finished(problem, winner._replace(evaluations=winner.evaluations + screen.evaluations), rival)


def try_deltas(
    problem: SearchProblem, family: int, satellites: int, cost_cap: float, seed: Sequence[int]
) -> tuple[int, list[Outcome]]:
    """The count of Walker deltas of this size, and an outcome for each of the closest until one converges."""
    screen, outcomes = PatternScreen(problem.supply, problem.counter()), []
    blank = Draft((Part(family, open_shell((Plane(satellites, math.nan, math.nan),))),), regular=True)
    least = min(Basket(problem.supply, blank.mix).cost, cost_cap)
    for draft in screen.near_deltas(blank, BEST.deltas_tuned):
        # Any manifest under a cap will do for the optimiser, so the fewest launches are tried first.
        for cap in dict.fromkeys([least, cost_cap]):
            winner = race(problem, [draft], (), cap, np.random.default_rng(seed), math.inf)
            outcomes.append(_finished(problem, winner, math.inf))
            if outcomes[-1].trial.converged:
                return screen.evaluations, outcomes
    return screen.evaluations, outcomes


def _finished(problem: SearchProblem, winner: Winner, rival: float) -> Outcome:
    """Judge a race's winner on every sample and, if it comes close, mend what is left."""
    objective, untuned = winner.objective, not winner.population.history
    counter, offer = objective.counter, objective.offer
    polishes = BEST.for_demand(problem.demand).polishes
    promising = winner.judged() <= _most_to_finish(counter, rival) or untuned
    if promising and not polishes:
        winner.converge(BEST.patience)  # freeing each satellite would fit the noise of the samples
    elements = objective.elements(winner.population.best)
    cost = min(Basket(problem.supply, winner.variables.draft.mix).cost, objective.cost_cap)
    if offer.violations(elements[None], cost - len(elements) * offer.market.satellite_price)[0]:
        cost = objective.cost_cap
    trial, draft = winner.trial(round(cost, 9))
    if promising and polishes and trial.cost < math.inf:
        trial = polished(trial, counter, offer)
    left = trial.loss / counter.worst
    return Outcome(
        trial, draft, winner.shortfall, math.sqrt((winner.shortfall + BEST.luck) * (left + BEST.luck))
    )


def _most_to_finish(counter: Counter, rival: float) -> float:
    """The shortfall up to which a design is worth finishing, beside the best of its cost."""
    tuning = BEST.for_demand(counter.demand)
    most = max(tuning.finished_share, tuning.finished_count / counter.worst)
    return min(most, BEST.finished_behind * rival + BEST.luck)


def remove_satellite(problem: SearchProblem, trial: Trial, rank: int) -> Trial:
    """Take out the satellite that is `rank`th least missed, and polish the rest to cover for it."""
    counter, offer = problem.counter(), problem.supply.offer
    without = np.array([np.delete(trial.elements, k, axis=0) for k in range(trial.satellites)])
    losses = counter.losses(without)
    k = int(np.argsort(losses, kind="stable")[rank])
    shells, cost = _without(trial.shells, k), round(trial.cost - offer.market.satellite_price, 9)
    if not BEST.for_demand(problem.demand).polishes:
        loss = losses[k] or float(not counter.confirms(without[k]))
        return Trial.of("free_satellites", shells, without[k], [loss], len(losses), offer, cost)
    thinned = Trial.of("free_satellites", shells, without[k], [losses[k]], len(losses), offer, cost)
    worth_it = thinned.loss <= _most_to_finish(counter, math.inf) * counter.worst
    return polished(thinned, counter, offer) if worth_it else thinned


def _without(shells: tuple[Shell, ...], satellite: int) -> tuple[Shell, ...]:
    shell_of, plane_of = membership(shells)
    number = shell_of[satellite]
    planes, k = list(shells[number].planes), plane_of[satellite] - plane_of[shell_of == number][0]
    planes[k] = planes[k]._replace(satellites=planes[k].satellites - 1)
    thinned = shells[number]._replace(planes=tuple(plane for plane in planes if plane.satellites))
    return tuple(shell for shell in (*shells[:number], thinned, *shells[number + 1 :]) if shell.planes)
