"""The integer program that seats the satellites: first for the least cost, then for the most fuel left."""

import logging

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp

from piggynav.errors import PiggynavError
from piggynav.mission.launch import Launch

# The programs stop after so many nodes. With a limit in seconds, the machine would change the result.
_COST_NODES, _STRAIN_NODES = 10_000, 500
_ANOTHER_RIDE = 0.1  # the strain of using a ride that is sold by the seat, so that few are used
_A_DAY_LATER = 0.01  # and that of a vehicle's flight, so that its earlier dates are taken
_log = logging.getLogger(__name__)


class UndeployableError(PiggynavError):
    """Some satellites have no ride. The message names them."""


def assign(
    load: np.ndarray, allowed: np.ndarray, launches: list[Launch], limits: list[tuple[range, int]]
) -> np.ndarray:
    """The launch of each satellite, or -1. The variables are [rides, launches bought, satellites left].

    Satellites with the same choices form one group, which keeps the program small. Each of `limits` is
    some launches, and how many of them may be bought.
    """
    groups, group_of = np.unique(np.where(allowed, load, np.inf), axis=0, return_inverse=True)
    sizes = np.bincount(group_of)
    group, launch = np.nonzero(np.isfinite(groups))
    rides, count = len(group), len(launches)
    seats, prices, by_seat = np.array([[x.seats, x.price, x.by_seat] for x in launches]).reshape(-1, 3).T
    each = np.arange(rides)
    of_group = sparse.coo_array((np.ones(rides), (group, each)), (len(groups), rides))
    on_launch = sparse.coo_array((np.ones(rides), (launch, each)), (count, rides))
    matrix = sparse.block_array(
        [[of_group, None, sparse.eye_array(len(groups))], [on_launch, sparse.diags_array(-seats), None]]
    )
    rules = [LinearConstraint(matrix, np.r_[sizes, np.full(count, -np.inf)], np.r_[sizes, np.zeros(count)])]
    bounds = Bounds(0.0, np.r_[sizes[group], np.ones(count), sizes])
    for among, most in limits:
        if len(among) > most:
            rules.append(LinearConstraint(np.isin(np.arange(matrix.shape[1]) - rides, among), ub=most))
    money = np.r_[
        (by_seat * prices / seats)[launch], (1.0 - by_seat) * prices, np.full(len(groups), 1.0 + prices.sum())
    ]
    money /= max(prices.max(initial=0), 1e-9)
    cheapest = _minimised(money, rules, bounds, _COST_NODES)
    if cheapest.x is None:
        raise UndeployableError(f"no manifest was found in {_COST_NODES:,} steps; offer fewer launches")
    if not cheapest.success:
        _log.warning(
            "the manifest is the cheapest found in %d steps, and is not proved cheapest", _COST_NODES
        )
    first = min((x.epoch for x in launches if x.dedicated), default=0.0)
    delays = np.array([x.epoch - first if x.dedicated else 0.0 for x in launches])
    strain = np.r_[
        _strain(groups[group, launch]), _ANOTHER_RIDE * by_seat + _A_DAY_LATER * delays, np.zeros(len(groups))
    ]
    rules.append(LinearConstraint(money, ub=cheapest.fun + 1e-6))
    easiest = _minimised(strain, rules, bounds, _STRAIN_NODES)
    taken = np.rint((cheapest.x if easiest.x is None else easiest.x)[:rides]).astype(int)

    choice = np.full(len(load), -1)
    for k in range(len(groups)):
        seated = np.repeat(launch[group == k], taken[group == k])
        choice[np.flatnonzero(group_of == k)[: len(seated)]] = seated
    return choice


def _minimised(
    costs: np.ndarray, rules: list[LinearConstraint], bounds: Bounds, nodes: int
) -> OptimizeResult:
    options = {"mip_rel_gap": 0.0, "node_limit": nodes}
    return milp(costs, constraints=rules, bounds=bounds, integrality=1, options=options)


def _strain(load: np.ndarray) -> np.ndarray:
    """How much a ride is disliked, from the share of the fuel that it takes.

    The steep power spares the emptiest tanks first. Under half a tank it falls below the solver's tolerance
    of 1e-6, and there the linear term decides, to a millionth of the fuel.
    """
    return 1e4 * (load**20 + (load > 1.0)) + load
