"""Runs the search that a design's settings ask for."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from piggynav.coverage.kernel import Tally, is_plain
from piggynav.deployment.offer import Offer
from piggynav.design.best.life_moves import LifeMoves
from piggynav.design.best.mixes import worthwhile
from piggynav.design.best.moves import CostMoves
from piggynav.design.best.race import SearchProblem
from piggynav.design.best.search import Search
from piggynav.design.best.service_moves import FrontMoves, ServiceMoves
from piggynav.design.best.tuning import EFFORTS, Effort, Tuning
from piggynav.design.demand import Demand
from piggynav.design.descent import RUNS, SizeDescent
from piggynav.design.families import supply
from piggynav.design.goal import Goal, MostService
from piggynav.design.history import SearchHistory
from piggynav.design.lower_bound import hopeless_because, lower_bound, out_of_reach_because
from piggynav.design.search_space import SearchSpace
from piggynav.errors import InfeasibleError
from piggynav.mission.sampling import Basis
from piggynav.parallel import Mapper
from piggynav.settings.designs import MOST_SATELLITES, BestDesign, SearchedDesign
from piggynav.settings.methods import SearchSpaceSettings

_USUAL = Tuning()
_USUAL_COST = 2.0  # over the lower bound, at which families are compared
_THINNED = (2, 12)  # the least and the most by which the budget is divided, beyond a plain DOP
_SERVICE_TIMES = 8000  # on which a design for the best service is finished
_ON_THE_FRONT = {"cost": 0.0, "service": 0.15, "front": 0.7}  # of the budget, and beyond it


def effort_named(name: str) -> Effort:
    return EFFORTS[name]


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
    effort: Effort,
    mapper: Mapper,
    history: SearchHistory,
    obstacle: str = "",
    tuning: Callable[[Basis, Tally], Tuning] = _USUAL.adapted,
) -> None:
    """Fill the history with our own search. `obstacle` is why no one inclination can serve, if none can."""
    if not (plain := is_plain(demand.sites, demand.service)):  # then each evaluation takes longer
        work = np.clip(demand.service.changed(coarse=True).metric.work, *_THINNED)
        effort = effort._replace(evaluations=effort.evaluations // int(work))
    search, history.shapes_apart = Search(effort, seed, mapper, history), False
    rng, money = np.random.default_rng(seed), offer.spending_limit
    every = supply(demand, offer, settings, math.radians(design.tilt_deg))

    def problem(goal: Goal, cost: float, times: int | None = None) -> SearchProblem:
        adapted = tuning(demand.service.sampling.basis, goal.tally)
        adapted = adapted if plain else adapted.beyond_dop()
        return SearchProblem(
            replace(demand, time_count=times),
            worthwhile(replace(every, goal=goal), cost, adapted.families),
            adapted,
        )

    if design.goal == "service":
        if cause := out_of_reach_because(every, obstacle):
            raise InfeasibleError(cause)
        if (slots := (design.most_satellites or MOST_SATELLITES) - offer.spares) < 1:
            raise InfeasibleError(
                f"the {offer.spares} of mission.failures.spares leave none of most_satellites"
            )
        history.goal = MostService(slots)
        search.find(ServiceMoves(problem(history.goal, money, _SERVICE_TIMES), history, rng))
    else:
        bound = lower_bound(every)
        if cause := hopeless_because(bound, every, obstacle):
            raise InfeasibleError(cause)
        usual_cost = min(_USUAL_COST * bound.cost, money)
        posed = problem(history.goal, usual_cost)
        moves = LifeMoves if posed.tuning.deltas else CostMoves
        search.find(moves(posed, history, bound.cost, search.effort))
    if share := _ON_THE_FRONT[design.goal]:
        cost, most = history.best.cost if history.best else money, history.goal.most_satellites
        search.spend(FrontMoves(problem(MostService(most), 0.5 * cost, _SERVICE_TIMES), history, rng), share)
