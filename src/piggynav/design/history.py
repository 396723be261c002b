"""The record of a search: what was tried at each size, and which design is its answer."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from piggynav.coverage.score import failing, score
from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import proved_manifest
from piggynav.deployment.offer import Offer
from piggynav.design.demand import Demand
from piggynav.design.limits import too_near
from piggynav.design.shapes import Shape
from piggynav.design.trial import Trial
from piggynav.errors import PiggynavError
from piggynav.parallel import Mapper


class SearchHistory:
    """Collects trials, and tells `progress` of each."""

    def __init__(self, progress: Callable[["SearchHistory", Trial], None] | None = None) -> None:
        self.progress = progress
        self.shapes_apart = True  # if not, one trial is kept for each count of satellites
        self.by_size: dict[tuple[int, str, Shape] | int, Trial] = {}
        self.converged: list[Trial] = []
        self._budget = (0, 1)
        self._screened = 0

    def begin_step(self, evaluations: int) -> None:
        """Start on the most evaluations that the search will spend without finding a cheaper design."""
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
        if trial.converged:
            self.converged.append(trial)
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
    def cheapest(self) -> Trial | None:
        return min(self.converged, key=lambda trial: (trial.cost, trial.satellites), default=None)

    @property
    def evaluations(self) -> int:
        return self._screened + sum(trial.evaluations for trial in self.by_size.values())

    def answer(self, demand: Demand, offer: Offer, mapper: Mapper) -> Trial:
        """The cheapest converged trial whose manifest flies; failing that, the one that serves best."""
        best = _first_to_fly(
            sorted(self.converged, key=lambda trial: (trial.cost, trial.satellites)), offer, mapper
        )
        if best is None:
            deployable = [trial for trial in self.trials if trial.cost <= offer.market.budget + 1e-9]
            for trial in sorted(deployable, key=lambda trial: _shortfall(trial, demand)):
                if best := _first_to_fly([trial], offer, mapper):
                    break
        if best is None and (cause := too_near([trial.elements for trial in self.trials], offer.flight)):
            raise PiggynavError(cause)
        if best is None:
            raise PiggynavError(
                "no constellation of this pattern could be deployed within costs.budget. Raise the budget or "
                "the effort, allow dedicated launches, or try `method: best`, which places each plane freely"
            )
        return best


def _first_to_fly(by_cost: Iterable[Trial], offer: Offer, mapper: Mapper) -> Trial | None:
    best = None
    for trial in by_cost:
        if best and best.cost <= trial.cost:
            break
        try:
            cost = proved_manifest(trial.elements, offer, mapper).cost
        except UndeployableError:
            continue
        if cost <= offer.market.budget + 1e-9 and (best is None or cost < best.cost):
            best = replace(trial, cost=cost)
    return best


def _shortfall(trial: Trial, demand: Demand) -> tuple[float, int, float]:
    dop = demand.exact_dop(trial.elements)
    fails = failing(dop, demand.service)
    if demand.for_life:  # these few times cannot tell which sites are just served, so the worst site decides
        return float(fails.sum(axis=1).max()), int(fails.sum()), trial.cost
    return -score(dop, demand.sites, demand.service), int(fails.sum()), trial.cost
