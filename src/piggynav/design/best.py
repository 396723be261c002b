"""The `best` search: the least cost, over pattern, launches and satellite count together.

It starts from the plain Walker search, so it is never worse. Then:

1. Cost falls in steps as launches fill, so every size that just fills them is scouted, from the lower
   bound up. So is every shape a little cheaper than the best design so far, and that design with a
   smaller guest plane in place of one of its own.
2. Attempts, each a race of free planes and a polish of free satellites, go to the shapes that came
   closest. Each success lowers the cost to beat.
3. Last, satellites are taken out one at a time for as long as the polish can cover for them.
"""

import math
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from piggynav.design.attempt import Arena, attempt, thin
from piggynav.design.descent import shapes_between
from piggynav.design.free_planes import Layout, raan_span
from piggynav.design.landscape import Shape
from piggynav.design.trial import Ledger, Trial
from piggynav.parallel import Mapper

EVALUATIONS = {"quick": 400_000, "standard": 1_100_000, "thorough": 6_000_000}
_WAVE = 32  # attempts between one ranking of the shapes and the next
_NEWS = 0.4  # a trial that cuts its shape's failures to this share ends the wave, for the ranking has changed
_SCOUTED = (4, 12, 140_000)  # shapes scouted at one step: the fewest, the most, the budget that buys one
_THINNING_TRIES, _THINNING_SHARE = 4, 0.1  # satellites tried at each step; the budget, beyond the attempts'


class _Goal(NamedTuple):
    cost: float
    layout: Layout


@dataclass(eq=False)
class Best:
    arena: Arena
    hosts: Sequence[str]  # launches for a guest plane
    seed: int
    budget: int  # evaluations
    mapper: Mapper
    ledger: Ledger
    _losses: dict[_Goal, float] = field(default_factory=dict, init=False)
    _tries: Counter[_Goal] = field(default_factory=Counter, init=False)
    _waves: int = field(default=0, init=False)

    def search(self) -> None:
        self.ledger.begin_step(self.budget)
        self._scout([self._goal(Layout(shape)) for shape in self._full_launches()])
        while self.ledger.spent < 1.0:
            before = self.ledger.cheapest
            self._scout(self._next_goals())
            if self.ledger.cheapest is before and not self._attack():
                break
        self.ledger.begin_step(int(_THINNING_SHARE * self.budget))
        while (best := self.ledger.cheapest) and best.satellites > self.arena.space.fewest_satellites:
            tasks = [(self.arena, best, rank) for rank in range(min(_THINNING_TRIES, best.satellites))]
            if not any(trial.converged for trial in self._run(thin, tasks)) or self.ledger.cheapest is best:
                break

    @property
    def _cap(self) -> float:
        best = self.ledger.cheapest
        return best.cost - 1e-6 if best else self.arena.offer.market.budget

    @property
    def _scouted(self) -> int:
        return min(max(_SCOUTED[0], self.budget // _SCOUTED[2]), _SCOUTED[1])

    def _least_cost(self, satellites: int) -> float:
        offer = self.arena.offer
        return offer.least_cost(satellites, self.arena.space.has_dedicated(offer))

    def _goal(self, layout: Layout) -> _Goal:
        return _Goal(self._least_cost(layout.satellites), layout)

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
        return shapes[:: max(1, math.ceil(2 * len(shapes) / self._scouted))]

    def _next_goals(self) -> list[_Goal]:
        """The shapes just under the cap, each on the fewest launches. Large and square ones come first."""
        most = self._most_satellites()
        shapes = shapes_between(
            max(self.arena.space.fewest_satellites, min(most - 5, round(0.9 * most))), most
        )
        shapes.sort(key=lambda shape: math.log(max(shape) / min(shape)) - 8.0 * shape.satellites / most)
        return [self._goal(x) for x in (*map(Layout, shapes[: self._scouted]), *self._with_guests(most))]

    def _with_guests(self, most: int) -> list[Layout]:
        """The best design so far, with one of its planes replaced by a smaller one."""
        best = self.ledger.cheapest
        if best is None:
            return []
        slots = best.shape.slots
        planes, guests = divmod(most - 1, slots)
        guests += 1
        if planes < 1 or guests < max(2, slots // 2):
            return []
        seats = {launch.id: launch.seats for launch in self.arena.offer.launches}
        able = [host for host in self.hosts if seats[host] >= guests]
        return [
            Layout(Shape(planes, slots), guests, host) for host in ([""] if guests < slots else []) + able
        ]

    def _scout(self, goals: Sequence[_Goal]) -> None:
        self._try(sorted(goal for goal in goals if goal not in self._losses), scouting=True)

    def _attack(self) -> bool:
        """One wave of attempts. False if nothing under the cap is worth one."""
        goals = sorted(
            (goal for goal in self._losses if goal.cost <= self._cap), key=self._losses.__getitem__
        )
        # The fewest launches may tie the planes down, so the closest shapes also get all that the cap allows.
        spare = self.arena.offer.least_launch_cost(1)
        loose = [_Goal(self._cap, goal.layout) for goal in goals[:2] if goal.cost + spare <= self._cap]
        if fresh := [goal for goal in loose if goal not in self._losses]:
            self._scout(fresh)
            return True
        goals = [goal for goal in goals if self._losses[goal] < math.inf]
        # One try says little, so a shape's claim falls with its failures and with the tries that it has had.
        planned, turns = self._tries.copy(), []
        for _ in range(_WAVE if goals else 0):
            turns.append(min(goals, key=lambda goal: (self._losses[goal] + 10.0) * planned[goal]))
            planned[turns[-1]] += 1
        self._try(turns, scouting=False)
        return bool(goals)

    def _try(self, goals: Sequence[_Goal], scouting: bool) -> None:
        self._waves += 1
        best = self.ledger.cheapest
        arena = replace(self.arena, span=raan_span(best.elements)) if best else self.arena
        tasks = [
            (arena, goal.layout, goal.cost, (self.seed, self._waves, k), scouting)
            for k, goal in enumerate(goals)
        ]
        with closing(self._run(attempt, tasks)) as trials:
            for goal, trial in zip(goals, trials, strict=False):
                before = self._losses.get(goal, math.inf)
                self._losses[goal] = min(trial.loss, before)
                self._tries[goal] += 1
                if not scouting and trial.loss < _NEWS * before:
                    return

    def _run(self, task: Callable[..., Trial], tasks: list[tuple[Any, ...]]) -> Generator[Trial, None, None]:
        """The trials, up to the first that lowers the cost or ends the budget."""
        best = self.ledger.cheapest
        with closing(self.mapper(task, tasks)) as trials:
            for trial in trials:
                self.ledger.add(trial)
                yield trial
                if self.ledger.cheapest is not best or self.ledger.spent >= 1.0:
                    return
