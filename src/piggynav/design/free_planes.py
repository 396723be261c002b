"""A pattern with each plane's RAAN and phase free. Good designs space their planes very unevenly.

The radius and inclination are common, so that the pattern holds its shape, and the satellites of a
plane are evenly spaced.
"""

import numpy as np

from piggynav.deployment.offer import Offer
from piggynav.design.demand import Examiner
from piggynav.design.differential_evolution import Population
from piggynav.design.landscape import Landscape, Shape
from piggynav.design.patterns import in_planes
from piggynav.design.search_space import SearchSpace
from piggynav.orbits.elements import TURN

_MEMBERS = 32


def free_planes(
    shape: Shape, space: SearchSpace, examiner: Examiner, offer: Offer, cost_cap: float
) -> Landscape:
    planes, slots = shape
    angles = {f"raan {p}": (0.0, TURN) for p in range(planes)} | {
        f"phase {p}": (0.0, TURN / slots) for p in range(planes)
    }
    bounds = {
        "planes": (planes, planes),
        "slots": (slots, slots),
        "radius": space.radius,
        "inclination": space.inclination,
        **angles,
    }

    def build(points: np.ndarray, shape: Shape) -> np.ndarray:
        return in_planes(
            points[:, 2:3], points[:, 3:4], points[:, 4 : 4 + planes], points[:, 4 + planes :], slots
        )

    return Landscape(bounds, frozenset(angles), build, examiner, offer, cost_cap, shape.satellites)


def scattered(landscape: Landscape, space: SearchSpace, rng: np.random.Generator) -> Population:
    """A population about one random spread of planes, so that all its members number them alike."""
    points, planes = landscape.sample(_MEMBERS, rng), int(landscape.low[0])
    start, span = rng.uniform(*space.raan_start), rng.uniform(*space.raan_span)
    raans = (
        start
        + span * np.sort(np.arange(planes) + rng.uniform(-0.3, 1.3, (_MEMBERS, planes)), axis=1) / planes
    )
    points[:, 4 : 4 + planes] = raans % TURN
    return Population(points, landscape.fitness(points), rng)
