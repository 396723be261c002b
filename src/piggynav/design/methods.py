"""Runs the search that a design's settings ask for."""

import math
from collections.abc import Sequence
from dataclasses import replace

from piggynav.deployment.offer import Offer
from piggynav.design.best.mixes import worthwhile
from piggynav.design.best.race import SearchProblem
from piggynav.design.best.search import EVALUATIONS, WAVES, BestSearch
from piggynav.design.best.service import ServiceSearch
from piggynav.design.best.tuning import BEST
from piggynav.design.demand import Demand
from piggynav.design.descent import RUNS, SizeDescent
from piggynav.design.families import supply
from piggynav.design.goal import MostService, goal_of
from piggynav.design.history import SearchHistory
from piggynav.design.lower_bound import hopeless_because, lower_bound, out_of_reach_because
from piggynav.design.search_space import SearchSpace
from piggynav.errors import InfeasibleError
from piggynav.parallel import Mapper
from piggynav.settings.designs import BestDesign, SearchedDesign
from piggynav.settings.methods import SearchSpaceSettings


def search_pattern(
    design: SearchedDesign,
    demand: Demand,
    offer: Offer,
    spaces: Sequence[SearchSpace],
    seed: int,
    effort: str,
    mapper: Mapper,
    history: SearchHistory,
) -> SearchSpace:
    """Fill the history with the paper's search, and return the space that it was made in."""
    return SizeDescent(design, demand, offer, seed, design.runs or RUNS[effort], mapper, history).search(
        spaces
    )


def search_best(
    design: BestDesign,
    demand: Demand,
    offer: Offer,
    settings: SearchSpaceSettings,
    seed: int,
    effort: str,
    mapper: Mapper,
    history: SearchHistory,
    obstacle: str = "",
) -> None:
    """Fill the history with our own search. `obstacle` is why no one inclination can serve, if none can."""
    history.goal, history.shapes_apart = goal_of(design), False
    tilt, money = math.radians(design.tilt_deg), offer.spending_limit
    if isinstance(history.goal, MostService):
        demand = replace(
            demand, service=demand.service.changed(availability=1.0), time_count=BEST.service_times
        )
        every = supply(demand, offer, settings, tilt, history.goal)
        if cause := out_of_reach_because(every, obstacle):
            raise InfeasibleError(cause)
        problem = SearchProblem(demand, worthwhile(every, money))
        ServiceSearch(problem, seed, EVALUATIONS[effort], WAVES[effort], mapper, history).search()
        return
    every = supply(demand, offer, settings, tilt)
    bound = lower_bound(every)
    if cause := hopeless_because(bound, every, obstacle):
        raise InfeasibleError(cause)
    budget = EVALUATIONS[effort] * BEST.for_demand(demand).effort
    problem = SearchProblem(demand, worthwhile(every, min(BEST.usual_cost * bound.cost, money)))
    BestSearch(problem, bound.cost, seed, budget, WAVES[effort], mapper, history).search()
