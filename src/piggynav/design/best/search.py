"""The `best` search: the least cost, over pattern, launches and satellite count together.

It starts from the plain Walker search, so it is never worse. Then:

1. Cost falls in steps as launches fill, so every size that just fills them is screened, from the lower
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

from piggynav.design.best.attempt import SearchProblem, attempt, remove_satellite
from piggynav.design.best.free_planes import Arrangement, raan_span
from piggynav.design.best.tuning import BEST
from piggynav.design.history import SearchHistory
from piggynav.design.shapes import Shape, shapes_between
from piggynav.design.trial import Trial
from piggynav.design.tuning import COST_STEP
from piggynav.parallel import Mapper

EVALUATIONS = {"quick": 400_000, "standard": 1_100_000, "thorough": 6_000_000}


class _Candidate(NamedTuple):
    cost: float
    arrangement: Arrangement


@dataclass(eq=False)
class BestSearch:
    problem: SearchProblem
    hosts: Sequence[str]  # launches for a guest plane
    seed: int
    budget: int  # evaluations
    mapper: Mapper
    history: SearchHistory
    _losses: dict[_Candidate, float] = field(default_factory=dict, init=False)
    _tries: Counter[_Candidate] = field(default_factory=Counter, init=False)
    _waves: int = field(default=0, init=False)

    def search(self) -> None:
        self.history.begin_step(self.budget)
        self._screen([self._candidate(Arrangement(shape)) for shape in self._full_launches()])
        while self.history.spent < 1.0:
            before = self.history.cheapest
            self._screen(self._next_candidates())
            if self.history.cheapest is before and not self._attempt_closest():
                break
        self.history.begin_step(int(BEST.removal_budget * self.budget))
        while (best := self.history.cheapest) and best.satellites > self.problem.space.fewest_satellites:
            tasks = [(self.problem, best, rank) for rank in range(min(BEST.removals_tried, best.satellites))]
            if (
                not any(trial.converged for trial in self._run(remove_satellite, tasks))
                or self.history.cheapest is best
            ):
                break

    @property
    def _cap(self) -> float:
        best = self.history.cheapest
        return best.cost - COST_STEP if best else self.problem.offer.market.budget

    @property
    def _screened(self) -> int:
        return min(max(BEST.fewest_screened, self.budget // BEST.budget_per_screened), BEST.most_screened)

    def _least_cost(self, satellites: int) -> float:
        offer = self.problem.offer
        return offer.least_cost(satellites, self.problem.space.has_dedicated(offer))

    def _candidate(self, arrangement: Arrangement) -> _Candidate:
        return _Candidate(self._least_cost(arrangement.satellites), arrangement)

    def _most_satellites(self) -> int:
        offer, best = self.problem.offer, self.history.cheapest
        most = offer.most_satellites(self._cap, self.problem.space.has_dedicated(offer))
        return min(most, best.satellites) if best else most

    def _full_launches(self) -> list[Shape]:
        """The squarest shape of each size after which one more satellite needs another launch."""
        price = self.problem.offer.market.satellite_price
        sizes = range(self.problem.space.fewest_satellites, self._most_satellites() + 1)
        full = [size for size in sizes if self._least_cost(size + 1) - self._least_cost(size) > 1.001 * price]
        shapes = [min(found, key=max) for size in full if (found := shapes_between(size, size))]
        return shapes[:: max(1, math.ceil(2 * len(shapes) / self._screened))]

    def _next_candidates(self) -> list[_Candidate]:
        """The shapes just under the cap, each on the fewest launches. Large and square ones come first."""
        most = self._most_satellites()
        shapes = shapes_between(
            max(self.problem.space.fewest_satellites, min(most - 5, round(BEST.size_band * most))), most
        )

        def drawback(shape: Shape) -> float:
            return math.log(max(shape) / min(shape)) - BEST.size_over_squareness * shape.satellites / most

        shapes.sort(key=drawback)
        return [
            self._candidate(x)
            for x in (*map(Arrangement, shapes[: self._screened]), *self._with_guests(most))
        ]

    def _with_guests(self, most: int) -> list[Arrangement]:
        """The best design so far, with one of its planes replaced by a smaller one."""
        best = self.history.cheapest
        if best is None:
            return []
        slots = best.shape.slots
        planes, guests = divmod(most - 1, slots)
        guests += 1
        if planes < 1 or guests < max(2, slots // 2):
            return []
        seats = {launch.id: launch.seats for launch in self.problem.offer.launches}
        able = [host for host in self.hosts if seats[host] >= guests]
        return [
            Arrangement(Shape(planes, slots), guests, host)
            for host in ([""] if guests < slots else []) + able
        ]

    def _screen(self, candidates: Sequence[_Candidate]) -> None:
        self._try(
            sorted(candidate for candidate in candidates if candidate not in self._losses), screening=True
        )

    def _attempt_closest(self) -> bool:
        """One wave of attempts. False if nothing under the cap is worth one."""
        candidates = sorted(
            (candidate for candidate in self._losses if candidate.cost <= self._cap),
            key=self._losses.__getitem__,
        )
        # The fewest launches may tie the planes down, so the closest shapes also get all that the cap allows.
        spare = self.problem.offer.least_launch_cost(1)
        loose = [
            _Candidate(self._cap, candidate.arrangement)
            for candidate in candidates[:2]
            if candidate.cost + spare <= self._cap
        ]
        if fresh := [candidate for candidate in loose if candidate not in self._losses]:
            self._screen(fresh)
            return True
        candidates = [candidate for candidate in candidates if self._losses[candidate] < math.inf]
        # One try says little, so a shape's priority falls with its failures and with its tries so far.
        planned, turns = self._tries.copy(), []
        for _ in range(BEST.wave if candidates else 0):
            turns.append(
                min(
                    candidates,
                    key=lambda candidate: (self._losses[candidate] + BEST.luck) * planned[candidate],
                )
            )
            planned[turns[-1]] += 1
        self._try(turns, screening=False)
        return bool(candidates)

    def _try(self, candidates: Sequence[_Candidate], screening: bool) -> None:
        self._waves += 1
        best = self.history.cheapest
        problem = replace(self.problem, span=raan_span(best.elements)) if best else self.problem
        tasks = [
            (problem, candidate.arrangement, candidate.cost, (self.seed, self._waves, k), screening)
            for k, candidate in enumerate(candidates)
        ]
        with closing(self._run(attempt, tasks)) as trials:
            for candidate, trial in zip(candidates, trials, strict=False):
                before = self._losses.get(candidate, math.inf)
                self._losses[candidate] = min(trial.loss, before)
                self._tries[candidate] += 1
                if not screening and trial.loss < BEST.reranking_gain * before:
                    return

    def _run(self, task: Callable[..., Trial], tasks: list[tuple[Any, ...]]) -> Generator[Trial, None, None]:
        """The trials, up to the first that lowers the cost or ends the budget."""
        best = self.history.cheapest
        with closing(self.mapper(task, tasks)) as trials:
            for trial in trials:
                self.history.add(trial)
                yield trial
                if self.history.cheapest is not best or self.history.spent >= 1.0:
                    return
