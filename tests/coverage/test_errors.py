"""Accuracy, Doppler, PPP and the wait: worked cases, and the kernel beside its twin and the verifier."""

import math

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from piggynav.coverage.existing import Flying
from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.skyline import Profile, Street
from piggynav.mission.measurement import Signal
from piggynav.verification.availability import Witness

from .textbook import (
    EARTH,
    GNSS,
    SHELL,
    SITE,
    as_two,
    by_the_twin,
    service_for,
    shaded,
    system,
    three_ways,
    walker,
)

pytestmark = pytest.mark.xdist_group("errors")  # so that one process compiles for them
ASKED = {
    "accuracy": {"horizontal_m": 1.2, "vertical_m": 3},
    "doppler": {"horizontal_m": 150, "window_s": 200},
    "convergence": {"horizontal_m": 0.25, "window_s": 150},
}
WITH_J2 = EARTH | {"j2": 1.08262668e-3}
JAGGED = Profile(tuple(np.linspace(0.0, math.tau, 41)), tuple(np.radians(np.resize([5, 40, 12, 25], 41))))


def holds(elements, service, expected, systems=()):
    assert by_the_twin(elements, service, [0.0], systems)[0, 0] == pytest.approx(expected, rel=5e-3)
    for found in three_ways(elements, service, [0.0], systems):
        assert found[:, 0, 0] == pytest.approx(as_two(*expected), rel=5e-3)


def test_the_noise_of_a_range():
    sigmas = np.sqrt(Signal(0.3).range_variance(np.radians([5, 10, 30, 90])))
    assert sigmas == pytest.approx([1.9541, 1.2914, 0.6879, 0.6070], abs=1e-4)


def test_the_accuracy_of_the_shell():
    service, times = service_for(dop="pdop", accuracy=ASKED["accuracy"]), np.arange(0.0, 3601.0, 60.0)
    holds(SHELL, service, [0.33966, 0.40172, 1.97911])
    found = Evaluator(SITE, service, times).measures(SHELL)
    assert found.in_view[0, 0] == 12 and np.median(found.dop) == pytest.approx(2.300727, rel=1e-5)
    assert np.median(found.errors[0, :, 0], axis=1) == pytest.approx([0.66284, 1.54181], rel=1e-4)


def test_a_constant_range_error_is_the_dop_times_that():
    service = service_for(dop="hdop", accuracy=ASKED["accuracy"], range_error_m=2.5)
    found = Evaluator(SITE, service, np.arange(0.0, 900.0, 60.0), GNSS).measures(SHELL)
    assert found.errors[0, 0] == pytest.approx(2.5 * found.dop)


@pytest.mark.parametrize(
    ("elements", "window", "rates", "expected"),
    [
        (SHELL, 60, 84, [37.934, 14.689, 14.683]),
        (SHELL, 600, 675, [6.4011, 4.5286, 5.6165]),
        (walker(53.0, 24, 6, 1, 1080.0), 1800, 235, [11.091, 8.8447, 10.307]),
    ],
)
def test_doppler(elements, window, rates, expected):
    service = service_for(doppler={"horizontal_m": 50, "window_s": window})
    holds(elements, service, expected)
    epochs = service.metric.errors[0].epochs()[0]
    assert Evaluator(SITE, service_for(), epochs).measures(elements).in_view.sum() == rates


@pytest.mark.parametrize(
    ("window", "alone", "with_ours"),
    [
        (0, [0.5662, 0.6407, 1.2542], [0.5157, 0.5884, 1.2253]),
        (120, [0.2525, 0.2762, 0.5777], [0.1512, 0.1708, 0.3353]),
        (300, [0.1652, 0.1619, 0.3736], [0.04816, 0.05054, 0.1124]),
        (600, [0.1097, 0.08828, 0.2186], [0.01798, 0.01731, 0.06133]),
    ],
)
def test_ppp(window, alone, with_ours):
    service = service_for(convergence={"horizontal_m": 0.15, "window_s": window}, elevation_mask_deg=7)
    ours = walker(60.0, 96, 8, 1, 1000.0)
    holds(ours[:0], service, alone, GNSS)
    holds(ours, service, with_ours, GNSS)


def scene(make_sites, seed):
    """Eighteen sites with each kind of sky, and a shell of circles beside one of ellipses."""
    rng = np.random.default_rng(seed)
    sites = make_sites(
        rng.uniform(25, 60, 18), rng.uniform(-10, 30, 18), 0.2, rng.choice([np.nan, 5, 20], 18)
    )
    skies = [None, Street(rng.uniform(0, math.tau), 30.0, 12.0), JAGGED]
    ellipses = walker(63.43, 20, 5, 1, 1800.0) + np.array([0, 0.12, 0, 0, 4.0, 0])
    elements = np.r_[walker(rng.uniform(50, 100), 60, 10, 3, 1200.0), ellipses[: 20 * (seed % 2)]]
    return shaded(*np.resize(np.array(skies, object), 18), sites=sites), elements, rng.uniform(0, 1.5e8, 4)


@pytest.mark.parametrize("kind", ASKED)
@settings(max_examples=5, suppress_health_check=list(HealthCheck))
@given(seed=st.integers(0, 10_000))
def test_the_kernel_and_the_verifier_agree_with_the_twin(make_sites, kind, seed):
    sites, elements, times = scene(make_sites, seed)
    beam = {"beam_half_angle_deg": 52} if seed % 3 else {}
    service = service_for(beam, WITH_J2, **{kind: ASKED[kind]}).changed(
        clocks=["separate", "shared", "G"][seed % 3]
    )
    systems = (GNSS[0], system("G", GNSS[1].element_sets, orbit_clock=1.0, precise_orbit_clock=0.1))[
        seed % 4 // 2 :
    ]
    twin, kernel, witness = three_ways(elements, service, times, systems, sites)
    split = (
        Evaluator(sites, service, times, (*systems, Flying(elements[:25]))).measures(elements[25:]).errors[0]
    )
    fix = twin < 1000.0
    assert fix.mean() > 0.5
    for found in (kernel, witness, split):
        assert found[fix] == pytest.approx(twin[fix], rel=1e-3) and (found[~fix] > 990.0).all()


@pytest.mark.parametrize("kind", ASKED)
@pytest.mark.parametrize("wait", [0, 100])
def test_every_way_of_counting_failures_agrees(make_sites, kind, wait):
    sites, elements, _ = scene(make_sites, 2)
    service = service_for(earth=WITH_J2, **{kind: ASKED[kind]}, wait_s=wait, in_view=1, dop="pdop", limit=4)
    times = np.random.default_rng(1).uniform(0, 1e8, 70)
    absent = np.random.default_rng(2).random((70, 60)) < 0.1
    evaluator = Evaluator(sites, service, times, GNSS)
    fails = evaluator.failing(elements)
    assert 0.02 < fails.mean() < 0.9 and evaluator.failures(elements) == fails.sum()
    assert np.array_equal(fails, Witness(elements, sites, service, GNSS).failing(times))
    assert np.array_equal(fails, evaluator.measures(elements).failing)
    thinned = [evaluator.at(times[k : k + 1], GNSS).failing(elements[~absent[k]]) for k in range(70)]
    assert np.array_equal(evaluator.without(absent).failing(elements), np.hstack(thinned))


def test_a_wait_forgives_just_the_outages_that_are_shorter():
    elements, times = walker(53.0, 12, 4, 1, 1080.0), np.arange(0.0, 86400.0, 10.0)
    now = Evaluator(SITE, service_for(dop="none", in_view=1), times).failing(elements)[0]
    later = Evaluator(SITE, service_for(dop="none", in_view=1, wait_s=600), times[:-60]).failing(elements)[0]
    assert np.array_equal(later, np.lib.stride_tricks.sliding_window_view(now, 61).all(axis=1))
    assert 0.0 < later.mean() < 0.6 * now.mean()


@pytest.mark.parametrize(
    ("asked", "elements", "systems"),
    [
        ({"doppler": {"horizontal_m": 50, "window_s": 900}}, walker(45.0, 30, 10, 3, 1200.0), ()),
        ({"convergence": {"horizontal_m": 0.15, "window_s": 300}}, walker(45.0, 72, 12, 5, 1200.0), GNSS),
    ],
)
def test_a_searchs_shortcuts_change_the_availability_by_under_three_points(
    make_sites, asked, elements, systems
):
    sites, service = make_sites(np.linspace(-38, -12, 16), np.zeros(16)), service_for(earth=WITH_J2, **asked)
    times = np.random.default_rng(0).uniform(0, 1.5e8, 4000)
    exact = Evaluator(sites, service, times, systems).failing(elements).mean(axis=1)
    coarse = Evaluator(sites, service.changed(coarse=True), times, systems, np.float32, fixed_rates=True)
    assert exact.max() < 0.06 and coarse.failing(elements).mean(axis=1) == pytest.approx(exact, abs=0.03)


def test_a_lone_satellite_helps_only_on_a_clock_that_is_shared():
    service, lone = service_for(accuracy=ASKED["accuracy"]), walker(0.0, 1, 1, 0, 30000.0)
    alone, separate, named = (
        Evaluator(SITE, service.changed(clocks=clocks), np.zeros(1), GNSS).measures(ours).errors[0, 0, 0, 0]
        for clocks, ours in (("G", lone[:0]), ("separate", lone), ("G", lone))
    )
    assert named < 0.99 * alone and separate == pytest.approx(alone)
