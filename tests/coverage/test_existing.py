"""Existing systems stay in their slots."""

import itertools

import numpy as np
import pytest

from piggynav.coverage.kernel import Evaluator
from piggynav.formats.inputs.element_sets import read_system
from piggynav.formats.inputs.sites import read_sites
from piggynav.mission.sampling import Stream
from piggynav.orbits.sgp4_elements import sgp4_record
from piggynav.orbits.time import DAY, YEAR, greenwich_angle
from piggynav.settings.inputs import ExistingSource


@pytest.fixture(scope="module")
def system(shared):
    return lambda match: read_system(
        ExistingSource(file=str(shared / "samples/gnss_2021-02.txt"), match=match)
    )


def availability(system, sites, service, years_on, days):
    service = service.changed(start=system.epoch + 365.25 * years_on, life=days * DAY)
    times = service.sampling.spread(3000, Stream.JUDGE)
    return (Evaluator(sites, service, times, [system]).dop(np.empty((0, 6))) <= service.metric.limit).mean()


def test_gps_serves_as_well_eight_years_on_as_when_fresh(system, real_study):
    gps, sites = system("^GPS"), read_sites(real_study.sites)
    service = real_study.to_service().changed(dop="pdop", mask=np.radians(35.0))
    fresh = availability(gps, sites, service, 0, 30)
    assert 0.5 < fresh < 0.75
    for years_on, days in ((7, 365), (8, 30), (-8, 30)):
        assert availability(gps, sites, service, years_on, days) == pytest.approx(fresh, abs=0.05)


def test_the_working_gps_satellites_of_january_2022(shared, real_study, tmp_path):
    """Over China they give about 63% when fresh. Left to drift, they would give 44% in the eighth year."""
    listed = (shared / "samples/gnss_2021-02.txt").read_text().splitlines()
    working = {line[2:7] for name, line in itertools.pairwise(listed) if name.startswith("GPS")}
    catalogue = (shared / "samples/catalogue_2022-01.3le").read_text().splitlines()
    (tmp_path / "gps.tle").write_text("\n".join(x for x in catalogue if x[0] != "0" and x[2:7] in working))
    gps = read_system(ExistingSource(file=str(tmp_path / "gps.tle"), epochs="latest"))
    service = real_study.to_service().changed(dop="pdop", mask=np.radians(35.0))
    found = [availability(gps, read_sites(real_study.sites), service, *when) for when in ((0, 30), (7, 365))]
    assert found[0] == pytest.approx(0.63, abs=0.03)
    assert found[1] == pytest.approx(found[0], abs=0.05)


def test_at_their_epoch_they_are_where_sgp4_has_them(system, real_study):
    every = system(".")
    service = real_study.to_service().changed(start=every.epoch)
    teme = np.array([sgp4_record(row).sgp4(2451544.5, every.epoch)[1] for row in every.element_sets])
    cos, sin = np.cos(greenwich_angle(every.epoch)), np.sin(greenwich_angle(every.epoch))
    expected = teme @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    assert every.positions(service, np.zeros(1))[0] == pytest.approx(expected, abs=0.01)


def test_a_geosynchronous_satellite_keeps_its_ground_track(system, real_study):
    beidou = system("BEIDOU")
    service = real_study.to_service().changed(start=beidou.epoch)
    day = np.linspace(0.0, 86164.09, 96, endpoint=False)
    now, later = (beidou.positions(service, day + years * YEAR) for years in (0, 10))
    synchronous = np.abs(np.linalg.norm(now, axis=-1).mean(axis=0) - 42164.0) < 100.0
    middles = [np.degrees(np.arctan2(*x.mean(axis=0)[synchronous, 1::-1].T)) for x in (now, later)]
    assert synchronous.sum() > 10 and middles[1] == pytest.approx(middles[0], abs=0.05)
