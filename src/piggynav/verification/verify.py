"""Judges a whole submission."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from piggynav.coverage.existing import System
from piggynav.coverage.plain import plain_dop
from piggynav.coverage.score import score
from piggynav.coverage.sites import Sites
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight, Market, Service, Tolerances
from piggynav.orbits.secular import drift
from piggynav.orbits.time import DAY
from piggynav.verification.final_orbits import (
    final_orbit_faults,
    not_an_orbit,
    perigee_altitude,
    stated_epochs,
)
from piggynav.verification.flight_check import FlightCheck
from piggynav.verification.rides import book_rides
from piggynav.verification.submitted import Task
from piggynav.verification.verdict import Fault, Rule, Verdict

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
    existing: Sequence[System] = (),
) -> Verdict:
    """Check every rule, and score the constellation. A low score is not a fault."""
    faults = final_orbit_faults(constellation, flight, tolerances)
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

    cost = sum(ride.launch.price for ride in rides) + market.satellite_price * len(constellation)
    cost = round(float(cost), _COST_DECIMALS)
    if cost > market.budget:
        faults.append(Fault(Rule.BUDGET, f"the cost is {cost:.12g}, and the budget is {market.budget:.12g}"))

    orbits = [*constellation.elements, *(ride.launch.elements for ride in rides)]
    altitudes = [perigee_altitude(orbit, flight.earth) for orbit in orbits if not not_an_orbit(orbit)]
    dop = _dop(constellation, sites, service, existing)
    dedicated = sum(task.dedicated for task in submitted_transfers)
    return Verdict(
        score=score(dop, sites, service),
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


def _dop(
    constellation: Constellation, sites: Sites, service: Service, existing: Sequence[System]
) -> np.ndarray:
    """DOP [site, time] from those of the satellites that are in orbit at all."""
    earth, times = service.earth, service.sample_times()
    at_start = [
        drift(np.array(elements, dtype=float), (service.start - epoch) * DAY, earth)
        for epoch, elements in zip(stated_epochs(constellation), constellation.elements, strict=True)
        if not not_an_orbit(elements) and perigee_altitude(elements, earth) > 0.0
    ]
    flying = [elements for elements in at_start if np.isfinite(elements).all()]
    if not flying:
        return np.full((len(sites), len(times)), np.inf)
    others = [system.positions(service, times) for system in existing]
    return plain_dop(Constellation(service.start, np.array(flying)), sites, service, times, others)
