"""Chooses the inclination (paper, 3.1).

The paper counts the launches at each whole degree, sweeps a Walker pattern over inclination, and
chooses by eye. Here every well-stocked inclination gets a short search at one common cost, with its
own launches as the constraint, and the one that fails least is chosen.
"""

import math
from dataclasses import replace

import numpy as np

from piggynav.coverage.evaluator import Evaluator
from piggynav.deployment.offer import Offer
from piggynav.design.demand import Demand, Examiner
from piggynav.design.differential_evolution import Population
from piggynav.design.landscape import Shape, pattern_landscape
from piggynav.design.patterns import PATTERNS
from piggynav.design.search_space import Obstacle, SearchSpace, needed_in_view, search_space
from piggynav.errors import PiggynavError
from piggynav.settings.methods import SearchSpaceSettings

_MOST_FAMILIES, _MOST_PILOTS = 24, 8
_NEARLY = 0.01  # the share of failing samples at which the pilots' cost is high enough to tell them apart


def search_spaces(demand: Demand, offer: Offer, settings: SearchSpaceSettings) -> list[SearchSpace]:
    """The inclinations that could serve the sites within the budget, the most promising first."""
    scouts = demand.scouts()
    needed = needed_in_view(scouts)
    found = [search_space(i, scouts, needed, offer, settings) for i in _inclinations(offer, settings)]
    spaces = sorted((x for x in found if isinstance(x, SearchSpace)), key=lambda space: space.least_cost)
    budget = offer.market.budget
    if not spaces or spaces[0].least_cost > budget + 1e-9:
        raise PiggynavError(f"the study is impossible: {_diagnosis(found, budget)}")
    spaces = [space for space in spaces if space.least_cost <= budget + 1e-9]

    examiner = Examiner(demand.glimpse(16, 300))
    # Where other systems do most of the work, only what they leave undone counts.
    undone = examiner.losses(np.empty((1, 0, 6)))[0] / examiner.worst
    nearly = min(_NEARLY, 0.1 * undone)
    cost = 1.3 * spaces[0].least_cost
    while True:
        cost = min(cost, budget)
        affordable = [space for space in spaces if space.least_cost <= cost + 1e-9][:_MOST_PILOTS]
        piloted = [_pilot(space, examiner, offer, cost) for space in affordable]
        piloted.sort(key=lambda space: space.pilot_failing_share)
        if piloted[0].pilot_failing_share <= nearly or cost == budget:
            return piloted + [space for space in spaces if space not in affordable]
        cost *= 1.15


def _inclinations(offer: Offer, settings: SearchSpaceSettings) -> list[float]:
    """Round and count: the median of each whole degree; and every tenth degree for dedicated launches."""
    if settings.inclination_deg:
        return [math.radians(sum(settings.inclination_deg) / 2.0)]
    degrees = np.rint(np.degrees(offer.parking[:, 2]))
    families = sorted(set(degrees), key=lambda degree: (-offer.parking[degrees == degree, 5].sum(), degree))
    found = [float(np.median(offer.parking[degrees == degree, 2])) for degree in families[:_MOST_FAMILIES]]
    free = [degree for degree in range(10, 91, 10) if degree not in families and offer.dedicated(0.0).seats]
    return found + [math.radians(degree) for degree in free]


def _pilot(space: SearchSpace, examiner: Examiner, offer: Offer, cost: float) -> SearchSpace:
    offer = space.narrow(offer)
    size = offer.most_satellites(cost, space.has_dedicated(offer))
    best = math.inf
    for planes in sorted({max(1, round(math.sqrt(size * aspect))) for aspect in (0.6, 1.0, 1.6)}):
        shape = Shape(planes, max(1, size // planes))
        landscape = pattern_landscape("quasi_walker", (shape, shape), space, examiner, offer, cost)
        population = Population.random(landscape, 24, np.random.default_rng(planes))
        for _ in range(40):
            population.step_to_pbest(landscape)
        best = min(best, population.history[-1])
    return replace(space, pilot_satellites=size, pilot_failing_share=min(1.0, best / examiner.worst))


def _diagnosis(found: list[SearchSpace | Obstacle], budget: float) -> str:
    if spaces := [x for x in found if isinstance(x, SearchSpace)]:
        cheapest = min(spaces, key=lambda space: space.least_cost)
        degrees = math.degrees(cheapest.nominal_inclination)
        return (
            f"costs.budget is {budget:g}, under the lower bound of {cheapest.least_cost:g} "
            f"({cheapest.fewest_satellites} satellites at {degrees:.0f}°). "
            "Raise the budget, add fuel or higher launches, or lower the elevation mask"
        )
    if obstacles := [x for x in found if isinstance(x, Obstacle)]:
        return max(obstacles, key=lambda obstacle: obstacle.stage).cause
    return (
        "no launch is usable, and dedicated launches are not allowed. `piggynav launches` gives the reasons"
    )


def sweep(demand: Demand, radii: np.ndarray, inclinations: np.ndarray) -> np.ndarray:
    """The score [radius, inclination] of the paper's reference pattern, a Walker delta 100/20/1."""
    service = demand.service
    radius, inclination = (grid.reshape(-1, 1) for grid in np.meshgrid(radii, inclinations, indexing="ij"))
    zero = np.zeros_like(radius)
    values = {"radius": radius, "inclination": inclination, "raan_start": zero, "mean_anomaly": zero}
    batch = PATTERNS["walker_delta"].build({**values, "phasing": zero + 1.0}, 20, 5, service.earth)
    lost = Evaluator(demand.sites, service, service.sample_times(), demand.existing).losses(
        batch, by_weight=True
    )
    return (demand.sites.weight.sum() - lost).reshape(len(radii), len(inclinations))
