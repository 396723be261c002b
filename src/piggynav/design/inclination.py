"""Chooses the inclination (paper, 3.1).

The paper counts the launches at each whole degree, sweeps a Walker pattern over inclination, and
chooses by eye. Here every well-stocked inclination gets a short search at one common cost, with its
own launches as the constraint, and the one that fails least is chosen.
"""

import math
from dataclasses import replace

import numpy as np

from piggynav.coverage.kernel import Evaluator, Tally, is_plain
from piggynav.deployment.offer import Offer
from piggynav.design.counter import Counter
from piggynav.design.demand import Demand
from piggynav.design.differential_evolution import Population, stalled
from piggynav.design.limits import height_limit, short_of_fuel, short_of_time
from piggynav.design.objective import pattern_objective
from piggynav.design.patterns import PATTERNS
from piggynav.design.search_space import Obstacle, SearchSpace, needed_in_view, search_space
from piggynav.design.shapes import Shape
from piggynav.design.tuning import TUNING
from piggynav.errors import InfeasibleError
from piggynav.orbits.elements import INCLINATION
from piggynav.settings.methods import SearchSpaceSettings

_MOST_FAMILIES, _MOST_PILOTS = 24, 8  # inclinations that are weighed, and that get a pilot search
# Beyond a plain DOP an evaluation is slow, so a pilot has fewer times, and ends once it gains no more.
_FEWEST_PILOT_TIMES, _PILOT_PATIENCE = 48, 4
_GROWTH_UNBOUNDED = 2.0  # of the pilots' cost, where counting tells nothing of it


def search_spaces(demand: Demand, offer: Offer, settings: SearchSpaceSettings) -> list[SearchSpace]:
    """The inclinations that could serve the sites within the budget, the most promising first."""
    representative = demand.representative_sites()
    needed = needed_in_view(representative)
    found = [
        search_space(i, representative, needed, offer, settings)
        for i in stocked_inclinations(offer, settings)
    ]
    spaces = sorted((x for x in found if isinstance(x, SearchSpace)), key=lambda space: space.least_cost)
    budget = offer.spending_limit
    if not spaces or spaces[0].least_cost > budget + 1e-9:
        raise InfeasibleError(
            "the study is impossible: "
            f"{short_of_time(offer, settings.radius_km) or short_of_fuel(offer) or _diagnosis(found, offer)}"
        )
    spaces = [space for space in spaces if space.least_cost <= budget + 1e-9]

    plain = is_plain(demand.sites, demand.service)
    times = max(TUNING.pilot_times // demand.service.changed(coarse=True).metric.work, _FEWEST_PILOT_TIMES)
    counter = Counter(demand.sampling.subsample(TUNING.pilot_sites, times))
    # Where other systems do most of the work, only what they leave undone counts.
    undone = counter.losses(np.empty((1, 0, 6)))[0] / counter.worst
    nearly = min(TUNING.pilot_failing_share, 0.1 * undone)
    cost = TUNING.over_lower_bound * spaces[0].least_cost
    while True:
        cost = min(cost, budget)
        affordable = [space for space in spaces if space.least_cost <= cost + 1e-9][:_MOST_PILOTS]
        piloted = sorted(
            (_pilot(space, counter, offer, cost, plain) for space in affordable), key=lambda x: x[0]
        )
        if piloted[0][0] <= nearly or cost == budget:
            return [space for _, space in piloted] + [space for space in spaces if space not in affordable]
        cost *= TUNING.cost_growth if plain else _GROWTH_UNBOUNDED


def stocked_inclinations(offer: Offer, settings: SearchSpaceSettings) -> list[float]:
    """The median of each whole degree with rides; and every tenth degree, or the nearest, for vehicles."""
    if settings.inclination_deg:
        return [math.radians(sum(settings.inclination_deg) / 2.0)]
    degrees = np.rint(np.degrees(offer.parking.inclination))
    families = sorted(
        set(degrees), key=lambda degree: (-offer.parking.seats[degrees == degree].sum(), degree)
    )
    found = [
        float(np.median(offer.parking.inclination[degrees == degree])) for degree in families[:_MOST_FAMILIES]
    ]
    aimed = {
        float(launch.elements[INCLINATION])
        for degree in range(10, 91, 10)
        for launch in offer.first_flights(math.radians(degree))
    }
    return found + [each for each in sorted(aimed) if round(math.degrees(each)) not in families]


def _pilot(
    space: SearchSpace, counter: Counter, offer: Offer, cost: float, plain: bool
) -> tuple[float, SearchSpace]:
    """The share of the samples that fail beyond those forgiven, and the space with its pilot's figures."""
    offer = space.narrow(offer)
    size = offer.most_satellites(cost, space.has_dedicated(offer))
    best, failing = math.inf, 1.0
    for planes in sorted({max(1, round(math.sqrt(size * aspect))) for aspect in TUNING.pilot_aspects}):
        shape = Shape(planes, max(1, size // planes))
        objective = pattern_objective("quasi_walker", (shape, shape), space, counter, offer, cost)
        population = Population.random(objective, TUNING.pilot_population, np.random.default_rng(planes))
        for _ in range(TUNING.pilot_generations):
            population.step_to_pbest(objective)
            if not plain and stalled(population.history, _PILOT_PATIENCE, objective):
                break
        if (loss := population.history[-1]) < best and objective.deployable(loss):
            fails = counter.demand.sampling.failing(counter.evaluator(), objective.elements(population.best))
            failing = float(fails.mean())
        best = min(best, loss)
    return min(1.0, best / counter.worst), replace(space, pilot_satellites=size, pilot_failing_share=failing)


def _diagnosis(found: list[SearchSpace | Obstacle], offer: Offer) -> str:
    budget, flight = offer.market.budget, offer.flight
    if spaces := [x for x in found if isinstance(x, SearchSpace)]:
        cheapest = min(spaces, key=lambda space: space.least_cost)
        degrees = math.degrees(cheapest.nominal_inclination)
        return (
            f"costs.budget is {budget:g}, under the lower bound of {cheapest.least_cost:g} "
            f"({cheapest.fewest_satellites} satellites at {degrees:.0f}°). "
            f"Raise the budget or lower the elevation mask. Also, {height_limit(cheapest.radius[1], flight)}"
        )
    if obstacles := [x for x in found if isinstance(x, Obstacle)]:
        last = max(obstacles, key=lambda obstacle: obstacle.order)
        return last.cause + (f". Also, {height_limit(last.radius, flight)}" if last.radius > 0.0 else "")
    return "no launch is usable, and there is no dedicated launcher"


def sweep(demand: Demand, radii: np.ndarray, inclinations: np.ndarray) -> np.ndarray:
    """The score [radius, inclination] of the paper's reference pattern, a Walker delta 100/20/1."""
    service = demand.service
    radius, inclination = (grid.reshape(-1, 1) for grid in np.meshgrid(radii, inclinations, indexing="ij"))
    zero = np.zeros_like(radius)
    values = {"radius": radius, "inclination": inclination, "raan_start": zero, "mean_anomaly": zero}
    batch = PATTERNS["walker_delta"].build({**values, "phasing": zero + 1.0}, 20, 5, service.earth)
    evaluator = Evaluator(demand.sites, service, service.sampling.sample_times(), demand.existing)
    # One at a time, for Ctrl-C is heard only between calls of the kernel.
    lost = np.concatenate(
        [evaluator.losses(elements[None], tally=Tally.WEIGHT_OF_SITES) for elements in batch]
    )
    return (demand.sites.weight.sum() - lost).reshape(len(radii), len(inclinations))
