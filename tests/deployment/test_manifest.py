from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import OptimizeResult, milp

from piggynav.deployment import assignment, logbook
from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import cheapest_manifest, proved_manifest
from piggynav.deployment.offer import Offer
from piggynav.deployment.planners.impulsive_reach import drift_window
from piggynav.deployment.reach import estimates
from piggynav.design.patterns import in_planes


def planes(raans, slots, radius=9300.0, inclination=74.0):
    raans = np.radians([raans])
    return in_planes(np.array(radius), np.radians(np.array(inclination)), raans, 0 * raans, slots)[0]


@pytest.fixture(scope="module")
def offer(flight, market):
    # From RAAN 120°, a launch's window at the end of construction runs from about 0° to 55°.
    return lambda launches, planner="least_fuel": Offer.of(list(launches), flight, market, planner)


def test_the_papers_design_takes_ten_launches_and_cannot_do_without_launch_6(carry, offer, paper77):
    elements = paper77(9365)
    found = cheapest_manifest(elements, offer(carry.values(), "five_impulse"))
    assert (found.cost, len(set(found.rides))) == (5.85, 10)
    theirs = [carry[number] for number in (6, 8, 10, 13, 33, 44, 47, 61, 82, 92)]
    assert cheapest_manifest(elements, offer(theirs, "five_impulse")).cost == 5.85
    with pytest.raises(UndeployableError, match=r"no launch can take satellites \d"):
        cheapest_manifest(elements, offer((x for x in carry.values() if x.id != "6"), "five_impulse"))


def test_one_launch_feeds_two_planes_and_the_cheaper_of_two_is_bought(make_launch, offer):
    launches = [make_launch("dear", raan=120, price=0.3), make_launch("cheap", raan=125)]
    found = cheapest_manifest(planes([15, 45], 4), offer(launches))
    assert ({ride.id for ride in found.rides}, found.cost) == ({"cheap"}, 0.6)


def test_identical_orbits_are_still_two_launches(make_launch, offer):
    found = cheapest_manifest(planes([30], 12), offer([make_launch(k, raan=120) for k in (1, 2)]))
    assert max(Counter(ride.id for ride in found.rides).values()) <= 8 and found.cost == 1.0


def test_dedicated_launches_take_what_no_piggyback_serves(make_launch, offer):
    elements = np.vstack([planes([30], 3, 8600.0), planes([200, 230], 2, 8600.0, 50.0)])
    found = proved_manifest(elements, offer([make_launch("ride", raan=135)]))
    assert [ride.id for ride in found.rides] == ["ride"] * 3 + ["dedicated-1"] * 4
    assert found.cost == pytest.approx(0.2 + 1.2 + 7 * 0.05) and found.delta_v.max() < 0.6565


def test_a_satellite_out_of_reach_is_named_with_the_fuel_it_lacks(make_launch, offer):
    elements = np.vstack([planes([30], 2), planes([30], 1, 9900.0)])
    with pytest.raises(
        UndeployableError, match=r"satellite 3\. .*radius 9900 km.*needs about 7\d\d m/s from launch a"
    ):
        cheapest_manifest(elements, offer([make_launch("a", raan=120)]))


def test_no_launch_at_all_or_too_low_an_orbit_is_told_at_once(make_launch, offer):
    with pytest.raises(UndeployableError, match="no usable piggyback, and no dedicated launch with a free"):
        proved_manifest(planes([30], 2), offer([]))
    with pytest.raises(UndeployableError, match="its altitude is 422 km"):
        proved_manifest(planes([30], 2, 6800.0), offer([make_launch("a", a=6950.0)]))


def test_a_satellite_that_will_not_fly_is_moved_to_another_launch(make_launch, offer, monkeypatch):
    def trial(planner, trip):
        return None if trip.launch.id == "a" and trip.target[5] == 0.0 else SimpleNamespace(delta_v=0.6)

    monkeypatch.setattr(logbook, "_trial", trial)
    first, second = make_launch("a", raan=120), make_launch("b", raan=121, price=0.3, seats=1)
    assert [ride.id for ride in proved_manifest(planes([30], 3), offer([first, second])).rides] == [
        "b",
        "a",
        "a",
    ]
    with pytest.raises(UndeployableError, match="satellite 1"):
        proved_manifest(planes([30], 3), offer([first]))


@given(st.integers(0, 10**6), st.sampled_from([8600.0, 9300.0]))
def test_what_the_quick_check_accepts_the_integer_program_can_do(make_launch, offer, seed, radius):
    rng = np.random.default_rng(seed)
    on_offer = offer(
        make_launch(k, raan=rng.uniform(90, 210), seats=int(rng.integers(3, 9))) for k in range(7)
    )
    elements = planes(rng.uniform(10, 120, 4), int(rng.integers(1, 7)), radius)
    try:
        needed = cheapest_manifest(elements, on_offer).cost - 0.05 * len(elements)
    except UndeployableError:
        needed = 100.0
    assert on_offer.violations(elements[None], needed - 0.01)[0] > 0.0


def test_the_quick_check_finds_the_papers_sharing(carry, offer, paper77):
    on_offer = offer(carry.values(), "five_impulse")
    assert [on_offer.violations(paper77(9365)[None], budget)[0] for budget in (2.0, 1.8)] == [0.0, 5.0]


def test_cost_falls_in_steps_as_launches_fill(make_launch, offer, market):
    on_offer = offer(make_launch(k) for k in range(9))
    assert [on_offer.least_cost(count) for count in (56, 64, 65, 73)] == [4.2, 4.8, 5.05, 6.45]
    assert on_offer.most_satellites(5.0) == 64
    assert replace(on_offer, market=replace(market, vehicles=())).least_cost(73) == np.inf


@pytest.mark.parametrize("radius", [7900.0, 8000.0, 8300.0, 9300.0])
@pytest.mark.parametrize("order", [1, -1])
def test_of_rides_at_one_price_the_easiest_is_taken_however_little_fuel_it_needs(
    make_launch, offer, radius, order
):
    launches = [make_launch(f"{a:.0f}", a=a, raan=120) for a in (7800.0, 7825.0, 7850.0)]
    on_offer = replace(offer(launches), launches=tuple(launches[::order]))
    start, width = drift_window(on_offer.parking[1], radius, np.radians(74), on_offer.flight.earth)
    elements = planes([np.degrees(start + 0.5 * width)], 4, radius)
    needs = estimates(on_offer.parking, elements, on_offer.fuel)
    assert cheapest_manifest(elements, on_offer).delta_v == pytest.approx(needs.min(axis=1))


def test_both_programs_are_limited_in_nodes_and_an_unproved_answer_is_remarked_on(
    make_launch, offer, monkeypatch, caplog
):
    limits = []

    def stopped_early(*arguments, options, **more):
        limits.append(options["node_limit"])
        return OptimizeResult({**milp(*arguments, options=options, **more), "success": False})

    monkeypatch.setattr(assignment, "milp", stopped_early)
    assert cheapest_manifest(planes([30], 2), offer([make_launch("a", raan=120)])).cost == 0.3
    assert limits == [10_000, 500] and "not proved cheapest" in caplog.text
