"""The `best` search: the least cost, over pattern, launches and satellite count together.

It starts from the plain Walker search, so it is never worse. Then:

1. Cost falls in steps as launches fill, so every size that just fills them is scouted, from the lower
   bound up, and so is every shape a little cheaper than the best design so far.
2. Attempts, each a race of free planes and a polish of free satellites, go to the shapes that came
   closest. Each success lowers the cost to beat.
3. Last, satellites are taken out one at a time for as long as the polish can cover for them.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from piggynav.design.attempt import Arena, attempt, thin
from piggynav.design.descent import shapes_between
from piggynav.design.landscape import Shape
from piggynav.design.trial import Ledger, Trial
from piggynav.parallel import Mapper

EVALUATIONS = {"quick": 300_000, "standard": 1_500_000, "thorough": 8_000_000}
_WAVE = 32  # attempts between one ranking of the shapes and the next
_TURNS = (0, 1, 0, 2, 0, 1, 0, 3)  # the rank of the shape that each attempt of a wave goes to
_MOST_SCOUTED = 12
_THINNING_TRIES, _THINNING_SHARE = 4, 0.25  # satellites tried at each step; the budget, beyond the attempts'


class _Goal(NamedTuple):
    cost: float
    shape: Shape


@dataclass(eq=False)
class Best:
    arena: Arena
    seed: int
    budget: int  # evaluations
    mapper: Mapper
    ledger: Ledger
    _losses: dict[_Goal, float] = field(default_factory=dict, init=False)
    _waves: int = field(default=0, init=False)

    def search(self) -> None:
        self.ledger.begin_step(self.budget)
        self._scout([_Goal(self._least_cost(shape.satellites), shape) for shape in self._full_launches()])
        while self.ledger.spent < 1.0:
            before = self.ledger.cheapest
            self._scout(self._next_goals())
            if self.ledger.cheapest is before and not self._attack():
                break
        self.ledger.begin_step(int(_THINNING_SHARE * self.budget))
        while (best := self.ledger.cheapest) and best.satellites > self.arena.space.fewest_satellites:
            tasks = [(self.arena, best, rank) for rank in range(min(_THINNING_TRIES, best.satellites))]
            self._run(thin, tasks)
            if self.ledger.cheapest is best:
                break

    @property
    def _cap(self) -> float:
        best = self.ledger.cheapest
        return best.cost - 1e-6 if best else self.arena.offer.market.budget

    def _least_cost(self, satellites: int) -> float:
        offer = self.arena.offer
        return offer.least_cost(satellites, self.arena.space.has_dedicated(offer))

    def _most_satellites(self) -> int:
        offer, best = self.arena.offer, self.ledger.cheapest
        most = offer.most_satellites(self._cap, self.arena.space.has_dedicated(offer))
        return min(most, best.satellites) if best else most

    def _full_launches(self) -> list[Shape]:
        """The squarest shape of each size after which one more satellite needs another launch."""
        price = self.arena.offer.market.satellite_price
        sizes = range(self.arena.space.fewest_satellites, self._most_satellites() + 1)
        full = [size for size in sizes if self._least_cost(size + 1) - self._least_cost(size) > 1.001 * price]
        shapes = [min(found, key=max) for size in full if (found := shapes_between(size, size))]
        return shapes[-_MOST_SCOUTED:]

    def _next_goals(self) -> list[_Goal]:
        """The shapes just under the cap, on the fewest launches and, if the cap allows more, on those."""
        most, price = self._most_satellites(), self.arena.offer.market.satellite_price
        shapes = shapes_between(
            max(self.arena.space.fewest_satellites, min(most - 5, round(0.9 * most))), most
        )
        shapes = sorted(shapes, key=lambda shape: max(shape) / min(shape))[:_MOST_SCOUTED]
        goals = [_Goal(self._least_cost(shape.satellites), shape) for shape in shapes]
        one_more = self.arena.offer.least_launch_cost(1)
        return goals + [
            _Goal(round(self._cap - 1e-3 * price, 9), goal.shape)
            for goal in goals
            if goal.cost + one_more < self._cap
        ]

    def _scout(self, goals: Sequence[_Goal]) -> None:
        self._try(sorted(goal for goal in goals if goal not in self._losses), scouting=True)

    def _attack(self) -> bool:
        """One wave of attempts. False if nothing under the cap is worth one."""
        goals = [goal for goal, loss in self._losses.items() if goal.cost <= self._cap and loss < math.inf]
        goals.sort(key=lambda goal: (self._losses[goal], goal))
        turns = [goals[rank % len(goals)] for rank in _TURNS] if goals else []
        self._try(sorted(turns) * (_WAVE // len(_TURNS)), scouting=False)  # the cheapest first
        return bool(goals)

    def _try(self, goals: Sequence[_Goal], scouting: bool) -> None:
        self._waves += 1
        tasks = [
            (self.arena, goal.shape, goal.cost, (self.seed, self._waves, k), scouting)
            for k, goal in enumerate(goals)
        ]
        for goal, trial in zip(goals, self._run(attempt, tasks), strict=False):
            self._losses[goal] = min(trial.loss, self._losses.get(goal, math.inf))

    def _run(self, task: Callable[..., Trial], tasks: list[tuple[Any, ...]]) -> list[Trial]:
        """The trials, up to the first that lowers the cost or ends the budget."""
        best, done = self.ledger.cheapest, []
        with closing(self.mapper(task, tasks)) as trials:
            for trial in trials:
                self.ledger.add(trial)
                done.append(trial)
                if self.ledger.cheapest is not best or self.ledger.spent >= 1.0:
                    break
        return done
