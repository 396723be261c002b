"""Streets, profiles and the antenna's beam."""

import math

import numpy as np
import pytest

from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.plain import dop_from_positions, plain_dop
from piggynav.coverage.skyline import Profile, Street
from piggynav.mission.constellation import Constellation
from piggynav.orbits.time import greenwich_angle
from piggynav.verification.availability import Witness

from .textbook import GNSS, SHELL, SITE, START, service_for, shaded

pytestmark = pytest.mark.xdist_group("errors")
STREET = Street(0.0, 20.0, 28.5)
SKY = [(0, 20), (10, 75), (90, 60), (90, 72), (180, 15), (170, 40), (200, 50), (270, 30), (350, 35), (45, 65)]


def test_the_skyline_of_a_street():
    assert np.degrees(STREET.elevation(np.radians([10, 45, 90]))) == pytest.approx(
        [26.331, 63.609, 70.665], abs=1e-3
    )


@pytest.mark.parametrize(("sites", "gdop"), [(SITE, 2.146555), (shaded(STREET), 2.957570)])
def test_ten_satellites_in_the_open_and_in_the_street(sites, gdop):
    service, (azimuth, elevation) = service_for(), np.radians(SKY).T
    lines = np.column_stack([np.sin(azimuth), np.cos(azimuth), np.tan(elevation)]) @ SITE.local_axes()[0]
    positions = SITE.positions(service.earth) + 2000.0 * lines
    (x, y, z), now = positions.T, np.zeros(1)
    node, latitude = np.arctan2(y, x) + greenwich_angle(START), np.arctan2(z, np.hypot(x, y))
    polar = np.column_stack(
        [np.linalg.norm(positions, axis=1), 0 * x, 0 * x + math.pi / 2, node, 0 * x, latitude]
    )
    assert dop_from_positions([positions[None]], sites, service).item() == pytest.approx(gdop, abs=1e-6)
    assert Evaluator(sites, service, now).dop(polar).item() == pytest.approx(gdop, abs=1e-6)
    for limit in (gdop - 1e-5, gdop + 1e-5):
        assert Witness(polar, sites, service.changed(limit=limit)).failing(now).item() == (limit < gdop)


def test_ten_degrees_from_1080_km_takes_a_beam_of_57_37():
    round_earth, times = {"radius_km": 6378.137, "flattening": 0.0}, np.arange(0.0, 6000.0, 20.0)
    masked = service_for(earth=round_earth)
    beamed = service_for({"beam_half_angle_deg": 57.37}, round_earth, elevation_mask_deg=0)
    seen = [Evaluator(SITE, each, times).measures(SHELL).in_view.sum() for each in (masked, beamed)]
    assert seen[1] == pytest.approx(seen[0], rel=1e-3)
    footprints = [each.measurement.footprint(6378.137, 7458.137) for each in (masked, beamed)]
    assert footprints[1] == pytest.approx(footprints[0], abs=math.radians(0.02))


@pytest.mark.parametrize("seed", range(4))
def test_the_kernel_agrees_with_the_twin_under_any_sky(make_sites, seed):
    rng = np.random.default_rng(seed)
    azimuths = np.r_[0.0, np.sort(rng.uniform(0.0, math.tau, 10 ** (seed % 3 + 1))), math.tau]
    profile = Profile(tuple(azimuths), tuple(np.radians(rng.uniform(-5, 50, len(azimuths)))))
    skies = rng.choice(np.array([None, Street(rng.uniform(0, 6), 25.0, 9.0), profile], object), 20)
    sites = shaded(*skies, sites=make_sites(rng.uniform(-60, 60, 20), rng.uniform(-180, 180, 20)))
    service, times = service_for({"beam_half_angle_deg": 50 + 4 * seed}), rng.uniform(0, 1e6, 100)
    twin = plain_dop(Constellation(START, SHELL), sites, service, times, [GNSS[0].positions(service, times)])
    found, fix = Evaluator(sites, service, times, GNSS[:1]).dop(SHELL), twin < 100.0
    assert fix.mean() > 0.5 and found[fix] == pytest.approx(twin[fix], rel=1e-6)
    assert np.array_equal(Witness(SHELL, sites, service, GNSS[:1]).failing(times), twin > 10.0)


def test_a_search_keeps_each_skyline_in_its_own_hemisphere(make_sites):
    across = Street(0.5 * math.pi, 20.0, 28.5)
    sites = shaded(STREET, across, STREET, STREET, sites=make_sites([40, 40, -40, 40], [0, 1, 2, 3]))
    moved = sites.on_one_meridian(service_for().measurement)
    found = dict(
        zip(zip(np.degrees(moved.latitude).round(), moved.skylines, strict=True), moved.weight, strict=True)
    )
    assert found == {(40, STREET): 5, (40, across): 2, (-40, STREET): 3}
