import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.coverage.existing import System
from piggynav.formats.study_file import load_study
from piggynav.formats.submission import constellation_text, read_constellation, read_transfer, transfer_text
from piggynav.mission.constellation import Constellation
from piggynav.orbits.secular import CRITICAL_INCLINATION, drift
from piggynav.orbits.time import DAY
from piggynav.verification.verdict import Rule
from piggynav.verification.verify import verify

from .flights import deploy, fleet, launch, sites_at, three_satellites


class Case:
    """A valid submission as text, and the study to judge it by; a test changes one thing."""

    def __init__(self, study, folder):
        self.folder, self.sites = folder, sites_at((30, 110), (40, 120))
        self.flight, self.market, self.tolerances = (
            study.to_flight(),
            study.to_market(),
            study.to_tolerances(),
        )
        self.service = replace(study.to_service(), step=7200.0)
        self.write(*three_satellites(self.flight))

    def write(self, constellation, rides):
        self.constellation = constellation_text(constellation).splitlines()
        self.transfer = transfer_text(rides, self.flight).splitlines()
        self.launches = list({ride.id: ride for ride, _ in rides if not ride.dedicated}.values())

    def fly(self, *rides, **how):
        self.write(*fleet(self.flight, *(deploy(ride, self.flight, **how) for ride in rides)))

    def row(self, keyword, which=0):
        """The row after a keyword."""
        return [row for row, line in enumerate(self.transfer) if line.startswith(keyword)][which] + 1

    def add(self, row, column, amount, lines=None):
        lines = lines or self.transfer
        words = lines[row].split()
        words[column] = repr(float(words[column]) + amount)
        lines[row] = " ".join(words)

    def verdict(self):
        paths = self.folder / "constellation.txt", self.folder / "transfer.txt"
        for path, lines in zip(paths, (self.constellation, self.transfer), strict=True):
            path.write_text("\n".join(lines))
        files = read_constellation(paths[0]), read_transfer(paths[1])
        return verify(
            *files, self.sites, self.launches, self.flight, self.market, self.service, self.tolerances
        )

    def broken(self):
        return {fault.rule for fault in self.verdict().faults}


@pytest.fixture
def case(study, tmp_path):
    return Case(study, tmp_path)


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


@pytest.mark.parametrize(("rule", "change"), BREAKS)
def test_breaking_one_rule_names_just_that_rule(case, rule, change):
    change(case)
    verdict = case.verdict().as_dict()
    assert verdict["valid"] is False
    assert {fault.split(":")[0] for fault in verdict["faults"]} == {rule}


def test_every_rule_is_tested_and_documented():
    page = (Path(__file__).parents[2] / "docs/verification.md").read_text(encoding="utf-8")
    rules = page.split("## Rules")[1].split("\n## ")[0]
    assert {each.values[0] for each in BREAKS} == set(Rule) == set(re.findall(r"^\| `(\w+)`", rules, re.M))


def test_a_valid_submission_and_its_figures(case):
    burns = max(transfer.delta_v for _, transfer in three_satellites(case.flight)[1])
    verdict = case.verdict().as_dict()
    assert verdict == {
        "valid": True,
        "score": 0,
        "full_score": 3,
        "cost": 1.55,
        "satellites": 3,
        "piggybacks": 1,
        "dedicated": 1,
        "max_gdop": None,
        "largest_delta_v_m_s": pytest.approx(1000 * burns),
        "least_fuel_margin_kg": pytest.approx(100 * np.exp(-burns / 2.941995) - 80),
        "lowest_altitude_km": pytest.approx(895, abs=5.01),
        "faults": [],
    }


def test_a_fault_gives_the_place_the_value_and_the_limit(case):
    case.add(case.row("Impulse"), 0, 0.002 / DAY)
    assert case.verdict().as_dict()["faults"] == [
        "time_continuity: satellite 1, transfer line 10: the time jumps 0.002 s from line 8, "
        "and the most is 0.001 s"
    ]


@pytest.mark.parametrize("inclination", [CRITICAL_INCLINATION + 9e-7, np.pi - CRITICAL_INCLINATION])
def test_an_ellipse_is_allowed_at_either_critical_inclination(case, inclination):
    case.fly(launch(i=inclination), e=0.01, inclination=inclination)
    assert case.broken() == set()


def test_a_flight_may_fill_the_window_and_start_with_a_tiny_burn(case):
    case.fly(launch(), leave=7305.0, legs=((1e-16, DAY), *[(0.0, DAY)] * 90))
    assert case.broken() == set()


def test_the_budget_may_be_spent_to_the_last(case):
    case.market = replace(case.market, budget=1.55)
    assert case.broken() == set()


def test_launches_to_one_orbit_are_shared_out_by_seats_then_price(case):
    case.fly(launch("small"), launch("large"), launch("large"))
    case.launches = [launch("a", price=0.9), launch("b", price=0.5), launch("c", seats=1, price=0.1)]
    verdict = case.verdict()
    assert (verdict.valid, verdict.cost) == (True, 0.75)


def test_hand_overs_follow_the_physics_preset(case, tmp_path):
    real = Case(load_study(overrides={"physics": "real"}), tmp_path)
    assert real.broken() == set()
    real.flight = replace(real.flight, earth=real.flight.earth._replace(short_period=False))
    assert real.broken() == {"departure_state", "injection_state"}


def test_coasts_past_the_window_are_not_flown_without_end(case):
    row = case.row("Coast")
    start = case.transfer[row]
    case.transfer[row + 2 : row + 2] = ["Coast", start, "7396 " + start.split(" ", 1)[1]] * 5000
    assert "time_continuity" in case.broken()


@pytest.fixture(scope="module")
def untouched(study, tmp_path_factory):
    case = Case(study, tmp_path_factory.mktemp("absurd"))
    return case, list(case.constellation), list(case.transfer)


ABSURD = st.sampled_from([0.0, -1.0, 1e-300, 1.5, 1e7, -1e7, 1e15, 1e160, 1.7e308, -1.7e308])


@given(st.lists(st.tuples(st.integers(0, 500), st.integers(0, 10), st.integers(1, 6), ABSURD), min_size=8))
def test_absurd_numbers_are_faults_and_the_verdict_is_strict_json(untouched, changes):
    case, constellation, transfer = untouched
    lines = [line.split() for line in constellation + transfer]
    numeric = [words for words in lines if len(words) > 7]
    for row, first, count, value in changes:
        words = numeric[row % len(numeric)]
        first = max(first % len(words), row % len(numeric) < len(constellation))
        words[first : first + count] = [repr(value)] * len(words[first : first + count])
    text = [" ".join(words) for words in lines]
    case.constellation, case.transfer = text[: len(constellation)], text[len(constellation) :]
    assert json.loads(json.dumps(case.verdict().as_dict(), allow_nan=False))["valid"] is False


def judge_alone(case, constellation, existing=()):
    rules = case.flight, case.market, case.service, case.tolerances
    return verify(constellation, (), case.sites, (), *rules, existing)


def test_satellites_in_one_place_give_no_fix(case):
    case.sites = sites_at((0, 170))
    case.service = replace(case.service, windows=((0.0, 0.0),))
    verdict = judge_alone(case, Constellation(7396.0, np.array([[9000.0, 0, 0, 0, 0, 0]] * 6)))
    assert (verdict.score, verdict.max_gdop) == (0, None)


def test_existing_systems_count_in_the_score(case):
    slots = [
        (7396.0, 0.00875, 0.001, 0.96, 1.047 * (k // 5), 0, 1.257 * k + 0.2 * (k // 5), 0) for k in range(30)
    ]
    system = System("MEO", tuple(map(str, range(30))), np.array(slots))
    verdict = judge_alone(case, three_satellites(case.flight)[0], [system])
    assert verdict.score == verdict.full_score == 3
    assert 1 < verdict.max_gdop < 10


def test_the_example_of_the_competition(case, shared):
    folder = shared / "ctoc9b"
    files = (
        read_constellation(folder / "example_constellation.txt"),
        read_transfer(folder / "example_transfer.txt"),
    )
    verdict = verify(*files, case.sites, (), case.flight, case.market, case.service, case.tolerances)
    assert (verdict.valid, verdict.score, verdict.cost) == (True, 0, 1.35)
    assert verdict.largest_delta_v_m_s == pytest.approx(489.39, abs=0.005)
