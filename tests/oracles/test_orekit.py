"""Orekit as outside truth. Java's classes can be imported only after the `orekit` fixture has run."""

import json
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from scipy.interpolate import barycentric_interpolate

from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.plain import dop_from_positions, earth_fixed_positions
from piggynav.coverage.skyline import Profile
from piggynav.formats.ccsds_writer import oem_text, omm_text
from piggynav.formats.czml import czml_text
from piggynav.formats.inputs.constellations import read_any_constellation
from piggynav.formats.inputs.element_sets import read_system
from piggynav.mission.constellation import Constellation
from piggynav.mission.transfer import Transfer
from piggynav.orbits.celestial import to_teme
from piggynav.orbits.secular import CRITICAL_INCLINATION, drift
from piggynav.orbits.short_period import handover_state
from piggynav.orbits.time import DAY, to_mjd2000
from piggynav.settings.inputs import ExistingSource
from piggynav.verification.integrator import fly

from ..formats.inputs.samples import ALMANACS
from ..formats.test_ccsds_writer import segments_of
from ..verification.flights import launch, sites_at, three_satellites

half_a_degree = 0.5
ORBITS = {
    "equatorial": (7278.0, 0.0, 0.0),
    "low": (6900.0, 0.0, np.radians(28.5)),
    "sun-synchronous": (7078.0, 0.0, np.radians(98.19)),
    "navigation": (9400.0, 0.0, np.radians(74.0)),
    "critical ellipse": (9000.0, 0.2, CRITICAL_INCLINATION),
}


@pytest.fixture(scope="module")
def real(real_study):
    return real_study


def test_the_five_dops_agree_on_wgs84(orekit, real):
    from java.util import ArrayList
    from org.orekit.bodies import GeodeticPoint, OneAxisEllipsoid
    from org.orekit.gnss import DOPComputer
    from org.orekit.orbits import CartesianOrbit
    from org.orekit.propagation.analytical import KeplerianPropagator
    from org.orekit.utils import Constants, PVCoordinates

    service, date = real.to_service(), orekit.date(7396.0)
    sites = sites_at((39.9, 116.4), (-33.9, 18.4), (0.0, -179.0), (78.2, 15.6), (-16.5, -68.1))
    sites.height[-1], sites.mask[1] = 3.6, np.radians(25.0)
    walker = [(9400, 0, 1.29, 0.524 * (k // 7), 0, 0.898 * k + 0.3 * (k // 7)) for k in range(84)]
    positions = earth_fixed_positions(Constellation(7396.0, np.array(walker)), service, 900.0 * np.arange(12))
    kinds = ("gdop", "pdop", "hdop", "vdop", "tdop")
    ours = np.stack([dop_from_positions([positions], sites, service.changed(dop=kind)) for kind in kinds], -1)

    # With the ellipsoid at rest in GCRF, both sides see the very same positions.
    shape = OneAxisEllipsoid(
        Constants.WGS84_EARTH_EQUATORIAL_RADIUS, Constants.WGS84_EARTH_FLATTENING, orekit.gcrf
    )
    theirs = np.empty_like(ours)
    for time, snapshot in enumerate(positions):
        states = [PVCoordinates(orekit.vector(each), orekit.vector((1, 2, 3))) for each in snapshot]
        sky = ArrayList([KeplerianPropagator(CartesianOrbit(pv, orekit.gcrf, date, 4e14)) for pv in states])
        for site, mask in enumerate(service.measurement.masks(sites.mask)):
            point = GeodeticPoint(sites.latitude[site], sites.longitude[site], 1000 * sites.height[site])
            dop = DOPComputer.create(shape, point).withMinElevation(mask).compute(date, sky)
            theirs[site, time] = dop.getGdop(), dop.getPdop(), dop.getHdop(), dop.getVdop(), dop.getTdop()
    assert 0.7 < np.isfinite(ours).mean() < 1
    np.testing.assert_allclose(ours, np.where(np.isnan(theirs), np.inf, theirs), rtol=0, atol=1e-6)


def degrees_off_slot(orekit, elements, earth, days):
    propagator = orekit.under_j2(handover_state(elements, earth), 7396.0, earth)
    for day in days:
        flown = orekit.state(propagator.propagate(orekit.date(7396.0 + day)).getPVCoordinates())[:3]
        slot = handover_state(drift(elements, day * DAY, earth), earth)[:3]
        yield np.degrees(np.arctan2(np.linalg.norm(np.cross(flown, slot)), flown @ slot))


@pytest.mark.parametrize("phase", [0.0, 2.0])
@pytest.mark.parametrize("orbit", ORBITS)
def test_real_physics_keeps_a_satellite_in_its_slot(orekit, real, orbit, phase):
    elements = np.array([*ORBITS[orbit], 1.0, 0.5, phase])
    assert max(degrees_off_slot(orekit, elements, real.to_earth(), (7.3, 15.1, 22.7, 30.0))) < half_a_degree


def test_the_convention_of_the_competition_does_not(orekit, earth):
    assert max(degrees_off_slot(orekit, np.array([*ORBITS["navigation"], 1.0, 0, 0]), earth, [3.0])) > 5


def test_our_integrator_agrees_over_a_day(orekit, earth):
    state = handover_state(np.array([8200.0, 0.13, 1.29, 1.0, 2.0, 3.0]), earth)
    theirs = orekit.state(
        orekit.under_j2(state, 7305.0, earth).propagate(orekit.date(7306.0)).getPVCoordinates()
    )
    assert np.linalg.norm((fly(state, [DAY], earth)[0][0] - theirs)[:3]) < 1e-4


def parse(parser, text, folder):
    from org.orekit.data import DataSource

    (folder / "message").write_text(text)
    return parser.parseMessage(DataSource(str(folder / "message")))


def test_orekit_reads_our_omm(orekit, real, tmp_path):
    from org.orekit.files.ccsds.ndm import ParserBuilder
    from org.orekit.propagation.analytical.tle import TLEPropagator

    earth = real.to_earth()
    constellation = Constellation(7396.0, np.array([[*orbit, 1.0, 0.5, 2.0] for orbit in ORBITS.values()]))
    ndm = parse(
        ParserBuilder().withMu(earth.mu * 1e9).buildNdmParser(), omm_text(constellation, earth), tmp_path
    )
    for omm, elements in zip(ndm.getConstituents(), constellation.elements, strict=True):
        sgp4 = TLEPropagator.selectExtrapolator(omm.generateTLE())
        miss = orekit.state(sgp4.getPVCoordinates(orekit.date(7396.0), orekit.teme)) - handover_state(
            elements, earth
        )
        # It is given the design's period, which moves a circle by metres and an ellipse by kilometres.
        assert np.linalg.norm(miss[:3]) < 0.05 + 20.0 * elements[1]
        assert np.linalg.norm(miss[3:]) < 5e-5 + 0.01 * elements[1]


@pytest.mark.parametrize("frame", ["TEME", "EME2000"])
def test_orekit_reads_and_interpolates_our_oem(orekit, flight, tmp_path, frame):
    from org.orekit.files.ccsds.ndm import ParserBuilder

    ride = three_satellites(flight)[1][0]
    parser = ParserBuilder().withMu(flight.earth.mu * 1e9).buildOemParser()
    ephemeris = parse(parser, oem_text(1, ride, flight, frame=frame), tmp_path).getSatellites()["2020-000A"]
    propagator, transfer = ephemeris.getPropagator(), ride[1]
    assert ephemeris.getSegments().size() == 2
    for node in range(3):
        times = np.linspace(0.002, 0.998, 25) * (transfer.epochs[node + 1] - transfer.epochs[node])
        flown, _ = fly(transfer.states_after()[node], times * DAY, flight.earth)
        dates = [orekit.date(transfer.epochs[node] + time) for time in times]
        read = np.array([orekit.state(propagator.getPVCoordinates(date, orekit.teme)) for date in dates])
        assert np.linalg.norm((read - flown)[:, :3], axis=1).max() < 0.01


def test_czml_positions_are_in_the_celestial_frame(orekit, flight):
    constellation, rides = three_satellites(flight)
    shot = json.loads(czml_text(rides, constellation, sites_at((0, 0)), flight))[2]["position"][-1]
    for offset, *metres in np.reshape(shot["cartesian"], (-1, 4))[:6]:
        epoch = to_mjd2000(datetime.fromisoformat(shot["epoch"])) + offset / DAY
        teme = handover_state(drift(constellation.elements[0], offset, flight.earth), flight.earth)[:3]
        turn = orekit.teme.getStaticTransformTo(orekit.gcrf, orekit.date(epoch))
        assert np.linalg.norm(np.array(turn.transformPosition(orekit.vector(teme)).toArray()) - metres) < 5


@pytest.mark.parametrize(("perigee", "apogee"), [(6800, 6800), (6900, 7400), (6900, 12000), (6700, 42164)])
def test_positions_alone_interpolate_the_oem_in_eme2000(orekit, flight, perigee, apogee):
    """As GMAT does it: a polynomial through the eight nearest, to the very ends of a segment."""
    from org.orekit.frames import FramesFactory

    orbit = np.array([(perigee + apogee) / 2, (apogee - perigee) / (apogee + perigee), 1.1, 1.0, 2.0, -0.01])
    start, days = handover_state(orbit, flight.earth), np.array([0.0, 0.5])
    states = fly(start, days * DAY, flight.earth)[0]
    transfer = Transfer(7320.0 + days, states, np.zeros((2, 3)), np.full(2, 100.0))
    [(epochs, listed)] = segments_of(oem_text(1, (launch(), transfer), flight, frame="EME2000"))
    for k in [*range(12), *range(12, len(epochs) - 1, 7)]:
        epoch, first = epochs[k] + 0.35 * (epochs[k + 1] - epochs[k]), np.clip(k - 3, 0, len(epochs) - 8)
        read = barycentric_interpolate(epochs[first : first + 8] - epoch, listed[first : first + 8, :3], 0.0)
        flown = fly(start, [(epoch - 7320.0) * DAY], flight.earth)[0][0, :3]
        turn = orekit.teme.getStaticTransformTo(FramesFactory.getEME2000(), orekit.date(epoch))
        assert np.linalg.norm(turn.transformPosition(orekit.vector(flown)).toArray() - 1e3 * read) < 10


@pytest.mark.parametrize("form", ["yuma", "sem"])
def test_orekit_places_an_almanacs_satellites_where_we_do(orekit, real, tmp_path, form):
    from java.io import FileInputStream
    from org.orekit.frames import FramesFactory
    from org.orekit.gnss import SEMParser, YUMAParser
    from org.orekit.time import DateComponents, GNSSDate
    from org.orekit.utils import IERSConventions

    path = tmp_path / "almanac.txt"
    path.write_text(ALMANACS[form])
    GNSSDate.setRolloverReference(DateComponents(2026, 1, 1))
    parser = {"yuma": YUMAParser, "sem": SEMParser}[form](None)
    parser.loadData(FileInputStream(str(path)), "almanac")
    theirs, fixed = (
        parser.getAlmanacs()[0].getPropagator(),
        FramesFactory.getITRF(IERSConventions.IERS_2010, True),
    )

    system = read_system(ExistingSource(file=str(path)))
    service = real.to_service().changed(start=system.epoch)
    times = np.arange(0.0, 3601.0, 900.0)
    as_ours = earth_fixed_positions(read_any_constellation(path, service), service, times)
    for ours in (system.positions(service, times), as_ours):
        for time, (position,) in zip(times, ours, strict=True):
            place = orekit.state(theirs.getPVCoordinates(orekit.date(system.epoch + time / DAY), fixed))[:3]
            assert np.linalg.norm(place - position) < 1.0


@pytest.mark.parametrize("frame", ["EME2000", "GCRF", "TOD", "ITRF"])
def test_a_state_in_another_frame_becomes_orekits_teme(orekit, real, frame):
    from org.orekit.frames import FramesFactory
    from org.orekit.utils import IERSConventions, PVCoordinates

    theirs = {
        "TOD": FramesFactory.getTOD(IERSConventions.IERS_1996, True),
        "ITRF": FramesFactory.getITRF(IERSConventions.IERS_2010, True),
        "EME2000": FramesFactory.getEME2000(),
        "GCRF": orekit.gcrf,
    }[frame]
    state = np.array([4000.0, -3000.0, 4900.0, 1.0, 6.5, 3.2])
    turn = theirs.getTransformTo(orekit.teme, orekit.date(9900.3))
    turned = turn.transformPVCoordinates(PVCoordinates(orekit.vector(state[:3]), orekit.vector(state[3:])))
    miss = to_teme(state, 9900.3, frame, real.to_earth().spin) - orekit.state(turned)
    assert np.linalg.norm(miss[:3]) < 0.005 and np.linalg.norm(miss[3:]) < 5e-6


def test_the_dop_under_a_skyline_agrees(orekit, real):
    from java.util import ArrayList
    from jpype import JArray, JDouble
    from org.orekit.bodies import GeodeticPoint, OneAxisEllipsoid
    from org.orekit.gnss import DOPComputer
    from org.orekit.orbits import CartesianOrbit
    from org.orekit.propagation.analytical import KeplerianPropagator
    from org.orekit.utils import ElevationMask, PVCoordinates

    points = np.radians([(0, 12), (35, 48), (100, 20), (170, 55), (260, 15), (300, 33), (360, 12)])
    service, date, times = real.to_service(), orekit.date(7396.0), 700.0 * np.arange(20)
    sites = replace(sites_at((39.9, 116.4), (-33.9, 18.4)), skylines=(Profile(*map(tuple, points.T)),) * 2)
    walker = np.array([(12400, 0, 1.0, 0.524 * (k // 7), 0, 0.898 * k + 0.3 * (k // 7)) for k in range(84)])
    ours = Evaluator(sites, service, times).dop(walker)

    shape = OneAxisEllipsoid(1e3 * service.earth.radius, service.earth.flattening, orekit.gcrf)
    mask, theirs = ElevationMask(JArray(JDouble, 2)(points[:-1].tolist())), np.empty_like(ours)
    for time, snapshot in enumerate(earth_fixed_positions(Constellation(7396.0, walker), service, times)):
        states = [PVCoordinates(orekit.vector(each), orekit.vector((1, 2, 3))) for each in snapshot]
        sky = ArrayList([KeplerianPropagator(CartesianOrbit(pv, orekit.gcrf, date, 4e14)) for pv in states])
        for site in range(2):
            computer = DOPComputer.create(
                shape, GeodeticPoint(sites.latitude[site], sites.longitude[site], 0.0)
            )
            theirs[site, time] = computer.withElevationMask(mask).compute(date, sky).getGdop()
    assert np.isfinite(ours).mean() > 0.8
    np.testing.assert_allclose(ours, np.where(np.isnan(theirs), np.inf, theirs), rtol=1e-6)
