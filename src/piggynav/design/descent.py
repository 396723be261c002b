"""The paper's search (section 4): run an optimiser, and lower the size until no run converges."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field

import numpy as np

from piggynav.deployment.offer import Offer
from piggynav.design import differential_evolution, genetic_algorithm
from piggynav.design.demand import Demand, Examiner
from piggynav.design.landscape import Landscape, Shape, pattern_landscape
from piggynav.design.patterns import PATTERNS
from piggynav.design.search_space import SearchSpace
from piggynav.design.trial import Ledger, Trial, estimated_cost
from piggynav.parallel import Mapper
from piggynav.settings.designs import SearchedDesign

RUNS = {"quick": 12, "standard": 96, "thorough": 384}  # in a row that must fail before the descent stops
_ASPECT = 3.2  # the most that planes may outnumber slots, or slots planes
_INCLINATIONS_TRIED = 3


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
    elements, losses = (
        landscape.elements(best),
        np.where(np.array(history) <= examiner.worst, history, np.nan),
    )
    cost = estimated_cost(elements, offer) if landscape.deployable(history[-1]) else math.inf
    loss = history[-1] if cost < math.inf else math.inf
    shape = landscape.shape(best)
    return Trial(
        design.pattern,
        shape,
        len(elements),
        elements,
        loss,
        cost,
        losses,
        landscape.evaluations,
        1,
        int(loss == 0.0),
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
        """Whether any run converges within the cap, on the sizes just under it.

        Each shape gets a pilot run. The rest of `runs` go, in two waves, to those that came closest.
        """
        one_per_plane = PATTERNS[self.design.pattern].one_per_plane
        dedicated = offer.dedicated_reaches(space.radius[0], space.nominal_inclination)
        most = offer.most_satellites(cost_cap, dedicated)
        # Where launches go part-empty, the sizes that the cap really allows lie lower.
        most = min(most, self.ledger.cheapest.satellites) if self.ledger.cheapest else most
        fewest = max(space.fewest_satellites, min(most - 3, round(0.9 * most)))
        shapes = shapes_between(fewest, most, one_per_plane)
        shapes = shapes[:: -max(1, len(shapes) // (4 if one_per_plane else 12))][::-1]
        if not shapes:
            return False
        if OPTIMISERS[self.design.optimiser].discrete_model:
            box = Shape(*map(min, zip(*shapes, strict=True))), Shape(*map(max, zip(*shapes, strict=True)))
            return self._wave(space, offer, cost_cap, [box] * max(runs, 8)) is None
        for share, kept in ((0.0, len(shapes)), (0.25, 3), (0.75, 2)):
            shapes = shapes[:kept]
            count = max(1, round(share * runs / len(shapes))) if runs or not share else 0
            losses = self._wave(space, offer, cost_cap, [(shape, shape) for shape in shapes] * count)
            if losses is None:
                return True
            shapes.sort(key=lambda shape: losses.get(shape, math.inf))
        return False

    def _wave(
        self, space: SearchSpace, offer: Offer, cost_cap: float, boxes: list[tuple[Shape, Shape]]
    ) -> dict[Shape, float] | None:
        """The least loss of each shape, or None as soon as a run converges."""
        self._waves += 1
        tasks = [
            (self.design, self.demand, offer, space, box, cost_cap, (self.seed, self._waves, run))
            for run, box in enumerate(boxes)
        ]
        losses: dict[Shape, float] = {}
        with closing(self.mapper(run_once, tasks)) as trials:
            for trial in trials:
                self.ledger.add(trial)
                if trial.converged and trial.cost <= cost_cap + 1e-9:
                    return None
                losses[trial.shape] = min(trial.loss, losses.get(trial.shape, math.inf))
        return losses
