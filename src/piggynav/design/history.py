"""The record of a search: what was tried at each size, and which design is its answer."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.logbook import Logbook
from piggynav.deployment.manifest import proved_manifest
from piggynav.deployment.offer import Offer
from piggynav.design.demand import Demand
from piggynav.design.goal import Goal, LeastCost
from piggynav.design.limits import too_near
from piggynav.design.trial import Trial
from piggynav.errors import InfeasibleError
from piggynav.parallel import Mapper


class SearchHistory:
    """Collects trials, and tells `progress` of each."""

    def __init__(
        self, progress: Callable[["SearchHistory", Trial], None] | None = None, logbook: Logbook | None = None
    ) -> None:
        self.progress = progress
        self.goal: Goal = LeastCost()
        self.shapes_apart = True  # if not, one trial is kept for each count of satellites
        self.front: list[Trial] = []  # the deployable trials that give some service, and that no other beats
        self.best: Trial | None = None  # by the goal, of those that it admits
        self.evaluations = 0
        self._trials: list[Trial] = []
        self._budget = (0, 1)
        self._logbook = logbook or Logbook()
        self._flights: dict[Trial, Trial | None] = {}

    def begin_step(self, evaluations: int) -> None:
        """Start on the most evaluations that the search will spend without finding a better design."""
        self._budget = (self.evaluations, max(evaluations, 1))

    def leave_at_least(self, evaluations: int) -> None:
        if sum(self._budget) < self.evaluations + evaluations:
            self.begin_step(evaluations)

    @property
    def spent(self) -> float:
        return (self.evaluations - self._budget[0]) / self._budget[1]

    def add(self, trial: Trial) -> None:
        self._trials.append(trial)
        self.count(trial.evaluations)
        self._rank(trial)
        if self.progress:
            self.progress(self, trial)

    def _rank(self, trial: Trial) -> None:
        if trial.cost < math.inf and trial.availability and not any(x.beats(trial) for x in self.front):
            self.front = [*(each for each in self.front if not trial.beats(each)), trial]
        if self.goal.admits(trial):
            self.best = min(self.best or trial, trial, key=self.goal.standing)

    def count(self, evaluations: int) -> None:
        self.evaluations += evaluations

    @property
    def trials(self) -> list[Trial]:
        """The front, and the best of each size, which takes on the counts of that size's other runs."""
        by_size: dict[object, list[Trial]] = {}
        for trial in self._trials:
            size = (trial.satellites, trial.pattern, trial.shape) if self.shapes_apart else trial.satellites
            by_size.setdefault(size, []).append(trial)
        kept = []
        for runs in by_size.values():
            leader = min(
                reversed(runs),
                key=lambda x: (not x.converged, x.converged * x.cost, -x.availability, x.loss, x.cost),
            )
            beside = [each for each in runs if each in self.front and each is not leader]
            counted = [each for each in runs if each not in beside]
            counts: dict[str, Any] = {
                name: sum(getattr(x, name) for x in counted)
                for name in ("evaluations", "runs", "converged_runs")
            }
            kept += [replace(leader, **counts), *beside]
        return sorted(kept, key=lambda trial: (-trial.satellites, trial.shape, trial.pattern))

    def answer(self, demand: Demand, offer: Offer, mapper: Mapper) -> Trial:
        """The best admissible trial whose manifest flies; failing that, the one that comes closest."""
        best = self._first_to_fly(filter(self.goal.admits, self._trials), offer, mapper)
        if best is None:
            deployable = [trial for trial in self.trials if offer.market.affords(trial.cost)]
            for trial in sorted(deployable, key=lambda trial: _shortfall(trial, demand)):
                if best := self._first_to_fly([trial], offer, mapper):
                    break
        if best is None and (
            cause := too_near([trial.elements for trial in self.trials], demand.flying, offer.flight)
        ):
            raise InfeasibleError(cause)
        if best is None:
            within = (
                " within costs.budget. Raise the budget or" if offer.market.budget < math.inf else ". Raise"
            )
            spares = f", with {offer.spares} spares (mission.failures.spares)," if offer.spares else ""
            raise InfeasibleError(
                f"no constellation of this pattern{spares} could be deployed{within} the effort, allow "
                "dedicated launches, or try `method: best`, which places each plane freely"
            )
        return best

    def strike_unflyable(self, offer: Offer, mapper: Mapper) -> bool:
        """Strike out the best trial if it fails its trial flight, and say whether it did."""
        return bool(self.best and not self._flown(self.best, offer, mapper))

    def _strike(self, failed: Trial) -> None:
        struck = replace(failed, loss=math.inf, cost=math.inf, converged_runs=0)
        self._trials = [struck if trial is failed else trial for trial in self._trials]
        self.front, self.best = [], None
        for trial in self._trials:
            self._rank(trial)

    def _first_to_fly(self, trials: Iterable[Trial], offer: Offer, mapper: Mapper) -> Trial | None:
        """Flying a manifest may raise its cost, and so let a later trial past it."""
        best, standing = None, self.goal.standing
        for trial in sorted(trials, key=standing):
            if best and standing(best) <= standing(trial):
                break
            best = min(filter(None, [best, self._flown(trial, offer, mapper)]), key=standing, default=None)
        return best

    def _flown(self, trial: Trial, offer: Offer, mapper: Mapper) -> Trial | None:
        """At the cost of its proved manifest; None if it has none within the budget, and it is struck out."""
        if trial not in self._flights:
            try:
                cost = proved_manifest(trial.elements, offer, mapper, self._logbook).cost
            except UndeployableError:
                cost = math.inf
            self._flights[trial] = replace(trial, cost=cost) if offer.market.affords(cost) else None
            if not self._flights[trial]:
                self._strike(trial)
        return self._flights[trial]


def _shortfall(trial: Trial, demand: Demand) -> tuple[float, int, float]:
    fails = demand.sampling.failing(demand.exact_evaluator(), trial.elements)
    return demand.sampling.distance(fails), int(fails.sum()), trial.cost
