import json

import numpy as np
import pytest
from openpyxl.styles import Font

from piggynav.errors import InputError
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.stored.inputs import site_record
from piggynav.runner.user_files import UserFile
from piggynav.settings.inputs import SiteSource

from .samples import KML, ROWS, ods, shapefile_parts, xls, xlsx, zipped

KEYED = {name: {"lat": lat, "lon": lon, "weight": weight} for name, lat, lon, weight in ROWS[1:]}
FORMS = {
    "kml": KML,
    "kml in utf-16": KML.encode("utf-16"),
    "kmz": zipped({"doc.kml": KML, "files/icon.png": b"\x89PNG"}),
    "zipped shapefile": zipped({f"folder/{name}": x for name, x in shapefile_parts().items()}),
    "shapefile with a code page": zipped(shapefile_parts("cp1252") | {"places.cpg": b"ANSI 1252"}),
    "xls": xls(),
    "ods": ods(),
    "xlsx formatted to its last row": xlsx(
        change=lambda x: setattr(x.cell(1_048_576, 1), "font", Font(b=True))
    ),
    "keyed records in a wrapper": json.dumps({"version": 2, "stations": KEYED}),
}
BOX = [[10, 40], [10, 50], [20, 50], [20, 40], [10, 40]]


def assert_the_rows(sites):
    places = np.column_stack([np.degrees(sites.latitude), np.degrees(sites.longitude), sites.weight])
    assert sites.names == ("Tromsø", "Lima")
    assert places == pytest.approx(np.array([row[1:] for row in ROWS[1:]]))


@pytest.mark.parametrize("form", FORMS)
def test_every_format_gives_the_same_sites(read_as, caplog, form):
    assert_the_rows(read_as("sites", FORMS[form]))
    assert ("read as UTF-16" in caplog.text) if "utf-16" in form else not caplog.text


def test_accents_are_composed_as_a_keyboard_types_them(read_as):
    assert read_as("sites", "name,lat,lon\nMale\u0301,4.2,73.5").names == ("Malé",)


def test_a_shapefile_is_read_and_watched_with_its_companions(tmp_path):
    for name, content in shapefile_parts().items():
        (tmp_path / name).write_bytes(content)
    file = UserFile("sites", tmp_path / "places.shp", None, False)
    assert_the_rows(read_sites(SiteSource(file=str(file.path))))
    before = file.checksum
    (tmp_path / "places.dbf").write_bytes(shapefile_parts("cp1252")["places.dbf"])
    assert file.checksum != before


def test_a_region_is_the_same_in_every_format(read_as):
    hole = [[12, 42], [18, 42], [18, 48], [12, 48], [12, 42]]
    island = [[30 + x / 100, y / 100] for x, y in BOX]

    def boundary(side, ring):
        text = " ".join(f"{x},{y}" for x, y in ring)
        return (
            f"<{side}BoundaryIs><LinearRing><coordinates>{text}</coordinates></LinearRing></{side}BoundaryIs>"
        )

    polygons = (boundary("outer", BOX) + boundary("inner", hole), boundary("outer", island))
    kml = "".join(f"<Polygon>{each}</Polygon>" for each in polygons)
    forms = (
        json.dumps({"type": "MultiPolygon", "coordinates": [[BOX, hole], [island]]}),
        f"<kml><Placemark><MultiGeometry>{kml}</MultiGeometry></Placemark></kml>",
        zipped(shapefile_parts(polygons=[[BOX, hole], [island]])),
    )
    first, *others = (
        np.degrees(read_as("sites", form, columns={"weight": None}).longitude) for form in forms
    )
    assert 1 <= (first > 30).sum() <= 2 and len(first) == pytest.approx(100, abs=15)
    assert all(other.tolist() == first.tolist() for other in others)


@pytest.mark.parametrize(
    "text",
    [
        "name,lat,,lon,\nA,33.45,S,70.675,W",
        "name,lat,lon\nA,33.45,S,70.675,W",
        "name lat lon\nA 33 27 00 S 70 40 30 W",
        "name,lat,,,,lon,,,\nA,33,27,0,S,70,40,30,W",
        "name,Latitude,,,Longitude,,\n,deg,min,sec,deg,min,sec\nA,-33,27,0,-70,40,30",
        "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW,City\n33,27,0,S,70,40,30,W,A",
        "name,lat_deg,lon_deg,lat_min,lon_min,lat_dir,lon_dir\nA,33,70,27,40.5,South,West",
        "name,Hemisphere,Latitude,Hemisphere,Longitude\nA,S,33.45,W,70.675",
        "name,lat,N/S,lon,E/W\nA,-33.45,S,-70.675,W",
        "name,lat (DD MM SS),lon (DD MM SS)\nA,-33 27 00,-70 40 30",
        "name,lat,lat min,lon,lon min\nA,-3.3e+01,27 min,-70.0,40.5'",
        "name;X;Y;Z\nA;1 762 887;-5 026 979;-3 495 709",
        "name,x,y\nA,-70.675,-33.45",
        "name,X (km),Y (km),Z (km)\nA,1762.8870,-5026.9792,-3495.7085",
    ],
)
def test_coordinates_in_parts(read_as, caplog, text):
    sites = read_as("sites", text)
    assert np.degrees([sites.latitude[0], sites.longitude[0]]) == pytest.approx([-33.45, -70.675], abs=2e-4)
    assert sites.names == ("A",) and "not read" not in caplog.text


@pytest.mark.parametrize(
    "text", ["lat,lon,Region\n10,20,West", "lat,lon,\n10,20,5", "lat,lon,Min\n10.0,20.0001,5"]
)
def test_what_only_looks_like_a_part_is_named_and_not_read(read_as, caplog, text):
    assert np.degrees(read_as("sites", text).longitude) == pytest.approx([20], abs=1e-3)
    assert "not read" in caplog.text


def test_columns_by_number_with_or_without_a_header(read_as):
    columns = {"name": 1, "latitude": 2, "longitude": 3, "weight": 4}
    lines = [";".join(map(str, row)) for row in ROWS[1:]]
    for content in ("\n".join(lines), "\n".join(["# made up", "a;b;c;d", *lines]), xlsx(ROWS[1:])):
        assert_the_rows(read_as("sites", content, columns=columns))
    headed_from_zero = "\n".join(["0;1;2;3", *lines])
    assert_the_rows(read_as("sites", headed_from_zero, columns={k: x - 1 for k, x in columns.items()}))


def test_a_box_across_the_date_line_is_remarked_on_until_it_is_settled(read_as, caplog):
    box = json.dumps({"type": "Polygon", "coordinates": [[[-170, 0], [170, 0], [170, 10], [-170, 10]]]})
    for setting, pacific in ((True, True), (False, False), (None, True)):
        longitudes = np.degrees(read_as("sites", box, crosses_date_line=setting).longitude)
        assert (np.abs(longitudes) >= 170 if pacific else np.abs(longitudes) <= 170).all()
        assert ("sites.crosses_date_line" in caplog.text) == (setting is None)


def test_a_feature_with_no_geometry_is_skipped(read_as, caplog):
    features = [{"type": "Feature", "geometry": x} for x in (None, {"type": "Point", "coordinates": [1, 2]})]
    assert len(read_as("sites", json.dumps({"type": "FeatureCollection", "features": features}))) == 1
    assert "feature 1: left out" in caplog.text


PROJECTED = {"places.prj": b'PROJCS["WGS_1984_UTM_Zone_33N",GEOGCS[]]'}
CUT = {"places.shp": shapefile_parts()["places.shp"][:-28]}
REFUSALS = {  # the message, the file, and the file and settings once the advice is followed
    "cannot be put on the Earth; export it as WGS84": (
        zipped(shapefile_parts() | PROJECTED),
        FORMS["zipped shapefile"],
        {},
    ),
    "cut off.*export it again": (zipped(shapefile_parts() | CUT), FORMS["zipped shapefile"], {}),
    "several layers.*name one": (zipped({"a.kml": KML, "b.kml": KML}), KML, {}),
    "no workbook; unpack it": (zipped({"a.json": json.dumps(KEYED)}), json.dumps(KEYED), {}),
    "remove the DOCTYPE": (KML.replace("<kml", '<!DOCTYPE k [<!ENTITY a "1">]><kml'), KML, {}),
    "nested too deeply": ("<kml>" + "<Folder>" * 100_000, KML, {}),
    "'#N/A' is not a number": (xlsx([*ROWS, ["C", 1, 2, "#N/A"]]), xlsx(), {}),
    "far from its table; copy the table": (xlsx(change=lambda x: x.cell(1_048_576, 16_384, "x")), xlsx(), {}),
    "no place on the ground in ECEF": ("x,y,z\n597000,6643000,20", FORMS["kml"], {}),
    "add Z if these are ECEF": ("x (m),y (m)\n597000,6643000", FORMS["kml"], {}),
    "write it as 59°55'": (
        "name,lat (DD.MM),lon (DD.MM)\nTromsø,69.39,18.58",
        "name,lat (DD.MM),lon (DD.MM),weight\nTromsø,69°39',18°57.6',2\nLima,-12°2.4',-77°1.8',1.5",
        {},
    ),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusals_advice_works(read_as, message):
    refused, mended, settings = REFUSALS[message]
    with pytest.raises(InputError, match=message):
        read_as("sites", refused)
    assert_the_rows(read_as("sites", mended, **settings))


def test_stored_sites_have_the_standard_names_of_cf(read_as):
    variables = site_record(read_as("sites", KML)).variables()
    assert [variables[name].standard_name for name in ("lat", "lon")] == ["latitude", "longitude"]
