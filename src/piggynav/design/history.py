"""The record of a search: what was tried at each size, and which design is its answer."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.logbook import Logbook
from piggynav.deployment.manifest import proved_manifest
from piggynav.deployment.offer import Offer
from piggynav.design.demand import Demand
from piggynav.design.goal import Goal, LeastCost
from piggynav.design.limits import too_near
from piggynav.design.shapes import Shape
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
        self.by_size: dict[tuple[int, str, Shape] | int, Trial] = {}
        self.admitted: list[Trial] = []
        self._budget = (0, 1)
        self._screened = 0
        self._logbook = logbook or Logbook()
        self._flights: dict[Trial, Trial | None] = {}

    def begin_step(self, evaluations: int) -> None:
        """Start on the most evaluations that the search will spend without finding a better design."""
        self._budget = (self.evaluations, max(evaluations, 1))

    @property
    def spent(self) -> float:
        return (self.evaluations - self._budget[0]) / self._budget[1]

    def add(self, trial: Trial) -> None:
        key = (trial.satellites, trial.pattern, trial.shape) if self.shapes_apart else trial.satellites
        both = [trial, *([self.by_size[key]] if key in self.by_size else [])]
        self.by_size[key] = replace(
            min(both, key=lambda each: (each.loss, each.cost)),
            evaluations=sum(each.evaluations for each in both),
            runs=sum(each.runs for each in both),
            converged_runs=sum(each.converged_runs for each in both),
        )
        if self.goal.admits(trial):
            self.admitted.append(trial)
        if self.progress:
            self.progress(self, trial)

    def count(self, evaluations: int) -> None:
        """Evaluations that led to no trial."""
        self._screened += evaluations

    @property
    def trials(self) -> list[Trial]:
        return sorted(
            self.by_size.values(), key=lambda trial: (-trial.satellites, trial.shape, trial.pattern)
        )

    @property
    def best(self) -> Trial | None:
        return min(self.admitted, key=self.goal.standing, default=None)

    @property
    def evaluations(self) -> int:
        return self._screened + sum(trial.evaluations for trial in self.by_size.values())

    def answer(self, demand: Demand, offer: Offer, mapper: Mapper) -> Trial:
        """The best admissible trial whose manifest flies; failing that, the one that comes closest."""
        best = self._first_to_fly(self.admitted, offer, mapper)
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
            raise InfeasibleError(
                f"no constellation of this pattern could be deployed{within} the effort, allow dedicated "
                "launches, or try `method: best`, which places each plane freely"
            )
        return best

    def withdraw_grounded(self, offer: Offer, mapper: Mapper) -> Trial | None:
        """A search goes by estimates of Δv. Strike out the best trials until one flies, and return the first
        that did not, if any."""
        grounded = []
        while (best := self.best) and self._flown(best, offer, mapper) is None:
            self.admitted.remove(best)
            grounded.append(best)
        return next(iter(grounded), None)

    def _first_to_fly(self, trials: Iterable[Trial], offer: Offer, mapper: Mapper) -> Trial | None:
        """Flying a manifest may raise its cost, and so let a later trial past it."""
        best, standing = None, self.goal.standing
        for trial in sorted(trials, key=standing):
            if best and standing(best) <= standing(trial):
                break
            best = min(filter(None, [best, self._flown(trial, offer, mapper)]), key=standing, default=None)
        return best

    def _flown(self, trial: Trial, offer: Offer, mapper: Mapper) -> Trial | None:
        """At the cost of its proved manifest; None if it has none within the budget."""
        if trial not in self._flights:
            try:
                cost = proved_manifest(trial.elements, offer, mapper, self._logbook).cost
            except UndeployableError:
                cost = math.inf
            self._flights[trial] = replace(trial, cost=cost) if offer.market.affords(cost) else None
        return self._flights[trial]


def _shortfall(trial: Trial, demand: Demand) -> tuple[float, int, float]:
    fails = demand.exact_evaluator().failing(trial.elements)
    return demand.sampling.distance(fails), int(fails.sum()), trial.cost
