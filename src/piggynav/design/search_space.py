"""The bounds within which a constellation can be built at one inclination (paper, 3.2 and 3.3)."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from piggynav.coverage.existing import other_systems
from piggynav.coverage.footprint import covered_arcs, share_in_view, spanning_arc
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import parking_table
from piggynav.deployment.reach import reachable_raans
from piggynav.design.demand import Demand
from piggynav.design.tuning import TUNING
from piggynav.orbits.elements import TURN
from piggynav.orbits.time import DAY
from piggynav.settings.designs import MOST_SATELLITES
from piggynav.settings.methods import SearchSpaceSettings

Range = tuple[float, float]
RAANS = np.radians(np.arange(0.0, 360.0, 0.5))  # the grid on which polygons and windows are measured
_RAAN_STEP = RAANS[1]
PATTERN_TILT = math.radians(1.0)  # how far a regular pattern may stray from the launches' inclination
_MOST_LAUNCHES = 120  # at one inclination, those that reach highest


@dataclass(frozen=True)
class SearchSpace:
    """One choice of inclination, with the bounds that follow from it, in km and rad."""

    nominal_inclination: float
    inclination: Range
    radius: Range
    raan_start: Range
    raan_span: Range
    launch_ids: tuple[str, ...]  # the candidate piggybacks
    fewest_satellites: int  # by counting
    least_cost: float  # of that many
    pilot_satellites: int = 0  # the size at which the inclinations were compared
    pilot_failing_share: float = math.nan

    def has_dedicated(self, offer: Offer) -> bool:
        """Whether a dedicated launch reaches any part of it."""
        inclination = self.nominal_inclination
        table = parking_table(offer.first_flights(inclination), offer.flight)
        return any(reachable_raans(each, self.radius[0], inclination, offer.fuel)[1] >= 0.0 for each in table)

    def narrow(self, offer: Offer, also: Collection[str] = ()) -> Offer:
        kept = {*self.launch_ids, *also}
        return replace(offer, launches=tuple(launch for launch in offer.launches if launch.id in kept))


@dataclass(frozen=True)
class Obstacle:
    """Why an inclination cannot serve. Of several, the one met latest is reported."""

    order: int
    cause: str
    radius: float = math.nan  # the highest that was in reach, where a higher one would help


def tilted(inclination: float, tilt: float) -> Range:
    return max(0.0, inclination - tilt), min(inclination + tilt, math.pi)


def needed_in_view(demand: Demand) -> np.ndarray:
    """How many new satellites each site must see on average, if it goes without when it lacks most."""
    metric, availability = demand.service.metric, demand.service.availability
    if demand.sampling.span < DAY or not metric.is_instant:
        # A short spell can be served by far fewer than the average needs, and so can a window or a wait.
        return np.zeros(len(demand.sites))
    if not demand.existing:
        return np.full(len(demand.sites), demand.fewest_satellites * availability)
    dop, ours, _, failing = demand.exact_evaluator().measures(np.empty((0, 6)))
    if not other_systems(demand.existing):
        for_a_fix = np.maximum(1.0, 4.0 - ours)
    else:  # the first satellite on a clock only solves for that clock
        for_a_fix = np.where((ours > 0.0) | demand.shares_a_clock, 1.0, 2.0)
    # A sample that fails only for want of ours in view may have its fix already.
    no_fix = metric.failing(dop, metric.in_view) | (
        failing is not None and failing & (ours >= metric.in_view)
    )
    lacking = np.sort(np.maximum(for_a_fix * no_fix, metric.in_view - ours), axis=1)
    kept = np.clip(availability * dop.shape[1] - np.arange(dop.shape[1]), 0.0, 1.0)
    return (lacking * kept).mean(axis=1)


def search_space(
    inclination: float, demand: Demand, needed: np.ndarray, offer: Offer, settings: SearchSpaceSettings
) -> SearchSpace | Obstacle:
    family = LaunchesInReach(offer, inclination)
    radius = _radius_bounds(family, demand, needed, settings)
    if isinstance(radius, Obstacle):
        return radius
    (low, high), fewest, least_cost = radius
    candidates = family.rows[family.reach >= low]
    start, span = _raan_bounds(
        family,
        candidates,
        (low, high),
        demand,
        round_the_clock=needed.min() >= 0.75 * demand.fewest_satellites and not demand.existing,
    )

    def chosen(degrees: Range | None, derived: Range) -> Range:
        return (math.radians(degrees[0]), math.radians(degrees[1])) if degrees else derived

    return SearchSpace(
        nominal_inclination=inclination,
        inclination=chosen(settings.inclination_deg, tilted(inclination, PATTERN_TILT)),
        radius=(low, high),
        raan_start=chosen(settings.raan_start_deg, start),
        raan_span=chosen(settings.raan_span_deg, span),
        launch_ids=tuple(offer.launches[k].id for k in candidates),
        fewest_satellites=fewest,
        least_cost=round(least_cost, 9),
    )


class LaunchesInReach:
    """The launches that can reach one inclination, the farthest-reaching first."""

    def __init__(self, offer: Offer, inclination: float) -> None:
        self.offer, self.inclination = offer, inclination
        turnable = offer.fuel.on_board / np.sqrt(offer.flight.earth.mu / offer.parking.a)
        near = np.flatnonzero(np.abs(offer.parking.inclination - inclination) < turnable)
        reach = np.array([offer.reach(offer.parking[k], inclination) for k in near])
        order = np.argsort(-reach, kind="stable")[: min(_MOST_LAUNCHES, np.isfinite(reach).sum())]
        self.rows, self.reach = near[order], reach[order]
        vehicles = parking_table(offer.first_flights(inclination), offer.flight)
        reaches = [offer.reach(each, inclination) for each in vehicles]
        self.dedicated_reach = max(filter(math.isfinite, reaches), default=math.nan)

    def radii(self) -> list[float]:
        """The radii at which the choice of launches changes, from the highest down; thinned if many."""
        steps = [*self.reach[:20], *self.reach[20::10], *self.reach[-1:], self.dedicated_reach]
        return sorted({float(radius) for radius in steps if radius > 0.0}, reverse=True)

    def least_cost(self, satellites: int, radius: float) -> float:
        if satellites > MOST_SATELLITES:
            return math.inf
        among, dedicated = self.rows[self.reach >= radius], self.dedicated_reach >= radius
        seats = self.offer.least_launch_cost(satellites, among, dedicated)
        return self.offer.hardware_cost(satellites) + seats


def _radius_bounds(
    family: LaunchesInReach, demand: Demand, needed: np.ndarray, settings: SearchSpaceSettings
) -> tuple[Range, int, float] | Obstacle:
    """The range of radii, and the fewest satellites and least cost that counting allows within it."""
    sites, inclination, radii = demand.sites, family.inclination, family.radii()
    degrees = f"{math.degrees(inclination):.1f}°"
    if not radii:
        return Obstacle(
            0, f"no launch reaches an inclination of {degrees}. Change search_space.inclination_deg"
        )
    if settings.radius_km:
        lowest, highest = family.offer.flight.final_radii
        low, high = max(settings.radius_km[0], lowest), min(settings.radius_km[1], highest)
        settings = settings.model_copy(update={"radius_km": (min(low, high), high)})
        if low > radii[0]:
            cause = f"the fuel gives out at a radius of {radii[0]:.0f} km, short of search_space.radius_km"
            return Obstacle(1, f"{cause}. Lower that, or raise spacecraft.fuel_kg")
        radii = sorted({min(radius, high) for radius in radii if radius >= low}, reverse=True)

    shares = {radius: share_in_view(sites, demand.service, radius, inclination) for radius in radii}
    unseen = (shares[radii[0]] == 0.0) & ((needed > 0.0) | (not demand.existing))
    if unseen.any():
        site = int(np.argmax(unseen * np.abs(sites.latitude)))
        latitude = math.degrees(sites.latitude[site])
        return Obstacle(
            2,
            f"no launch reaches the latitude of {sites.names[site]} ({latitude:.1f}°). "
            "Add launches at a higher inclination, allow dedicated launches, or lower the elevation mask",
            radii[0],
        )
    fewest = {
        radius: max(demand.fewest_satellites, math.ceil((needed / np.maximum(share, 1e-9)).max()))
        for radius, share in shares.items()
    }
    costs = {radius: round(family.least_cost(fewest[radius], radius), 9) for radius in radii}
    cheapest = min(radii, key=costs.__getitem__)
    if costs[cheapest] == math.inf:
        seats = family.offer.parking.seats[family.rows].sum()
        seats += family.offer.dedicated_seats if family.dedicated_reach > 0.0 else 0
        return Obstacle(
            3,
            f"at {degrees} the sites need at least {fewest[radii[0]]} satellites, and the launches that "
            f"reach it seat {seats:.0f}. Add launches or seats, allow dedicated launches, or lower the mask",
            radii[0],
        )
    high = max(radius for radius in radii if costs[radius] <= TUNING.near_cheapest * costs[cheapest])
    # A real design needs more satellites than counting does, and a choice of launches for each plane.
    below = [radius for radius in reversed(radii) if radius <= high]
    ample = {radius: round(family.least_cost(2 * fewest[radius], radius), 9) for radius in below}
    low = min(reversed(below), key=ample.__getitem__) if min(ample.values()) < math.inf else below[0]
    flight = family.offer.flight
    floor = flight.earth.radius + flight.spacecraft.min_altitude + TUNING.over_least_altitude
    floor = max(floor, flight.final_radii[0])
    low = min(high, max(TUNING.under_reach * low, floor))
    return settings.radius_km or (low, high), fewest[cheapest], costs[cheapest]


def _raan_bounds(
    family: LaunchesInReach, candidates: np.ndarray, radius: Range, demand: Demand, round_the_clock: bool
) -> tuple[Range, Range]:
    """The ranges of a pattern's first RAAN and of its span."""
    offer, inclination = family.offer, family.inclination
    windows = [reachable_raans(offer.parking[k], radius[0], inclination, offer.fuel) for k in candidates]
    middle, half = np.reshape(windows, (-1, 2)).T
    inside = (np.abs((RAANS[:, None] - middle + math.pi) % TURN - math.pi) <= half + _RAAN_STEP).any(axis=1)
    first, length = spanning_arc(inside | (family.dedicated_reach >= radius[0]))
    widest = length * _RAAN_STEP
    # The Earth turns under the planes, so the gap that they leave must be narrower than any site's polygon.
    polygons = covered_arcs(demand.sites, demand.service, radius[1], inclination, RAANS)[1] > 0.0
    narrowest = TURN - min(spanning_arc(row)[1] for row in polygons) * _RAAN_STEP if round_the_clock else 0.0
    narrowest = min(narrowest, 0.5 * widest)
    start = (0.0, TURN) if length == len(RAANS) else (RAANS[first], RAANS[first] + widest - narrowest)
    return (float(start[0]), float(start[1])), (float(narrowest), float(widest))
