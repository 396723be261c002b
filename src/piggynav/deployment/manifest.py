"""Which satellite rides which launch, at the least cost (paper, 5.1).

One launch may feed several planes. Where no piggyback serves, or where it is cheaper, a dedicated
launch is bought.
"""

import logging
import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp

from piggynav.deployment.budget import budget_before_transfer
from piggynav.deployment.offer import Offer
from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import Parking, estimates, reachable_raans
from piggynav.errors import PiggynavError
from piggynav.mission.launch import Launch
from piggynav.orbits.elements import INCLINATION, RAAN, TURN, A, wrap
from piggynav.parallel import Mapper, serial

_DOUBT = 0.01  # an estimate this share over the fuel is still worth a trial flight
_CHOICES = 60  # the launches that are considered for one satellite, best first
_ROUNDS_OF_DOUBT = 6  # of trial flights, after which only rides estimated within the fuel are tried
# The integer programs stop after so many nodes. With a limit in seconds, the machine would change the result.
_COST_NODES, _STRAIN_NODES = 10_000, 500
_log = logging.getLogger(__name__)
_Pair = tuple[int, str]  # a satellite's row, and a launch's id


@dataclass(frozen=True, eq=False)
class Manifest:
    rides: tuple[Launch, ...]  # of each satellite
    delta_v: (
        np.ndarray
    )  # km/s of each: its whole budget by the estimates or, once proved, its transfer as flown
    cost: float


class UndeployableError(PiggynavError):
    """Some satellites have no ride. The message names them."""


def cheapest_manifest(
    elements: np.ndarray, offer: Offer, banned: Collection[_Pair] = (), doubt: float = 0.0
) -> Manifest:
    """The cheapest manifest by the estimates of Δv and, among those, the one that is easiest on fuel."""
    fuel, count = offer.fuel, len(elements)
    needs = estimates(offer.parking, np.ascontiguousarray(elements), fuel)
    # Launches within reach rank before the others, and then cheap and easy ones first.
    drawback = needs + 1e3 * (needs > fuel.on_board) + offer.parking.price
    rank = np.argsort(np.argsort(drawback, axis=1), axis=1)
    columns = np.flatnonzero(((needs <= fuel.on_board * (1.0 + doubt)) & (rank < _CHOICES)).any(axis=0))
    launches, table = [offer.launches[k] for k in columns], [needs[:, k] for k in columns]
    for launch, parking in _dedicated_choices(elements, offer):
        launches.append(launch)
        table.append(
            estimates(np.array([parking]).view(np.recarray), np.ascontiguousarray(elements), fuel)[:, 0]
        )
    load = np.reshape(table, (len(launches), count)).T / fuel.on_board
    for satellite, name in banned:
        load[satellite, [launch.id == name for launch in launches]] = np.inf

    choice = _solve(load, load <= 1.0 + doubt, launches) if launches else np.full(count, -1)
    if (choice < 0).any():
        raise UndeployableError(_stranded(np.flatnonzero(choice < 0), elements, needs, offer))
    cost = sum(launches[k].price for k in sorted(set(choice))) + count * offer.market.satellite_price
    delta_v = load[np.arange(count), choice] * fuel.on_board
    return Manifest(tuple(launches[k] for k in choice), delta_v, round(cost, 9))


def proved_manifest(elements: np.ndarray, offer: Offer, mapper: Mapper = serial) -> Manifest:
    """The cheapest manifest of which every transfer has been flown within the fuel.

    A satellite that does not fit is barred from that launch, and the program is solved again.
    """
    altitude, floor = elements[:, A].min() - offer.flight.earth.radius, offer.flight.spacecraft.min_altitude
    if altitude < floor:
        raise UndeployableError(
            f"its altitude is {altitude:.0f} km, under spacecraft.min_altitude_km, {floor:g}"
        )
    flown: dict[_Pair, float] = {}
    rounds = 0
    while True:
        banned = [pair for pair, delta_v in flown.items() if delta_v == math.inf]
        manifest = cheapest_manifest(elements, offer, banned, _DOUBT if rounds < _ROUNDS_OF_DOUBT else 0.0)
        pairs = [(satellite, launch.id) for satellite, launch in enumerate(manifest.rides)]
        fresh = [pair for pair in pairs if pair not in flown]
        trips = [(offer.planner_name, Trip(manifest.rides[k], elements[k], offer.flight)) for k, _ in fresh]
        flown.update(zip(fresh, list(mapper(_trial_delta_v, trips)), strict=True))
        delta_v = np.array([flown[pair] for pair in pairs])
        if delta_v.max() < math.inf:
            return Manifest(_numbered(manifest.rides, offer), delta_v, manifest.cost)
        rounds += 1


def _trial_delta_v(planner: str, trip: Trip) -> float:
    return PLANNERS[planner].trial_delta_v(trip)


def _dedicated_choices(elements: np.ndarray, offer: Offer) -> list[tuple[Launch, Parking]]:
    """For each plane, launches whose window starts there, moved back to centre the planes that it holds."""
    choices: list[tuple[Launch, Parking]] = []
    seen = set()
    for radius, inclination, raan in np.unique(elements[:, [A, INCLINATION, RAAN]], axis=0):
        parking = offer.dedicated_parking(inclination)
        middle, half = reachable_raans(parking, radius, inclination, offer.fuel)
        if half < 0.0 or not parking.seats:
            continue
        same_orbit = (elements[:, A] == radius) & (elements[:, INCLINATION] == inclination)
        apart = (elements[same_orbit, RAAN] - raan) % TURN
        apart = apart[apart <= 2.0 * half]
        shift = wrap(raan + 0.5 * apart.max() - middle)
        if (key := (inclination, round(shift, 6))) not in seen:
            seen.add(key)
            parking.raan += shift
            for _ in range(math.ceil(len(apart) / parking.seats)):
                choices.append((offer.dedicated(inclination, shift, f"\0{len(choices)}"), parking))
    return choices


def _numbered(rides: tuple[Launch, ...], offer: Offer) -> tuple[Launch, ...]:
    """Name the dedicated launches in order, apart from every piggyback."""
    prefix = "dedicated-"
    while any(launch.id.startswith(prefix) for launch in offer.launches):
        prefix += "-"
    dedicated = dict.fromkeys(launch for launch in rides if launch.dedicated)
    names = {launch: replace(launch, id=f"{prefix}{k}") for k, launch in enumerate(dedicated, 1)}
    return tuple(names.get(launch, launch) for launch in rides)


def _solve(load: np.ndarray, allowed: np.ndarray, launches: list[Launch]) -> np.ndarray:
    """The launch of each satellite, or -1. The variables are [rides, launches bought, satellites left].

    Satellites with the same choices form one group, which keeps the program small.
    """
    groups, group_of = np.unique(np.where(allowed, load, np.inf), axis=0, return_inverse=True)
    sizes = np.bincount(group_of)
    group, launch = np.nonzero(np.isfinite(groups))
    rides, count = len(group), len(launches)
    seats, prices = np.array([[x.seats, x.price] for x in launches]).reshape(-1, 2).T
    each = np.arange(rides)
    of_group = sparse.coo_array((np.ones(rides), (group, each)), (len(groups), rides))
    on_launch = sparse.coo_array((np.ones(rides), (launch, each)), (count, rides))
    matrix = sparse.block_array(
        [[of_group, None, sparse.eye_array(len(groups))], [on_launch, sparse.diags_array(-seats), None]]
    )
    rules = [LinearConstraint(matrix, np.r_[sizes, np.full(count, -np.inf)], np.r_[sizes, np.zeros(count)])]
    bounds = Bounds(0.0, np.r_[sizes[group], np.ones(count), sizes])
    money = np.r_[np.zeros(rides), prices, np.full(len(groups), 1.0 + prices.sum())] / max(
        prices.max(initial=0), 1e-9
    )
    cheapest = _minimised(money, rules, bounds, _COST_NODES)
    if cheapest.x is None:
        raise UndeployableError(f"no manifest was found in {_COST_NODES:,} steps; offer fewer launches")
    if not cheapest.success:
        _log.warning(
            "the manifest is the cheapest found in %d steps, and is not proved cheapest", _COST_NODES
        )
    strain = np.r_[_strain(groups[group, launch]), np.zeros(count + len(groups))]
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


def _stranded(rows: np.ndarray, elements: np.ndarray, needs: np.ndarray, offer: Offer) -> str:
    first, budget = rows[0], offer.fuel.on_board
    radius, inclination, raan = elements[first, [A, INCLINATION, RAAN]]
    altitude = radius - offer.flight.earth.radius
    text = (
        f"no launch can take satellite{'s' if len(rows) > 1 else ''} {', '.join(str(k + 1) for k in rows)}. "
        f"Satellite {first + 1} (radius {radius:.0f} km, altitude {altitude:.0f} km, "
        f"inclination {np.degrees(inclination):.1f}°, RAAN {np.degrees(raan) % 360:.1f}°) "
    )
    if not offer.launches:
        return text + "has no usable piggyback, and no dedicated launch reaches it"
    best = np.argmin(needs[first])
    if needs[first, best] <= budget:
        return text + "is within reach only of launches that are full, or from which its trial flight failed"
    launch = offer.launches[best]
    others = budget_before_transfer(launch, radius, offer.flight).in_words()
    return text + (
        f"needs about {1e3 * needs[first, best]:.0f} m/s from launch {launch.id}"
        f"{f' (which includes {others})' if others else ''}, and the fuel "
        f"gives {1e3 * budget:.0f} m/s. Lower the orbit, or add fuel or launches"
    )
