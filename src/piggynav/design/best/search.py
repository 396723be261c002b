"""The `best` search: the least cost, over launches, shells, patterns and satellite count together.

It keeps *lineages*: drafts that came close, each with its cost. Every wave of attempts starts some new ones,
and redraws a part of those that promise most for what they would save. A success lowers the cost to beat.
"""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from piggynav.design.best.attempt import Outcome, attempt, remove_satellite, try_deltas
from piggynav.design.best.draft import Draft, fresh_draft, redrawn, reopened, resized
from piggynav.design.best.gaps import fill_gaps, gap_tasks
from piggynav.design.best.mixes import Basket
from piggynav.design.best.race import SearchProblem
from piggynav.design.best.tuning import BEST
from piggynav.design.history import SearchHistory
from piggynav.design.trial import Trial
from piggynav.design.tuning import TUNING
from piggynav.parallel import Mapper

EVALUATIONS = {"quick": 300_000, "standard": 1_000_000, "thorough": 8_000_000}
# Attempts between one ranking of the lineages and the next. Wider waves keep more cores at work.
WAVES = {"quick": 16, "standard": 16, "thorough": 64}


@dataclass(eq=False)
class _Lineage:
    draft: Draft
    cost: float  # that its attempts may spend
    shortfall: float
    distance: float
    tries: int = 0  # since it last gained


class _Move(NamedTuple):
    draft: Draft
    cost: float
    parent: _Lineage | None  # that it takes the place of, if it does better


@dataclass(eq=False)
class BestSearch:
    problem: SearchProblem
    least_cost: float  # by counting
    seed: int
    budget: int  # evaluations
    wave: int  # attempts
    mapper: Mapper
    history: SearchHistory
    _lineages: list[_Lineage] = field(default_factory=list, init=False)
    _serving: Draft | None = field(default=None, init=False)  # of the cheapest design
    _waves: int = field(default=0, init=False)

    def search(self) -> None:
        self.history.begin_step(self.budget)
        self._fill_gaps()
        self._find_a_first_design(TUNING.over_lower_bound * self.least_cost)
        self.history.begin_step(round(self.budget * max(1.0 - self.history.spent, BEST.least_left)))
        if BEST.for_demand(self.problem.demand).regular_first:
            self._try_every_delta()
        self._lower_the_cost()
        for _ in range(BEST.recoveries):
            grounded = self.history.withdraw_grounded(self.problem.supply.offer, self.mapper)
            if grounded is None:
                break
            self.history.begin_step(round(self.budget * BEST.least_left))
            self._find_a_first_design(grounded.cost)
            self.history.begin_step(round(self.budget * BEST.least_left))
            self._lower_the_cost()

    def _lower_the_cost(self) -> None:
        while self.history.spent < 1.0 and self._wave(self._cap):
            continue
        self._remove_satellites()

    @property
    def _cap(self) -> float:
        supply = self.problem.supply
        return supply.goal.cost_cap(self.history.best, supply.offer.spending_limit)

    def _fill_gaps(self) -> None:
        """Where a shell of ours is in orbit, its empty slots are the first thing to try."""
        for trial in filter(None, self.mapper(fill_gaps, gap_tasks(self.problem))):
            self.history.add(trial)

    def _find_a_first_design(self, cost: float) -> None:
        """Raise the cost until something serves: by big steps, and then by small ones."""
        while cost < self._cap and not self.history.best:
            self._wave(cost, BEST.first_waves)
            closest = min((each.shortfall for each in self._lineages), default=math.inf)
            cost *= TUNING.cost_growth if closest > BEST.finished_share else BEST.last_growth

    def _wave(self, cap: float, size: int = 0) -> bool:
        """One wave of attempts within this cost. False if it buys nothing to try."""
        self._waves += 1
        rng = np.random.default_rng([self.seed, self._waves])
        moves = [move for _ in range(size or self.wave) if (move := self._move(cap, rng)).draft.parts]
        tasks = [
            (self.problem, move.draft, move.cost, (self.seed, self._waves, k), self._rival(move.cost))
            for k, move in enumerate(moves)
        ]
        with closing(self._until_cheaper(attempt, tasks, lambda outcome: [outcome.trial])) as outcomes:
            for move, outcome in zip(moves, outcomes, strict=False):
                self._keep(move, outcome)
        return bool(moves) and cap >= self.least_cost

    def _rival(self, cost: float) -> float:
        """The least shortfall that so much money has bought."""
        return min((x.shortfall for x in self._lineages if x.cost <= cost + 1e-9), default=math.inf)

    def _move(self, cap: float, rng: np.random.Generator) -> _Move:
        supply, band = self.problem.supply, cap * rng.uniform(BEST.cost_band, 1.0)
        within = [each for each in self._lineages if each.cost <= cap and each.shortfall < BEST.hopeless]
        chance = rng.random()
        if chance < (BEST.afresh if within else BEST.afresh_without_hope) or not self._lineages:
            whole = rng.random() < BEST.whole_launches
            # Narrow drift windows may admit no regular pattern.
            chance = BEST.free_for_life if self._lineages else BEST.free_without_hope
            free = not BEST.for_demand(supply.demand).regular_first or rng.random() < chance
            return self._priced(fresh_draft(supply, band if whole else cap, whole, free, rng), cap, rng)
        if chance < BEST.afresh + BEST.resizing or not within:
            return self._resizing(cap, band, rng)
        parent = min(within, key=lambda each: self._drawback(each, cap))
        parent.tries += 1
        few_and_regular = parent.draft.regular and len(parent.draft.planes) <= BEST.most_freed
        if few_and_regular and rng.random() < BEST.freeing:
            return _Move(parent.draft._replace(regular=False), parent.cost, parent)
        restarting = BEST.for_demand(supply.demand).restarting
        if not parent.draft.regular and rng.random() < restarting:
            return _Move(reopened(parent.draft, supply, parent.cost, rng), parent.cost, parent)
        return _Move(redrawn(parent.draft, supply, parent.cost, rng), parent.cost, parent)

    def _resizing(self, cap: float, band: float, rng: np.random.Generator) -> _Move:
        """A draft that has served loses satellites, or one that came close for much less gains some."""
        supply = self.problem.supply
        cheaper = [each for each in self._lineages if each.cost < BEST.much_cheaper * cap]
        if cheaper and (not self._serving or rng.random() < 0.5):
            source = min(
                cheaper, key=lambda x: x.distance * rng.lognormal(0.0, BEST.source_whim) / (cap - x.cost)
            )
            source = source if source.shortfall < BEST.hopeless else min(cheaper, key=lambda x: x.distance)
            wanted = rng.uniform(0.5 * (source.cost + cap), cap) if source.shortfall < BEST.hopeless else cap
            return self._priced(resized(source.draft, supply, wanted, rng), cap, rng)
        draft = self._serving or min(self._lineages, key=lambda x: x.distance).draft
        return self._priced(resized(draft, supply, rng.choice([cap, rng.uniform(band, cap)]), rng), cap, rng)

    def _priced(self, draft: Draft, cap: float, rng: np.random.Generator) -> _Move:
        """The fewest launches may tie the planes down, so now and then a draft gets the whole cap."""
        least = round(Basket(self.problem.supply, draft.mix).cost, 9)
        spare = least + self.problem.supply.offer.least_launch_cost(1) <= cap
        return _Move(
            draft, cap if least > cap or (spare and rng.random() < BEST.spare_launches) else least, None
        )

    def _drawback(self, lineage: _Lineage, cap: float) -> float:
        saving = 1.0 - lineage.cost / cap + BEST.least_saving
        return lineage.distance * (1.0 + lineage.tries / BEST.tries) / saving**BEST.ambition

    def _keep(self, move: _Move, outcome: Outcome) -> None:
        parent = move.parent
        if outcome.trial is self.history.best:
            self._serving = outcome.draft
        if (
            BEST.for_demand(self.problem.demand).regular_first
            and parent
            and parent.draft.regular
            and not outcome.draft.regular
        ):
            return  # freed planes fit the noise of the times, so they count only if they are confirmed
        if parent and outcome.distance < parent.distance:
            parent.tries = 0 if outcome.distance < BEST.gain * parent.distance else parent.tries
            parent.draft, parent.shortfall, parent.distance = outcome[1:]
        elif not parent and outcome.distance < math.inf:
            cost = min(move.cost, outcome.trial.cost)
            self._lineages.append(_Lineage(outcome.draft, cost, outcome.shortfall, outcome.distance))

    def _try_every_delta(self) -> None:
        """Of each family that could serve alone, size by size from the cheapest, until one serves."""
        supply, sizes = self.problem.supply, []
        for number, family in enumerate(supply.families):
            served = Basket(supply, {number: 1}).served().min()
            satellites = math.ceil(BEST.first_delta / served) if served and supply.needed.any() else 1
            while (
                served
                and family.ellipses is None
                and (cost := Basket(supply, {number: satellites}).cost) <= self._cap
            ):
                sizes.append((round(cost, 9), number, satellites))
                satellites += 1
        sizes.sort()
        while sizes and self.history.spent < BEST.delta_budget:
            tasks = [(self.problem, *each[1:], self._cap, (self.seed, *each[1:])) for each in sizes]
            with closing(
                self._until_cheaper(try_deltas, tasks, lambda result: [x.trial for x in result[1]])
            ) as results:
                for screened, outcomes in results:
                    sizes.pop(0)
                    self.history.count(screened)
                    for outcome in outcomes:
                        self._keep(_Move(outcome.draft, outcome.trial.cost, None), outcome)
                    if self.history.spent >= BEST.delta_budget:
                        break
            sizes = [each for each in sizes if each[0] <= self._cap]

    def _remove_satellites(self) -> None:
        self.history.begin_step(int(BEST.removal_budget * self.budget))
        before = None
        while (best := self.history.best) and best is not before and best.satellites > 1:
            tasks = [(self.problem, best, rank) for rank in range(min(BEST.removals_tried, best.satellites))]
            list(self._until_cheaper(remove_satellite, tasks, lambda trial: [trial]))
            before = best

    def _until_cheaper(
        self, task: Callable[..., Any], tasks: list[tuple[Any, ...]], trials: Callable[[Any], list[Trial]]
    ) -> Generator[Any, None, None]:
        """The tasks' results, up to the first whose `trials` lower the cost or end the budget."""
        best = self.history.best
        with closing(self.mapper(task, tasks)) as results:
            for result in results:
                for trial in trials(result):
                    self.history.add(trial)
                yield result
                if self.history.best is not best or self.history.spent >= 1.0:
                    return
