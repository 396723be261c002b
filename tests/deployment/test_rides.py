"""Rides as they are sold, and vehicles to hire."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import milp

from piggynav.deployment import assignment
from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import cheapest_manifest, proved_manifest
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import parking_table
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import estimates, reachable_raans
from piggynav.design.limits import short_of_time
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Market, Vehicle

RADIUS, TILT = 7578.137, np.radians(45.0)


def slots(raans):
    return np.array([[RADIUS, 0.0, TILT, raan, 0.0, 1.0 + k] for k, raan in enumerate(raans)])


def ride(name, flight, days_late=0.0, raan=0.0, seats=8, price=1.0, **terms):
    return Launch(
        str(name), flight.start + days_late, np.array([6928.137, 0, TILT, raan, 0, 0]), seats, price, **terms
    )


@pytest.fixture(scope="module", params=["least_fuel", "low_thrust"])
def offer(request, electric_study):
    flight = electric_study.to_flight()
    if request.param == "least_fuel":
        flight = replace(flight, spacecraft=replace(flight.spacecraft, thrust=0.0, exhaust_speed=4.0))

    def make(launches, vehicles=()):
        return Offer.of(launches(flight), flight, Market(0.0, 1e3, tuple(vehicles)), request.param)

    return make


def by_every_assignment(elements, offer):
    """A vehicle's flight takes any satellites that fit in one window, wherever its node must be for that."""
    within = estimates(offer.parking, elements, offer.fuel) <= offer.fuel.on_board
    flights = [option.aimed(TILT) for option in offer.vehicle_flights for _ in range(option.most)]
    halves = [
        reachable_raans(row, RADIUS, TILT, offer.fuel)[1] for row in parking_table(flights, offer.flight)
    ]
    launches, least = [*offer.launches, *flights], np.inf

    def takes(k, riders):
        if k < len(offer.launches):
            return within[riders, k].all()
        raans = np.sort(elements[riders, 3])
        return (
            2 * np.pi - np.diff(raans, append=raans[0] + 2 * np.pi).max()
            <= 2 * halves[k - len(offer.launches)]
        )

    for choice in itertools.product(range(len(launches)), repeat=len(elements)):
        loads = Counter(choice).items()
        cost = sum(launches[k].cost(n) if n <= launches[k].seats else np.inf for k, n in loads)
        if cost < least and all(takes(k, np.flatnonzero(np.equal(choice, k))) for k, _ in loads):
            least = cost
    return least


@pytest.mark.parametrize("seed", range(12))
def test_the_manifest_costs_what_a_search_through_every_assignment_finds(offer, seed):
    rng = np.random.default_rng(seed)

    def launches(flight):
        return [
            ride(
                k,
                flight,
                rng.uniform(0, 280),
                rng.uniform(0, 6.3),
                int(rng.integers(1, 4)),
                rng.uniform(1, 6),
                by_seat=k % 2 == 1,
                node_known=k != 3,
            )
            for k in range(4)
        ]

    first = 10227.0 + rng.uniform(200, 280)
    vehicles = [Vehicle("A", rng.uniform(2, 6), 3, 550.0, first_date=first, days_between=30.0, most=2)]
    on_offer = offer(launches, [*vehicles, Vehicle("B", rng.uniform(1, 3), 1, 600.0, most=1)])
    elements = slots(rng.uniform(0.0, 6.28, 5))
    least = by_every_assignment(elements, on_offer)
    assert np.isfinite(least) and cheapest_manifest(elements, on_offer).cost == pytest.approx(least)
    assert on_offer.least_launch_cost(5) <= least + 1e-9
    assert on_offer.violations(elements[None], least - 1e-3)[0] > 0.0


def test_only_the_seats_taken_are_paid_for(offer):
    on_offer = offer(
        lambda flight: [ride("whole", flight, price=5.0), ride("seats", flight, price=8.0, by_seat=True)]
    )
    for count, name, cost in ((4, "seats", 4.0), (6, "whole", 5.0)):
        found = cheapest_manifest(slots([1.0] * count), on_offer)
        assert ({x.id for x in found.rides}, found.cost, on_offer.least_cost(count)) == ({name}, cost, cost)
        assert on_offer.violations(slots([1.0] * count)[None], cost)[0] == 0.0


def test_vehicles_are_chosen_dated_and_limited(offer):
    medium = Vehicle("Medium", 3.0, 2, 600.0, (0.5, 1.7), 10257.0, 20.0, 2)
    on_offer = offer(
        lambda _: [],
        [medium, Vehicle("Small", 2.0, 1, 500.0, most=1), Vehicle("Polar", 0.1, 9, 500.0, (1.6, 1.8))],
    )
    found = proved_manifest(slots([1.0] * 5), on_offer)
    assert {(x.id, x.epoch) for x in found.rides} == {
        ("Medium-1", 10257.0),
        ("Medium-2", 10277.0),
        ("Small-1", 10227.0),
    }
    assert found.cost == 8.0 and on_offer.violations(slots([1.0] * 5)[None], 8.0)[0] == 0.0
    assert on_offer.violations(slots([1.0] * 6)[None], 100.0)[0] == 1.0
    with pytest.raises(UndeployableError):
        cheapest_manifest(slots([1.0] * 6), on_offer)


def test_many_planes_and_many_dates_keep_the_program_small(offer, monkeypatch):
    def counted(costs, **more):
        assert len(costs) < 5000
        return milp(costs, **more)

    monkeypatch.setattr(assignment, "milp", counted)
    vehicles = [
        Vehicle("M", 70.0, 30, 600.0, days_between=30.0),
        Vehicle("S", 9.0, 2, 500.0, days_between=20.0),
    ]
    assert cheapest_manifest(slots(np.linspace(0.0, 6.2, 92)), offer(lambda _: [], vehicles)).cost == 219.0


def test_a_ride_of_unknown_node_flies_from_each_of_twelve(offer):
    on_offer = offer(lambda flight: [ride("early", flight, 85.0, node_known=False)])
    elements = slots([2.0])
    (launch,) = proved_manifest(elements, on_offer).rides
    for node in np.radians(np.arange(0.0, 360.0, 30.0)):
        turned = replace(launch, elements=launch.elements + np.array([0, 0, 0, node, 0, 0]))
        assert (
            on_offer.planner.trial(Trip(turned, elements[0], on_offer.flight)).delta_v
            < on_offer.fuel.on_board
        )


def test_a_late_ride_of_unknown_node_is_not_used_even_for_the_assumed_node(offer):
    known, unknown = (
        offer(lambda flight, x=x: [ride("late", flight, 260.0, node_known=x)]) for x in (True, False)
    )
    elements = slots([reachable_raans(known.parking[0], RADIUS, TILT, known.fuel)[0]])
    assert cheapest_manifest(elements, known).cost == 1.0
    assert unknown.violations(elements[None], 10.0)[0] > 0.0
    with pytest.raises(UndeployableError):
        cheapest_manifest(elements, unknown)


def test_a_spiral_that_cannot_finish_says_how_many_days_it_lacks(electric_study):
    flight = electric_study.to_flight()
    flight = replace(flight, mission=replace(flight.mission, lowest_altitude=1200.0))
    on_offer = Offer.of([ride("late", flight, 346.0)], flight, Market(0.0, 1e3, ()), "low_thrust")
    with pytest.raises(UndeployableError, match="takes 39 days, and lacks 20 days"):
        cheapest_manifest(slots([1.0]), on_offer)
    assert "lacks 20 days" in short_of_time(on_offer)
    unlimited = replace(on_offer, flight=electric_study.to_flight())
    assert not short_of_time(unlimited) and "lacks 20 days" in short_of_time(unlimited, (RADIUS, 8000.0))
