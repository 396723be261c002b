"""Each rule of the verifier, broken alone."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from piggynav.mission.failures import Failures
from piggynav.mission.rules import Mission
from piggynav.orbits.secular import CRITICAL_INCLINATION, drift
from piggynav.orbits.time import DAY, YEAR
from piggynav.verification.verdict import Rule

from .flights import launch
from .test_thrust import RULES_BROKEN_HERE

BREAKS = []


def breaks(rule):
    return lambda change: BREAKS.append(pytest.param(rule, change, id=change.__name__))


@breaks("constellation_epoch")
def one_satellite_is_stated_a_day_early(case):
    elements = np.array(case.constellation[1].split()[2:], dtype=float)
    case.constellation[1] = "2 7395 " + " ".join(map(str, drift(elements, -DAY, case.flight.earth)))


@breaks("final_orbit")
def a_slot_is_hyperbolic(case):
    case.add(0, 3, 1.2, case.constellation)


@breaks("final_eccentricity")
def a_slot_is_all_but_circular(case):
    case.add(0, 3, 1e-12, case.constellation)


@breaks("final_eccentricity")
def an_ellipse_is_just_off_the_critical_inclination(case):
    case.fly(launch(i=CRITICAL_INCLINATION), e=0.01, inclination=CRITICAL_INCLINATION + 2e-6)


@breaks("final_altitude")
def a_slot_has_a_low_perigee(case):
    case.fly(launch(a=6950.0, i=CRITICAL_INCLINATION), e=0.05, inclination=CRITICAL_INCLINATION)


@breaks("unknown_launch")
def the_list_has_another_orbit(case):
    case.launches = [launch(a=7300.002)]


@breaks("unknown_launch")
def the_list_has_another_date(case):
    case.launches = [launch(epoch=7305.001)]


@breaks("launch_reused")
def two_tasks_take_one_launch(case):
    case.fly(launch("1"), launch("2"))
    del case.launches[1]


@breaks("unpriced_launch")
def the_list_gives_the_launch_no_price(case):
    case.launches = [replace(case.launches[0], price=np.nan)]


@breaks("engine")
def an_electric_thruster_gives_impulses(case):
    case.flight = replace(case.flight, spacecraft=replace(case.flight.spacecraft, exhaust_speed=14.7))
    case.fly(launch())


@breaks("dedicated_orbit")
def a_dedicated_launch_is_too_high(case):
    case.fly(launch(a=7278.01, e=0.0, dedicated=True))


@breaks("dedicated_orbit")
def a_dedicated_launch_is_elliptical(case):
    case.fly(launch(a=7278.0, e=1e-5, dedicated=True))


@breaks("dedicated_orbit")
def a_dedicated_launch_precedes_construction(case):
    case.fly(launch(epoch=7304.0, a=7278.0, e=0.0, dedicated=True))


@breaks("parking_altitude")
def a_launch_has_a_low_perigee(case):
    low = launch(a=7100.0, e=0.035)
    period = 2 * np.pi * np.sqrt(7100.0**3 / case.flight.earth.mu)
    case.fly(low, leave=7305.0 + 0.3 * period / DAY, legs=((0.05, 100.0),))


@breaks("seats")
def a_piggyback_is_overfull(case):
    case.launches = [launch(seats=1)]


@breaks("seats")
def a_dedicated_launch_is_overfull(case):
    case.fly(*[launch(a=7278.0, e=0.0, dedicated=True)] * 17)


@breaks("budget")
def a_launch_is_too_dear(case):
    case.launches = [launch(price=8.66)]


@breaks("unknown_satellite")
def a_transfer_has_no_slot(case):
    del case.constellation[2]


@breaks("delivered_twice")
def two_transfers_fill_one_slot(case):
    case.fly(launch(), launch())
    case.transfer[case.row("To ConsIndex", 1) - 1] = "To ConsIndex 1"
    del case.constellation[1]


@breaks("not_delivered")
def a_task_is_left_out(case):
    del case.transfer[case.row("Task", 1) - 1 :]


@breaks("wet_mass")
def the_parked_mass_is_wrong(case):
    case.add(case.row("State of parking"), 7, 2e-4)


@breaks("wet_mass")
def a_satellite_leaves_with_more_fuel(case):
    flight = case.flight
    case.flight = replace(flight, spacecraft=replace(flight.spacecraft, fuel=21.0))
    case.fly(launch())
    case.flight = flight
    case.add(case.row("State of parking"), 7, -1.0)


@breaks("early_departure")
def a_satellite_leaves_before_its_launch(case):
    case.fly(launch(epoch=7320.0), leave=7320.0 - 0.002 / DAY)


@breaks("early_departure")
def a_satellite_leaves_before_construction(case):
    case.fly(launch(epoch=7300.0), leave=7304.9)


@breaks("departure_state")
def a_satellite_leaves_from_elsewhere(case):
    case.add(case.row("State of parking", 1), 6, 3e-7)


@breaks("first_impulse")
def a_satellite_coasts_before_it_burns(case):
    case.fly(launch(), legs=((0.0, 3000.0),))
    del case.transfer[case.row("Impulse") - 1 : case.row("Impulse") + 1]


@breaks("time_continuity")
def time_jumps(case):
    case.add(case.row("Impulse"), 0, 0.002 / DAY)


@breaks("state_continuity")
def position_jumps(case):
    case.add(case.row("Impulse", 1), 2, 0.002)


@breaks("state_continuity")
def velocity_jumps(case):
    case.add(case.row("Impulse", 1), 5, 2e-6)


@breaks("mass_continuity")
def mass_jumps(case):
    case.add(case.row("Injection"), 7, 2e-4)


@breaks("mass_continuity")
def mass_changes_in_a_coast(case):
    case.add(case.row("Coast") + 1, 7, 2e-4)
    case.add(case.row("Coast", 1), 7, 2e-4)


@breaks("rocket_equation")
def a_burn_is_too_cheap(case):
    case.add(case.row("Impulse", -1), 10, 2e-4)
    case.add(case.row("Injection", -1), 7, 2e-4)


@breaks("fuel")
def the_climb_is_too_high(case):
    case.fly(launch(), legs=((0.36, 3600.0),))


@breaks("backward_coast")
def a_coast_is_flown_there_and_back_and_there(case):
    row = case.row("Coast")
    start, end = case.transfer[row : row + 2]
    case.transfer[row + 2 : row + 2] = ["Coast", end, start, "Coast", start, end]


@breaks("coast_dynamics")
def a_coast_ends_elsewhere(case):
    case.add(case.row("Coast") + 1, 1, 0.002)
    case.add(case.row("Coast", 1), 1, 0.002)


@breaks("transfer_altitude")
def a_coast_dips_between_its_ends(case):
    case.fly(launch(), legs=((-0.13, 5900.0),))


@breaks("late_injection")
def a_satellite_arrives_late(case):
    case.fly(launch(), leave=7396.0 - 2999.998 / DAY)


@breaks("injection_state")
def a_slot_is_elsewhere(case):
    case.add(2, 7, 3e-7, case.constellation)


def ask(case, **mission):
    case.flight = replace(case.flight, mission=Mission(**mission))


@breaks("mission_altitude")
def a_slot_is_above_the_missions_ceiling(case):
    ask(case, highest_altitude=1200.0)


@breaks("mission_altitude")
def a_slot_is_under_the_missions_floor(case):
    ask(case, lowest_altitude=1300.0)


@breaks("avoided_altitude")
def a_slot_is_in_an_avoided_band(case):
    altitude = float(case.constellation[0].split()[2]) - case.flight.earth.radius
    ask(case, avoided=((altitude - 0.002, altitude + 30.0),))


@breaks("checkout")
def a_satellite_leaves_before_it_is_checked_out(case):
    case.flight = replace(case.flight, spacecraft=replace(case.flight.spacecraft, checkout=5.0 * DAY + 1.0))


@breaks("disposal_altitude")
def a_slot_is_under_its_disposal_orbit(case):
    ask(case, disposal_altitude=1300.0)


@breaks("deorbit_time")
def a_slot_is_left_for_centuries(case):
    ask(case, deorbit_time=5.0 * YEAR)


@breaks("deorbit_time")
def disposal_stops_too_high(case):
    ask(case, deorbit_time=5.0 * YEAR, disposal_altitude=1100.0)


@breaks("separation")
def two_satellites_come_too_near(case):
    ask(case, min_separation=case.verdict().closest_approach_km + 0.01)


@breaks("delta_v_budget")
def the_margin_is_eaten_into(case):
    ask(
        case, margin=1.0 - (case.verdict().largest_delta_v_m_s - 0.1) / (1e3 * case.flight.spacecraft.delta_v)
    )


@breaks("delta_v_budget")
def nothing_is_left_for_disposal(case):
    ask(case, disposal_altitude=100.0)


@breaks("delta_v_budget")
def nothing_is_left_for_keeping_station(case):
    ask(case, life=YEAR, station_keeping=0.7 / YEAR)


@breaks("station_keeping")
def keeping_station_before_service_takes_the_rest(case):
    ask(case, life=DAY, station_keeping=0.01 / DAY)


@breaks("design_life")
def a_satellite_is_a_day_too_old_at_the_end(case):
    ask(case, life=YEAR)
    case.flight = replace(
        case.flight, spacecraft=replace(case.flight.spacecraft, design_life=YEAR + 90 * DAY)
    )


def with_spares(case, wanted, carried, **mission):
    case.service = case.service.changed(life=DAY)
    ask(case, life=DAY, failures=Failures(3.0, spares=wanted), **mission)
    case.transfer.insert(case.row("State of parking orbit") + 1, f"Spares {carried}")


@breaks("spares")
def a_spare_is_left_on_the_ground(case):
    with_spares(case, 2, 1)


@breaks("seats")
def the_spares_have_no_seats(case):
    with_spares(case, 7, 7)


@breaks("spare_fuel")
def a_spare_is_parked_where_it_reaches_no_slot(case):
    with_spares(case, 1, 1)
    del case.transfer[case.row("Spares") - 1]
    case.launches.append(launch("far", i=1.0))
    orbit = " ".join(map(str, [7305.0, *case.launches[-1].elements, 100.0]))
    case.transfer += ["Task 3", "Type Carry", "State of parking orbit", orbit, "Spares 1"]


def test_spares_are_paid_for_and_counted(case):
    before = case.verdict()
    with_spares(case, 2, 2)
    verdict = case.verdict()
    assert verdict.valid and (verdict.satellites, verdict.spares) == (5, 2)
    assert verdict.cost == pytest.approx(before.cost + 2 * 0.05)


@breaks("delta_v_budget")
def drag_in_service_takes_the_rest(case):
    ask(case, life=15.0 * YEAR)
    case.flight = replace(case.flight, spacecraft=replace(case.flight.spacecraft, drag_area=500.0))


@breaks("delta_v_budget")
def drag_while_parked_takes_the_rest(case):
    case.fly(launch(a=6900.0, e=0.0), leave=7395.0)
    case.flight = replace(case.flight, spacecraft=replace(case.flight.spacecraft, drag_area=100.0))


@pytest.mark.parametrize(("rule", "change"), BREAKS)
def test_breaking_one_rule_names_just_that_rule(case, rule, change):
    change(case)
    verdict = case.verdict().as_dict()
    assert verdict["valid"] is False
    assert {fault.split(":")[0] for fault in verdict["faults"]} == {rule}


def test_every_rule_is_tested_and_documented():
    page = (Path(__file__).parents[2] / "docs/verification.md").read_text(encoding="utf-8")
    rules = page.split("## Rules")[1].split("\n## ")[0]
    assert (
        {each.values[0] for each in BREAKS} | RULES_BROKEN_HERE
        == set(Rule)
        == set(re.findall(r"^\| `(\w+)`", rules, re.M))
    )
