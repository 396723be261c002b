"""Runs the search that a design's settings ask for."""

import math
from collections.abc import Sequence

from piggynav.deployment.offer import Offer
from piggynav.design.attempt import Arena
from piggynav.design.best import EVALUATIONS, Best
from piggynav.design.demand import Demand
from piggynav.design.descent import RUNS, Descent
from piggynav.design.free_planes import hosts
from piggynav.design.search_space import SearchSpace
from piggynav.design.trial import Ledger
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
    ledger: Ledger,
) -> SearchSpace:
    """Fill the ledger with trials, and return the space that they were sought in."""
    plain = (
        design
        if isinstance(design, SearchedDesign)
        else SearchedDesign(method="search", planner=design.planner)
    )
    space = Descent(plain, demand, offer, seed, plain.runs or RUNS[effort], mapper, ledger).search(spaces)
    if isinstance(design, BestDesign):
        guest_launches = hosts(demand, offer, space)
        arena = Arena(
            demand, space.narrow(offer, guest_launches), space.tilted(math.radians(design.tilt_deg))
        )
        Best(arena, guest_launches, seed, EVALUATIONS[effort], mapper, ledger).search()
    return space
