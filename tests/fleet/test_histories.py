"""Histories of failure, against the laws that they should follow."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.coverage.expected import FleetSurvey
from piggynav.coverage.kernel import Evaluator
from piggynav.fleet.exposure import Exposure
from piggynav.fleet.histories import GAP, Histories
from piggynav.fleet.replacements import fewest_launches
from piggynav.fleet.spares import passes
from piggynav.formats.inputs.study_file import load_study
from piggynav.locations import WORKFLOW
from piggynav.mission.failures import Failures
from piggynav.mission.sampling import Stream
from piggynav.orbits.time import DAY, YEAR, greenwich_angle
from piggynav.verification.availability import Witness


def histories(failures, slots=20, life=6.0 * YEAR, most=200_000, **more):
    return Histories(Exposure(failures, life, np.zeros(slots), np.zeros(slots), **more), Stream.JUDGE, most)


def test_at_3_percent_a_year_0_858734_work_after_five_years():
    fleet = histories(Failures(3.0))
    assert fleet.working(5.0 * YEAR - 1.0, 5.0 * YEAR + 1.0) / 20 == pytest.approx(0.858734, abs=5e-6)
    assert fleet.expected_failures == fleet.expected_stranded == pytest.approx(20 * (1 - 0.97**6), abs=1e-3)
    assert not fleet.expected_replacements.any()


def test_with_each_replaced_in_180_days_a_slot_settles_to_0_985211():
    fleet = histories(Failures(3.0, delay=180.0 * DAY))
    assert fleet.working(YEAR, 6.0 * YEAR) / 20 == pytest.approx(0.985211, abs=3e-5)
    # None is bought for the losses of the last 180 days.
    assert fleet.expected_replacements.sum() == pytest.approx(
        20 * -math.log(0.97) * 0.985211 * 5.507, rel=3e-3
    )


def test_early_losses_spare_those_in_orbit_and_strand_nothing():
    fleet = histories(Failures(early=0.1), flying=5)
    absent = fleet.absent(np.random.default_rng(0).uniform(0.0, YEAR, 20_000)).mean(axis=0)
    assert absent[:15] == pytest.approx(0.1, abs=0.01) and not absent[15:].any()
    assert (fleet.expected_failures, fleet.expected_stranded) == pytest.approx((1.5, 0.0))


def test_a_slot_has_the_same_luck_in_a_larger_fleet():
    times = np.random.default_rng(0).uniform(0.0, 6.0 * YEAR, 500)
    small, large = (histories(Failures(20.0), slots, most=4096).absent(times) for slots in (20, 21))
    assert small.any() and np.array_equal(small, large[:, :20])


@pytest.fixture(scope="module")
def shell():
    """Walker 53°: 192/12/1 at 1,080 km, in two-body motion over WGS84."""
    study = load_study(
        [WORKFLOW / "tests/bare_physics.yaml"],
        assignments=["earth.j2=0", "requirement={dop: pdop, limit: 6}"],
    )
    service, (plane, slot) = study.to_service(), np.divmod(np.arange(192), 16)
    elements = np.tile([6378.137 + 1080.0, 0.0, np.radians(53.0), 0.0, 0.0, 0.0], (192, 1))
    elements[:, 3] = math.tau * plane / 12 + greenwich_angle(service.start)
    elements[:, 5] = math.tau * (12 * slot + plane) / 192
    return elements, service


@pytest.mark.parametrize(("chance", "exact"), [(1.0, 1.0), (0.9, 0.98818), (0.8, 0.94180), (0.7, 0.84850)])
def test_the_expected_availability_is_that_of_a_sum_over_every_subset(shell, make_sites, chance, exact):
    (elements, service), site = shell, make_sites([40.0], [10.0])
    # A time has one state, so each of the 61 is taken many times, microseconds apart.
    times = (60.0 * np.arange(61) + np.random.default_rng(1).uniform(0.0, 1e-4, (2000, 61))).ravel()
    fleet = histories(Failures(early=1.0 - chance), 192)
    share = FleetSurvey(site, service).yearly(elements, [fleet], [times]).item()
    assert share == pytest.approx(exact, abs=4.0 * math.sqrt(exact * (1.0 - exact) / 50_000))
    assert share == pytest.approx(
        1.0 - Witness(elements, site, service, histories=fleet).count_failures(times)[0] / len(times)
    )


@given(st.integers(0, 2**32), st.integers(1, 192), st.sampled_from([np.float32, np.float64]))
def test_the_kernel_without_a_satellite_is_the_kernel_of_the_rest(shell, make_sites, seed, size, precision):
    (elements, service), rng = shell, np.random.default_rng(seed)
    elements, times = rng.permutation(elements)[:size], rng.uniform(0.0, DAY, 5)
    sites = make_sites(rng.uniform(-60.0, 60.0, 20), rng.uniform(-180.0, 180.0, 20))
    absent, evaluator = rng.random((5, size)) < 0.3, Evaluator(sites, service, times, (), precision)
    found = np.array(evaluator.without(absent).measures(elements)[:2])
    rest = np.stack(
        [np.array(evaluator.measures(elements[~row])[:2])[..., k] for k, row in enumerate(absent)], -1
    )
    assert np.array_equal(found[1], rest[1])
    assert np.minimum(found[0], 10.0) == pytest.approx(np.minimum(rest[0], 10.0), rel=1e-3)


def one_spare(failures, life=200.0 * DAY):
    """Both slots are lost at launch. The spare gains 1° a day on their planes, which lead by 100° and 30°."""
    gains, climbs = np.full((2, 1), np.radians(1.0) / DAY), np.full((2, 1), 10.0 * DAY)
    chances = passes(np.radians([[100.0], [30.0]]), gains, climbs, np.zeros(1), life)
    fleet = histories(replace(failures, early=0.5), 2, life, 2000, spares=np.zeros(1), passes=chances)
    return {
        (int(x["slot"]), round(x["end"] / DAY), bool(x["replaced"])) for x in fleet.gaps if x["end"] < life
    }


def test_a_spare_arrives_half_a_climb_after_the_nodes_would_meet():
    assert one_spare(Failures()) == {(1, 35, False), (0, 105, False)}


def test_a_slot_takes_whichever_comes_first():
    filled = one_spare(Failures(delay=20.0 * DAY), 50.0 * DAY)
    assert filled == {(0, 20, True), (0, 40, True), (1, 20, True), (1, 35, False), (1, 40, True)}


@given(st.floats(0.0, 99.9), st.floats(0.0, 0.95), st.sampled_from([0.0, DAY, YEAR, math.inf]))
def test_the_gaps_of_a_slot_never_overlap(percent, early, delay):
    gains, climbs = np.full((3, 2), 1e-6), np.full((3, 2), 40.0 * DAY)
    chances = passes(np.arange(6.0).reshape(3, 2), gains, climbs, np.zeros(2), 2.0 * YEAR)
    fleet = histories(Failures(percent, early, delay), 3, 2.0 * YEAR, 50, spares=np.zeros(2), passes=chances)
    gaps = np.sort(fleet.gaps, order=("history", "slot", "start"))
    same = (np.diff(gaps["history"]) == 0) & (np.diff(gaps["slot"]) == 0)
    assert (gaps["start"][1:] >= gaps["end"][:-1])[same].all() and 0.0 <= fleet.working(
        0.0, YEAR
    ) + 1e-9 <= 3.1


def test_losses_share_a_launch_if_they_are_due_together_at_one_inclination():
    gaps = np.zeros(4, GAP)
    gaps["slot"], gaps["start"] = [0, 1, 2, 0], [0.0, 100.0, 150.0, 400.0]
    gaps["end"] = gaps["start"] + 180.0
    slots = np.zeros((3, 6))
    slots[:, 2] = np.radians([97.0, 98.0, 45.0])
    assert fewest_launches(gaps, slots) == 3
