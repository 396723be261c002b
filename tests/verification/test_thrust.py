"""The verifier on thrust arcs, launch ids and vehicles."""

from dataclasses import replace

import numpy as np
import pytest

from piggynav.errors import InputError
from piggynav.mission.rules import Market, Vehicle
from piggynav.verification.integrator import Thruster, fly

RULES_BROKEN_HERE = {
    "thrust_limit",
    "thrust_dynamics",
    "vehicle_schedule",
    "past_launch",
    "shadow",
    "burn_length",
}


@pytest.fixture
def broken(tilting_climb, judge):
    """The rules that the transfer breaks, once something is changed."""
    trip, transfer = tilting_climb

    def rules(flown=trip.launch, listed=(trip.launch,), transfer=transfer, **changes):
        return {fault.rule for fault in judge([trip.target], [(flown, transfer)], listed, **changes).faults}

    return rules


def changed(below, column, change):
    """An edit of one number, so many lines below the tenth `Thrust`."""

    def edit(lines):
        row = [k for k, line in enumerate(lines) if line == "Thrust"][9] + below
        numbers = np.array(lines[row].split(), float)
        numbers[column] = change(numbers[column])
        lines[row] = " ".join(map(str, numbers))

    return edit


def test_the_arc_is_valid_as_planned(broken):
    assert broken() == set()


def test_half_the_thrust_on_board_is_too_little(broken, tilting_climb):
    flight = tilting_climb[0].flight
    assert broken(flight=replace(flight, spacecraft=replace(flight.spacecraft, thrust=0.0075))) == {
        "thrust_limit"
    }


def test_a_thruster_that_needs_sunlight_cannot_thrust_all_round(broken, tilting_climb):
    flight = tilting_climb[0].flight
    assert broken(flight=replace(flight, spacecraft=replace(flight.spacecraft, needs_sunlight=True))) == {
        "shadow"
    }


def test_a_chemical_engine_cannot_burn_all_day(broken, tilting_climb):
    flight = tilting_climb[0].flight
    craft = replace(
        flight.spacecraft, thrust=0.0, burn_thrust=1.0, exhaust_speed=flight.spacecraft.exhaust_speed
    )
    assert broken(flight=replace(flight, spacecraft=craft)) - {"engine"} == {"burn_length"}


def test_free_fuel_is_refused_and_still_charged(broken, tilting_climb):
    trip, transfer = tilting_climb
    free = replace(transfer, masses=np.full_like(transfer.masses, 150.0))
    assert broken(transfer=free) == {"rocket_equation"}
    small_tank = replace(trip.flight, spacecraft=replace(trip.flight.spacecraft, dry_mass=147.0, fuel=3.0))
    assert broken(transfer=free, flight=small_tank) == {"rocket_equation", "fuel"}


def test_an_end_that_is_moved_by_five_metres_is_refused(broken):
    assert broken(edit=changed(3, 1, lambda x: x + 0.005)) == {"thrust_dynamics", "state_continuity"}


def test_other_steering_is_refused(broken):
    assert broken(edit=changed(2, 8, lambda normal: 1.01 * normal)) == {"thrust_dynamics"}


@pytest.mark.parametrize(
    ("columns", "value"), [(0, -15.0), (0, 1e300), (0, 1e7), (slice(1, 10), 0.0), (slice(1, 10), 1e300)]
)
def test_an_absurd_engine_is_a_fault_and_no_crash(broken, columns, value):
    assert "thrust_dynamics" in broken(edit=changed(2, columns, lambda _: value))


def test_an_electric_satellite_has_no_impulse(broken, tilting_climb):
    transfer = tilting_climb[1]
    burns = np.zeros_like(transfer.burns)
    burns[-1, 0] = 1e-7
    assert broken(transfer=replace(transfer, burns=burns)) == {"thrust_limit"}


def test_an_arc_that_is_cut_short_names_its_line(broken):
    with pytest.raises(InputError, match=r"line 12: a thrust arc's engine takes 10 numbers"):
        broken(edit=lambda lines: lines.pop(11))


def test_a_thrust_that_changes_sides_at_once_is_flown(real_study):
    earth, speed = real_study.to_earth(), np.sqrt(398600.4418 / 7000.0)
    start, steering = np.array([7000.0, 0, 0, 0, 0.6 * speed, 0.8 * speed]), np.zeros((3, 3))
    steering[2, 1] = 1.0
    seconds = 10 * 2 * np.pi * 7000.0 / speed
    (end,), _ = fly(
        start, np.array([seconds]), earth._replace(j2=0.0), Thruster.of(0.015, 150.0, 1e9, steering)
    )
    pole = np.cross(end[:3], end[3:])
    tilt = np.arccos(pole[2] / np.linalg.norm(pole)) - np.arccos(0.6)
    assert tilt == pytest.approx(2.0 / np.pi * 1e-7 * seconds / speed, rel=1e-3)


def test_a_launch_is_known_by_its_id(tilting_climb, judge, broken):
    trip, transfer = tilting_climb
    dear, cheap = replace(trip.launch, price=8.0, by_seat=True), replace(trip.launch, id="twin", price=0.5)
    costs = [
        judge([trip.target], [(dear, transfer)], [cheap, dear], edit=edit).cost
        for edit in (None, lambda lines: lines.pop(2))
    ]
    assert costs == [1.05, 0.55]
    assert broken(listed=[cheap]) == {"unknown_launch"}


def test_any_node_may_be_assumed_only_where_it_is_unknown(broken, tilting_climb):
    launch = tilting_climb[0].launch
    turned = replace(launch, elements=launch.elements + np.array([0, 0, 0, 1.0, 0, 0]))
    assert broken(listed=[turned]) == {"unknown_launch"}
    assert broken(listed=[replace(turned, node_known=False)]) == set()


@pytest.mark.parametrize(
    ("changes", "flights", "rule"),
    [
        ({}, 2, None),
        ({"first_date": 10300.0}, 1, "vehicle_schedule"),
        ({"days_between": 30.0}, 2, "vehicle_schedule"),
        ({"most": 1}, 2, "vehicle_schedule"),
        ({"inclinations": (0.9, 1.7)}, 1, "dedicated_orbit"),
        ({"altitude": 600.0}, 1, "dedicated_orbit"),
        ({"name": "Another"}, 1, "unknown_launch"),
    ],
)
def test_a_vehicle_keeps_to_its_terms(tilting_climb, judge, changes, flights, rule):
    trip, transfer = tilting_climb
    vehicles = (replace(Vehicle("Small (B)", 2.0, 1, 550.0), **changes), Vehicle("Cheaper", 1.0, 1, 550.0))
    rides = [
        (replace(trip.launch, id=f"Small (B)-{k + 1}", dedicated=True), transfer) for k in range(flights)
    ]
    verdict = judge([trip.target] * flights, rides, [], market=Market(0.0, 10.0, vehicles))
    assert {fault.rule for fault in verdict.faults} == ({rule} if rule else set())
    assert verdict.cost == 2.0 * flights


def test_a_ride_that_left_before_construction_cannot_be_bought(broken, electric_study):
    flight = electric_study.to_flight()
    assert "past_launch" in broken(flight=replace(flight, start=flight.start + 0.001))
    assert "past_launch" not in broken(flight=replace(flight, start=flight.start - 0.001))
