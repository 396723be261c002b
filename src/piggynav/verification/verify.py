"""Judges a whole submission."""

import math
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from piggynav.coverage.existing import Existing, System, flying_fleet, other_systems
from piggynav.coverage.plain import plain_dop, plain_in_view
from piggynav.coverage.separation import closest_approach
from piggynav.coverage.sites import Sites
from piggynav.fleet.exposure import Exposure
from piggynav.fleet.histories import Histories
from piggynav.fleet.spares import parked_spares
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Plan, Role, Satellite
from piggynav.mission.rules import Flight, Market, Tolerances
from piggynav.mission.sampling import Stream
from piggynav.mission.service import Service
from piggynav.orbits.secular import drift
from piggynav.orbits.time import DAY, YEAR
from piggynav.parallel import Mapper, serial
from piggynav.verification.availability import Witness
from piggynav.verification.final_orbits import (
    decay_times,
    final_orbit_faults,
    not_an_orbit,
    perigee_altitude,
    stated_epochs,
)
from piggynav.verification.flight_check import FlightCheck
from piggynav.verification.losses import expected_losses, spare_faults
from piggynav.verification.rides import Ride, book_rides
from piggynav.verification.submitted import Task
from piggynav.verification.verdict import Fault, Judgement, Losses, Rule, Verdict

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
    checks, rows = [], {number: row for row, number in enumerate(constellation.numbers.tolist())}
    for ride in rides:
        faults.extend(ride.faults)
        for subtask in ride.task.subtasks:
            check = FlightCheck(subtask, flight, tolerances)
            check.depart(ride.launch)
            check.transfer()
            if (row := rows.get(subtask.satellite)) is not None:
                check.inject(epochs[row], constellation.elements[row])
            faults.extend(check.faults.values())
            checks.append(check)
    faults.extend(_delivery_faults(submitted_transfers, rows.keys()))

    spares = sum(task.spares for task in submitted_transfers)
    bought = len(constellation) + spares
    cost = sum(ride.launch.cost(ride.task.riders) for ride in rides) + market.satellite_price * bought
    cost = round(float(cost), _COST_DECIMALS)
    if cost > market.budget:
        faults.append(Fault(Rule.BUDGET, f"the cost is {cost:.12g}, and the budget is {market.budget:.12g}"))

    orbits = [*constellation.elements, *(ride.launch.elements for ride in rides)]
    altitudes = [perigee_altitude(orbit, flight.earth) for orbit in orbits if not not_an_orbit(orbit)]
    plan, systems = (
        _imported(constellation, rides, flying_fleet(existing, flight.end), flight),
        other_systems(existing),
    )
    faults.extend(spare_faults(plan, rides, flight))
    ours, least = plan.slots(Role.NEW, Role.IN_ORBIT), flight.mission.min_separation
    approach = closest_approach(ours, service.earth, service.sampling.life, len(plan.slots(Role.IN_ORBIT)))
    if approach.distance < least - tolerances.position:
        first, second = plan.satellites[approach.first], plan.satellites[approach.second]
        other = (
            f"{flying_fleet(existing, flight.end).numbers[approach.second - len(plan.new)]} of "
            "mission.in_orbit"
            if second.role is Role.IN_ORBIT
            else second.number
        )
        cause = f"it can come within {approach.distance:.3f} km of satellite {other}"
        faults.append(Fault(Rule.SEPARATION, f"{cause}, and the least is {least:g} km", first.number))
    dop, failures = _scored_samples(ours, sites, service, systems, mapper)
    decays = [decay_times(slot, flight) for slot in plan.slots(Role.NEW) if flight.real]
    disposed, dead = np.max(decays or [(math.nan, math.nan)], axis=0) / YEAR
    histories = Histories(Exposure.of_plan(plan, flight), Stream.JUDGE) if flight.mission.failures else None
    dedicated = sum(task.dedicated for task in submitted_transfers)
    return Verdict(
        score=float(sites.weight[service.served(failures, dop.shape[1])].sum()),
        full_score=float(sites.weight.sum()),
        cost=cost,
        satellites=bought,
        spares=spares,
        piggybacks=len(rides) - dedicated,
        dedicated=dedicated,
        max_gdop=float(dop.max()) if np.isfinite(dop).all() else None,
        largest_delta_v_m_s=1000.0 * max((check.delta_v for check in checks), default=0.0),
        least_fuel_margin_kg=min((check.fuel_margin for check in checks), default=flight.spacecraft.fuel),
        lowest_altitude_km=min(altitudes + [check.lowest_altitude for check in checks], default=math.inf),
        faults=tuple(faults),
        judgement=_judged(Witness(ours, sites, service, systems, histories), failures, mapper),
        closest_approach_km=approach.distance,
        least_spare_delta_v_m_s=1000.0 * min((check.spare_delta_v for check in checks), default=math.nan),
        decay_years=disposed,
        decay_years_if_dead=dead,
        losses=expected_losses(histories, plan, launches, market, flight) if histories else Losses(),
    )


def _delivery_faults(tasks: Sequence[Task], numbers: Collection[int]) -> Iterator[Fault]:
    delivered: dict[int, int] = {}
    for subtask in (subtask for task in tasks for subtask in task.subtasks):
        index, line = subtask.satellite, subtask.line
        if index not in numbers:
            yield Fault(Rule.UNKNOWN_SATELLITE, "the constellation has no such index", index, line)
        elif index in delivered:
            yield Fault(Rule.DELIVERED_TWICE, f"line {delivered[index]} delivers it already", index, line)
        delivered.setdefault(index, line)
    for index in numbers:
        if index not in delivered:
            yield Fault(Rule.NOT_DELIVERED, "no transfer delivers it, and exactly one must", index)


def _imported(
    constellation: Constellation, rides: Sequence[Ride], flying: Constellation, flight: Flight
) -> Plan:
    """The plan that the two files state, without the satellites that are in no orbit at all."""
    ways = {x.satellite: (ride.launch, x.injection.epoch) for ride in rides for x in ride.task.subtasks}
    stated = zip(
        constellation.numbers.tolist(), stated_epochs(constellation), constellation.elements, strict=True
    )
    new = []
    for number, epoch, elements in stated:
        if not not_an_orbit(elements) and perigee_altitude(elements, flight.earth) > 0.0:
            slot = drift(np.array(elements, dtype=float), (flight.end - epoch) * DAY, flight.earth)
            if np.isfinite(slot).all():
                new.append(Satellite(number, Role.NEW, slot, flight.end_of_life, *ways.get(number, ())))
    parked = [x.launch for x in rides if not not_an_orbit(x.launch.elements) for _ in range(x.task.spares)]
    return Plan.of(
        new, flying, flight, parked_spares(parked, Plan(flight.end, tuple(new)).constellation, flight)
    )


def _scored_samples(
    elements: np.ndarray, sites: Sites, service: Service, existing: Sequence[System], mapper: Mapper
) -> tuple[np.ndarray, np.ndarray]:
    """The DOP [site, sample], and how many samples each site fails."""
    times, ours = service.sampling.sample_times(), Constellation(service.start, elements)
    dop, in_view = np.full((len(sites), len(times)), np.inf), np.zeros((len(sites), len(times)))
    if len(ours) or existing:
        positions = [system.positions(service, times) for system in existing]
        dop = plain_dop(ours, sites, service, times, positions, [system.name for system in existing])
    if not service.metric.is_geometric:
        return dop, Witness(elements, sites, service, existing).count_failures(times, mapper)
    if len(ours) and service.metric.in_view:
        in_view = plain_in_view(ours, sites, service, times)
    return dop, service.metric.failing(dop, in_view).sum(axis=1)


def _judged(witness: Witness, scored_failures: np.ndarray, mapper: Mapper) -> Judgement:
    sites, service, sampling = witness.sites, witness.service, witness.service.sampling
    if witness.histories:
        count = sampling.count_a_year(len(sites))
        each = np.array(
            [witness.count_failures(x, mapper) for x in sampling.yearly_times(count, Stream.JUDGE)]
        )
        return Judgement(sites, service, each.max(axis=0), count, True, 1 + each.argmax(axis=0))
    times = sampling.judged_times(len(sites))
    failures = witness.count_failures(times, mapper) if sampling.is_spread else scored_failures
    return Judgement(sites, service, failures, len(times), sampling.is_spread)
