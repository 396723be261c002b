import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.coverage.existing import System
from piggynav.formats.inputs.submission import read_constellation, read_transfer
from piggynav.mission.constellation import Constellation
from piggynav.orbits.secular import CRITICAL_INCLINATION
from piggynav.orbits.time import DAY
from piggynav.verification.verify import verify

from .case import Case
from .flights import launch, sites_at, three_satellites


def test_a_valid_submission_and_its_figures(case):
    burns = max(transfer.delta_v for _, transfer in three_satellites(case.flight)[1])
    verdict = case.verdict().as_dict()
    assert verdict == {
        "valid": True,
        "meets_requirement": False,
        "required_availability": 1,
        "sites": 2,
        "sites_served": 0,
        "weight_served": 0,
        "weighted_availability": 0,
        "worst_site": "site 0",
        "worst_site_availability": 0,
        "availability_error": 0,
        "judged_times": 39,
        "shortfalls": [{"site": f"site {k}", "availability": 0, "short_by": 1} for k in (0, 1)],
        "least_spare_delta_v_m_s": pytest.approx(656.49 - 1000 * burns, abs=0.005),
        "closest_approach_km": pytest.approx(59.25, abs=0.01),
        "score": 0,
        "full_score": 3,
        "cost": 1.55,
        "life_cycle_cost": 1.55,
        **dict.fromkeys(("spares", "expected_failures", "expected_replacements", "expected_stranded"), 0),
        "satellites": 3,
        "piggybacks": 1,
        "dedicated": 1,
        "max_gdop": None,
        "largest_delta_v_m_s": pytest.approx(1000 * burns),
        "least_fuel_margin_kg": pytest.approx(100 * np.exp(-burns / 2.941995) - 80),
        "lowest_altitude_km": pytest.approx(895, abs=5.01),
        "decay_years": None,
        "decay_years_if_dead": None,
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


def test_hand_overs_follow_the_physics_preset(case, tmp_path, real_study):
    real = Case(real_study, tmp_path)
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
    case.service = case.service.changed(windows=((0.0, 0.0),))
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
