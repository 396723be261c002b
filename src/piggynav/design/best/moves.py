"""What the search tries next for the least cost."""

import math
from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from piggynav.design.best.attempt import Outcome, try_fewer, try_gaps, tune
from piggynav.design.best.draft import Draft
from piggynav.design.best.drafter import Drafter
from piggynav.design.best.mixes import LaunchSelection
from piggynav.design.best.race import SearchProblem
from piggynav.design.best.tuning import LUCK, Effort
from piggynav.design.history import SearchHistory
from piggynav.design.trial import Trial
from piggynav.design.tuning import TUNING

_TRIES = 4  # without a gain, after which a candidate counts as e times as far from serving
_GAIN = 0.9  # the share of its shortfall that counts as one
WORTH_VARYING = 0.003  # a candidate's shortfall, at most
_FAR = 0.03  # the same until a first design
_REMOVALS_FROM = 0.6  # of the budget


@dataclass(eq=False)
class Candidate:
    """A design that came close, and may be varied."""

    trial: Trial
    draft: Draft
    raced: float
    shortfall: float
    tries: int = 0  # since it last gained

    @property
    def distance(self) -> float:
        """From serving: the log of the geometric mean of its shortfalls before and after the polish."""
        return 0.5 * math.log((self.raced + LUCK) * (self.shortfall + LUCK))


class Move(NamedTuple):
    task: Callable[..., Outcome]
    arguments: tuple[Any, ...]  # a seed follows them
    cost: float = 0.0  # the least that its design can cost
    parent: Candidate | None = None  # whose place the outcome takes, if it does better
    owed: bool = False  # whether it is made even after the budget is spent


def gap_moves(problem: SearchProblem) -> list[Move]:
    """Where a shell of ours is in orbit, its empty slots are the first thing to try."""
    joining = [k for k, family in enumerate(problem.supply.families) if family.joins]
    return [
        Move(try_gaps, (problem, *choice), owed=True)
        for choice in product(joining, (False, True), (False, True))
    ]


class CostMoves:
    """The cost rises until some attempt serves. From then on each success lowers the cost to beat."""

    def __init__(self, problem: SearchProblem, history: SearchHistory, bound: float, effort: Effort) -> None:
        self.problem, self.history, self._effort = problem, history, effort
        self.planned = deque(gap_moves(problem))
        self._rung = TUNING.over_lower_bound * bound  # the cost that is tried while nothing serves
        self._candidates: list[Candidate] = []
        self._shortfalls = defaultdict[float, list[float]](list)  # of every attempt, by its cost
        self._thinned: Trial | None = None  # the last design from which satellites were removed

    @property
    def settled(self) -> bool:
        """Whether more attempts would only repeat those that were made."""
        return False

    @property
    def unfinished(self) -> bool:
        """Whether the search must go on, whatever it has spent."""
        if best := self.history.best:
            return self.problem.tuning.removals and best is not self._thinned
        return self._rung < self.problem.supply.offer.spending_limit

    def propose(self, rng: np.random.Generator) -> Move:
        best = self.history.best
        # Saving a launch is worth more than saving satellites, so a narrow window looks for that first.
        if best and self.unfinished and (self._is_late() or not self._effort.restarts):
            self._thinned = best
            self.planned.extend(self._removals(best))
            return self.planned.popleft()
        return self._next(self._cap(), rng)

    def _is_late(self) -> bool:
        return self.history.spent >= _REMOVALS_FROM

    def _next(self, cap: float, rng: np.random.Generator) -> Move:
        if not self.history.best and self._rung < cap:
            return self._on_the_next_rung(rng)
        return self._attempt(cap, rng)

    def _on_the_next_rung(self, rng: np.random.Generator) -> Move:
        near = any(each.raced < self.problem.tuning.finished_share for each in self._candidates)
        stride = min(0.25, 4.0 / self._effort.window) / (3.0 if near else 1.0)
        move = self._attempt(self._rung, rng)
        self._rung *= TUNING.cost_growth**stride
        return move

    def _attempt(self, cap: float, rng: np.random.Generator) -> Move:
        """A new draft within this cost, or a candidate varied."""
        tuning = self.problem.tuning
        drafter = Drafter(self.problem.supply, tuning, rng)
        close = [each for each in self._candidates if each.trial.cost <= cap and self._is_close(each)]
        if not close or drafter.chance(tuning.afresh):
            # Cost falls in steps, so a mix just fills its launches, unless that has proved too weak. The
            # fewest launches may tie the planes down, so it is allowed the whole cap.
            draft = drafter.fresh(cap, whole=True)
            whole = tuning.whole_launches and draft.parts and not self._too_weak(self._cost(draft))
            draft = draft if whole else drafter.fresh(cap)
            return self._tuned(draft, cap, deltas=self._tries_deltas(draft))
        parent = min(close, key=lambda each: each.distance + each.tries / _TRIES)
        parent.tries += 1
        return self._tuned(drafter.varied(parent.draft, parent.trial.cost), parent.trial.cost, parent)

    def _is_close(self, candidate: Candidate) -> bool:
        return candidate.shortfall < (WORTH_VARYING if self.history.best else _FAR)

    def _tries_deltas(self, draft: Draft) -> bool:
        """Whether a regular shell of this new draft may be a Walker delta."""
        return True

    def _cap(self, satellites: int | None = None) -> float:
        supply = self.problem.supply
        return supply.goal.cost_cap(self.history.best, supply.offer.spending_limit, satellites)

    def _removals(self, best: Trial) -> list[Move]:
        """A wide window has more tries, and speculates on removing several at once."""
        tries, price = 2 + self._effort.window // 32, self.problem.supply.offer.market.satellite_price
        counts = [k for k in range(1, max(2, min(tries, best.satellites))) for _ in range(tries)]
        return [Move(try_fewer, (self.problem, best, k), best.cost - k * price, owed=True) for k in counts]

    def _cost(self, draft: Draft) -> float:
        return round(LaunchSelection(self.problem.supply, draft.mix).cost, 9)

    def _too_weak(self, cost: float) -> bool:
        shortfalls = self._shortfalls[cost]
        return len(shortfalls) >= _TRIES and min(shortfalls) > WORTH_VARYING

    def _tuned(self, draft: Draft, cap: float, parent: Candidate | None = None, deltas: bool = True) -> Move:
        cost = self._cost(draft)
        rival = min((each.raced for each in self._candidates if each.trial.cost <= cost), default=math.inf)
        return Move(tune, (self.problem, draft, cap, rival, deltas), cost, parent)

    def accept(self, move: Move, outcome: Outcome) -> None:
        self._shortfalls[move.cost].append(outcome.shortfall)
        if outcome.trial and outcome.draft and 0.0 < outcome.shortfall < math.inf:
            self._keep(Candidate(outcome.trial, outcome.draft, outcome.raced, outcome.shortfall), move.parent)

    def _keep(self, child: Candidate, parent: Candidate | None) -> None:
        if child.draft.regular:  # the same pattern is found again and again
            patterns = (each for each in self._candidates if each.draft.regular)
            size = child.trial.shape, child.trial.cost
            parent = next((each for each in patterns if (each.trial.shape, each.trial.cost) == size), parent)
        if not parent or child.trial.cost != parent.trial.cost:
            self._candidates.append(child)
        elif child.distance < parent.distance:
            parent.tries *= child.shortfall > _GAIN * parent.shortfall
            parent.trial, parent.shortfall = child.trial, child.shortfall
            parent.draft, parent.raced = child.draft, child.raced
