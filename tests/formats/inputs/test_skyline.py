"""Skylines as each tool saves them, and the columns and settings that give them to sites."""

import json
import math

import numpy as np
import pandas as pd
import pytest

from piggynav import api
from piggynav.coverage.skyline import Street
from piggynav.errors import InputError
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.inputs.skyline import read_skyline
from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.listings import sites_csv
from piggynav.formats.stored import netcdf
from piggynav.formats.stored.inputs import site_record, stored_sites
from piggynav.runner.user_files import take_files
from piggynav.settings.inputs import SiteSource

PAIRS = "0 5\n180 3\n270 4\n"
PVGIS = [(-180.0, 5.0), (0.0, 3.0), (90.0, 4.0), (180.0, 5.0)]
SAME = {
    "a table": "azimuth_deg,elevation_deg\n0,5\n180,3\n270,4\n",
    "no header": "0,5\n180,3\n270,4\n",
    "spaces": PAIRS,
    "a spreadsheet's": "Horizon\n\nEl (°);Az (°)\r\n4,0;270\r\n5,0;0\r\n3,0;180\r\n",
    "radians": "az_rad,el_rad\n"
    + "".join(f"{math.radians(a)},{math.radians(e)}\n" for a, e in [(0, 5), (180, 3), (270, 4)]),
    "a commented table": "% from a survey\naz,el\n0,5\n180,3\n270,4\n360,5\n",
    "STK": f"stk.v.11.0\nBEGIN AzElMask\n NumberOfPoints 3\n BEGIN AzElMaskData\n{PAIRS}"
    " END AzElMaskData\nEND AzElMask\n",
    "GMAT": f"% a comment\nMaskType = AzElMask\nAngleUnits = Degrees\n{PAIRS}",
    "GMAT's field of view": "ElevationAzimuthAngles\n5 0\n3 180\n4 270\n",
    "PVGIS": "Latitude (deg.): 45.000\r\nLongitude (deg.): 8.000\r\n\r\n"
    + "A\t\tH_hor\t\tA_sun(w)\t\tH_sun(w)\r\n"
    + "".join(f"{a}\t\t{h}\t\t{a}\t\t0.0\r\n" for a, h in PVGIS)
    + "\r\nA: Azimuth (0 = S, 90 = W, -90 = E) (degree)\r\n"
    + "H_hor: Horizon height (degree)\r\n\r\nPVGIS (c)\r\n",
    "PVGIS in JSON": json.dumps(
        {"inputs": {}, "outputs": {"horizon_profile": [{"A": a, "H_hor": h} for a, h in PVGIS]}}
    ),
}


def elevations(tmp_path, text, azimuths):
    (tmp_path / "sky.txt").write_text(text, encoding="utf-8", newline="")
    return np.degrees(read_skyline(tmp_path / "sky.txt").elevation(np.radians(azimuths)))


@pytest.mark.parametrize("kind", SAME)
def test_one_skyline_in_every_format(tmp_path, kind):
    assert elevations(tmp_path, SAME[kind], [0, 90, 225, 315, -45]) == pytest.approx([5, 4, 3.5, 4.5, 4.5])


def test_rtklib_holds_each_elevation_until_the_next_azimuth(tmp_path):
    found = elevations(tmp_path, "% AZ(deg) EL(deg)\n 20 15\n180 3\n270 40\n360 0\n", [10, 21, 179, 181, 359])
    assert found == pytest.approx([0, 15, 15, 3, 40])


@pytest.mark.parametrize("rows", ["0,5\n90,5\n90,40\n200,40\n200,5", "200,5\n200,40\n90,40\n90,5\n0,5"])
def test_two_points_at_one_azimuth_are_a_wall(tmp_path, rows):
    assert elevations(tmp_path, f"az,el\n{rows}\n", [89, 91, 199, 201]) == pytest.approx([5, 40, 40, 5])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5\n3\n4\n8\n", "its convention cannot be told"),
        ("-180 5 -180 0 -180 0\n0 3 0 20 0 68\n", "its convention cannot be told"),
        ("az,el\n-90,5\n0,3\n90,4\n", "line 2, az: '-90' is negative, so 0 could be north or south"),
        ("az,el\n0,0.1\n3.1,0.2\n", "could be in degrees or radians"),
        ("az,el\n0,5\n100,95\n", "line 3, el: '95' should be -90° to 90°"),
        ("az,el\n0,5\n400,9\n", "should be at most 360°"),
        ("az,el\n0,5\n100,\n", "is missing"),
        ("BEGIN AzElMask\nNumberOfPoints 5\n" + PAIRS, "NumberOfPoints is 5, but it lists 3"),
        ("BEGIN AzElMask\n0 5 1000\n", "line 2: should have two angles"),
    ],
)
def test_a_file_in_doubt_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"sky.txt.*{cause}"):
        elevations(tmp_path, text, [0])


HEADER = "name,lat,lon,skyline,street_azimuth_deg,street_width_m,wall_m\n"
USUAL = {"azimuth_deg": 0, "width_m": 20, "wall_m": 28.5}


@pytest.fixture
def table(tmp_path):
    (tmp_path / "skies").mkdir()
    (tmp_path / "skies/hill.csv").write_text(SAME["a table"])
    (tmp_path / "sites.csv").write_text(
        f"{HEADER}Hill,40,10,skies\\hill.csv,,,\nLane,41,11,,90,8,12\nField,42,12,,,,\n"
    )
    return tmp_path / "sites.csv"


def test_a_site_keeps_its_own_and_the_rest_get_the_studys_street(table, tmp_path):
    assert read_sites(SiteSource(file=str(table))).skylines[2] is None
    sites = read_sites(SiteSource(file=str(table), street=USUAL))
    hill = read_skyline(tmp_path / "skies/hill.csv")
    assert sites.skylines == (hill, Street(math.pi / 2, 8.0, 12.0), Street(0.0, 20.0, 28.5))
    netcdf.write(tmp_path / "sites.nc", "", site_record(sites).variables(), netcdf.Provenance(1, {}))
    (tmp_path / "listed.csv").write_text(sites_csv(sites))
    for again in (
        stored_sites(netcdf.read(tmp_path / "sites.nc")),
        read_sites(SiteSource(file=str(tmp_path / "listed.csv"))),
    ):
        assert again.skylines == sites.skylines


def test_each_polygon_gives_its_street_to_its_cells(tmp_path):
    boxes = [f'"POLYGON(({x} 40,{x + 2} 40,{x + 2} 42,{x} 42,{x} 40))"' for x in (10, 20)]
    (tmp_path / "zones.csv").write_text(
        f"wkt,street_azimuth_deg,street_width_m,wall_m\n{boxes[0]},30,20,9\n{boxes[1]},,,\n"
    )
    sites = read_sites(SiteSource(file=str(tmp_path / "zones.csv"), spacing_km=100))
    assert [each is not None for each in sites.skylines] == (np.degrees(sites.longitude) < 15).tolist()


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("gone.csv,,,", "'gone.csv' is no file"),
        (",90,8,", "a street needs its azimuth, width and wall"),
        (",90,0,12", "should be 0.5 to 10,000 m"),
        ("skies/hill.csv,90,8,12", "keep one of the two"),
    ],
)
def test_a_bad_row_is_named(table, row, cause):
    table.write_text(f"{HEADER}A,40,10,{row}\n")
    with pytest.raises(InputError, match=f"sites.csv, line 2.*{cause}"):
        read_sites(SiteSource(file=str(table)))


def test_an_edited_skyline_makes_the_sites_stale(table, tmp_path):
    def checksum():
        return take_files({"sites": {"file": str(table)}}, tmp_path / "results", [])[0].checksum

    before = checksum()
    (tmp_path / "skies/hill.csv").write_text("az,el\n0,30\n180,30\n")
    assert checksum() != before


@pytest.mark.xdist_group("errors")
def test_a_frame_names_its_skylines_from_the_working_directory(table, monkeypatch):
    monkeypatch.chdir(table.parent)
    asked = {
        "requirement": {"accuracy": {"vertical_m": 4}, "elevation_mask_deg": 0},
        "sampling": {"step_s": 3600},
    }
    by_frame, by_file = (
        api.evaluate("53: 192/12/1 @1080", sites=x, **asked) for x in (pd.read_csv(table), table)
    )
    assert by_frame.equals(by_file) and by_file.attrs["accuracy_vertical_p95_m"] == math.inf
    assert np.array_equal(by_file["failing"], by_file["accuracy_vertical"] > 4.0)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("requirement.accuracy={}", "should have horizontal_m, vertical_m or both"),
        ("requirement.doppler={horizontal_m: 50}", "window_s: this setting is required"),
        ("requirement.convergence={horizontal_m: -1, window_s: 300}", "greater than 0"),
        ("requirement.clocks=GPS", "separate, shared, or the name of an entry of `existing`"),
        ("requirement={dop: none, wait_s: 600}", "nothing is asked"),
        ("signal.beam_half_angle_deg=1.0", "greater than 2"),
    ],
)
def test_a_setting_that_makes_no_sense_gets_one_message(setting, cause):
    with pytest.raises(InputError, match=cause):
        load_study(assignments=[setting])


def test_metres_turn_off_only_a_dop_that_was_not_asked_for():
    def limit(more):
        return (
            load_study(overrides={"requirement": {"accuracy": {"vertical_m": 3}, **more}})
            .to_service()
            .metric.limit
        )

    assert [limit({}), limit({"dop": "pdop"}), limit({"limit": 4})] == [math.inf, 10.0, 4.0]
