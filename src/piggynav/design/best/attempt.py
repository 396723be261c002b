"""The tasks of the `best` search. Each is one worker's job, and depends only on its arguments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from piggynav.design.best.draft import Draft, Part, open_shell
from piggynav.design.best.mixes import Basket
from piggynav.design.best.polish import polished
from piggynav.design.best.regular import PatternScreen
from piggynav.design.best.scatter import Scatter
from piggynav.design.best.tuning import BEST, Round
from piggynav.design.best.variables import Variables
from piggynav.design.demand import Demand
from piggynav.design.differential_evolution import Population, converge
from piggynav.design.failure_counter import FailureCounter, failure_counter
from piggynav.design.families import Supply
from piggynav.design.life_counter import LifeCounter
from piggynav.design.objective import Objective
from piggynav.design.sample_counter import SampleCounter
from piggynav.design.trial import Trial
from piggynav.mission.shell import Plane, Shell, membership


@dataclass(frozen=True, eq=False)
class SearchProblem:
    demand: Demand
    supply: Supply


class Outcome(NamedTuple):
    trial: Trial
    draft: Draft  # with the values that won the race
    shortfall: float  # the share of samples that it left failing, before any polish; inf if not deployable
    distance: float  # from serving: the geometric mean of that share and the one after the polish


class _Run(NamedTuple):
    variables: Variables
    population: Population


def attempt(
    problem: SearchProblem, draft: Draft, cost_cap: float, seed: Sequence[int], rival: float
) -> Outcome:
    """Choose what the draft leaves open, and tune it all. `rival` is the shortfall of its best peer."""
    rng, rounds = np.random.default_rng(seed), BEST.rounds_afresh if draft.blank else BEST.rounds_again
    if problem.demand.continuous:
        rounds = (*rounds[:-1], *BEST.rounds_continuous)
    if not draft.regular:
        return _raced(problem, [draft] * rounds[0].restarts, rounds, cost_cap, rng, rival)
    first = BEST.rounds_regular[0]
    screen = PatternScreen(
        problem.supply, failure_counter(problem.demand.subsample(first.sites, first.times))
    )
    drafts = screen.completed(draft, first.restarts, rng)
    outcome = _raced(problem, drafts, BEST.rounds_regular, cost_cap, rng, rival)
    return outcome._replace(
        trial=replace(outcome.trial, evaluations=outcome.trial.evaluations + screen.evaluations)
    )


def try_deltas(
    problem: SearchProblem, family: int, satellites: int, cost_cap: float, seed: Sequence[int]
) -> tuple[int, list[Outcome]]:
    """The count of Walker deltas of this size, and an outcome for each of the closest until one converges."""
    screen, outcomes = PatternScreen(problem.supply, failure_counter(problem.demand)), []
    blank = Draft((Part(family, open_shell((Plane(satellites, math.nan, math.nan),))),), regular=True)
    least = min(Basket(problem.supply, blank.mix).cost, cost_cap)
    for draft in screen.near_deltas(blank, BEST.deltas_tuned):
        # Any manifest under a cap will do for the optimiser, so the fewest launches are tried first.
        for cap in dict.fromkeys([least, cost_cap]):
            outcomes.append(_raced(problem, [draft], (), cap, np.random.default_rng(seed), math.inf))
            if outcomes[-1].trial.converged:
                return screen.evaluations, outcomes
    return screen.evaluations, outcomes


def _raced(
    problem: SearchProblem,
    drafts: list[Draft],
    rounds: Sequence[Round],
    cost_cap: float,
    rng: np.random.Generator,
    rival: float,
) -> Outcome:
    """Restarts of differential evolution begin on few samples, and the better ones go on to more.

    With no rounds, a draft for a life is tuned on all its samples from the start.
    """
    starts = [Variables(draft, problem.supply) for draft in drafts]
    offer, counter, evaluations = starts[0].offer(), failure_counter(problem.demand), 0
    members = BEST.regular_members if drafts[0].regular else BEST.free_members
    runs = [_Run(each, Population(Scatter(each, members, rng).points(), np.empty(0), rng)) for each in starts]
    for each in rounds:
        subsample = failure_counter(problem.demand.subsample(each.sites, each.times))
        runs = runs[: each.restarts]
        for variables, population in runs:
            objective = variables.objective(subsample, offer, cost_cap)
            population.fitness = objective.fitness(population.points)
            for _ in range(each.generations):
                population.step_to_pbest(objective)
                # The rounds count different samples, so the history is scaled up to the whole demand.
                share = population.history[-1] / subsample.worst
                population.history[-1] = share * counter.worst if share <= 1.0 else math.nan
                if share == 0.0:
                    break
            evaluations += objective.evaluations
        runs.sort(key=lambda run: run.population.fitness.min())
        share = runs[0].population.fitness.min() / subsample.worst
        if share > min(each.behind * rival + BEST.luck, each.hopeless):
            break

    variables, winner = runs[0]
    if not rounds:
        winner.fitness = variables.objective(counter, offer, cost_cap).fitness(winner.points)
    objective = variables.objective(counter, offer, cost_cap)
    return _finished(problem, variables, winner, objective, evaluations, rival)


def _finished(
    problem: SearchProblem,
    variables: Variables,
    winner: Population,
    objective: Objective,
    evaluations: int,
    rival: float,
) -> Outcome:
    """Judge a race's winner on every sample and, if it comes close, mend what is left."""
    counter, offer = objective.counter, objective.offer
    loss = float(objective.fitness(winner.best[None])[0])
    winner.history.append(loss if objective.deployable(loss) else math.nan)
    shortfall = _shortfall(loss, objective)
    untuned = len(winner.history) == 1
    promising = untuned or shortfall <= _most_to_finish(counter, rival)
    if promising and isinstance(counter, LifeCounter):
        # Freeing each satellite would fit the noise of the samples, so the same variables go on.
        winner.fitness = objective.fitness(winner.points)
        converge(
            winner, objective, partial(winner.step_to_pbest, objective), BEST.last_generations, BEST.patience
        )
        shortfall = _shortfall(winner.history[-1], objective)
    draft = variables.chosen(winner.best)
    elements, evaluations = objective.elements(winner.best), evaluations + objective.evaluations
    cost = min(Basket(problem.supply, draft.mix).cost, objective.cost_cap)
    if offer.violations(elements[None], cost - len(elements) * offer.market.satellite_price)[0]:
        cost = objective.cost_cap
    trial = Trial.of(
        _pattern(draft), draft.shells, elements, winner.history, evaluations, offer, round(cost, 9)
    )
    if promising and isinstance(counter, SampleCounter) and trial.cost < math.inf:
        trial = polished(trial, counter, offer)
    left = trial.loss / counter.worst
    return Outcome(trial, draft, shortfall, math.sqrt((shortfall + BEST.luck) * (left + BEST.luck)))


def _shortfall(fitness: float, objective: Objective) -> float:
    return fitness / objective.counter.worst if objective.deployable(fitness) else math.inf


def _pattern(draft: Draft) -> str:
    if not draft.regular:
        return "free_planes"
    return "walker_delta" if all(_is_delta(shell) for shell in draft.shells) else "quasi_walker"


def _is_delta(shell: Shell) -> bool:
    raans = [plane.raan for plane in shell.planes]
    return len(raans) == 1 or abs(np.exp(1j * np.array(raans)).sum()) < 1e-6


def _most_to_finish(counter: FailureCounter, rival: float) -> float:
    """The shortfall up to which a design is worth finishing, beside the best of its cost."""
    most = max(BEST.finished_share, BEST.finished_count / counter.worst)
    if counter.demand.continuous:
        most = max(BEST.finished_share_continuous, BEST.nearly_there / counter.worst)
    return min(most, BEST.finished_behind * rival + BEST.luck)


def remove_satellite(problem: SearchProblem, trial: Trial, rank: int) -> Trial:
    """Take out the satellite that is `rank`th least missed, and polish the rest to cover for it."""
    counter, offer = failure_counter(problem.demand), problem.supply.offer
    without = np.array([np.delete(trial.elements, k, axis=0) for k in range(trial.satellites)])
    losses = counter.losses(without)
    k = int(np.argsort(losses, kind="stable")[rank])
    shells, cost = _without(trial.shells, k), round(trial.cost - offer.market.satellite_price, 9)
    if isinstance(counter, LifeCounter):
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
