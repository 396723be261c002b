"""What each launch can give the sites. A *family* is the launches that can feed one shell."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from piggynav.coverage.footprint import ellipse_share_in_view, share_in_view
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import Parking, parking_table
from piggynav.deployment.reach import planner_reach, window_table
from piggynav.design.demand import Demand
from piggynav.design.goal import Goal, LeastCost
from piggynav.design.inclination import stocked_inclinations
from piggynav.design.search_space import PATTERN_TILT, LaunchesInReach, Range, needed_in_view, tilted
from piggynav.mission.launch import Launch
from piggynav.orbits.elements import INCLINATION, PERIGEE, TURN, A, E
from piggynav.orbits.secular import CRITICAL_INCLINATION
from piggynav.settings.designs import MOST_SATELLITES
from piggynav.settings.methods import SearchSpaceSettings

_HIGHEST_LAUNCHES = 24  # whose inclinations are weighed even if no other launch shares them
_MOST_JOINED = 4  # shells in orbit that new satellites may join
_MOST_ELLIPTIC = 8  # launches near each critical inclination whose ellipses are scanned
_SIZES, _ECCENTRICITIES, _PERIGEES = 32, 32, 24  # of that scan
_SLIGHT_TILT, _WORTH_A_TILT = math.radians(1.0), 0.97  # beyond it, a ride must keep so much of its share
_SPARE_RADII = 400  # that are scanned for the highest that a spare reaches
_VEHICLE_ROOM = math.radians(5.0)  # either way, for vehicles are weighed at every tenth degree


class FamilyRide(NamedTuple):
    """A launch, as one family can use it."""

    launch: Launch
    flights: int  # times that it can be bought
    a: float  # the largest semi-major axis that it reaches
    shares: np.ndarray  # [site]: of the time for which one satellite on its best orbit is in view


@dataclass(frozen=True, eq=False)
class Family:
    inclination: float
    free_inclinations: Range  # that a shell of free planes may take
    inclinations: Range  # and those of a regular pattern
    rides: tuple[FamilyRide, ...]  # the most in view for their price first
    radii: Range  # the semi-major axes that a shell may take, whatever the launches reach
    # For a family of ellipses, which has one ride: the most eccentric in reach, of each size and perigee.
    # The columns are the mean elements, and then the worst site's share of what it needs.
    ellipses: np.ndarray | None = None
    joins: bool = False  # whether its one orbit is that of a shell of ours that flies already

    def reach(self, satellites: int) -> float:
        """The highest semi-major axis at which it seats so many; or that of its lowest ride."""
        by_reach = sorted(self.rides, key=lambda ride: -ride.a)
        seats = np.cumsum([ride.flights * ride.launch.seats for ride in by_reach])
        return by_reach[min(int(np.searchsorted(seats, satellites)), len(seats) - 1)].a


@dataclass(frozen=True, eq=False)
class Supply:
    """Every family, weighed at the sites that stand for the rest."""

    demand: Demand
    offer: Offer
    needed: np.ndarray  # [site]: satellites in view, on average
    families: tuple[Family, ...]
    goal: Goal

    @property
    def needs(self) -> np.ndarray:
        """`needed`, or where counting demands nothing, the same at every site."""
        return self.needed if self.needed.any() else np.ones(len(self.needed))

    @property
    def room_for_shells(self) -> bool:
        """Whether the mission's altitudes let two shells keep apart."""
        lowest, highest = self.offer.flight.final_radii
        return highest - lowest >= self.offer.flight.mission.min_separation

    @property
    def may_keep_step(self) -> bool:
        """Over a life shells drift apart all the same, and a least separation keeps them apart in radius."""
        return not (self.demand.sampling.shells_drift or self.offer.flight.mission.min_separation)

    def of_need(self, in_view: np.ndarray) -> np.ndarray:
        """[..., site in need]: so many satellites in view at each site, over what it needs."""
        return in_view[..., self.needs > 0.0] / self.needs[self.needs > 0.0]

    @property
    def weights(self) -> np.ndarray:
        """[site in need]."""
        return self.demand.sites.weight[self.needs > 0.0]

    def value(self, ride: FamilyRide) -> np.ndarray:
        """[site]: the share of its need that a unit of money buys on this ride."""
        seat = ride.launch.price / ride.launch.seats + self.offer.market.satellite_price
        return self.of_need(ride.shares) / seat


def supply(
    demand: Demand, offer: Offer, settings: SearchSpaceSettings, tilt: float, goal: Goal | None = None
) -> Supply:
    """`tilt` is how far a shell of free planes may stray from its launches' inclination."""
    representative = demand.representative_sites()
    found = Supply(representative, offer, needed_in_view(representative), (), goal or LeastCost())
    families = [_circles(found, each, tilt, settings) for each in _inclinations(offer, settings)]
    families += [_joining(found, a, each, settings) for a, each in _circles_flown(demand.flying)]
    if _ellipses_may_serve(demand, offer, settings):
        for critical in (CRITICAL_INCLINATION, math.pi - CRITICAL_INCLINATION):
            families += [_ellipses(found, launch, critical) for launch in _near(offer, critical)]
    return replace(found, families=tuple(family for family in families if family))


def _inclinations(offer: Offer, settings: SearchSpaceSettings) -> list[float]:
    found = stocked_inclinations(offer, settings)
    highest = np.argsort(-offer.parking.a, kind="stable")[:_HIGHEST_LAUNCHES]
    for inclination in () if settings.inclination_deg else offer.parking.inclination[highest]:
        if all(abs(inclination - other) > math.radians(0.5) for other in found):
            found.append(float(inclination))
    return found


def _flights(launch: Launch, offer: Offer) -> int:
    if not launch.dedicated:
        return 1
    dates = sum(option.most for option in offer.vehicle_flights if option.launch.name == launch.name)
    return min(dates, math.ceil(MOST_SATELLITES / launch.seats))


def _circles(found: Supply, inclination: float, tilt: float, settings: SearchSpaceSettings) -> Family | None:
    offer, demand = found.offer, found.demand
    lowest, highest = np.clip(settings.radius_km or offer.flight.final_radii, *offer.flight.final_radii)
    highest = offer.flight.allowed_under(
        min(highest, _reach_of_spares(offer, inclination, (lowest, highest)))
    )
    if highest < lowest:
        return None
    in_reach, vehicles = LaunchesInReach(offer, inclination), offer.first_flights(inclination)
    launches = [*(offer.launches[k] for k in in_reach.rows), *vehicles]
    reaches = [offer.reach(each, inclination) for each in parking_table(vehicles, offer.flight)]
    rides, shares = [], {}
    for launch, reach in zip(launches, [*in_reach.reach, *reaches], strict=True):
        if reach >= lowest:
            radius = float(min(reach, highest))
            if radius not in shares:
                shares[radius] = share_in_view(demand.sites, demand.service, radius, inclination)
            ride = FamilyRide(launch, _flights(launch, offer), radius, shares[radius])
            # Over a life a tilt may be the price of joining a shell. Otherwise a launch can have its own.
            if (
                demand.sampling.shells_drift
                or settings.inclination_deg
                or not _wasted_on_a_tilt(found, ride, inclination)
            ):
                rides.append(ride)
    rides.sort(key=lambda ride: -found.value(ride).mean())
    if not rides or not found.value(rides[0]).any():
        return None
    rooms = (_VEHICLE_ROOM,) * 2 if rides[0].launch.dedicated else (tilt, max(tilt, PATTERN_TILT))
    free, regular = (tilted(inclination, room) for room in rooms)
    if settings.inclination_deg:
        free = regular = (
            math.radians(settings.inclination_deg[0]),
            math.radians(settings.inclination_deg[1]),
        )
    return Family(inclination, free, regular, tuple(rides), (float(lowest), float(highest)))


def _reach_of_spares(offer: Offer, inclination: float, radii: Range) -> float:
    """The highest of these radii to which a spare can climb from some ride; 0 if there is none."""
    if not offer.spares:
        return math.inf
    orbits = np.zeros((_SPARE_RADII, 6))
    highest = min(radii[1], 2.0 * offer.rides.table["a"].max(initial=radii[0]))
    orbits[:, A], orbits[:, INCLINATION] = np.linspace(radii[0], highest, _SPARE_RADII), inclination
    return float(orbits[(offer.rides.spare_loads(orbits) <= 1.0).any(axis=1), A].max(initial=0.0))


def _circles_flown(flying: np.ndarray) -> list[list[float]]:
    """The radius and inclination of the fullest circular shells."""
    orbits, counts = np.unique(flying[flying[:, E] == 0.0][:, [A, INCLINATION]], axis=0, return_counts=True)
    return orbits[np.argsort(-counts, kind="stable")[:_MOST_JOINED]].tolist()


def _joining(
    found: Supply, radius: float, inclination: float, settings: SearchSpaceSettings
) -> Family | None:
    """Only on exactly its orbit do new satellites keep their places in a shell."""
    pinned = {"radius_km": (radius, radius), "inclination_deg": (math.degrees(inclination),) * 2}
    family, only = (
        _circles(found, inclination, 0.0, settings.model_copy(update=pinned)),
        (inclination, inclination),
    )
    if family is None or family.radii != (radius, radius):
        return None
    return replace(family, free_inclinations=only, inclinations=only, joins=True)


def _wasted_on_a_tilt(found: Supply, ride: FamilyRide, inclination: float) -> bool:
    """Whether the launch would give its worst site clearly more at its own inclination."""
    own = ride.launch.elements[INCLINATION]
    if abs(own - inclination) < _SLIGHT_TILT:
        return False
    (parking,) = parking_table([ride.launch], found.offer.flight)
    reach = planner_reach(parking, own, found.offer.fuel)
    untilted = share_in_view(found.demand.sites, found.demand.service, reach, own)
    return found.of_need(ride.shares).min() < _WORTH_A_TILT * found.of_need(untilted).min()


def _ellipses_may_serve(demand: Demand, offer: Offer, settings: SearchSpaceSettings) -> bool:
    """Over a life an ellipse can favour only one hemisphere."""
    straddled = demand.sites.latitude.min() < 0.0 < demand.sites.latitude.max()
    narrowed = settings.inclination_deg or settings.radius_km
    barred = narrowed or (demand.sampling.shells_drift and straddled)
    return offer.fuel.allowance.ellipses and not barred


def _near(offer: Offer, inclination: float) -> list[Launch]:
    rows = LaunchesInReach(offer, inclination).rows[:_MOST_ELLIPTIC]
    return [*(offer.launches[k] for k in rows), *offer.first_flights(inclination)]


def _ellipses(found: Supply, launch: Launch, inclination: float) -> Family | None:
    """None unless some ellipse gives the worst site more than the highest circle does."""
    offer, sites, service = found.offer, found.demand.sites, found.demand.service
    table = parking_table([launch], offer.flight)
    reach = planner_reach(table[0], inclination, offer.fuel)
    if (
        not table[0].a < reach < offer.flight.final_radii[1]
    ):  # no ellipse under the ceiling beats a circle on it
        return None
    if not len(orbits := _most_eccentric(table[0], reach, inclination, offer)):
        return None
    shares = np.array([ellipse_share_in_view(sites, service, orbit) for orbit in orbits])
    merits = found.of_need(shares).min(axis=1)
    circle = share_in_view(sites, service, reach, inclination)
    if merits.max() <= found.of_need(circle).min():
        return None
    best = np.argmax(merits)
    ride = FamilyRide(launch, _flights(launch, offer), float(orbits[:, A].max()), shares[best])
    ellipses, only = np.column_stack([orbits, merits]), (inclination, inclination)
    return Family(inclination, only, only, (ride,), (orbits[:, A].min(), orbits[:, A].max()), ellipses)


def _most_eccentric(parking: Parking, reach: float, inclination: float, offer: Offer) -> np.ndarray:
    """[orbit, 6]. The sizes go a little beyond the `reach` of circles, which an ellipse may pass."""
    climb, floor = reach - parking.a, offer.flight.final_radii[0]
    sizes = parking.a + climb * np.linspace(0.45, 1.25, _SIZES)[:, None, None]
    grid = np.zeros((_SIZES, _PERIGEES, _ECCENTRICITIES, 6))
    grid[..., A], grid[..., INCLINATION] = sizes, inclination
    grid[..., E] = (1.0 - floor / sizes) * np.arange(_ECCENTRICITIES, 0, -1) / (_ECCENTRICITIES + 0.5)
    grid[..., PERIGEE] = TURN * np.arange(_PERIGEES)[:, None] / _PERIGEES
    orbits = grid.reshape(-1, _ECCENTRICITIES, 6)
    orbit_of, _, halves = window_table(orbits, np.array([parking]).view(np.recarray), offer.fuel)
    reached = halves[orbit_of, 0] >= 0.0
    return orbits[np.arange(len(orbits)), reached.argmax(axis=1)][reached.any(axis=1)]
