"""Judges a whole submission."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from piggynav.coverage.existing import Existing, System, flying_elements, other_systems
from piggynav.coverage.plain import plain_dop, plain_in_view
from piggynav.coverage.score import score
from piggynav.coverage.separation import closest_approach
from piggynav.coverage.sites import Sites
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight, Market, Tolerances
from piggynav.mission.service import Service
from piggynav.orbits.secular import drift
from piggynav.orbits.time import DAY
from piggynav.parallel import Mapper, serial
from piggynav.verification.availability import count_failures
from piggynav.verification.final_orbits import (
    final_orbit_faults,
    not_an_orbit,
    perigee_altitude,
    stated_epochs,
)
from piggynav.verification.flight_check import FlightCheck
from piggynav.verification.rides import book_rides
from piggynav.verification.submitted import Task
from piggynav.verification.verdict import Fault, Judgement, Rule, Verdict

_COST_DECIMALS = 9  # so that binary rounding in a sum of prices breaks no budget


@np.errstate(all="ignore")  # absurd claims overflow, and then fail their checks
def verify(
    constellation: Constellation,
    submitted_transfers: Sequence[Task],
    sites: Sites,
    launches: Sequence[Launch],
    flight: Flight,
    market: Market,
    service: Service,
    tolerances: Tolerances,
    existing: Sequence[Existing] = (),
    mapper: Mapper = serial,
) -> Verdict:
    """Check every rule, and judge the requirement. Missing it is not a fault. `mapper` may use threads."""
    faults = final_orbit_faults(constellation, flight, tolerances)
    if flight.spacecraft.lacks_its_thrust:
        cause = f"an exhaust speed of {flight.spacecraft.exhaust_speed:.3g} km/s is an electric thruster's"
        faults.append(
            Fault(Rule.ENGINE, f"{cause}, and its burns cannot be judged without spacecraft.thrust_mn")
        )
    epochs = stated_epochs(constellation)
    rides = book_rides(submitted_transfers, launches, flight, market, tolerances)
    checks = []
    for ride in rides:
        faults.extend(ride.faults)
        for subtask in ride.task.subtasks:
            check = FlightCheck(subtask, flight, tolerances)
            check.depart(ride.launch)
            check.transfer()
            if 1 <= subtask.satellite <= len(constellation):
                check.inject(epochs[subtask.satellite - 1], constellation.elements[subtask.satellite - 1])
            faults.extend(check.faults.values())
            checks.append(check)
    faults.extend(_delivery_faults(submitted_transfers, len(constellation)))

    cost = sum(ride.launch.cost(len(ride.task.subtasks)) for ride in rides) + market.satellite_price * len(
        constellation
    )
    cost = round(float(cost), _COST_DECIMALS)
    if cost > market.budget:
        faults.append(Fault(Rule.BUDGET, f"the cost is {cost:.12g}, and the budget is {market.budget:.12g}"))

    orbits = [*constellation.elements, *(ride.launch.elements for ride in rides)]
    altitudes = [perigee_altitude(orbit, flight.earth) for orbit in orbits if not not_an_orbit(orbit)]
    (numbers, new), flying, systems = (
        _in_orbit(constellation, service),
        flying_elements(existing),
        other_systems(existing),
    )
    ours, least = np.concatenate([new, flying]), flight.mission.min_separation
    approach = closest_approach(ours, service.earth, service.sampling.life, len(flying))
    if approach.distance < least - tolerances.position:
        names = [*map(str, numbers), *(f"{k} of mission.in_orbit" for k in range(1, len(flying) + 1))]
        cause = f"it can come within {approach.distance:.3f} km of satellite {names[approach.second]}"
        faults.append(
            Fault(Rule.SEPARATION, f"{cause}, and the least is {least:g} km", int(numbers[approach.first]))
        )
    dop, fails = _scored_samples(ours, sites, service, systems)
    dedicated = sum(task.dedicated for task in submitted_transfers)
    return Verdict(
        score=score(fails, sites, service),
        full_score=float(sites.weight.sum()),
        cost=cost,
        satellites=len(constellation),
        piggybacks=len(rides) - dedicated,
        dedicated=dedicated,
        max_gdop=float(dop.max()) if np.isfinite(dop).all() else None,
        largest_delta_v_m_s=1000.0 * max((check.delta_v for check in checks), default=0.0),
        least_fuel_margin_kg=min((check.fuel_margin for check in checks), default=flight.spacecraft.fuel),
        lowest_altitude_km=min(altitudes + [check.lowest_altitude for check in checks], default=math.inf),
        faults=tuple(faults),
        judgement=_judged(ours, fails, sites, service, systems, mapper),
        closest_approach_km=approach.distance,
        least_spare_delta_v_m_s=1000.0 * min((check.spare_delta_v for check in checks), default=math.nan),
    )


def _delivery_faults(tasks: Sequence[Task], satellites: int) -> Iterator[Fault]:
    delivered: dict[int, int] = {}
    for subtask in (subtask for task in tasks for subtask in task.subtasks):
        index, line = subtask.satellite, subtask.line
        if not 1 <= index <= satellites:
            yield Fault(Rule.UNKNOWN_SATELLITE, f"the constellation has 1 to {satellites}", index, line)
        elif index in delivered:
            yield Fault(Rule.DELIVERED_TWICE, f"line {delivered[index]} delivers it already", index, line)
        delivered.setdefault(index, line)
    for index in range(1, satellites + 1):
        if index not in delivered:
            yield Fault(Rule.NOT_DELIVERED, "no transfer delivers it, and exactly one must", index)


def _in_orbit(constellation: Constellation, service: Service) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of the satellites that are in orbit at all, and their elements at the start of service."""
    earth, found = service.earth, {}
    for number, (epoch, elements) in enumerate(
        zip(stated_epochs(constellation), constellation.elements, strict=True), 1
    ):
        if not not_an_orbit(elements) and perigee_altitude(elements, earth) > 0.0:
            at_start = drift(np.array(elements, dtype=float), (service.start - epoch) * DAY, earth)
            if np.isfinite(at_start).all():
                found[number] = at_start
    return np.array(list(found), int), np.reshape(list(found.values()), (-1, 6))


def _scored_samples(
    elements: np.ndarray, sites: Sites, service: Service, existing: Sequence[System]
) -> tuple[np.ndarray, np.ndarray]:
    """The DOP [site, sample], and which samples fail."""
    times, ours = service.sampling.sample_times(), Constellation(service.start, elements)
    dop, in_view = np.full((len(sites), len(times)), np.inf), np.zeros((len(sites), len(times)))
    if len(ours) or existing:
        dop = plain_dop(
            ours, sites, service, times, [system.positions(service, times) for system in existing]
        )
    if len(ours) and service.metric.in_view:
        in_view = plain_in_view(ours, sites, service, times)
    return dop, service.metric.failing(dop, in_view)


def _judged(
    elements: np.ndarray,
    fails: np.ndarray,
    sites: Sites,
    service: Service,
    existing: Sequence[System],
    mapper: Mapper,
) -> Judgement:
    times, spread = service.sampling.judged_times(len(sites)), service.sampling.is_spread
    failures = (
        count_failures(elements, sites, service, times, existing, mapper) if spread else fails.sum(axis=1)
    )
    return Judgement(sites, service, failures, len(times), spread)
