"""Runs the search that a design's settings ask for."""

import math
from collections.abc import Sequence

from piggynav.deployment.offer import Offer
from piggynav.design.best.attempt import SearchProblem
from piggynav.design.best.free_planes import hosts
from piggynav.design.best.regular import search_regular
from piggynav.design.best.search import EVALUATIONS, BestSearch
from piggynav.design.demand import Demand
from piggynav.design.descent import RUNS, SizeDescent
from piggynav.design.history import SearchHistory
from piggynav.design.search_space import SearchSpace
from piggynav.parallel import Mapper
from piggynav.settings.designs import BestDesign, Design, SearchedDesign


def search(
    design: Design,
    demand: Demand,
    offer: Offer,
    spaces: Sequence[SearchSpace],
    seed: int,
    effort: str,
    mapper: Mapper,
    history: SearchHistory,
) -> SearchSpace:
    """Fill the history with trials, and return the space that they were sought in."""
    plain = (
        design
        if isinstance(design, SearchedDesign)
        else SearchedDesign(method="search", planner=design.planner)
    )
    space = SizeDescent(plain, demand, offer, seed, plain.runs or RUNS[effort], mapper, history).search(
        spaces
    )
    if isinstance(design, BestDesign):
        if demand.for_life:
            space = search_regular(demand, offer, spaces, seed, EVALUATIONS[effort], mapper, history) or space
        guest_launches = hosts(demand, offer, space)
        problem = SearchProblem(
            demand, space.narrow(offer, guest_launches), space.tilted(math.radians(design.tilt_deg))
        )
        BestSearch(problem, guest_launches, seed, EVALUATIONS[effort], mapper, history).search()
    return space
