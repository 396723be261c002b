"""The integer program that seats the satellites: first for the least cost, then for the most fuel left."""

import logging

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp

from piggynav.errors import InfeasibleError
from piggynav.mission.launch import Launch

# The programs stop after so many nodes. With a limit in seconds, the machine would change the result.
_COST_NODES, _STRAIN_NODES = 10_000, 500
_MOST_RIDES = 2000  # pairs of a group and a launch, among which the second program chooses freely
_ANOTHER_RIDE = 0.1  # the strain of using a ride that is sold by the seat, so that few are used
_A_DAY_LATER = 0.01  # and that of a vehicle's flight, so that its earlier dates are taken
_log = logging.getLogger(__name__)


class UndeployableError(InfeasibleError):
    """Some satellites have no ride. The message names them."""


def assign(
    load: np.ndarray, launches: list[Launch], limits: list[tuple[range, int]], easiest: bool = True
) -> np.ndarray:
    """The launch of each satellite, or -1. Unless the `easiest` on fuel is wanted, it is any that costs
    least.

    `load` [satellite, launch] is the share of the fuel that a ride takes, or inf if it is not allowed. Each
    of `limits` is some launches, and how many of them may be bought.
    """
    by_reach = _Program(np.where(np.isfinite(load), 0.0, np.inf), launches, limits)
    cheapest = by_reach.minimised(by_reach.money, _COST_NODES)
    if cheapest.x is None:
        raise UndeployableError(f"no manifest was found in {_COST_NODES:,} steps; offer fewer launches")
    if not cheapest.success:
        _log.warning(
            "the manifest is the cheapest found in %d steps, and is not proved cheapest", _COST_NODES
        )
    choice = by_reach.choice(cheapest.x)
    if not easiest:
        return choice
    by_fuel = _Program(load, launches, limits)
    if len(by_fuel.launch) > _MOST_RIDES:  # keep the dedicated launches that were chosen
        unused = [x.dedicated and k not in choice for k, x in enumerate(launches)]
        by_fuel = _Program(np.where(unused, np.inf, load), launches, limits)
    by_fuel.rules.append(LinearConstraint(by_fuel.money, ub=cheapest.fun + 1e-6))
    found = by_fuel.minimised(by_fuel.strain(), _STRAIN_NODES)
    return choice if found.x is None else by_fuel.choice(found.x)


class _Program:
    """The variables are [rides, launches bought, satellites left].

    Satellites with the same loads form one group, which keeps the program small.
    """

    def __init__(self, load: np.ndarray, launches: list[Launch], limits: list[tuple[range, int]]) -> None:
        self.launches = launches
        self.groups, self.group_of = np.unique(load, axis=0, return_inverse=True)
        self.group, self.launch = np.nonzero(np.isfinite(self.groups))  # of each ride
        sizes, rides, count = np.bincount(self.group_of), len(self.group), len(launches)
        seats, prices, self.by_seat = np.array([[x.seats, x.price, x.by_seat] for x in launches]).T
        each = np.arange(rides)
        of_group = sparse.coo_array((np.ones(rides), (self.group, each)), (len(sizes), rides))
        on_launch = sparse.coo_array((np.ones(rides), (self.launch, each)), (count, rides))
        matrix = sparse.block_array(
            [[of_group, None, sparse.eye_array(len(sizes))], [on_launch, sparse.diags_array(-seats), None]]
        )
        self.rules = [
            LinearConstraint(matrix, np.r_[sizes, np.full(count, -np.inf)], np.r_[sizes, np.zeros(count)])
        ]
        self.rules.append(self._enough_launches(sizes, seats))
        for among, most in limits:
            if len(among) > most:
                self.rules.append(
                    LinearConstraint(np.isin(np.arange(matrix.shape[1]) - rides, among), ub=most)
                )
        self.bounds = Bounds(0.0, np.r_[sizes[self.group], np.ones(count), sizes])
        a_seat, whole = self.by_seat * prices / seats, (1.0 - self.by_seat) * prices
        self.money = np.r_[a_seat[self.launch], whole, np.full(len(sizes), 1.0 + prices.sum())]
        self.money /= max(prices.max(), 1e-9)

    def _enough_launches(self, sizes: np.ndarray, seats: np.ndarray) -> LinearConstraint:
        """Satellites that can ride only some launches need a whole number of those: of each group's own, and
        of all. The other rules imply it, but the solver would branch for long to find that out."""
        reach = np.isfinite(self.groups)
        among = np.unique(np.vstack([reach, reach.any(axis=0)]), axis=0)
        confined = ~among @ reach.T.astype(float) == 0.0  # [set of launches, group]
        fewest = np.ceil(confined @ sizes / (among * seats).max(axis=1).clip(1.0))
        columns = [
            sparse.coo_array((len(among), len(self.group))),
            sparse.coo_array(among),
            sparse.coo_array(confined),
        ]
        return LinearConstraint(sparse.hstack(columns, dtype=float), lb=fewest)

    def strain(self) -> np.ndarray:
        first = min((x.epoch for x in self.launches if x.dedicated), default=0.0)
        delays = np.array([x.epoch - first if x.dedicated else 0.0 for x in self.launches])
        of_launches = _ANOTHER_RIDE * self.by_seat + _A_DAY_LATER * delays
        return np.r_[_strain(self.groups[self.group, self.launch]), of_launches, np.zeros(len(self.groups))]

    def minimised(self, costs: np.ndarray, nodes: int) -> OptimizeResult:
        options = {"mip_rel_gap": 0.0, "node_limit": nodes}
        return milp(costs, constraints=self.rules, bounds=self.bounds, integrality=1, options=options)

    def choice(self, solution: np.ndarray) -> np.ndarray:
        taken, choice = np.rint(solution[: len(self.group)]).astype(int), np.full(len(self.group_of), -1)
        for k in range(len(self.groups)):
            seated = np.repeat(self.launch[self.group == k], taken[self.group == k])
            choice[np.flatnonzero(self.group_of == k)[: len(seated)]] = seated
        return choice


def _strain(load: np.ndarray) -> np.ndarray:
    """How much a ride is disliked, from the share of the fuel that it takes.

    The steep power spares the emptiest tanks first. Under half a tank it falls below the solver's tolerance
    of 1e-6, and there the linear term decides, to a millionth of the fuel.
    """
    return 1e4 * (load**20 + (load > 1.0)) + load
