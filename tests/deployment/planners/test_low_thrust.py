from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from piggynav.deployment.options import parking_table
from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.reach import drift_window, estimate, estimates, reachable_raans
from piggynav.mission.rules import Mission
from piggynav.orbits.elements import RAAN, A
from piggynav.orbits.time import DAY, YEAR

PLANNER = PLANNERS["low_thrust"]


def planned(trip):
    return PLANNER.cheapest(trip, PLANNER.settings())


def seen_by_estimates(trip):
    return parking_table([trip.launch], trip.flight), PLANNER.fuel(trip.flight)


@pytest.mark.parametrize("phase", [0.0, 2.0, 4.0])
def test_the_climb_from_550_to_1200_km_takes_333_to_337_m_s_in_38_days(spiral_trip, phase):
    transfer = planned(spiral_trip(phase=phase))
    assert 332.5 < 1e3 * transfer.delta_v < 337.5
    thrusting = (transfer.thrusting.force[:-1] * np.diff(transfer.epochs)).sum() / 0.015
    assert thrusting == pytest.approx(38.3, abs=0.3) and np.ptp(transfer.epochs) < thrusting + 1.0


def test_two_degrees_of_tilt_on_the_way_take_about_509_m_s(tilting_climb):
    assert 1e3 * tilting_climb[1].delta_v == pytest.approx(509.0, abs=3.0)


def test_formosat_7_spreads_its_planes_by_60_degrees_in_108_days(spiral_trip):
    """It came down from 720 to 550 km at 24°, one satellite at a time. The published drift is 0.55° a day."""
    first, second = (spiral_trip(720.0, 550.0, 24.0, across=0.3) for _ in range(2))
    second.target[RAAN] += np.radians(60.0)
    days = planned(second).epochs[0] - planned(first).epochs[0]
    assert days == pytest.approx(108.0, abs=3.0)


@pytest.mark.parametrize(
    ("case", "spirals"),
    [
        ({"high": 570.0, "inclination": 97.6}, 1),
        ({"low": 900.0, "high": 600.0, "inclination": 97.6, "tilt": -1.0}, 1),
        ({"high": 900.0, "e": 0.01}, 1),
        ({"high": 700.0, "inclination": 0.0}, 1),
        ({"high": 550.0}, 2),  # only the phase is wrong
        ({"high": 800.0, "inclination": 97.6, "across": 1.3}, 2),  # a tilt buys the rest of the drift
    ],
)
def test_a_transfer_is_valid_and_near_its_estimate(spiral_trip, judge, case, spirals):
    trip = spiral_trip(**case)
    transfer, ((parking,), fuel) = planned(trip), seen_by_estimates(trip)
    verdict = judge([trip.target], [(trip.launch, transfer)], [trip.launch])
    assert verdict.faults == () and len(transfer.thrust_arcs) == spirals
    assert verdict.largest_delta_v_m_s == pytest.approx(1e3 * transfer.delta_v)
    assert estimate(parking, trip.target, fuel) == pytest.approx(transfer.delta_v, rel=0.03)


def test_it_flies_between_the_competitions_hand_overs_too(spiral_trip, electric_study, judge):
    flight = electric_study.to_flight()
    trip = spiral_trip(flight=replace(flight, earth=flight.earth._replace(short_period=False)))
    assert judge([trip.target], [(trip.launch, planned(trip))], [trip.launch], trip.flight).faults == ()


@settings(max_examples=300)
@given(
    *(st.floats(500.0, 1400.0), st.floats(500.0, 1400.0), st.sampled_from([24.0, 45.0, 74.0, 97.6])),
    *(st.floats(-3.0, 3.0), st.floats(-1.0, 1.0), st.floats(0.0, 6.3), st.floats(0.0, 300.0)),
)
def test_every_slot_in_a_window_is_within_the_estimates_reach(
    spiral_trip, low, high, inclination, tilt, place, phase, late
):
    trip = spiral_trip(low, high, inclination, tilt, phase=phase)
    table, fuel = seen_by_estimates(
        replace(trip, launch=replace(trip.launch, epoch=trip.flight.start + late))
    )
    middle, half = reachable_raans(table[0], trip.target[A], trip.target[2], fuel)
    assume(half >= 0.0)  # Hypothesis fails the test if too few have a window
    trip.target[RAAN] = middle + place * half
    assert estimates(table, trip.target[None], fuel)[0, 0] <= fuel.on_board


def test_the_window_loses_the_time_that_the_spiral_takes(spiral_trip, electric_study):
    flight = electric_study.to_flight()
    widths = []
    for thrust in (0.0, 0.015, 0.0075):
        changed = replace(flight, spacecraft=replace(flight.spacecraft, thrust=thrust))
        (parking,), fuel = seen_by_estimates(replace(spiral_trip(), flight=changed))
        widths.append(drift_window(parking, flight.earth.radius + 1200.0, parking.inclination, fuel)[1])
    assert 366.0 * (1.0 - np.array(widths[1:]) / widths[0]) == pytest.approx([39.0, 78.0], abs=1.5)


def test_disposal_is_a_spiral_down_and_drag_is_charged_on_the_way(spiral_trip, electric_study, judge):
    flight = electric_study.to_flight()
    mission, craft = (
        Mission(life=5 * YEAR, disposal_altitude=550.0),
        replace(flight.spacecraft, drag_area=1.0),
    )
    trip = spiral_trip(flight=replace(flight, mission=mission, spacecraft=craft))
    transfer = planned(trip)
    assert 0.3326 + 0.001 < trip.needs(transfer) - transfer.delta_v < 0.3326 + 0.04
    verdict = judge([trip.target], [(trip.launch, transfer)], [trip.launch], trip.flight)
    assert verdict.least_spare_delta_v_m_s == pytest.approx(
        1e3 * (craft.delta_v - trip.needs(transfer)), abs=0.01
    )
    assert (transfer.epochs[-1] - transfer.epochs[0]) * DAY > 38 * DAY
