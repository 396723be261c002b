"""Which satellite rides which launch, at the least cost (paper, 5.1).

One launch may feed several planes. Where no piggyback serves, or where it is cheaper, a dedicated
launch is bought.
"""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from piggynav.deployment.aiming import FEW_PLANES, aimed_launches, flights_within, packed_cost
from piggynav.deployment.assignment import UndeployableError, assign
from piggynav.deployment.budget import budget_before_transfer
from piggynav.deployment.logbook import Logbook
from piggynav.deployment.offer import Offer, spare_lacks_fuel
from piggynav.deployment.options import PARKING, LaunchOption
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import estimates
from piggynav.fleet.exposure import Exposure
from piggynav.fleet.rides import LaterRides
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.orbits.elements import INCLINATION, RAAN, A, E
from piggynav.parallel import Mapper, serial

DOUBT = 0.01  # an estimate this share over the fuel is still worth a trial flight
_CHOICES = 60  # the launches that are considered for one satellite, best first
_ROUNDS_OF_DOUBT = 6  # of trial flights, after which only rides estimated within the fuel are tried
_DRIFT_SPREAD = 1e-3  # which keeps the rides by a drift orbit in their order
_SAME_ALTITUDE_KM = 1e-3
_Pair = tuple[int, str]  # a satellite's row, and a launch's id


@dataclass(frozen=True, eq=False)
class Manifest:
    rides: tuple[Launch, ...]  # of each satellite
    delta_v: np.ndarray  # km/s of each: its whole budget by the estimates or, once proved, its transfer
    cost: float
    spares: tuple[Launch, ...] = ()  # the ride of each

    def in_words(self) -> str:
        """Each launch with its satellites, and a vehicle's flights together."""
        riders = Counter((x.name or "dedicated") if x.dedicated else x.id for x in self.rides + self.spares)
        return ", ".join(f"{name} ({count})" for name, count in sorted(riders.items()))

    def exposure(self, slots: np.ndarray, flight: Flight) -> Exposure:
        """`slots` are its own, and then those of the satellites in orbit already."""
        launched = flight.from_service(np.array([launch.epoch for launch in self.rides]))
        return Exposure.of(slots, launched, flight, self.spares)


def cheapest_manifest(
    elements: np.ndarray,
    offer: Offer,
    banned: Collection[_Pair] = (),
    doubt: float = 0.0,
    easiest: bool = True,
) -> Manifest:
    """The cheapest manifest by the estimates of Δv and, among those, the `easiest` on fuel or any.

    Where the vehicles have many dates or there are many planes, fewer choices are weighed, unless that
    does worse than the search's own packing.
    """
    elements, flights = np.ascontiguousarray(elements), offer.vehicle_flights
    thinned = len(np.unique(elements[:, RAAN])) > FEW_PLANES
    if any(thinned or option.follows for option in flights):
        bound = packed_cost(elements, offer)
        try:
            found = _manifest(
                elements, offer, flights_within(bound, len(elements), offer), thinned, banned, doubt, easiest
            )
        except UndeployableError:
            if bound == math.inf:
                raise
        else:
            if found.cost <= bound + offer.hardware_cost(len(elements)) + 1e-6:
                return found
    return _manifest(elements, offer, flights, False, banned, doubt, easiest)


def _manifest(
    elements: np.ndarray,
    offer: Offer,
    flights: list[LaunchOption],
    thinned: bool,
    banned: Collection[_Pair],
    doubt: float,
    easiest: bool,
) -> Manifest:
    fuel, count = offer.fuel, len(elements)
    spares = elements[offer.spare_rows(count)]  # each as a slot that it must reach
    needs = estimates(offer.parking, elements, fuel)
    if len(spares):
        needs = np.r_[needs, fuel.on_board * offer.rides.spare_loads(spares)[:, : len(offer.launches)]]
    # Launches within reach rank before the others, and then cheap and easy ones first.
    price = np.where(offer.parking.by_seat, offer.parking.price / offer.parking.seats, offer.parking.price)
    drawback = needs + (1e3 + 2.0 * price.max(initial=0.0)) * (needs > fuel.on_board) + price
    rank = np.argsort(np.argsort(drawback, axis=1), axis=1)
    columns = np.flatnonzero(((needs <= fuel.on_board * (1.0 + doubt)) & (rank < _CHOICES)).any(axis=0))
    launches, orbits = [offer.launches[k] for k in columns], [offer.parking[k] for k in columns]
    limits = []
    for option in flights:
        first = len(launches)
        for launch, parking in aimed_launches(option, elements, offer, thinned):
            launches.append(launch)
            orbits.append(parking)
        limits.append((range(first, len(launches)), option.most))
    table = np.array(orbits, PARKING).view(np.recarray)
    load = np.c_[needs[:count, columns], estimates(table[len(columns) :], elements, fuel)] / fuel.on_board
    for satellite, name in banned:
        load[satellite, [launch.id == name for launch in launches]] = np.inf
    # A trial flight from an assumed node would prove nothing about the others.
    load[~(load <= 1.0 + doubt * np.array([launch.node_known for launch in launches]))] = np.inf
    strain = load
    if easiest and fuel.drifts and not fuel.spirals:  # months on a drift orbit count as an empty tank
        direct = estimates(table, elements, fuel._replace(drifts=False)) / fuel.on_board
        strain = np.where((load < direct) & (load < 1.0), 1.0 - _DRIFT_SPREAD * (1.0 - load), load)
    if len(spares):
        loads = LaterRides.of(launches, offer.flight).spare_loads(spares)
        strain = np.r_[strain, np.where(loads <= 1.0, loads, np.inf)]

    choice = assign(strain, launches, limits, easiest) if launches else np.full(count, -1)
    if len(left := np.flatnonzero(choice < 0)):
        raise UndeployableError(
            _stranded(left[left < count], elements, needs, offer)
            if left[0] < count
            else _spare_stranded(spares[left - count], offer)
        )
    launching = sum(launches[k].cost(taken) for k, taken in sorted(Counter(choice).items()))
    cost = round(launching + offer.hardware_cost(count), 9)
    rides = tuple(launches[k] for k in choice)
    return Manifest(
        rides[:count], load[np.arange(count), choice[:count]] * fuel.on_board, cost, rides[count:]
    )


def proved_manifest(
    elements: np.ndarray,
    offer: Offer,
    mapper: Mapper = serial,
    logbook: Logbook | None = None,
    sure: float = 0.0,
) -> Manifest:
    """The cheapest manifest of which every transfer has been flown within the fuel.

    A satellite that does not fit is barred from that launch, and the program is solved again. One whose
    estimate is under the `sure` share of its fuel is taken on trust.
    """
    if not len(elements):
        return Manifest((), np.empty(0), 0.0)
    _check_altitudes(elements, offer.flight)
    banned: list[_Pair] = []
    logbook, rounds = logbook or Logbook(), 0
    while True:
        manifest = cheapest_manifest(elements, offer, banned, DOUBT if rounds < _ROUNDS_OF_DOUBT else 0.0)
        rows = np.flatnonzero(manifest.delta_v >= sure * offer.fuel.on_board).tolist()
        trips = [Trip(manifest.rides[row], elements[row], offer.flight) for row in rows]
        flown = dict(zip(rows, logbook.trials(offer.planner_name, trips, mapper), strict=True))
        banned += [(row, manifest.rides[row].id) for row, transfer in flown.items() if transfer is None]
        if None not in flown.values():
            delta_v = manifest.delta_v.copy()
            delta_v[rows] = [transfer.delta_v for transfer in flown.values() if transfer]
            rides = _numbered(manifest.rides + manifest.spares, offer)
            return Manifest(rides[: len(elements)], delta_v, manifest.cost, rides[len(elements) :])
        rounds += 1


def _check_altitudes(elements: np.ndarray, flight: Flight) -> None:
    apogee = (elements[:, A] * (1.0 + elements[:, E])).max() - flight.earth.radius
    if apogee > (ceiling := flight.mission.highest_altitude) + _SAME_ALTITUDE_KM:
        raise UndeployableError(
            f"its altitude is {apogee:,.0f} km, and mission.altitude_km ends at {ceiling:,g}"
        )
    if apogee > (ceiling := flight.ceiling) + _SAME_ALTITUDE_KM:
        raise UndeployableError(
            f"its altitude is {apogee:,.0f} km, and disposal ends within mission.deorbit_years only from "
            f"{ceiling:,g} km or lower. Lower mission.disposal_altitude_km"
        )
    for a, e in elements[flight.in_a_band(elements[:, A], elements[:, E]) > _SAME_ALTITUDE_KM][:1, [A, E]]:
        heights = " to ".join(dict.fromkeys(f"{a * (1.0 + x) - flight.earth.radius:,.0f}" for x in (-e, e)))
        raise UndeployableError(
            f"its altitude is {heights} km, which enters a band of mission.avoid_altitude_km"
        )
    perigee = (elements[:, A] * (1.0 - elements[:, E])).min()
    altitude, floor = perigee - flight.earth.radius, flight.spacecraft.min_altitude
    if altitude < floor:
        raise UndeployableError(
            f"its altitude is {altitude:.0f} km, under spacecraft.min_altitude_km, {floor:g}"
        )


def _numbered(rides: tuple[Launch, ...], offer: Offer) -> tuple[Launch, ...]:
    """Name each vehicle's launches in order of date, apart from every piggyback."""
    names, flown = {}, Counter[str]()
    for launch in sorted(dict.fromkeys(x for x in rides if x.dedicated), key=lambda launch: launch.epoch):
        prefix = f"{launch.name or 'dedicated'}-"
        while any(listed.id.startswith(prefix) for listed in offer.launches):
            prefix += "-"
        flown[prefix] += 1
        names[launch] = replace(launch, id=f"{prefix}{flown[prefix]}")
    return tuple(names.get(launch, launch) for launch in rides)


def _spare_stranded(slots: np.ndarray, offer: Offer) -> str:
    return spare_lacks_fuel(slots, offer) or (
        f"{len(slots)} of the {offer.spares} spares of mission.failures.spares have no seat: the rides from "
        "which they could reach their shell are full. Ask for fewer, or add launches"
    )


def _stranded(rows: np.ndarray, elements: np.ndarray, needs: np.ndarray, offer: Offer) -> str:
    first, budget = rows[0], offer.fuel.on_board
    radius, inclination, raan = elements[first, [A, INCLINATION, RAAN]]
    altitude = radius - offer.flight.earth.radius
    text = (
        f"no launch can take satellite{'s' if len(rows) > 1 else ''} {', '.join(str(k + 1) for k in rows)}. "
        f"Satellite {first + 1} (radius {radius:.0f} km, altitude {altitude:.0f} km, "
        f"inclination {np.degrees(inclination):.1f}°, RAAN {np.degrees(raan) % 360:.1f}°) "
    )
    name, cause = offer.least_late((radius, radius), inclination)
    if cause:
        return text + f"is nearest to launch {name}, but {cause}"
    if not offer.launches:
        return text + "has no usable piggyback, and no dedicated launch with a free seat reaches it"
    best = np.argmin(needs[first])
    if needs[first, best] <= budget:
        spares = f". The {offer.spares} of mission.failures.spares take seats too" if offer.spares else ""
        return (
            text
            + f"is within reach only of launches that are full, or from which its trial flight failed{spares}"
        )
    if not np.isfinite(needs[first, best]):
        return (
            text + "is in a plane that no launch can drift to in time. Start service later, or add launches"
        )
    launch = offer.launches[best]
    whatever = "" if launch.node_known else ", at the worst of its unknown node"
    others = budget_before_transfer(launch, radius, offer.flight).in_words()
    return text + (
        f"needs about {1e3 * needs[first, best]:.0f} m/s from launch {launch.id}{whatever}"
        f"{f' (which includes {others})' if others else ''}, and the fuel "
        f"gives {1e3 * budget:.0f} m/s. Lower the orbit, or add fuel or launches"
    )
