"""The paper's search (section 4): run an optimiser, and lower the size until no run converges."""

import math
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, field

import numpy as np

from piggynav.deployment.offer import Offer
from piggynav.design import differential_evolution, genetic_algorithm
from piggynav.design.demand import Demand, Examiner
from piggynav.design.landscape import Landscape, Shape, pattern_landscape
from piggynav.design.patterns import PATTERNS
from piggynav.design.search_space import SearchSpace
from piggynav.design.trial import Ledger, Trial
from piggynav.parallel import Mapper
from piggynav.settings.designs import SearchedDesign

RUNS = {"quick": 8, "standard": 32, "thorough": 192}  # the most that follow the pilots at one size
_ASPECT = 3.2  # the most that planes may outnumber slots, or slots planes
_INCLINATIONS_TRIED = 3
_FAR_BEHIND = 4.0  # times the closest shape's loss
_HOPELESS = 0.001  # the share of failing samples, at the best of many runs, that spares the last wave


@dataclass(frozen=True)
class Optimiser:
    optimise: Callable[[Landscape, SearchedDesign, np.random.Generator], tuple[np.ndarray, list[float]]]
    discrete_model: bool  # it chooses the planes and slots itself, at a fixed inclination and first anomaly


OPTIMISERS = {
    "de": Optimiser(differential_evolution.optimise, discrete_model=False),
    "ga": Optimiser(genetic_algorithm.optimise, discrete_model=True),
}


def shapes_between(fewest: int, most: int, one_per_plane: bool = False) -> list[Shape]:
    """The shapes with so many satellites, the smallest first."""
    sizes = range(max(fewest, 1), most + 1)
    if one_per_plane:
        return [Shape(size, 1) for size in sizes]
    every = [Shape(p, size // p) for size in sizes for p in range(1, size + 1) if size % p == 0]
    return [shape for shape in every if max(shape) <= max(_ASPECT * min(shape), 6)]


def run_once(
    design: SearchedDesign,
    demand: Demand,
    offer: Offer,
    space: SearchSpace,
    shapes: tuple[Shape, Shape],
    cost_cap: float,
    seed: Sequence[int],
) -> Trial:
    optimiser, examiner = (
        OPTIMISERS[design.optimiser],
        Examiner(demand, by_weight=design.objective == "score"),
    )
    landscape = pattern_landscape(
        design.pattern, shapes, space, examiner, offer, cost_cap, design.repeat, optimiser.discrete_model
    )
    best, history = optimiser.optimise(landscape, design, np.random.default_rng(seed))
    history = [loss if landscape.deployable(loss) else math.nan for loss in history]
    return Trial.of(
        design.pattern, landscape.shape(best), landscape.elements(best), history, landscape.evaluations, offer
    )


@dataclass(eq=False)
class Descent:
    design: SearchedDesign
    demand: Demand
    offer: Offer
    seed: int
    runs: int
    mapper: Mapper
    ledger: Ledger
    _waves: int = field(default=0, init=False)

    def search(self, spaces: Sequence[SearchSpace]) -> SearchSpace:
        """Fill the ledger. Return the space that served, or the first if none did."""
        if size := self.design.size:
            box = (Shape(size.planes, size.slots),) * 2
            self._begin(self.runs)
            for trial in self._runs(
                spaces[0], spaces[0].narrow(self.offer), self.offer.market.budget, [box] * self.runs
            ):
                self.ledger.add(trial)
            return spaces[0]
        for space in spaces[:_INCLINATIONS_TRIED]:
            offer = space.narrow(self.offer)
            if self._climb(space, offer):
                while (best := self.ledger.cheapest) and self._try(space, offer, best.cost - 1e-6, self.runs):
                    pass
                return space
        return spaces[0]

    def _climb(self, space: SearchSpace, offer: Offer) -> bool:
        """Raise the cost until some run converges, or the budget is reached."""
        budget = offer.market.budget
        cost = 1.15 * max(offer.least_cost(max(space.pilot_satellites, 1)), 1.3 * space.least_cost)
        while cost < budget:
            if self._try(space, offer, cost, 0):
                return True
            cost *= 1.15
        return self._try(space, offer, budget, self.runs)

    def _try(self, space: SearchSpace, offer: Offer, cost_cap: float, runs: int) -> bool:
        """Whether any run converges within the cap, on the largest sizes that can be deployed under it."""
        one_per_plane = PATTERNS[self.design.pattern].one_per_plane
        most = offer.most_satellites(cost_cap, space.has_dedicated(offer))
        most = min(most, self.ledger.cheapest.satellites) if self.ledger.cheapest else most
        while most >= space.fewest_satellites:
            fewest = max(space.fewest_satellites, min(most - 3, round(0.9 * most)))
            shapes = shapes_between(fewest, most, one_per_plane)
            shapes = shapes[:: -max(1, len(shapes) // (4 if one_per_plane else 12))][::-1]
            loss = self._race(space, offer, cost_cap, shapes, runs) if shapes else math.inf
            if loss < math.inf:
                return loss == 0.0
            most = fewest - 1  # launches that go part-empty have left less for satellites
        return False

    def _race(
        self, space: SearchSpace, offer: Offer, cost_cap: float, shapes: list[Shape], runs: int
    ) -> float:
        """The least loss. Each shape gets a pilot run; `runs` more go, in two waves, to the closest."""
        self._begin(runs + len(shapes))
        discrete = OPTIMISERS[self.design.optimiser].discrete_model
        samples = len(self.demand.sites) * len(self.demand.service.sample_times())
        hopeless = max(_HOPELESS * samples, 20.0) if self.design.objective == "failing_share" else math.inf
        losses: dict[Shape, float] = {}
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
            if wave == 1 and not discrete:  # by now a shape that is far behind is not merely unlucky
                shapes = [
                    shape for shape in shapes if losses.get(shape, 0.0) <= _FAR_BEHIND * (closest + 5.0)
                ]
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
                self.ledger.add(trial)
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
        self.ledger.begin_step(runs * settings.population * settings.generations)
