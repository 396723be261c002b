"""The `best` search for `goal: service`: the highest availability within a size and a budget.

Every family of launches is first tried alone, as a regular pattern and with free planes. Waves of attempts
then change the best drafts, or start on new mixes. Last come some smaller sizes, for comparison.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from piggynav.coverage.availability import Survey
from piggynav.design.best.clusters import clustered_draft
from piggynav.design.best.draft import Draft, draft_of, fresh_draft, redrawn, reopened
from piggynav.design.best.gaps import fill_gaps, gap_tasks
from piggynav.design.best.mixes import Basket, Taste
from piggynav.design.best.race import SearchProblem, race
from piggynav.design.best.regular import PatternScreen
from piggynav.design.best.tuning import BEST
from piggynav.design.counter import Counter
from piggynav.design.families import Supply
from piggynav.design.goal import MostService
from piggynav.design.history import SearchHistory
from piggynav.design.trial import Trial
from piggynav.parallel import Mapper


class _Entry(NamedTuple):
    trial: Trial
    draft: Draft
    shortfall: float


def serve(problem: SearchProblem, draft: Draft, cost_cap: float, seed: Sequence[int], rival: float) -> _Entry:
    """One worker's task: choose what the draft leaves open, and tune it all."""
    rng, screened = np.random.default_rng(seed), 0
    rounds = BEST.rounds_service if draft.regular else BEST.rounds_service_free
    drafts = [draft] * rounds[0].restarts
    if draft.regular:
        screen = PatternScreen(problem.supply, problem.counter(rounds[0]), BEST.service_span)
        drafts, screened = screen.completed(draft, rounds[0].restarts, rng), screen.evaluations
    winner = race(problem, drafts, rounds, cost_cap, rng, rival)
    counter = winner.objective.counter
    if winner.judged() < problem.supply.goal.worse_by(rival, BEST.service_behind) + BEST.luck:
        winner.converge(BEST.service_patience)
        winner.population.history[-1] = _measured(counter, winner.objective.elements(winner.population.best))
    trial, draft = winner._replace(evaluations=winner.evaluations + screened).trial()
    return _Entry(trial, draft, trial.loss / counter.worst)


def _measured(counter: Counter, elements: np.ndarray) -> float:
    """The loss at every site, and at times to which no optimiser has fitted it."""
    demand = counter.demand
    survey = Survey(demand.sites, demand.service, demand.existing)
    (shares,) = survey.shares([elements], demand.sampling.held_out_times())
    return counter.worst * float(demand.sites.weighted_mean(1.0 - shares))


def _filled_gaps(problem: SearchProblem, family: int, anywhere: bool, thrifty: bool) -> Trial | None:
    trial, counter = fill_gaps(problem, family, anywhere, thrifty), problem.counter()
    return trial and replace(trial, loss=_measured(counter, trial.elements))


@dataclass(eq=False)
class ServiceSearch:
    problem: SearchProblem
    seed: int
    budget: int  # evaluations
    wave: int  # attempts
    mapper: Mapper
    history: SearchHistory
    _entries: list[_Entry] = field(default_factory=list, init=False)  # the best first
    _waves: int = field(default=0, init=False)

    def search(self) -> None:
        self.history.begin_step(self.budget)
        supply, rng = self.problem.supply, np.random.default_rng(self.seed)
        for trial in filter(None, self.mapper(_filled_gaps, gap_tasks(self.problem))):
            self.history.add(trial)
        families = range(min(BEST.service_families, len(supply.families)))
        for free in (False, True):
            self._wave([self._alone(supply, family, free, rng) for family in families], self._rival)
        while self.history.spent < 1.0 and self._wave(
            [self._move(rng) for _ in range(self.wave)], self._rival
        ):
            continue
        if self._entries:
            self._try_smaller_sizes(self._entries[0].draft, rng)

    @property
    def _cap(self) -> float:
        supply = self.problem.supply
        return supply.goal.cost_cap(self.history.best, supply.offer.spending_limit)

    @property
    def _rival(self) -> float:
        return self._entries[0].shortfall if self._entries else math.inf

    def _alone(self, supply: Supply, family: int, free: bool, rng: np.random.Generator) -> Draft:
        """As many satellites of one family as the goal allows."""
        only = Taste(np.eye(len(supply.families))[family], 1, 0.0)
        return draft_of(Basket(supply, {}).fill(self._cap, only).mix, supply, free, rng)

    def _clustered(self, supply: Supply, family: int, rng: np.random.Generator) -> Draft:
        satellites = self._alone(supply, family, False, rng).mix.get(family)
        return clustered_draft(supply, family, satellites, rng) if satellites else Draft((), False)

    def _move(self, rng: np.random.Generator) -> Draft:
        supply, cap, chance = self.problem.supply, self._cap, rng.random()
        parents = [each.draft for each in self._entries if each.trial.cost <= cap][: BEST.service_parents]
        if parents and self._rival > BEST.poor_service and rng.random() < BEST.clustered:
            return self._clustered(supply, parents[rng.integers(len(parents))].parts[0].family, rng)
        if chance < BEST.afresh or not parents:
            # The launches that counting would buy may not reach every plane, so some drafts leave money over.
            cost = cap * min(1.0, rng.uniform(BEST.cost_band if parents else 0.5, 2.0 - BEST.cost_band))
            return fresh_draft(supply, cost, False, rng.random() < 0.5, rng)
        parent = parents[rng.integers(len(parents))]
        if parent.regular and len(parent.planes) <= BEST.most_freed and rng.random() < 0.5:
            return parent._replace(regular=False)
        return (reopened if rng.random() < BEST.restarting else redrawn)(parent, supply, cap, rng)

    def _wave(self, drafts: list[Draft], rival: float) -> bool:
        """False if there was nothing to try."""
        self._waves += 1
        tasks = [
            (self.problem, draft, self._cap, (self.seed, self._waves, k), rival)
            for k, draft in enumerate(drafts)
            if draft.parts
        ]
        for entry in self.mapper(serve, tasks):
            self.history.add(entry.trial)
            self._entries += [entry] if entry.shortfall < math.inf else []
        self._entries.sort(key=lambda entry: self.history.goal.standing(entry.trial))
        return bool(tasks)

    def _try_smaller_sizes(self, best: Draft, rng: np.random.Generator) -> None:
        sizes = {round(share * sum(best.mix.values())) for share in BEST.smaller_sizes} - {0}
        supplies = [replace(self.problem.supply, goal=MostService(size)) for size in sorted(sizes)]
        family = best.parts[0].family
        drafts = [self._alone(each, family, free, rng) for each in supplies for free in (False, True)]
        self._wave(drafts + [self._clustered(each, family, rng) for each in supplies], math.inf)
