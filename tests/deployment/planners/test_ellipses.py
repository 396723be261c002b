"""Transfers to ellipses at the critical inclination, from the estimate to the verifier."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import parking_table
from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.planners.ellipse_reach import crossing
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import estimate, raan_window
from piggynav.mission.rules import Mission
from piggynav.orbits.elements import to_state
from piggynav.orbits.half_turn import half_turn, two_burn_delta_v
from piggynav.orbits.hohmann import hohmann
from piggynav.orbits.secular import CRITICAL_INCLINATION

MU = 398600.0
PLANNER = PLANNERS["least_fuel"]


def aimed(launch, flight, a, e, perigee_deg, across=0.0, phase=1.0, inclination=CRITICAL_INCLINATION):
    """The target so far across the window, from -1 to 1; its estimate; and the window's half-width."""
    (parking,), fuel = parking_table([launch], flight), PLANNER.fuel(flight)
    target = np.array([a, e, inclination, 0.0, np.radians(perigee_deg), phase])
    middle, half = raan_window(parking, target, fuel)
    target[3] = middle + across * max(half, 0.0)
    return target, estimate(parking, target, fuel), half


def test_curtis_example_6_1():
    """From 480 by 800 km to a circle at 16,000 km: 1.7225 and 1.3297 km/s (Curtis, Orbital Mechanics)."""
    burns = half_turn(7018.0, 160.0 / 7018.0, 0.0, 22378.0, 0.0, 0.0, 0.0, MU)
    assert (burns.first[1], burns.second[1]) == pytest.approx((1.7225, 1.3297), abs=1e-4)


@given(st.floats(6900, 9000), st.floats(0, 0.1), st.floats(6900, 20000))
def test_to_a_circle_it_is_hohmanns(a, e, radius):
    found = two_burn_delta_v(np.array([a, e]), np.array([radius, 0.0]), MU)
    assert found == pytest.approx(hohmann(a, e, radius, MU), abs=1e-9)


@given(
    st.floats(1.0, 1.25),
    st.sampled_from([CRITICAL_INCLINATION, np.pi - CRITICAL_INCLINATION]),
    st.floats(-7, 7),
)
def test_the_two_planes_meet_where_they_are_said_to(parked, final, place):
    parked = parked if final < 2.0 else np.pi - parked
    latitude, turn, shift = crossing(parked, final, place)
    if np.isnan(turn):
        assert abs(np.sin(final) * np.sin(place)) > np.sin(parked)
        return
    before, after = (
        to_state(np.array([8000.0, 0, *x]), MU) for x in ([parked, 0, 0, latitude], [final, shift, 0, place])
    )
    pole = np.cross(before[:3], before[3:]) / np.linalg.norm(np.cross(before[:3], before[3:]))
    assert after[:3] == pytest.approx(before[:3], abs=1e-3)
    assert after[3:] @ pole == pytest.approx(np.linalg.norm(after[3:]) * np.sin(turn), abs=1e-6)


@pytest.mark.parametrize("physics", ["competition", "real"])
def test_the_estimate_is_what_the_planner_flies_or_a_little_more(flight, real_study, make_launch, physics):
    flight, rng, excess = (
        flight if physics == "competition" else real_study.to_flight(),
        np.random.default_rng(3),
        [],
    )
    while len(excess) < 12:
        a, retrograde = rng.uniform(7200, 8500), len(excess) % 4 == 3
        inclination = rng.uniform(61.5, 65.5)
        launch = make_launch(
            1, a, rng.choice([0.002, 0.03]), 180.0 - inclination if retrograde else inclination, 40.0
        )
        size = a * rng.uniform(1.08, 1.22)
        shape = (
            size,
            1.0 - rng.uniform(0.98, 1.03) * a / size,
            rng.uniform(0, 360),
            rng.uniform(-1, 1),
            rng.uniform(0, 6),
        )
        target, estimated, half = aimed(
            launch, flight, *shape, abs(np.pi * retrograde - CRITICAL_INCLINATION)
        )
        if half > 0.0:
            excess.append(
                1e3 * (PLANNER.cheapest(Trip(launch, target, flight), PLANNER.settings()).delta_v - estimated)
            )
    assert max(excess) < 1.0 and np.median(excess) > -20.0


def test_the_verifier_accepts_the_flight(real_study, make_launch, judge):
    craft = replace(real_study.to_flight().spacecraft, dry_mass=120.0, fuel=30.0)
    flight = replace(real_study.to_flight(), spacecraft=craft)
    launch = make_launch(1, 7650.0, 0.01, 63.0)
    target, _, half = aimed(launch, flight, 9100.0, 0.165, 240.0, across=0.9)
    transfer = PLANNER.cheapest(Trip(launch, target, flight), PLANNER.settings())
    assert half > 0.0 and not judge([target], [(launch, transfer)], [launch], flight).faults


def test_the_estimate_counts_the_eccentricity_and_the_perigee(flight, make_launch):
    launch = make_launch(1, 8400.0, 0.001, 65.0)
    tangent, too_eccentric, off_node = (
        aimed(launch, flight, 9800.0, *x)[1] for x in ((0.143, 180), (0.28, 180), (0.143, 270))
    )
    assert too_eccentric > tangent + 0.25 and off_node > tangent + 0.05


def test_an_ellipse_must_keep_within_the_missions_altitudes_and_pays_for_its_own_disposal(
    flight, make_launch
):
    launch = make_launch(1, 7650.0, 0.001, 63.4)

    def reached(**mission):
        return aimed(launch, replace(flight, mission=Mission(**mission)), 8700.0, 0.12, 270.0)[2] > 0.0

    assert reached() and reached(highest_altitude=3400.0) and not reached(highest_altitude=3300.0)
    assert not reached(lowest_altitude=1300.0)
    assert reached(disposal_altitude=500.0)  # from its perigee that takes 170 m/s; from a circle, 400


@pytest.mark.parametrize(("planner", "flies"), [("least_fuel", True), ("five_impulse", False)])
def test_the_packing_and_the_manifest_agree_and_only_least_fuel_flies_to_one(
    flight, market, make_launch, planner, flies
):
    launches = [make_launch("near", 7650.0, 0.01, 63.0), make_launch("far", 7650.0, 0.01, 74.0)]
    offer = Offer.of(launches, flight, replace(market, vehicles=()), planner)
    inside, outside = (
        aimed(launches[0], flight, 9100.0, 0.165, 240.0, across)[0][None] for across in (0.99, 1.5)
    )
    assert (offer.violations(np.array([inside, outside]), 0.2) == 0.0).tolist() == [flies, False]
    if flies:
        assert cheapest_manifest(inside, offer).rides[0].id == "near"
    with pytest.raises(UndeployableError):
        cheapest_manifest(outside if flies else inside, offer)
