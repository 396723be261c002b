import json
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.coverage.sites import Sites
from piggynav.errors import InputError
from piggynav.formats.inputs import archives
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.listings import sites_csv
from piggynav.settings.inputs import MOST_SITES, SiteSource

CLEAN = "name,lat,lon,weight\nCape Town,-33.9,18.42,1500\nQuito,-0.25,-78.5,2.5\n"
ROWS = [["name", "lat", "lon", "weight"], ["Cape Town", -33.9, 18.42, 1500], ["Quito", -0.25, -78.5, 2.5]]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("sites") / "sites.txt"

    def read(content, **settings):
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_sites(SiteSource(file=str(path), **settings))

    return read


def assert_clean(sites):
    assert sites.names == ("Cape Town", "Quito")
    assert np.degrees([sites.latitude, sites.longitude]).ravel() == pytest.approx(
        [-33.9, -0.25, 18.42, -78.5]
    )
    assert sites.weight.tolist() == [1500, 2.5]


def points(*features):
    return json.dumps(
        {
            "type": "FeatureCollection",
            "features": [
                {"type": "Feature", "properties": known, "geometry": {"type": "Point", "coordinates": where}}
                for known, where in features
            ],
        }
    )


GEOJSON = points(
    ({"NAME": "Cape Town", "weight": 1500, "lat": 0}, [18.42, -33.9]),
    ({"name": "Quito", "weight": "2.5"}, [-78.5, -0.25]),
)
SAVED = {
    "clean": CLEAN,
    "no final newline": CLEAN.strip(),
    "excel unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "decimal commas": "sep=;\nname;lat;lon;weight\nCape Town;-33,9;18,42;1.500\nQuito;-0,25;-78,5;2,5\n",
    "quoted commas": 'name,lat,lon,weight\n"Cape Town", "-33,9","18,42",1 500\nQuito,"-0,25","-78,5","2,5"',
    "thousands": CLEAN.replace("1500", '"1,500"'),
    "titles and gaps": 'Our 5" list, by latitude\n,,,\n# note\n'
    + CLEAN.replace("\nQ", "\n\n,,,\n# x, y\nQ")
    + ",,,",
    "order and case": ",WEIGHT,Longitude (°E),Site Name,LatDeg\n"
    "0,1500,18.42,Cape Town,-33.9\n1,+2.5,281.5,Quito,-.25",
    "hemispheres": "name,lat,lon,weight\nCape Town,33.9 S,18.42°E,1.5e3\nQuito,S 0.25°,78.5w,2.5\n",
    "minutes": "name,lat,lon,weight\nCape Town,33°54′S,18°25'12\"E,1500\nQuito,−0:15:00,-78d30m0s,2.5\n",
    "south positive": "name,lat (°S),lon,weight\nCape Town,33.9,18.42,1500\nQuito,0.25 S,-78.5,2.5\n",
    "spaces": "# name lon [deg] lat [deg] weight\nCape Town  18.42  33.9 S 1500\nQuito -78.5 -0.25 2.5\n",
    "runs of tabs": "name\t\tlat\tlon\tweight\nCape Town\t-33.9\t18.42\t1500\nQuito\t\t-0.25\t-78.5\t2.5\n",
    "markdown": "|name|lat|lon|weight|\n|---|---|---|---|\n"
    "|Cape Town|-33.9|18.42|1500|\n|Quito|-.25|-78.5|2.5|",
    "fenced and coloured": f"```csv\n\x1b[1m{CLEAN}\x1b[0m```\n",
    "minutes in columns": "name,lat_d,lat_m,lon (deg),lon (min),lon (sec),weight\n"
    "Cape Town,-33,54,18,25,12,1500\nQuito,-0,15,-78,30,0,2.5\n",
    "two header rows": "name,Position,,weight\n,lat,lon,\n" + CLEAN.partition("\n")[2],
    "tabs and a bare quote": 'note\tname\tlat\tlon\tweight\n"x\tCape Town\t-33.9\t18.42\t1500\n'
    '"y\t"Quito"\t-0.25\t-78.5\t2.5\n',
    "wkt": "name,geom,weight\nCape Town,POINT Z (18.42 -33.9 0),1500\nQuito,SRID=4326;POINT(-78.5 -.25),2.5",
    "units row": CLEAN.replace("weight\n", "weight\n-,deg,°,\n"),
    "row of dashes": CLEAN.replace("weight\n", "weight\n,-,-,-\n"),
    "repeated header": CLEAN.replace("\nQ", "\nname,lat,lon,weight\nQ"),
    "totals": CLEAN + "Total,-34.15,-60.08,1502.5\n",
    "chinese header": CLEAN.replace("name,lat,lon,weight", "城市,纬度,经度,权重").encode("gb18030"),
    "workbook": {"Notes": [["About these sites"]], "Data": [["Title"], [], *([None, *row] for row in ROWS)]},
    "geojson": GEOJSON,
    "commented geojson": f"// exported\n{GEOJSON}",
    "json": json.dumps({"sites": [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]}),
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(read, form):
    assert_clean(read(SAVED[form]))


def test_the_competitions_cities(shared, caplog):
    sites = read_sites(SiteSource(file=str(shared / "ctoc9b" / "city.txt"), encoding="gb18030"))
    assert (len(sites), sites.weight.sum(), caplog.text) == (108, 229, "")
    assert sites_csv(sites).splitlines()[1] == "北京,39.9,116.4,5,0,"


def test_heights_masks_and_defaults(read):
    sites = read("lat,lon,Elevation (ft),Elevation (deg)\n10,20,1000,15\n11,21\n12,22,1.5 km,\n")
    assert sites.names == ("site 1", "site 2", "site 3")
    assert sites.height == pytest.approx([0.3048, 0, 1.5])
    assert np.degrees(np.nan_to_num(sites.mask)) == pytest.approx([15, 0, 0])
    assert sites.weight.tolist() == [1, 1, 1]
    assert read(points(({}, [1, 1, 2850]))).height.tolist() == [2.85]


def test_names_are_made_distinct(read):
    assert read("name,lat,lon\nA,1,20\nA,2,20\nA (2),3,20\n#4,4,20\n").names == ("A", "A (3)", "A (2)", "#4")


@pytest.mark.parametrize(
    ("text", "setting", "value", "attribute", "expected"),
    [
        ("lat,lon\n0.5,2\n", "angle_unit", "rad", "latitude", 0.5),
        ("lat,lon,mask_deg\n0.5,2,10\n", "angle_unit", "deg", "longitude", np.radians(2)),
        ("lat;lon;weight\n10;20;1,500\n", "decimal", "comma", "weight", 1.5),
        ("lat;lon;weight\n10;20;1,500\n", "decimal", "point", "weight", 1500),
        ("lat,lon,height\n10,20,2.5\n", "height_unit", "km", "height", 2.5),
        ("lat,lon,elevation\n10,20,15\n", "height_unit", "m", "height", 0.015),
        ("lat,lon,elevation\n10,20,15\n", "columns", {"mask": "elevation"}, "mask", np.radians(15)),
        ("B,L\n10,20\n", "columns", {"latitude": "b", "longitude": "L"}, "latitude", np.radians(10)),
        ({"A": ROWS, "B": ROWS[::2]}, "sheet", "b", "weight", 2.5),
    ],
)
def test_a_doubt_names_the_setting_that_settles_it(read, text, setting, value, attribute, expected):
    with pytest.raises(InputError, match=rf"sites\.{setting}"):
        read(text)
    assert getattr(read(text, **{setting: value}), attribute) == pytest.approx([expected])


def test_angles_show_the_decimal_mark(read):
    assert read("lat;lon;weight\n39,904;116,407;1.500\n").weight.tolist() == [1500]


def test_what_is_skipped_or_assumed_is_announced(read, caplog):
    read("lat,lon,weight,population,notes\n10,20,,5,x\n")
    assert "not read: 'population', 'notes'." in caplog.text
    assert "line 2: a site with no weight is given 1" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("-0.25", "95"), "line 3, lat: '95' should be -90° to 90°"),
        (CLEAN.replace("-0.25", "north"), "line 3, lat: 'north' is not a number"),
        (CLEAN.replace("-0.25", "NaN"), "line 3, lat: 'NaN' is not a number"),
        (CLEAN.replace("-0.25", ""), "line 3, lat: the value is missing"),
        (CLEAN.replace("-0.25", "-0.25 S"), "both a minus sign and a hemisphere"),
        (CLEAN.replace("-0.25", "10 E"), "should be north or south"),
        (CLEAN.replace("-0.25", "10°75'"), "under 60"),
        (CLEAN.replace("-78.5", "400"), "line 3, lon: '400' should be"),
        (CLEAN.replace("2.5", "-1"), "line 3, weight: '-1' should be"),
        (CLEAN.replace("2.5", "1e999"), "too large"),
        (CLEAN.replace("2.5", "2,5"), "line 3: 5 values under 4 headers"),
        (CLEAN.replace("Cape", '"Cape'), "line 2: a quotation mark"),
        (CLEAN[:-7], "line 3: the file is cut off"),
        ("lat,lon,weight\n10,20,0\n", "every weight is 0"),
        ("lat,lon,mask\n10,20,90\n", "under 90°"),
        ("lat (gon),lon\n10,20\n", "'gon' is no known unit"),
        ("lat,lat,lon\n10,11,20\n", "both 'lat' and 'lat'"),
        ("name,lat,lon\n", "no sites under the header"),
        ("Quito,-0.25,-78.5\n", "line 1: no column gives the latitude or the longitude"),
        (
            {"A": [*ROWS, ["C", 1, 2, "=1+1"]]},
            "sheet A, row 4, weight: .* the formulas were never calculated",
        ),
        (b"PK\x03\x04 cut off", "damaged or cut off"),
        (GEOJSON[:-3], "not valid JSON: the file is cut off"),
        (GEOJSON[:-2] + ",]}", "remove the comma"),
        ("[" * 100_000, "nested too deeply"),
        (points(({}, [39.9, 116.4])), "feature 1: .*swapped"),
        (points(({}, [1])), "feature 1: the geometry cannot be read"),
        (points(({}, [[1, 2], [3, 4]])).replace("Point", "LineString"), "should be a Point or a Polygon"),
        (points(({}, [500_000, 4_649_776])), "feature 1: .* or projected"),
        ("name lat lon height days\nA 10 20 100 5\nB 11 21 7\n", "line 3: 4 values under 5 headers"),
        ("name lat lon height note\nA 10 20 100 x\nB 11 21 y\n", "line 3: 4 values under 5 headers"),
        ("WKT\nPOINT (1)\n", "line 2, WKT: .* should be WKT"),
        ("Easting,Northing\n500000,4649776\n", "If they are projected"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 and "\n" not in value else "",
)
def test_bad_input_is_placed_and_explained(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("count", [MOST_SITES + 1, 10 * MOST_SITES])
def test_too_many_sites(read, count):
    with pytest.raises(InputError, match="the most is 100,000"):
        read("lat,lon\n" + "10,20\n" * count)


def repacked(tmp_path, change):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.save(tmp_path / "plain.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "plain.xlsx") as plain,
        zipfile.ZipFile(tmp_path / "changed.xlsx", "w", zipfile.ZIP_DEFLATED) as changed,
    ):
        for name in plain.namelist():
            changed.writestr(name, change(plain.read(name)) if "sheet1" in name else plain.read(name))
    return (tmp_path / "changed.xlsx").read_bytes()


def test_a_workbook_that_unpacks_too_far_is_refused(read, tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "MOST_UNPACKED_BYTES", 1_000_000)
    assert_clean(read(repacked(tmp_path, lambda xml: xml)))
    with pytest.raises(InputError, match="unpacks to over 1 MB"):
        read(repacked(tmp_path, lambda xml: xml + b" " * 1_000_000))


def test_entities_in_a_workbook_are_not_expanded(read, tmp_path):
    with pytest.raises(InputError, match="damaged"):
        read(
            repacked(
                tmp_path, lambda xml: b'<!DOCTYPE x [<!ENTITY w "7">]>' + xml.replace(b">2.5<", b">&w;<")
            )
        )


NAMES = st.text("ab北 =+-@#'\"<>$,;|1", min_size=1, max_size=8).map(
    lambda name: " ".join(name.split()) or "a"
)
SITE = st.tuples(
    NAMES, st.floats(-1.57, 1.57), st.floats(-3.14, 3.14), st.floats(0.001, 1e6), st.floats(0, 8)
)


@given(st.lists(SITE, min_size=1, max_size=4, unique_by=lambda site: site[0]))
def test_the_csv_reads_back(read, rows):
    names, *columns = zip(*rows, strict=True)
    sites = Sites(names, *np.array(columns), np.full(len(rows), np.nan))
    again = read(sites_csv(sites))
    assert again.names == names
    assert np.array([again.latitude, again.longitude]) == pytest.approx(np.array(columns[:2]), abs=5e-16)
    assert [tuple(again.weight), tuple(again.height)] == columns[2:]


@given(st.integers(0, len(CLEAN)), st.integers(0, 5), st.text('",;\t\n#°S-.e9 [{', max_size=4))
def test_a_damaged_file_gives_sites_or_a_message(read, start, length, junk):
    try:
        sites = read(CLEAN[:start] + junk + CLEAN[start + length :])
    except InputError as error:
        assert error.cause
    else:
        assert np.isfinite([sites.latitude, sites.longitude, sites.weight]).all()
