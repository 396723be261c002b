"""The paper's search (section 4): run an optimiser, and lower the size until no run converges."""

import math
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace

import numpy as np

from piggynav.coverage.kernel import Tally
from piggynav.deployment.offer import Offer
from piggynav.design import differential_evolution, genetic_algorithm
from piggynav.design.counter import Counter
from piggynav.design.demand import Demand
from piggynav.design.history import SearchHistory
from piggynav.design.objective import Objective, pattern_objective
from piggynav.design.patterns import PATTERNS
from piggynav.design.search_space import SearchSpace
from piggynav.design.shapes import Shape, about, shapes_between
from piggynav.design.trial import Trial
from piggynav.design.tuning import COST_STEP, TUNING
from piggynav.parallel import Mapper
from piggynav.settings.designs import SearchedDesign

RUNS = {"quick": 8, "standard": 32, "thorough": 192}  # the most that follow the pilots at one size


@dataclass(frozen=True)
class Optimiser:
    optimise: Callable[[Objective, SearchedDesign, np.random.Generator], tuple[np.ndarray, list[float]]]
    discrete_model: bool  # it chooses the planes and slots itself, at a fixed inclination and first anomaly


OPTIMISERS = {
    "de": Optimiser(differential_evolution.optimise, discrete_model=False),
    "ga": Optimiser(genetic_algorithm.optimise, discrete_model=True),
}


def run_once(
    design: SearchedDesign,
    demand: Demand,
    offer: Offer,
    space: SearchSpace,
    shapes: tuple[Shape, Shape],
    cost_cap: float,
    seed: Sequence[int],
) -> Trial:
    optimiser = OPTIMISERS[design.optimiser]
    demand = replace(demand, repeating=design.repeat is not None)
    counter = Counter(demand, Tally.WEIGHT_OF_SITES if design.objective == "score" else Tally.SAMPLES)
    objective = pattern_objective(
        design.pattern, shapes, space, counter, offer, cost_cap, design.repeat, optimiser.discrete_model
    )
    best, history = optimiser.optimise(objective, design, np.random.default_rng(seed))
    return Trial.of_run(design.pattern, objective, best, history)


@dataclass(eq=False)
class SizeDescent:
    design: SearchedDesign
    demand: Demand
    offer: Offer
    seed: int
    runs: int
    mapper: Mapper
    history: SearchHistory
    _waves: int = field(default=0, init=False)

    def search(self, spaces: Sequence[SearchSpace]) -> SearchSpace:
        """Fill the history. Return the space that served, or the first if none did."""
        if size := self.design.size:
            box = (Shape(size.planes, size.slots),) * 2
            self._begin(self.runs)
            for trial in self._runs(
                spaces[0], spaces[0].narrow(self.offer), self.offer.spending_limit, [box] * self.runs
            ):
                self.history.add(trial)
            return spaces[0]
        for space in spaces[: TUNING.inclinations_tried]:
            offer = space.narrow(self.offer)
            if self._raise_cap(space, offer):
                while (best := self.history.best) and self._converges(
                    space, offer, best.cost - COST_STEP, self.runs
                ):
                    pass
                return space
        return spaces[0]

    def _raise_cap(self, space: SearchSpace, offer: Offer) -> bool:
        """Raise the cost until some run converges, or the budget is reached."""
        budget = offer.spending_limit
        pilot_cost = offer.least_cost(max(space.pilot_satellites, 1))
        cost = TUNING.cost_growth * max(pilot_cost, TUNING.over_lower_bound * space.least_cost)
        while cost < budget:
            if self._converges(space, offer, cost, 0):
                return True
            cost *= TUNING.cost_growth
        return self._converges(space, offer, budget, self.runs)

    def _converges(self, space: SearchSpace, offer: Offer, cost_cap: float, runs: int) -> bool:
        """Whether any run converges within the cap, on the largest sizes that can be deployed under it."""
        one_per_plane = PATTERNS[self.design.pattern].one_per_plane
        most = offer.most_satellites(cost_cap, space.has_dedicated(offer))
        most = min(most, self.history.best.satellites) if self.history.best else most
        while most >= space.fewest_satellites:
            fewest = max(space.fewest_satellites, min(most - 3, round(TUNING.size_band * most)))
            tried = TUNING.flower_sizes_tried if one_per_plane else TUNING.shapes_tried
            shapes = about(tried, shapes_between(fewest, most, one_per_plane))
            loss = self._least_loss(space, offer, cost_cap, shapes, runs) if shapes else math.inf
            if loss < math.inf:
                return loss == 0.0
            most = fewest - 1  # launches that go part-empty have left less for satellites
        return False

    def _least_loss(
        self, space: SearchSpace, offer: Offer, cost_cap: float, shapes: list[Shape], runs: int
    ) -> float:
        """The least loss. Each shape gets a pilot run; `runs` more go, in two waves, to the closest."""
        self._begin(runs + len(shapes))
        discrete = OPTIMISERS[self.design.optimiser].discrete_model
        samples = len(self.demand.sampling.sites()) * len(self.demand.sampling.times())
        hopeless = math.inf
        if self.design.objective == "failing_share":
            hopeless = max(TUNING.hopeless_share * samples, TUNING.hopeless_count)
        losses: dict[Shape, float] = {}
        # Each wave's runs, and how many of the closest shapes share them.
        waves = ((len(shapes), len(shapes)), (runs // 4, 3), (runs - runs // 4, 2))
        for wave, (count, kept) in enumerate(waves):
            boxes = [(shape, shape) for shape in shapes[:kept]]
            if discrete:  # each run chooses its own shape from the box that holds them all
                boxes = [(Shape(*np.min(shapes, axis=0).tolist()), Shape(*np.max(shapes, axis=0).tolist()))]
            self._wave(space, offer, cost_cap, [boxes[run % len(boxes)] for run in range(count)], losses)
            closest = min(losses.values())
            if closest in (0.0, math.inf) or (wave == 1 and closest > hopeless):
                break
            shapes.sort(key=lambda shape: losses.get(shape, math.inf))
            if wave == 1 and not discrete:
                far_behind = TUNING.far_behind * (closest + TUNING.luck)
                shapes = [shape for shape in shapes if losses.get(shape, 0.0) <= far_behind]
        return min(losses.values())

    def _wave(
        self,
        space: SearchSpace,
        offer: Offer,
        cost_cap: float,
        boxes: list[tuple[Shape, Shape]],
        losses: dict[Shape, float],
    ) -> None:
        """Lower each shape's entry in `losses`, and stop as soon as a run converges."""
        with closing(self._runs(space, offer, cost_cap, boxes)) as trials:
            for trial in trials:
                self.history.add(trial)
                loss = trial.loss if trial.cost <= cost_cap + 1e-9 else math.inf
                losses[trial.shape] = min(loss, losses.get(trial.shape, math.inf))
                if loss == 0.0:
                    return

    def _runs(
        self, space: SearchSpace, offer: Offer, cost_cap: float, boxes: list[tuple[Shape, Shape]]
    ) -> Generator[Trial, None, None]:
        self._waves += 1
        tasks = [
            (self.design, self.demand, offer, space, box, cost_cap, (self.seed, self._waves, run))
            for run, box in enumerate(boxes)
        ]
        return self.mapper(run_once, tasks)

    def _begin(self, runs: int) -> None:
        settings = getattr(self.design, self.design.optimiser)
        self.history.begin_step(runs * settings.population * settings.generations)
