"""What the search tries next for the best service: at a size and a cost, or at every cost."""

import math
from collections import deque
from dataclasses import replace
from itertools import product

import numpy as np

from piggynav.design.best.attempt import Outcome, tune
from piggynav.design.best.clusters import clustered_draft
from piggynav.design.best.draft import Draft
from piggynav.design.best.drafter import Drafter
from piggynav.design.best.mixes import alone, merits_alone
from piggynav.design.best.moves import Move, gap_moves
from piggynav.design.best.race import SearchProblem
from piggynav.design.goal import MostService
from piggynav.design.history import SearchHistory
from piggynav.design.trial import Trial

_OPENING = 0.6  # the share of a front's attempts that open a new size, while any is left
_THINNING = 0.5  # of the rest, the share that thin a dearer design
_PARENTS = 4  # the best drafts within a size and a cost, which are varied for more service


class ServiceMoves:
    """The best service within the goal's size and the budget. Each family is first tried alone."""

    unfinished = settled = False

    def __init__(self, problem: SearchProblem, history: SearchHistory, rng: np.random.Generator) -> None:
        self.problem, self.history = problem, history
        self._drafts: dict[Trial, Draft] = {}
        self.planned = deque(self._opening(rng))

    def _opening(self, rng: np.random.Generator) -> list[Move]:
        problem, cap = self.problem, self.problem.supply.offer.spending_limit
        families = range(min(problem.tuning.families, len(problem.supply.families)))
        return gap_moves(problem) + [self._pattern(problem, family, cap, rng) for family in families]

    def propose(self, rng: np.random.Generator) -> Move:
        supply = self.problem.supply
        cap = supply.goal.cost_cap(self.history.best, supply.offer.spending_limit)
        return self._within(self.problem, cap, rng)

    def accept(self, move: Move, outcome: Outcome) -> None:
        if outcome.trial and outcome.draft and outcome.trial.cost < math.inf:
            self._drafts[outcome.trial] = outcome.draft

    def _best_within(self, problem: SearchProblem, cap: float) -> list[Trial]:
        most = problem.supply.goal.most_satellites
        within = [each for each in self._drafts if each.cost <= cap + 1e-9 and each.satellites <= most]
        return sorted(within, key=lambda each: -each.availability)[:_PARENTS]

    def _tuned(self, problem: SearchProblem, draft: Draft, cap: float) -> Move:
        rival = min((1.0 - each.availability for each in self._best_within(problem, cap)), default=math.inf)
        return Move(tune, (problem, draft, cap, rival, True))

    def _pattern(self, problem: SearchProblem, family: int, cap: float, rng: np.random.Generator) -> Move:
        drafter, mix = Drafter(problem.supply, problem.tuning, rng), alone(family, problem.supply, cap).mix
        return self._tuned(problem, drafter.filled(Draft((), True), mix), cap)

    def _within(self, problem: SearchProblem, cap: float, rng: np.random.Generator) -> Move:
        drafter, parents = Drafter(problem.supply, problem.tuning, rng), self._best_within(problem, cap)
        if not parents or drafter.chance(problem.tuning.afresh):
            # The launches that counting would buy may not reach every plane, so some drafts leave money over.
            cost = cap * min(1.0, rng.uniform(0.85 if parents else 0.5, 1.15))
            return self._tuned(problem, drafter.fresh(cost), cap)
        parent = self._drafts[parents[rng.integers(len(parents))]]
        family = parent.parts[0].family
        if drafter.chance(problem.tuning.clustering * (1.0 - parents[0].availability)):
            satellites = alone(family, problem.supply, cap).mix.get(family, 1)
            return self._tuned(problem, clustered_draft(problem.supply, family, satellites, rng), cap)
        return self._tuned(problem, drafter.varied(parent, cap), cap)


class FrontMoves(ServiceMoves):
    """The best service at every cost up to that of the answer. By turns it opens a new size with a pattern,
    and varies a design of the front or thins a dearer one to its cost."""

    def _opening(self, rng: np.random.Generator) -> list[Move]:
        offer, best = self.problem.supply.offer, self.history.best
        self._dearest = best.cost if best else offer.spending_limit
        most = min(offer.most_satellites(self._dearest), self.problem.supply.goal.most_satellites)
        # Halving the steps, 64, 32, 16, 48, 8, 24 ..., spreads any budget evenly. The fewest launches may tie
        # the planes down, so each size is later tried with money for one more.
        levels = product(range(self.problem.demand.fewest_satellites, most + 1), (0, 1))
        self._levels = deque(sorted(levels, key=lambda level: -(level[0] & -level[0]) / (1 + level[1])))
        return []

    def propose(self, rng: np.random.Generator) -> Move:
        front = [x for x in self.history.front if x in self._drafts and x.cost < self._dearest]
        if self._levels and (not front or rng.random() < _OPENING):
            (size, spare), offer = self._levels.popleft(), self.problem.supply.offer
            problem, cost = self._up_to(size), offer.least_cost(size)
            cap = min(cost + spare * offer.least_launch_cost(1), offer.spending_limit)
            return self._pattern(problem, int(np.argmax(merits_alone(problem.supply, cost))), cap, rng)
        if not front:
            return super().propose(rng)
        chosen = front[rng.integers(len(front))]
        problem, dearer = self._up_to(chosen.satellites), [x for x in front if x.cost > chosen.cost]
        drafter = Drafter(problem.supply, problem.tuning, rng)
        if dearer and drafter.chance(_THINNING):
            nearest = sorted(dearer, key=lambda each: each.cost)[:_PARENTS]
            model = max(nearest, key=lambda each: each.availability / each.satellites)
            return self._tuned(problem, drafter.thinned(self._drafts[model], chosen.cost), chosen.cost)
        return self._within(problem, chosen.cost, rng)

    def _up_to(self, satellites: int) -> SearchProblem:
        return replace(self.problem, supply=replace(self.problem.supply, goal=MostService(satellites)))
