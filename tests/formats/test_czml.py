import json
from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest
from scipy.interpolate import barycentric_interpolate

from piggynav.formats.czml import czml_text
from piggynav.orbits.time import DAY, to_mjd2000

from ..verification.flights import deploy, fleet, launch, sites_at, three_satellites

SITES = sites_at((30, 110), (-33.9, 18.4))


def packets_of(flight, made, **options):
    return json.loads(czml_text(made[1], made[0], SITES, flight, **options))


def span(interval):
    return [to_mjd2000(datetime.fromisoformat(end)) for end in interval.split("/")]


@pytest.fixture(scope="module", params=[2400, 60_000], ids=["time-lapse", "true motion"])
def packets(request, flight):
    return packets_of(flight, three_satellites(flight), samples=request.param)


def test_the_document_holds_the_clock_the_sites_and_the_satellites(packets):
    assert [packet["id"].split("/")[0] for packet in packets] == ["document"] + ["site"] * 2 + [
        "satellite"
    ] * 3
    assert packets[0]["clock"]["interval"] == "2020-01-01T00:00:00Z/2020-04-02T00:00:00Z"
    assert packets[2]["position"] == {"cartographicDegrees": [18.4, -33.9, 0.0]}


def test_a_satellite_neither_vanishes_nor_jumps(packets):
    assert len(packets[3:]) == 3
    for packet in packets[3:]:
        shots = packet["position"]
        ends = [span(shots[0]["interval"])[0], span(shots[-1]["interval"])[1]]
        assert ends == pytest.approx(span(packet["availability"]), abs=1 / DAY)
        for shot, following in pairwise(shots):
            assert 0 < span(shot["interval"])[1] - span(following["interval"])[0] < 1 / DAY
            assert shot["cartesian"][-3:] == pytest.approx(following["cartesian"][1:4], abs=1000)


def test_interpolation_stays_on_the_orbit(packets):
    parked = np.reshape(packets[4]["position"][0]["cartesian"], (-1, 4))[:8]  # circular at 900 km
    between = barycentric_interpolate(parked[:, 0], parked[:, 1:], np.linspace(0, parked[-1, 0], 50))
    assert np.linalg.norm(between, axis=1) == pytest.approx(7278e3, abs=5e3)


def test_a_large_fleet_takes_a_few_megabytes(flight):
    constellation, rides = fleet(flight, *[deploy(launch(), flight, 7390.0)] * 77)
    assert len(czml_text(rides, constellation, SITES, flight)) < 3.5e6


def test_names_stay_text(flight):
    name = "</script><b>北京"
    constellation, rides = fleet(flight, deploy(launch(name), flight))
    text = czml_text(rides, constellation, sites_at((40, 116), names=(name,)), flight)
    _, site, satellite = json.loads(text)
    assert "<" not in text
    assert site["name"] == name
    assert "&lt;/script&gt;&lt;b&gt;北京" in satellite["description"]
