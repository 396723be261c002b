"""What an optimiser sees: a box of variables, and a fitness that puts deployability and separation first."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from piggynav.coverage.separation import least_separations
from piggynav.deployment.offer import Offer
from piggynav.design.counter import Counter
from piggynav.design.patterns import PATTERNS, repeat_radius
from piggynav.design.search_space import Range, SearchSpace
from piggynav.design.shapes import Shape
from piggynav.orbits.elements import TURN
from piggynav.parallel import stop_if_abandoned
from piggynav.settings.designs import Repeat

SHAPE = slice(0, 2)  # of a point
SPARE_KM = 1e-3  # of separation, so that the rounding of a printed design breaks no rule


@dataclass(eq=False)
class Objective:
    """A point has one value for each of `bounds`."""

    bounds: dict[str, Range]
    periodic: frozenset[str]
    build: Callable[[np.ndarray], np.ndarray]  # points [member, variable] to elements [member, satellite, 6]
    counter: Counter
    offer: Offer
    cost_cap: float

    def __post_init__(self) -> None:
        self.low, self.high = np.array(list(self.bounds.values()), dtype=float).T
        self.wraps = np.array([name in self.periodic for name in self.bounds])
        self.evaluations = 0

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        return rng.uniform(self.low, self.high, (count, len(self.low)))

    def elements(self, x: np.ndarray) -> np.ndarray:
        return self.build(x[None])[0]

    def deployable(self, fitness: float) -> bool:
        return fitness <= self.counter.worst

    def fitness(self, points: np.ndarray, rivals: np.ndarray | None = None) -> np.ndarray:
        """The loss of each point that can be deployed within the cost cap, and keeps its satellites apart.
        Of the rest, more than any loss.

        A point that is sure to be worse than its rival's fitness is dropped early, and gets inf.
        """
        stop_if_abandoned()
        self.evaluations += len(points)
        rivals = np.full(len(points), np.inf) if rivals is None else rivals
        batch, offer = self.build(points), self.offer
        for_launches = self.cost_cap - offer.hardware_cost(batch.shape[1])
        fitness = offer.violations(batch, for_launches)
        if least := offer.flight.mission.min_separation:
            # Too near counts as less than one satellite without a seat.
            apart = least_separations(batch[fitness == 0.0], self.counter.demand.flying, offer.flight.earth)
            nearness = 1.0 - apart / (least + SPARE_KM)
            fitness[fitness == 0.0] = np.where(nearness > 0.0, 0.01 + 0.98 * nearness, 0.0)
        deployable = fitness == 0.0
        fitness += self.counter.worst
        fitness[deployable] = self.counter.losses(batch[deployable], rivals[deployable])
        return fitness


@dataclass(eq=False)
class PatternObjective(Objective):
    """The first two variables are the planes and the slots, which are whole. `build` takes one shape."""

    most_satellites: int  # slots are lowered to keep within this

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        points = super().sample(count, rng)
        points[:, SHAPE] = rng.integers(self.low[SHAPE], self.high[SHAPE], (count, 2), endpoint=True)
        return points

    def shape(self, x: np.ndarray) -> Shape:
        return _shape(x, self.most_satellites)

    def fitness(self, points: np.ndarray, rivals: np.ndarray | None = None) -> np.ndarray:
        if (self.low[SHAPE] == self.high[SHAPE]).all():
            return super().fitness(points, rivals)
        fitness, shapes = np.empty(len(points)), [self.shape(x) for x in points]
        for shape in set(shapes):
            rows = np.flatnonzero([other == shape for other in shapes])
            fitness[rows] = super().fitness(points[rows], None if rivals is None else rivals[rows])
        return fitness


def _shape(x: np.ndarray, most_satellites: int) -> Shape:
    planes, slots = (round(value) for value in x[SHAPE])
    return Shape(planes, max(1, min(slots, most_satellites // planes)))


def pattern_objective(
    name: str,
    shapes: tuple[Shape, Shape],
    space: SearchSpace,
    counter: Counter,
    offer: Offer,
    cost_cap: float,
    repeat: Repeat | None = None,
    pinned: bool = False,
) -> PatternObjective:
    """A pattern's parameters, for shapes between two. `pinned` fixes the inclination and the first
    anomaly, as the paper's discrete model does."""
    pattern, earth = PATTERNS[name], offer.flight.earth
    nominal = (space.nominal_inclination, space.nominal_inclination)
    every = {
        "raan_start": space.raan_start,
        "raan_span": space.raan_span,
        # As a share of the planes: F and F + P give the same constellation.
        "phasing": (0.0, 1.0),
        "mean_anomaly": (0.0, 0.0 if pinned else TURN),
    }
    bounds = {
        "planes": (shapes[0].planes, shapes[1].planes),
        "slots": (shapes[0].slots, shapes[1].slots),
        "radius": (0.0, 0.0) if repeat else space.radius,
        "inclination": nominal if pinned else space.inclination,
        **{variable: every[variable] for variable in pattern.variables},
    }

    most = max(offer.most_satellites(cost_cap), shapes[0].satellites)

    def build(points: np.ndarray) -> np.ndarray:
        shape = _shape(points[0], most)
        values = dict(zip(bounds, points.T[:, :, None], strict=True))
        values["phasing"] = values.get("phasing", 0.0) * np.array(shape.planes)
        if repeat:
            values["radius"] = np.array(
                [[repeat_radius(repeat, i, earth)] for i in values["inclination"].ravel()]
            )
        return pattern.build(values, shape.planes, shape.slots, earth)

    whole_turns = {variable for variable, (low, high) in bounds.items() if abs(high - low - TURN) < 1e-9}
    periodic = frozenset({"phasing"} | whole_turns & {"raan_start", "mean_anomaly"})
    return PatternObjective(bounds, periodic, build, counter, offer, cost_cap, most)
