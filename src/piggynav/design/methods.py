"""Runs the search that a design's settings ask for."""

import math
from collections.abc import Sequence

from piggynav.deployment.offer import Offer
from piggynav.design.best.attempt import SearchProblem
from piggynav.design.best.mixes import worthwhile
from piggynav.design.best.search import CONTINUOUS_EFFORT, EVALUATIONS, BestSearch
from piggynav.design.best.tuning import BEST
from piggynav.design.demand import Demand
from piggynav.design.descent import RUNS, SizeDescent
from piggynav.design.families import supply
from piggynav.design.history import SearchHistory
from piggynav.design.lower_bound import hopeless_because, lower_bound
from piggynav.design.search_space import SearchSpace
from piggynav.errors import PiggynavError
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
    every = supply(demand, offer, settings, math.radians(design.tilt_deg))
    bound = lower_bound(every)
    if cause := hopeless_because(bound, every, obstacle):
        raise PiggynavError(cause)
    history.shapes_apart = False
    budget = EVALUATIONS[effort] * (CONTINUOUS_EFFORT if demand.continuous else 1)
    problem = SearchProblem(demand, worthwhile(every, min(BEST.usual_cost * bound.cost, offer.market.budget)))
    BestSearch(problem, bound.cost, seed, budget, mapper, history).search()
