"""Runs the search that a design's settings ask for."""

from collections.abc import Sequence

from piggynav.deployment.offer import Offer
from piggynav.design.demand import Demand
from piggynav.design.descent import RUNS, Descent
from piggynav.design.search_space import SearchSpace
from piggynav.design.trial import Ledger
from piggynav.parallel import Mapper
from piggynav.settings.designs import Design, SearchedDesign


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
    if not isinstance(design, SearchedDesign):
        design = SearchedDesign(method="search", planner=design.planner)
    return Descent(design, demand, offer, seed, design.runs or RUNS[effort], mapper, ledger).search(spaces)
