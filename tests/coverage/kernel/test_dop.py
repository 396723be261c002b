import os
import platform
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.coverage.appraisal import appraise
from piggynav.coverage.cube import dop_cube
from piggynav.coverage.existing import Flying, System
from piggynav.coverage.kernel import Tally
from piggynav.coverage.kernel.evaluator import PARTS, Evaluator
from piggynav.coverage.plain import plain_dop, plain_in_view
from piggynav.coverage.score import score, served
from piggynav.coverage.sites import Sites
from piggynav.formats.inputs.sites import read_sites
from piggynav.mission.constellation import Constellation

TIMES = np.linspace(0.0, 2.5e6, 40)


def scatter(seed, count, ellipses):
    rng = np.random.default_rng(seed)
    elements = rng.uniform([12000, 0, 0, 0, 0, 0], [30000, 0.4 * ellipses, np.pi, 6.3, 6.3, 6.3], (count, 6))
    return Constellation(7396.0, elements)


def system(seed, count, turns_a_day=2.0):
    rng = np.random.default_rng(seed)
    sets = [
        [7396.0, turns_a_day * 2 * np.pi / 1440, 0.01, 0.96, *rng.uniform(0, 6.28, 3), 0.0]
        for _ in range(count)
    ]
    return System(f"system {seed}", tuple(map(str, range(count))), np.array(sets))


def assert_twins(tuned, plain, tolerance):
    sound = plain < 100.0
    assert tuned[sound] == pytest.approx(plain[sound], rel=tolerance)
    assert (tuned[~sound] > 90.0).all()


@given(
    st.integers(0, 999), st.integers(1, 140), st.integers(1, 50), st.booleans(), st.sampled_from(list(PARTS))
)
def test_the_kernel_agrees_with_its_twin(service, make_sites, seed, satellites, count, ellipses, dop):
    rng = np.random.default_rng(seed)
    sites = make_sites(
        rng.uniform(-90, 90, count), rng.uniform(-180, 180, count), 2.0, rng.uniform(0, 30, count)
    )
    service = service.changed(dop=dop, earth=service.earth._replace(flattening=seed % 2 / 298.257))
    constellation = scatter(seed, satellites, ellipses)
    tuned = Evaluator(sites, service, TIMES).dop(constellation.elements)
    plain = plain_dop(constellation, sites, service, TIMES)
    sound = plain_dop(constellation, sites, service.changed(dop="gdop"), TIMES) < 100.0
    assert tuned[sound] == pytest.approx(plain[sound], rel=1e-9)
    assert np.isinf(tuned[np.isinf(plain)]).all()
    assert not np.isnan(tuned).any()


@given(st.integers(0, 999), st.integers(1, 140), st.integers(0, 20), st.sampled_from(list(PARTS)))
def test_so_it_does_for_one_shell_with_guests_over_sites_of_one_mask(
    service, make_sites, seed, alike, guests, dop
):
    rng, constellation = np.random.default_rng(seed), scatter(seed, alike + guests, False)
    constellation.elements[:alike, :3] = constellation.elements[0, :3]
    sites, service = (
        make_sites(rng.uniform(-90, 90, 20), rng.uniform(-180, 180, 20)),
        service.changed(dop=dop),
    )
    evaluator = Evaluator(sites, service, TIMES)
    tuned, plain = evaluator.dop(constellation.elements), plain_dop(constellation, sites, service, TIMES)
    sound = plain_dop(constellation, sites, service.changed(dop="gdop"), TIMES) < 100.0
    assert evaluator.scene.horizon.shared and tuned[sound] == pytest.approx(plain[sound], rel=1e-9)
    assert np.isinf(tuned[np.isinf(plain)]).all()


@pytest.mark.parametrize("ellipses", [False, True])
def test_float32_is_close_enough_to_search_with(service, make_sites, ellipses):
    sites, constellation = make_sites([0, 30, -60], [0, 100, -170]), scatter(1, 40, ellipses)
    tuned = Evaluator(sites, service, TIMES, precision=np.float32).dop(constellation.elements)
    assert_twins(tuned, plain_dop(constellation, sites, service, TIMES), 1e-3)


@pytest.mark.parametrize("dop", PARTS)
def test_other_systems_count_with_one_clock_each(service, make_sites, dop):
    sites, service, ours = (
        make_sites([10, 50], [20, -100], masks=25),
        service.changed(dop=dop),
        scatter(2, 9, False),
    )
    others = [system(3, 24), system(4, 6)]
    plain = plain_dop(ours, sites, service, TIMES, [other.positions(service, TIMES) for other in others])
    assert_twins(Evaluator(sites, service, TIMES, others).dop(ours.elements), plain, 1e-9)
    assert np.isfinite(plain).mean() > 0.5


def test_a_system_with_nothing_in_view_changes_no_dop(service, make_sites):
    pole, ours = make_sites([89.0], [0.0]), scatter(5, 60, False).elements
    low = system(6, 5, turns_a_day=15.0)
    alone = Evaluator(pole, service, TIMES).dop(ours)
    assert np.array_equal(Evaluator(pole, service, TIMES, [low]).dop(ours), alone)
    assert np.isfinite(alone).all()


@pytest.mark.parametrize("precision", [np.float32, np.float64])
@pytest.mark.parametrize("dop", PARTS)
def test_too_few_satellites_or_singular_geometry_give_no_fix(service, make_sites, dop, precision):
    evaluator = Evaluator(make_sites([0.0], [0.0]), service.changed(dop=dop), TIMES, precision=precision)
    ring = np.array(
        [[30000.0, 0, 0, 0, 0, anomaly] for anomaly in np.linspace(0, 6, 20)]
    )  # all in the site's plane
    for elements in (scatter(7, 3, False).elements, np.tile(ring[:1], (9, 1)), ring, ring[:0]):
        assert np.isposinf(evaluator.dop(elements)).all()


@pytest.mark.parametrize("availability", [1.0, 0.9])
def test_losses_count_what_the_cube_shows_and_stop_at_their_bound(service, make_sites, availability):
    sites, service = (
        make_sites(np.linspace(-80, 80, 37), np.linspace(0, 300, 37)),
        service.changed(availability=availability),
    )
    evaluator, batch = (
        Evaluator(sites, service, TIMES),
        np.array([scatter(k, 30, False).elements for k in range(3)]),
    )
    cubes = [~(evaluator.dop(elements) <= service.metric.limit) for elements in batch]
    excess = [np.maximum(0, cube.sum(axis=1) - service.allowed_failures(40)).sum() for cube in cubes]
    assert evaluator.losses(batch).tolist() == excess and min(excess) > 0
    assert evaluator.losses(batch, tally=Tally.WEIGHT_OF_SITES).tolist() == [
        sites.weight[~served(c, service)].sum() for c in cubes
    ]
    by_site = [np.maximum(0, cube.sum(axis=1) - service.allowed_failures(40)) for cube in cubes]
    assert (
        evaluator.losses(batch, tally=Tally.WEIGHT_OF_SAMPLES).tolist() == (by_site @ sites.weight).tolist()
    )
    assert evaluator.losses(batch, np.array(excess) - [0, 1, 0]).tolist() == [excess[0], np.inf, excess[2]]


@pytest.mark.parametrize("tally", [Tally.SAMPLES, Tally.WEIGHT_OF_SITES])
def test_no_loss_depends_on_what_was_evaluated_before(service, make_sites, tally):
    sites, service = (
        make_sites(np.linspace(-80, 80, 37), np.linspace(0, 300, 37)),
        service.changed(availability=0.9),
    )
    batch = np.array([scatter(k, 30, False).elements for k in range(8)])
    fresh = np.array([Evaluator(sites, service, TIMES).losses(one[None], None, tally)[0] for one in batch])
    used, bounds = Evaluator(sites, service, TIMES), np.full(8, np.median(fresh))
    for _ in range(3):
        assert np.array_equal(used.losses(batch, bounds, tally), np.where(fresh > bounds, np.inf, fresh))
    assert len(set(fresh)) > 4


def test_the_samples_are_the_competitions(service):
    times = service.sampling.sample_times()
    assert len(times) == 2163
    assert (times[[0, 720, 721, 1442, -1]] / 86400).tolist() == [0, 1, 6, 29, 30]


def test_the_papers_design_at_9400_km(cities, service, paper77):
    cube = dop_cube(Constellation(7396.0, paper77(9400)), cities, service)
    gdop = cube["gdop"].compute()
    assert (gdop.max(), gdop.mean()) == pytest.approx((9.376036, 2.672176), abs=1e-6)
    first = gdop.isel(time=0).sel(site=["北京", "三亚", "齐齐哈尔"])
    assert first.values == pytest.approx([1.691530, 2.645977, 1.616945], abs=1e-6)
    assert gdop.sel(site="北京").max() == pytest.approx(5.027724, abs=1e-6)
    figures = appraise(Constellation(7396.0, paper77(9400)), cities, service).figures
    assert (figures["score"], figures["worst_site"], figures["samples"]) == (229, "三亚", 233_604)


def test_the_papers_design_at_9365_km_on_both_twins(cities, service, paper77):
    times = service.sampling.sample_times()
    plain = plain_dop(Constellation(7396.0, paper77(9365)), cities, service, times)
    assert (plain.max(), plain.mean()) == pytest.approx((9.353344, 2.701306), abs=1e-6)
    assert np.abs(Evaluator(cities, service, times).dop(paper77(9365)) / plain - 1).max() < 1e-9


def test_the_papers_design_scores_229_from_9360_to_9420_km_but_not_at_9350(cities, service, paper77):
    evaluator = Evaluator(cities, service, service.sampling.sample_times())
    scores = [score(evaluator.failing(paper77(radius)), cities, service) for radius in range(9350, 9421, 10)]
    assert scores[0] < 229
    assert scores[1:] == [229] * 7


ON_ANOTHER_CPU = """
import numpy as np
from piggynav.coverage.kernel.evaluator import Evaluator
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.inputs.study_file import load_study

study = load_study()
scene = read_sites(study.sites), study.to_service(), np.arange(40) * 6e4, ()
elements = np.load("elements.npy")
np.save("cubes.npy", [Evaluator(*scene, each).dop(elements) for each in (np.float32, np.float64)])
"""


LAID_OUT_AS_FOR_AVX512 = """
from piggynav.lanes import instructions

instructions.REGISTER_BITS = 512

from piggynav.coverage.kernel import normals

normals.HAS_AVX512 = True
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it names an x86 processor")
@pytest.mark.parametrize("first", ["", LAID_OUT_AS_FOR_AVX512], ids=["its own", "that of AVX-512"])
def test_either_form_of_the_inner_loop_runs_on_avx2(study, service, tmp_path, first):
    elements = scatter(8, 70, True).elements
    np.save(tmp_path / "elements.npy", elements)
    older = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma"}
    env = os.environ | older | ({"PIGGYNAV_CACHE": str(tmp_path)} if first else {})
    subprocess.run([sys.executable, "-c", first + ON_ANOTHER_CPU], cwd=tmp_path, env=env, check=True)
    here = Evaluator(read_sites(study.sites), service, np.arange(40) * 6e4).dop(elements)
    single, double = np.load(tmp_path / "cubes.npy")
    assert single == pytest.approx(here, rel=1e-4) and double == pytest.approx(here, rel=1e-9)


@given(
    st.integers(0, 999), st.integers(0, 12), st.integers(0, 2), st.booleans(), st.sampled_from(list(PARTS))
)
def test_shared_clocks_our_own_in_orbit_and_the_count_in_view_agree_with_the_twin(
    service, make_sites, seed, flying, systems, shared, dop
):
    rng = np.random.default_rng(seed)
    sites = make_sites(rng.uniform(-90, 90, 19), rng.uniform(-180, 180, 19), 1.0, rng.uniform(0, 30, 19))
    service = service.changed(
        dop=dop,
        clocks="shared" if shared else "separate",
        in_view=1 + seed % 5,
        limit=[4.0, np.inf][seed % 2],
    )
    ours, others = scatter(seed, flying + 8, True), [system(seed + k, 9) for k in range(systems)]
    evaluator = Evaluator(sites, service, TIMES, [*others, Flying(ours.elements[:flying])])
    tuned, seen = evaluator.measures(ours.elements[flying:])[:2]

    positions = [each.positions(service, TIMES) for each in others]
    plain = plain_dop(ours, sites, service, TIMES, positions)
    sound = plain_dop(ours, sites, service.changed(dop="gdop"), TIMES, positions) < 100.0
    assert tuned[sound] == pytest.approx(plain[sound], rel=1e-8)
    assert np.array_equal(seen, plain_in_view(ours, sites, service, TIMES))
    fails = (tuned > service.metric.limit) | (seen < 1 + seed % 5)
    assert np.array_equal(evaluator.failing(ours.elements[flying:]), fails)
    assert evaluator.failures(ours.elements[flying:]) == fails.sum()


def test_a_shared_clock_lets_one_of_ours_complete_a_fix(service, make_sites):
    sites, ours, three = make_sites([30.0], [100.0]), scatter(1, 1, False).elements, system(2, 3)
    times = np.arange(0.0, 2e6, 500.0)
    separate, shared = (
        Evaluator(sites, service.changed(clocks="shared" if each else "separate"), times, [three]).dop(ours)
        for each in (False, True)
    )
    assert np.isinf(separate).all() and np.isfinite(shared).any()


@given(st.integers(0, 999), st.floats(0, 12), st.floats(0, 30), st.sampled_from([7000.0, 9000.0, 42000.0]))
def test_the_band_about_a_row_of_sites_hides_no_satellite(service, seed, width, mask, radius):
    rng, earth = np.random.default_rng(seed), service.earth._replace(flattening=1 / 298.257)
    latitude, longitude = np.radians([rng.uniform(-85, 85, 20), rng.uniform(-width, width, 20)])
    sites = Sites(
        tuple("a" * 20), latitude, longitude, np.ones(20), rng.uniform(0, 5, 20), np.radians([mask] * 20)
    )
    constellation, service = scatter(seed, 100, False), service.changed(earth=earth)
    constellation.elements[:, 0] = radius
    evaluator = Evaluator(sites, service, TIMES)
    assert evaluator.scene.caps.tiles[:, 8].any()
    seen = evaluator.measures(constellation.elements).in_view
    np.testing.assert_array_equal(seen, plain_in_view(constellation, sites, service, TIMES))


@given(st.integers(0, 999), st.integers(1, 150), st.floats(0, 40), st.booleans())
def test_the_caps_of_tiles_and_of_their_groups_hide_no_satellite(service, seed, count, mask, ellipses):
    rng, earth = np.random.default_rng(seed), service.earth._replace(flattening=1 / 298.257)
    angles = np.radians([rng.uniform(-90, 90, 150), rng.uniform(-180, 180, 150)])
    masks = np.radians(rng.uniform(mask, mask + 5, 150))
    sites = Sites(tuple("a" * 150), *angles, np.ones(150), rng.uniform(0, 5, 150), masks)
    constellation, service = scatter(seed, count, ellipses), service.changed(earth=earth)
    seen = Evaluator(sites, service, TIMES).measures(constellation.elements).in_view
    np.testing.assert_array_equal(seen, plain_in_view(constellation, sites, service, TIMES))


@pytest.mark.parametrize("count", [5, 20, 26, 60])
def test_the_figures_of_one_pass_are_those_of_the_whole_cube(service, count):
    latitude = np.linspace(-1.5, 1.5, 200)
    sites = Sites(
        tuple(map(str, latitude)), latitude, 2 * latitude, np.ones(200), np.zeros(200), np.full(200, np.nan)
    )
    constellation = scatter(1, count, True)
    figures, cube = (
        appraise(constellation, sites, service).figures,
        dop_cube(constellation, sites, service).compute(),
    )
    dop = cube["gdop"].values
    assert (figures["p95"] or np.inf) == np.quantile(dop, 0.95, method="inverted_cdf")
    assert figures["mean"] == pytest.approx(dop[np.isfinite(dop)].mean())
    assert (figures["failing_samples"], figures["in_view_min"]) == ((dop > 10).sum(), cube["in_view"].min())
