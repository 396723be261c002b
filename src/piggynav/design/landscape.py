"""What an optimiser sees: a box of variables, and a fitness that puts deployability first."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from piggynav.deployment.offer import Offer
from piggynav.deployment.packing import violations
from piggynav.design.demand import Examiner
from piggynav.design.patterns import PATTERNS, repeat_radius
from piggynav.design.search_space import Range, SearchSpace
from piggynav.orbits.elements import TURN
from piggynav.parallel import stop_if_abandoned
from piggynav.settings.designs import Repeat


class Shape(NamedTuple):
    planes: int
    slots: int

    @property
    def satellites(self) -> int:
        return self.planes * self.slots

    def __str__(self) -> str:
        return f"{self.planes} x {self.slots}"


@dataclass(eq=False)
class Landscape:
    """The first two variables are the planes and the slots, which are whole numbers."""

    bounds: dict[str, Range]
    periodic: frozenset[str]
    build: Callable[[np.ndarray, Shape], np.ndarray]  # variables [member, variable] to elements
    examiner: Examiner
    offer: Offer
    cost_cap: float
    most_satellites: int  # slots are lowered to keep within this
    evaluations: int = 0

    def __post_init__(self) -> None:
        self.low, self.high = np.array(list(self.bounds.values()), dtype=float).T
        self.wraps = np.array([name in self.periodic for name in self.bounds])
        self._dedicated = self.offer.dedicated_parking(0.0)

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        points = rng.uniform(self.low, self.high, (count, len(self.low)))
        points[:, :2] = rng.integers(self.low[:2], self.high[:2], (count, 2), endpoint=True)
        return points

    def shape(self, x: np.ndarray) -> Shape:
        planes = round(x[0])
        return Shape(planes, max(1, min(round(x[1]), self.most_satellites // planes)))

    def elements(self, x: np.ndarray) -> np.ndarray:
        return self.build(x[None], self.shape(x))[0]

    def deployable(self, fitness: float) -> bool:
        return fitness <= self.examiner.worst

    def fitness(self, points: np.ndarray, rivals: np.ndarray | None = None) -> np.ndarray:
        """The loss of each point that can be deployed within the cost cap; of the rest, more than any loss.

        A point that is sure to be worse than its rival's fitness is dropped early, and gets inf.
        """
        stop_if_abandoned()
        self.evaluations += len(points)
        rivals = np.full(len(points), np.inf) if rivals is None else rivals
        if (self.low[:2] == self.high[:2]).all():
            return self._fitness(points, rivals, self.shape(self.low))
        fitness, shapes = np.empty(len(points)), [self.shape(x) for x in points]
        for shape in set(shapes):
            rows = np.flatnonzero([other == shape for other in shapes])
            fitness[rows] = self._fitness(points[rows], rivals[rows], shape)
        return fitness

    def _fitness(self, points: np.ndarray, rivals: np.ndarray, shape: Shape) -> np.ndarray:
        batch, offer = self.build(points, shape), self.offer
        for_launches = self.cost_cap - batch.shape[1] * offer.market.satellite_price
        fitness = violations(batch, offer.parking, self._dedicated, offer.fuel, for_launches)
        deployable = fitness == 0.0
        fitness += self.examiner.worst
        fitness[deployable] = self.examiner.losses(batch[deployable], rivals[deployable])
        return fitness


def pattern_landscape(
    name: str,
    shapes: tuple[Shape, Shape],
    space: SearchSpace,
    examiner: Examiner,
    offer: Offer,
    cost_cap: float,
    repeat: Repeat | None = None,
    pinned: bool = False,
) -> Landscape:
    """A pattern's parameters, for shapes between two. `pinned` fixes the inclination and the first
    anomaly, as the paper's discrete model does."""
    pattern, earth = PATTERNS[name], offer.flight.earth
    nominal = (space.nominal_inclination, space.nominal_inclination)
    every = {
        "raan_start": space.raan_start,
        "raan_span": space.raan_span,
        "phasing": (0.0, 1.0),  # as a share of the planes: F and F + P give the same constellation
        "mean_anomaly": (0.0, 0.0 if pinned else TURN),
    }
    bounds = {
        "planes": (shapes[0].planes, shapes[1].planes),
        "slots": (shapes[0].slots, shapes[1].slots),
        "radius": (0.0, 0.0) if repeat else space.radius,
        "inclination": nominal if pinned else space.inclination,
        **{variable: every[variable] for variable in pattern.variables},
    }

    def build(points: np.ndarray, shape: Shape) -> np.ndarray:
        values = dict(zip(bounds, points.T[:, :, None], strict=True))
        values["phasing"] = values.get("phasing", 0.0) * np.array(shape.planes)
        if repeat:
            values["radius"] = np.array([[repeat_radius(repeat, i, earth)] for i in points[:, 3]])
        return pattern.build(values, shape.planes, shape.slots, earth)

    whole_turns = {variable for variable, (low, high) in bounds.items() if abs(high - low - TURN) < 1e-9}
    periodic = frozenset({"phasing"} | whole_turns & {"raan_start", "mean_anomaly"})
    most = max(offer.most_satellites(cost_cap), shapes[0].satellites)
    return Landscape(bounds, periodic, build, examiner, offer, cost_cap, most)
