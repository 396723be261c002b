"""What the search tries next: for the least cost, or for the best service at a size and a cost."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from piggynav.design.best.attempt import Outcome, try_deltas, try_fewer, try_gaps, tune
from piggynav.design.best.clusters import clustered_draft
from piggynav.design.best.draft import Draft, open_pattern
from piggynav.design.best.drafter import Drafter
from piggynav.design.best.mixes import LaunchSelection, alone, merits_alone
from piggynav.design.best.race import SearchProblem
from piggynav.design.best.sweep import PatternSweep, ShellSize
from piggynav.design.best.tuning import LUCK, Effort
from piggynav.design.goal import MostService
from piggynav.design.history import SearchHistory
from piggynav.design.trial import Trial
from piggynav.design.tuning import TUNING

_TRIES = 4  # without a gain, after which a candidate counts as e times as far from serving
_GAIN = 0.9  # the share of its shortfall that counts as one
_NEARER = 0.5  # the share of the least shortfall so far, under which an attempt renews the search's patience
_MENDABLE = 2.0  # times the outage that is allowed, at the worst site of a design for a life
_TRIES_A_RUNG = 2  # of one cost, where every delta is tried later
_FAR, _NEAR = 0.03, 0.003  # shortfalls that are worth varying: until a first design, and after it
_OPENING = 0.6  # the share of a front's attempts that open a new size, while any is left
_THINNING = 0.5  # of the rest, the share that thin a dearer design
_PARENTS = 4  # the best drafts within a size and a cost, which are varied for more service
_REMOVALS_FROM = 0.6  # of the budget
_DELTA_SHARE = 0.7  # of the budget, after which no more deltas are tried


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


def _gap_moves(problem: SearchProblem) -> list[Move]:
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
        self.planned = deque(_gap_moves(problem))
        self._rung = TUNING.over_lower_bound * bound  # the cost that is tried while nothing serves
        self._sweep = PatternSweep(problem.supply)
        self._candidates: list[Candidate] = []
        self._shortfalls = defaultdict[float, list[float]](list)  # of every attempt, by its cost
        self._thinned: Trial | None = None  # the last design from which satellites were removed
        self._to_beat = history.best
        self._fruitless = 0  # attempts in a row that came no nearer to beating it
        self._on_rungs = Counter[float]()  # the attempts before a first design, by their cost

    @property
    def settled(self) -> bool:
        """Whether more attempts would only repeat those that were made."""
        return self._patience_left() <= 0

    def _patience_left(self) -> float:
        if not self.problem.tuning.deltas or self._next_delta() or self._next_star(self._cap()):
            return math.inf
        return self._effort.patience - self._fruitless

    def _next_delta(self) -> ShellSize | None:
        size, due = self._sweep.delta, self.problem.tuning.deltas and self.history.spent < _DELTA_SHARE
        return size if due and size and size.cost <= self._cap(size.satellites) else None

    def _next_star(self, cap: float) -> ShellSize | None:
        tuning = self.problem.tuning
        due = tuning.deltas and not tuning.deltas_first
        return self._sweep.star(cap, part_filled=bool(self.history.best)) if due else None

    @property
    def unfinished(self) -> bool:
        """Whether the search must go on, whatever it has spent."""
        if best := self.history.best:
            return self.problem.tuning.removals and best is not self._thinned
        return self._rung < self.problem.supply.offer.spending_limit

    def propose(self, rng: np.random.Generator) -> Move:
        tuning, best, cap = self.problem.tuning, self.history.best, self._cap()
        # Saving a launch is worth more than saving satellites, so a narrow window looks for that first.
        late = self.history.spent >= _REMOVALS_FROM or self._patience_left() <= self._effort.window
        if best and self.unfinished and (late or not self._effort.restarts):
            self._thinned = best
            self.planned.extend(self._removals(best))
            return self.planned.popleft()
        delta = self._next_delta()
        if not best and self._rung < cap and not (delta and tuning.deltas_first):
            return self._on_the_next_rung(rng)
        if star := self._next_star(cap):
            return self._stars_of(star, cap)
        if delta:
            return self._deltas_of(delta)
        return self._attempt(cap, rng)

    def _on_the_next_rung(self, rng: np.random.Generator) -> Move:
        """Many rungs buy the same launches, and a regular pattern on those comes out much the same."""
        tuning = self.problem.tuning
        near = any(each.raced < tuning.finished_share for each in self._candidates)
        stride = min(0.25, 4.0 / self._effort.window) / (3.0 if near else 1.0)
        while True:
            if star := self._next_star(self._rung):
                return self._stars_of(star, self._rung)
            move = self._attempt(self._rung, rng)
            self._rung *= TUNING.cost_growth**stride
            self._on_rungs[move.cost] += 1
            if not tuning.deltas or self._on_rungs[move.cost] <= _TRIES_A_RUNG or self._rung >= self._cap():
                return move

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
            return self._tuned(draft, cap, deltas=not self._swept(draft))
        parent = min(close, key=lambda each: each.distance + each.tries / _TRIES)
        parent.tries += 1
        return self._tuned(drafter.varied(parent.draft, parent.trial.cost), parent.trial.cost, parent)

    def _is_close(self, candidate: Candidate) -> bool:
        """Over a life, a pattern that fails one latitude badly has a small shortfall, and cannot be
        mended."""
        if not self.history.best:
            return candidate.shortfall < _FAR
        allowed = 1.0 - self.problem.demand.service.availability
        mendable = 1.0 - candidate.trial.worst_availability <= _MENDABLE * max(allowed, 1e-3)
        return candidate.shortfall < _NEAR and (mendable or not self.problem.tuning.deltas)

    def _swept(self, draft: Draft) -> bool:
        """Whether its deltas are tried anyway, size by size."""
        families = [self.problem.supply.families[part.family] for part in draft.parts]
        alone = len(families) == 1 and families[0].ellipses is None
        return bool(alone and self.problem.tuning.deltas and self.history.best)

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
        return len(shortfalls) >= _TRIES and min(shortfalls) > _NEAR

    def _tuned(self, draft: Draft, cap: float, parent: Candidate | None = None, deltas: bool = True) -> Move:
        cost = self._cost(draft)
        rival = min((each.raced for each in self._candidates if each.trial.cost <= cost), default=math.inf)
        return Move(tune, (self.problem, draft, cap, rival, deltas), cost, parent)

    def accept(self, move: Move, outcome: Outcome) -> None:
        if self.history.best is not self._to_beat:
            self._to_beat, self._fruitless = self.history.best, 0
        elif self._to_beat and move.task is tune:
            self._fruitless = 0 if self._is_the_nearest_miss(outcome) else self._fruitless + 1
        self._shortfalls[move.cost].append(outcome.shortfall)
        if outcome.trial and outcome.draft and 0.0 < outcome.shortfall < math.inf:
            self._keep(Candidate(outcome.trial, outcome.draft, outcome.raced, outcome.shortfall), move.parent)

    def _is_the_nearest_miss(self, outcome: Outcome) -> bool:
        cheaper = (each.shortfall for each in self._candidates if each.trial.cost <= self._cap())
        return outcome.shortfall < _NEARER * min([_NEAR, *cheaper])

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
        return _gap_moves(problem) + [self._pattern(problem, family, cap, rng) for family in families]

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
