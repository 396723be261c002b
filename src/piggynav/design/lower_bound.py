"""A cost that no mix of launches can beat, by counting the satellites that each site must see."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from piggynav.coverage.footprint import ellipse_share_in_view, share_in_view
from piggynav.deployment.options import parking_table
from piggynav.deployment.reach import planner_reach
from piggynav.design.families import FamilyRide, Supply
from piggynav.design.limits import height_limit
from piggynav.orbits.elements import PERIGEE, A

_TILTS = (-0.75, -0.5, -0.25, 0.0, 0.25, 0.5, 0.75)  # shares of the fuel that are tried on turning the plane
_MOST_TILTED = 200  # launches; the rest count only at their families' inclinations
_SLACK = 1.02  # on every share, for an orbit between those scanned may give a little more


class LowerBound(NamedTuple):
    satellites: int  # 0 if no mix can serve
    cost: float  # inf then
    neediest: str  # the site that the launches serve worst for its need; empty if some site sees no launch
    shares: dict[str, float]  # of the time for which it sees one satellite from each piggyback, at best


def lower_bound(supply: Supply) -> LowerBound:
    """A linear program. Each launch is granted, at every site at once, the most that any orbit in its reach
    gives that site, and its seats are sold one by one."""
    rides, shares = _most_in_view(supply)
    if not rides or (not supply.demand.existing and not shares.any(axis=0).all()):
        return LowerBound(0, math.inf, "", {})
    site = int(np.argmax(supply.needs / np.maximum(shares.mean(axis=0), 1e-12)))
    by_launch = {
        x.launch.id: float(row[site]) for x, row in zip(rides, shares, strict=True) if not x.launch.dedicated
    }
    neediest = (supply.demand.sites.names[site], by_launch)
    seats = [(0, ride.flights * ride.launch.seats) for ride in rides]
    prices = [ride.launch.price / ride.launch.seats + supply.offer.market.satellite_price for ride in rides]
    rules = {
        "A_ub": -np.vstack([_SLACK * shares.T, np.ones(len(rides))]),
        "b_ub": -np.r_[supply.needed, supply.demand.fewest_satellites],
    }
    fewest, cheapest = (linprog(costs, bounds=seats, **rules) for costs in (np.ones(len(rides)), prices))
    if not cheapest.success:
        return LowerBound(0, math.inf, *neediest)
    satellites = math.ceil(fewest.fun - 1e-6)
    return LowerBound(satellites, round(max(cheapest.fun, supply.offer.least_cost(satellites)), 9), *neediest)


def hopeless_because(bound: LowerBound, supply: Supply, at_one_inclination: str) -> str:
    """Why no mix can serve within the budget, or an empty string. Where the launches do not even reach the
    sites, the cause is the one that was found `at_one_inclination`."""
    offer = supply.offer
    if offer.market.affords(bound.cost):
        return ""
    if not bound.neediest:
        return at_one_inclination or "the study is impossible: no launch reaches every site"
    height = height_limit(max(ride.a for family in supply.families for ride in family.rides), offer.flight)
    if bound.cost < math.inf:
        return (
            f"the study is impossible: costs.budget is {offer.market.budget:g}, under the lower bound of "
            f"{bound.cost:.4g} ({bound.satellites} satellites or more, on any mix of launches). Raise the "
            f"budget or lower the elevation mask. Also, {height}"
        )
    seats = int(offer.parking.seats.sum()) + offer.dedicated_seats
    return (
        f"the study is impossible: the launches seat {seats:,} in all, and even so many satellites would "
        f"leave {bound.neediest} too few in view. Add launches or seats, allow dedicated launches, or lower "
        f"the mask. Also, {height}"
    )


def out_of_reach_because(supply: Supply, at_one_inclination: str) -> str:
    """Why not even one satellite can serve any site within the budget, or an empty string."""
    offer = supply.offer
    if not supply.families:
        return at_one_inclination or "the study is impossible: no launch reaches any site"
    if (least := offer.least_cost(1)) > offer.market.budget + 1e-9:
        return (
            f"the study is impossible: costs.budget is {offer.market.budget:g}, and one satellite with its "
            f"launch costs {least:g}"
        )
    return ""


def _most_in_view(supply: Supply) -> tuple[list[FamilyRide], np.ndarray]:
    """A ride on each launch, and the shares [launch, site] that it is granted."""
    sites, service, offer = supply.demand.sites, supply.demand.service, supply.offer
    rides: dict[tuple[bool, str], FamilyRide] = {}
    shares: dict[tuple[bool, str], list[np.ndarray]] = {}
    for family in supply.families:
        for ride in family.rides:
            key = (ride.launch.dedicated, ride.launch.id)
            rides[key] = ride
            shares.setdefault(key, []).append(ride.shares)
            if ride.launch.dedicated:
                shares[key] += [share_in_view(sites, service, ride.a, each) for each in family.inclinations]
        if family.ellipses is not None:
            largest = {orbit[PERIGEE]: orbit for orbit in family.ellipses[np.argsort(family.ellipses[:, A])]}
            shares[key] += [ellipse_share_in_view(sites, service, orbit) for orbit in largest.values()]
    for key in sorted(rides, key=lambda key: -rides[key].a)[:_MOST_TILTED]:
        (parking,) = parking_table([rides[key].launch], offer.flight)
        for tilt in np.array(_TILTS) * offer.fuel.on_board / math.sqrt(service.earth.mu / parking.a):
            inclination = float(np.clip(parking.inclination + tilt, 0.0, math.pi))
            if (reach := planner_reach(parking, inclination, offer.fuel)) > 0.0:
                shares[key].append(share_in_view(sites, service, reach, inclination))
    return list(rides.values()), np.array([np.max(shares[key], axis=0) for key in rides])
