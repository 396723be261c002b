"""Tries every Walker delta pattern, size by size. For a life, the cheapest design is often one of them.

A good phasing is a needle that an optimiser seldom finds, above all with many planes of few satellites. But
T satellites have only about 1.6 T patterns T/P/F, and most fail within a few samples.
"""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from piggynav.coverage.separation import least_separations
from piggynav.deployment.offer import Offer
from piggynav.design.best.tuning import BEST
from piggynav.design.demand import Demand
from piggynav.design.differential_evolution import Population, converge
from piggynav.design.failure_counter import FailureCounter, failure_counter
from piggynav.design.history import SearchHistory
from piggynav.design.objective import pattern_objective
from piggynav.design.patterns import PATTERNS
from piggynav.design.search_space import SearchSpace
from piggynav.design.shapes import Shape
from piggynav.design.trial import Trial
from piggynav.design.tuning import COST_STEP
from piggynav.parallel import Mapper, stop_if_abandoned

_PATTERN = "walker_delta"


def search_regular(
    demand: Demand,
    offer: Offer,
    spaces: Sequence[SearchSpace],
    seed: int,
    budget: int,
    mapper: Mapper,
    history: SearchHistory,
) -> SearchSpace | None:
    """Add to the history, within `budget` evaluations. Return the space of a design that beat it, if any."""
    history.begin_step(budget)
    winner = None
    for number, space in enumerate(spaces):
        narrowed, size = space.narrow(offer), space.fewest_satellites
        while history.spent < 1.0:
            best = history.cheapest
            cap = best.cost - COST_STEP if best else offer.market.budget
            sizes = range(size, narrowed.most_satellites(cap, space.has_dedicated(narrowed)) + 1)
            tasks = [(demand, narrowed, space, each, cap, (seed, number, each)) for each in sizes]
            with closing(mapper(_try_size, tasks)) as results:
                for each, (evaluations, trials) in zip(sizes, results, strict=True):
                    size = each + 1
                    history.add_all(trials, evaluations)
                    if history.cheapest is not best or history.spent >= 1.0:
                        break
            if history.cheapest is best:
                break
            winner = space
    return winner


def _try_size(
    demand: Demand, offer: Offer, space: SearchSpace, satellites: int, cost_cap: float, seed: Sequence[int]
) -> tuple[int, list[Trial]]:
    """The count of patterns, and a trial for each of the closest, up to the first that converges."""
    looked_at, closest = _closest_patterns(failure_counter(demand), offer, space, satellites)
    least, trials = offer.least_cost(satellites, space.has_dedicated(offer)), []
    for shape, phasing in closest:
        # Any manifest under a cap will do for the optimiser, so the fewest launches are tried first.
        for cap in dict.fromkeys([least, cost_cap]):
            share = (phasing + 0.5) / shape.planes
            objective = pattern_objective(
                _PATTERN, (shape, shape), space, failure_counter(demand), offer, cap, phasing=share
            )
            population = Population.random(objective, BEST.regular_population, np.random.default_rng(seed))
            step = partial(population.step_to_pbest, objective)
            converge(population, objective, step, BEST.regular_generations, BEST.patience)
            trials.append(Trial.of_run(_PATTERN, objective, population.best, population.history))
            if trials[-1].converged:
                return looked_at, trials
    return looked_at, trials


def _closest_patterns(
    counter: FailureCounter, offer: Offer, space: SearchSpace, satellites: int
) -> tuple[int, list[tuple[Shape, int]]]:
    """The count of patterns of this size, and the shape and F of those that serve best at the top radius."""
    earth, least = offer.flight.earth, offer.flight.mission.min_separation
    near, count, found = BEST.regular_near * counter.worst, 0, []
    for planes in (planes for planes in range(1, satellites + 1) if satellites % planes == 0):
        stop_if_abandoned()
        shape, phasings = Shape(planes, satellites // planes), np.arange(planes)
        values: dict[str, Any] = {
            "radius": space.radius[1],
            "inclination": space.nominal_inclination,
            "phasing": phasings,
        }
        values |= {"raan_start": 0.0, "mean_anomaly": 0.0}
        columns = {
            name: np.broadcast_to(value, planes)[:, None].astype(float) for name, value in values.items()
        }
        batch = PATTERNS[_PATTERN].build(columns, *shape, earth)
        losses = counter.losses(batch, np.full(planes, near))
        kept = np.flatnonzero(losses <= near)
        kept = kept[least_separations(batch[kept], earth) >= least]
        # Among equals, fewer planes are easier to fill and to keep spares in.
        found += [(losses[phasing], shape, int(phasing)) for phasing in kept]
        count += planes
    return count, [(shape, phasing) for _, shape, phasing in sorted(found)[: BEST.regular_tuned]]
