"""A pattern with each plane's RAAN and phase free. Good designs space their planes very unevenly.

The radius and inclination are common, so that the pattern holds its shape, and the satellites of a
plane are evenly spaced. One more plane of a different size may join as a guest. A guest on a launch
from outside the family has that launch's inclination, and all the height that it can reach.
"""

from typing import NamedTuple

import numpy as np

from piggynav.coverage.footprint import share_in_view
from piggynav.deployment.offer import Offer
from piggynav.deployment.reach import planner_reach, reachable_raans
from piggynav.design.demand import Demand
from piggynav.design.differential_evolution import Population
from piggynav.design.failure_counter import FailureCounter
from piggynav.design.objective import Objective
from piggynav.design.patterns import in_planes
from piggynav.design.search_space import SearchSpace
from piggynav.design.shapes import Shape
from piggynav.orbits.elements import RAAN, TURN

_MEMBERS = 32
_MOST_HOSTS, _HOSTS_WEIGHED = 3, 50
_WORTH_HOSTING = 1.05  # how much more a guest must be in view than one of the family
_GUEST_RADII = 25.0  # km under its launch's reach: enough to give it any phase on any day


class Arrangement(NamedTuple):
    shape: Shape
    guests: int = 0  # satellites in the extra plane
    host: str = ""  # the launch from outside the family that they ride, if they do

    @property
    def satellites(self) -> int:
        return self.shape.satellites + self.guests


def hosts(demand: Demand, offer: Offer, space: SearchSpace) -> list[str]:
    """The launches outside the family whose satellites would be most in view of the neediest site."""
    representative = demand.representative_sites()
    family = share_in_view(
        representative.sites, representative.service, space.radius[1], space.nominal_inclination
    )
    neediest, merits = representative.sites.take(np.argsort(family)[:1]), {}
    for k in np.argsort(-offer.parking.a, kind="stable")[:_HOSTS_WEIGHED]:
        parking, name = offer.parking[k], offer.launches[k].id
        reach = planner_reach(parking, parking.inclination, offer.fuel)
        if name not in space.launch_ids and reach > 0.0:
            merit = share_in_view(neediest, representative.service, reach, parking.inclination)[0]
            if merit > _WORTH_HOSTING * family.min():
                merits[name] = merit
    return sorted(merits, key=merits.__getitem__, reverse=True)[:_MOST_HOSTS]


def free_planes(
    arrangement: Arrangement, space: SearchSpace, counter: FailureCounter, offer: Offer, cost_cap: float
) -> Objective:
    (planes, slots), guests, host = arrangement
    angles = {f"raan {p}": (0.0, TURN) for p in range(planes)}
    angles |= {f"phase {p}": (0.0, TURN / slots) for p in range(planes)}
    if guests:
        angles |= {"guest phase": (0.0, TURN / guests), "guest raan": (0.0, TURN)}
    bounds = {"planes": (planes, planes), "slots": (slots, slots), "radius": space.radius}
    bounds |= {"inclination": space.inclination, **angles}
    if host:
        parking = offer.parking[[launch.id for launch in offer.launches].index(host)]
        reach = planner_reach(parking, parking.inclination, offer.fuel)
        middle, half = reachable_raans(parking, reach - _GUEST_RADII, parking.inclination, offer.fuel)
        del angles["guest raan"]
        bounds["guest raan"] = (middle - half, middle + half)
        bounds |= {
            "guest radius": (reach - _GUEST_RADII, reach),
            "guest inclination": (parking.inclination, parking.inclination),
        }

    def build(points: np.ndarray, shape: Shape) -> np.ndarray:
        common, raans, phases, guest = np.split(points[:, 2:], [2, 2 + planes, 2 + 2 * planes], axis=1)
        elements = in_planes(common[:, :1], common[:, 1:], raans, phases, slots)
        if not guests:
            return elements
        orbit = guest[:, 2:] if host else common
        return np.hstack(
            [elements, in_planes(orbit[:, :1], orbit[:, 1:], guest[:, 1:2], guest[:, :1], guests)]
        )

    return Objective(bounds, frozenset(angles), build, counter, offer, cost_cap, arrangement.satellites)


def raan_span(elements: np.ndarray) -> float:
    """The shortest arc that holds every RAAN."""
    raans = np.sort(elements[:, RAAN] % TURN)
    return TURN - float(np.diff(raans, append=raans[0] + TURN).max())


def scattered(objective: Objective, space: SearchSpace, span: float, rng: np.random.Generator) -> Population:
    """A population about one random spread of planes, so that all its members number them alike.

    The spread is usually near `span`, which has worked already, unless that is NaN.
    """
    points, planes = objective.sample(_MEMBERS, rng), int(objective.low[0])
    start = rng.uniform(*space.raan_start)
    span = (
        span * rng.uniform(0.7, 1.2) if span > 0.0 and rng.random() < 0.8 else rng.uniform(*space.raan_span)
    )
    places = np.sort(np.arange(planes) + rng.uniform(-0.3, 1.3, (_MEMBERS, planes)), axis=1)
    points[:, 4 : 4 + planes] = (start + span * places / planes) % TURN
    return Population(points, objective.fitness(points), rng)
