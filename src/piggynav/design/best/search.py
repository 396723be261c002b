"""The one driver of `best`, whatever its goal.

A window of attempts is always under way. Their outcomes are taken in the order in which they were proposed,
and each makes room for the next. So no attempt waits for a wave to end, and none depends on the cores.
"""

import operator
from collections import deque
from contextlib import closing
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from piggynav.design.best.moves import CostMoves, Move
from piggynav.design.best.service_moves import ServiceMoves
from piggynav.design.best.tuning import Effort
from piggynav.design.history import SearchHistory
from piggynav.design.tuning import COST_STEP
from piggynav.parallel import Backlog, Mapper

_LEAST_LEFT = 0.3  # of the budget, after a first design or one that does not fly
_RETRIES = 3  # after a design that does not fly


@dataclass(eq=False)
class Search:
    effort: Effort
    seed: int
    mapper: Mapper
    history: SearchHistory
    _numbers: count = field(default_factory=count, init=False)  # of the moves, for their seeds

    def find(self, moves: CostMoves | ServiceMoves) -> None:
        """Search for the goal's answer. The search goes by estimates of Δv, so that answer is then flown."""
        self.spend(moves, 1.0)
        for _ in range(_RETRIES):
            if not self.history.strike_unflyable(moves.problem.supply.offer, self.mapper):
                return
            self.spend(moves, _LEAST_LEFT)

    def spend(self, moves: CostMoves | ServiceMoves, share: float) -> None:
        """So much of the budget, on these moves."""
        history, budget = self.history, self.effort.evaluations * moves.problem.tuning.effort
        history.begin_step(round(share * budget))
        pending, backlog = deque[Move](), Backlog(self.effort.window)
        while self._refill(moves, pending, backlog):
            with closing(self.mapper(operator.call, backlog)) as outcomes:
                for outcome in outcomes:
                    before = history.best
                    history.count(outcome.screened)
                    if outcome.trial:
                        history.add(outcome.trial)
                    moves.accept(pending.popleft(), outcome)
                    if (best := history.best) and not before:
                        history.leave_at_least(round(_LEAST_LEFT * share * budget))
                    if self.effort.restarts and best and best is not before and best.converged:
                        cheaper = (move for move in pending if move.cost < best.cost - COST_STEP)
                        moves.planned.extend(move for move in cheaper if not move.parent)
                        pending, backlog = deque(), Backlog(self.effort.window)
                        break
                    if not self._refill(moves, pending, backlog):
                        return

    def _refill(self, moves: CostMoves | ServiceMoves, pending: deque[Move], backlog: Backlog) -> bool:
        """Whether the search goes on."""
        funded = (self.history.spent < 1.0 and not moves.settled) or moves.unfinished
        while len(pending) < self.effort.window and (funded or moves.planned):
            seed = (self.seed, next(self._numbers))
            rng = np.random.default_rng([*seed, 0])
            move = moves.planned.popleft() if moves.planned else moves.propose(rng)
            pending.append(move)
            backlog.add(move.task, *move.arguments, (*seed, 1))
        return funded or any(move.owed for move in pending)
