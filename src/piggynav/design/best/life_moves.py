"""What the search tries next for the least cost over a life, where regular patterns do best."""

import math
from collections import Counter

import numpy as np

from piggynav.design.best.attempt import Outcome, try_deltas, tune
from piggynav.design.best.draft import Draft, open_pattern
from piggynav.design.best.moves import WORTH_VARYING, Candidate, CostMoves, Move
from piggynav.design.best.race import SearchProblem
from piggynav.design.best.sweep import PatternSweep, ShellSize
from piggynav.design.best.tuning import Effort
from piggynav.design.history import SearchHistory

_NEARER = 0.5  # the share of the least shortfall so far, under which an attempt renews the search's patience
_MENDABLE = 2.0  # times the outage that is allowed, at the worst site
_TRIES_A_RUNG = 2  # of one cost
_DELTA_SHARE = 0.7  # of the budget, after which no more deltas are tried


class LifeMoves(CostMoves):
    """The patterns of a `PatternSweep` have their turn before any other attempt. Once all have had it, the
    search ends when its patience does."""

    def __init__(self, problem: SearchProblem, history: SearchHistory, bound: float, effort: Effort) -> None:
        super().__init__(problem, history, bound, effort)
        self._sweep = PatternSweep(problem.supply)
        self._to_beat = history.best
        self._fruitless = 0  # attempts in a row that came no nearer to beating it
        self._on_rungs = Counter[float]()  # the attempts before a first design, by their cost

    @property
    def settled(self) -> bool:
        return self._patience_left() <= 0

    def accept(self, move: Move, outcome: Outcome) -> None:
        if self.history.best is not self._to_beat:
            self._to_beat, self._fruitless = self.history.best, 0
        elif self._to_beat and move.task is tune:
            self._fruitless = 0 if self._is_the_nearest_miss(outcome) else self._fruitless + 1
        draft = outcome.draft
        if draft and len(draft.parts) == 1 and draft.pattern == "quasi_walker":
            self._sweep.follow(draft.parts[0].family, draft.shells[0].satellites, outcome.shortfall)
        super().accept(move, outcome)

    def _is_the_nearest_miss(self, outcome: Outcome) -> bool:
        cheaper = (each.shortfall for each in self._candidates if each.trial.cost <= self._cap())
        return outcome.shortfall < _NEARER * min([WORTH_VARYING, *cheaper])

    def _patience_left(self) -> float:
        if self._next_delta() or self._next_star(self._cap()):
            return math.inf
        return self._effort.patience - self._fruitless

    def _is_late(self) -> bool:
        return super()._is_late() or self._patience_left() <= self._effort.window

    def _next(self, cap: float, rng: np.random.Generator) -> Move:
        delta = self._next_delta()
        if not self.history.best and self._rung < cap and not (delta and self.problem.tuning.deltas_first):
            return self._on_the_next_rung(rng)
        if star := self._next_star(cap):
            return self._stars_of(star, cap)
        return self._deltas_of(delta) if delta else self._attempt(cap, rng)

    def _on_the_next_rung(self, rng: np.random.Generator) -> Move:
        """Many rungs buy the same launches, and a regular pattern on those comes out much the same."""
        while True:
            if star := self._next_star(self._rung):
                return self._stars_of(star, self._rung)
            move = super()._on_the_next_rung(rng)
            self._on_rungs[move.cost] += 1
            if self._on_rungs[move.cost] <= _TRIES_A_RUNG or self._rung >= self._cap():
                return move

    def _next_delta(self) -> ShellSize | None:
        size, due = self._sweep.delta, self.history.spent < _DELTA_SHARE
        return size if due and size and size.cost <= self._cap(size.satellites) else None

    def _next_star(self, cap: float) -> ShellSize | None:
        if self.problem.tuning.deltas_first:
            return None
        return self._sweep.star(cap, part_filled=bool(self.history.best))

    def _stars_of(self, size: ShellSize, cap: float) -> Move:
        self._sweep.pass_star(size)
        return self._tuned(open_pattern(size.family, size.satellites), cap, deltas=False)

    def _deltas_of(self, size: ShellSize) -> Move:
        cost, family, satellites = size
        self._sweep.pass_delta()
        cap = self._cap(satellites)
        if not self.history.best and self.problem.tuning.deltas_first:
            self._rung = max(self._rung, cost)
            # With room for one more launch, which its planes may need.
            cap = min(cap, cost + self.problem.supply.offer.least_launch_cost(1))
        return Move(try_deltas, (self.problem, family, satellites, cap), cost)

    def _is_close(self, candidate: Candidate) -> bool:
        """A pattern that fails one latitude badly has a small shortfall, and cannot be mended."""
        allowed = 1.0 - self.problem.demand.service.availability
        mendable = 1.0 - candidate.trial.worst_availability <= _MENDABLE * max(allowed, 1e-3)
        return super()._is_close(candidate) and (mendable or not self.history.best)

    def _tries_deltas(self, draft: Draft) -> bool:
        """Not if the sweep tries them anyway."""
        families = [self.problem.supply.families[part.family] for part in draft.parts]
        alone = len(families) == 1 and families[0].ellipses is None
        return not (alone and self.history.best)
