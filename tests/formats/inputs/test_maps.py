"""Maps in every format and coordinate system, and those that would lead to another file."""

import json
import socket
import sqlite3

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely

from piggynav.errors import InputError
from piggynav.formats.inputs.sites import read_sites
from piggynav.settings.inputs import MOST_SITES, SiteSource

from .samples import GEOGRAPHIC, KML, shapefile_parts, zipped
from .test_site_formats import assert_the_rows

# On UTM's central meridian, a northing is 0.9996 times the meridian's arc: 4,984,944.378 m to 45°.
UTM = shapely.points([[500_000.0, 0.0], [500_000.0, 0.9996 * 4_984_944.378]])


@pytest.fixture
def written(tmp_path):
    def write(name, shapes, /, crs="EPSG:4326", layer=None, **columns):
        values, kind = [np.array(x) for x in columns.values()], shapes[0].geom_type + " Z" * shapes[0].has_z
        pyogrio.raw.write(
            tmp_path / name,
            shapely.to_wkb(shapes),
            values,
            list(columns),
            layer=layer,
            crs=crs,
            geometry_type=kind,
        )
        return str(tmp_path / name)

    return write


def places(sites):
    return np.degrees([sites.latitude, sites.longitude]).T


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.geojson", "a.gml", "a.fgb"])
def test_a_projected_map_is_put_on_the_globe(written, caplog, name):
    sites = read_sites(SiteSource(file=written(name, UTM, "EPSG:32633", name=["Å", "B"], weight=[2, 3])))
    order = np.argsort(sites.weight)
    assert places(sites)[order] == pytest.approx(np.array([[0, 15], [45, 15]]), abs=1e-7)
    assert [sites.names[k] for k in order] == ["Å", "B"] and not caplog.text


def test_gml_has_its_latitude_first(written):
    file = written("a.gml", shapely.points([[20.5, 10.5]]))
    assert places(read_sites(SiteSource(file=file))).tolist() == [[10.5, 20.5]]


def test_gpx_gives_its_waypoints(read_as, caplog):
    gpx = (
        '<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="10.5" lon="20.5"><ele>5</ele>'
        '<name>Alder</name></wpt><trk><name>Walk</name><trkseg><trkpt lat="1" lon="2"/>'
        '<trkpt lat="3" lon="4"/></trkseg></trk></gpx>'
    )
    sites = read_as("sites", gpx)
    assert (sites.names, places(sites).tolist(), sites.height.tolist()) == (
        ("Alder",),
        [[10.5, 20.5]],
        [0.005],
    )
    assert "(Walk): left out" in caplog.text


def test_esri_json_in_web_mercator(read_as):
    layer = {
        "geometryType": "esriGeometryPoint",
        "spatialReference": {"wkid": 102100, "latestWkid": 3857},
        "fields": [{"name": "NAME", "type": "esriFieldTypeString"}],
        "features": [{"attributes": {"NAME": "A"}, "geometry": {"x": 6378137 * np.pi / 2, "y": 0}}],
    }
    assert places(read_as("sites", json.dumps(layer))) == pytest.approx(np.array([[0, 90]]))


@pytest.mark.parametrize(
    "prj",
    [
        b"\xef\xbb\xbf" + GEOGRAPHIC,
        pyproj.CRS(4326).to_wkt("WKT2_2019_SIMPLIFIED").encode(),
        pyproj.CRS("EPSG:4326+5773").to_wkt("WKT1_GDAL").encode(),
    ],
    ids=["marked", "wkt2", "compound"],
)
def test_wgs84_in_any_dialect(read_as, prj):
    assert_the_rows(read_as("sites", zipped(shapefile_parts() | {"places.prj": prj})))


def test_a_height_is_in_the_unit_of_its_system(written):
    high = shapely.points([[-100.0, 40.0, 1000.0]])
    assert read_sites(SiteSource(file=written("a.shp", high, "EPSG:4269+8228"))).height == pytest.approx(
        [0.3048]
    )
    in_feet = written("b.gpkg", shapely.points([[1e6, 2e5, 1000.0]]), "EPSG:2263")
    with pytest.raises(InputError, match=r"sites\.height_unit"):
        read_sites(SiteSource(file=in_feet))
    assert read_sites(SiteSource(file=in_feet, height_unit="ft")).height == pytest.approx([0.3048])


@pytest.mark.parametrize(("mode", "height"), [("", 0), ("relativeToGround", 0), ("absolute", 0.5)])
def test_a_kml_altitude_counts_only_if_it_is_absolute(read_as, mode, height):
    said = f"<altitudeMode>{mode}</altitudeMode>" * bool(mode)
    text = KML.replace(",0 <", ",500<").replace("<coordinates>", f"{said}<coordinates>")
    assert read_as("sites", text).height.tolist() == [height] * 2


def test_no_feature_is_passed_over_in_silence(read_as):
    features = [
        {"type": x, "geometry": {"type": "Point", "coordinates": [1, 2]}} for x in ("Feature", "FEATURE")
    ]
    with pytest.raises(InputError, match="only 1 of its 2 features"):
        read_as("sites", json.dumps({"type": "FeatureCollection", "features": features}))


@pytest.mark.parametrize(
    "text",
    [KML.replace("69.65", "north"), KML.replace("69.65", "69,65"), '<gpx><wpt lat="N" lon="20"/></gpx>'],
    ids=["word", "decimal comma", "gpx"],
)
def test_a_position_that_is_not_numbers_is_refused(read_as, text):
    with pytest.raises(InputError, match=r"line \d: .* should be numbers"):
        read_as("sites", text)


def test_typed_attributes_need_no_schema_and_lists_do_no_harm(read_as):
    typed = KML.replace(
        "<Data name='weight'><value>", "<SchemaData schemaUrl='#a'><SimpleData name='weight'>"
    )
    assert_the_rows(read_as("sites", typed.replace("</value></Data>", "</SimpleData></SchemaData>")))
    point = {"type": "Point", "coordinates": [1, 2]}
    assert (
        len(read_as("sites", json.dumps({"type": "Feature", "properties": {"a": [1, 2]}, "geometry": point})))
        == 1
    )


def test_every_folder_of_a_kml_is_read(read_as):
    nested = KML.replace("</Placemark>\n", "</Placemark><Folder><name>In</name>", 1).replace(
        "</Folder>", "</Folder>" * 2
    )
    assert sorted(read_as("sites", nested).weight) == [1.5, 2]


@pytest.mark.parametrize(("encoding", "settings"), [("utf-8", {}), ("mac_roman", {"encoding": "mac_roman"})])
def test_a_shapefile_with_no_code_page(read_as, encoding, settings):
    assert_the_rows(read_as("sites", zipped(shapefile_parts(encoding)), **settings))


def test_a_square_about_the_pole_is_a_cap(written):
    file = written("a.gpkg", np.array([shapely.box(-1e6, -1e6, 1e6, 1e6)]), "EPSG:3413")
    latitude, longitude = places(read_sites(SiteSource(file=file))).T
    assert latitude.max() == 90 and latitude.min() == pytest.approx(77.0, abs=0.1) and np.ptp(longitude) > 340


def test_one_of_several_layers_is_chosen_by_name(written):
    for layer, longitude in (("ports", 20.0), ("airports", 30.0)):
        file = written("a.gpkg", shapely.points([[longitude, 10.0]]), layer=layer)
    with pytest.raises(InputError, match=r"its layers are ports, airports; set sites\.layer"):
        read_sites(SiteSource(file=file))
    assert places(read_sites(SiteSource(file=file, layer="airports"))) == pytest.approx(np.array([[10, 30]]))


@pytest.fixture
def listener():
    """An address of the test's own, to which nothing may connect."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        yield f"http://127.0.0.1:{server.getsockname()[1]}"
        with pytest.raises(BlockingIOError):
            server.accept()


def test_no_link_in_a_map_is_followed(read_as, listener, tmp_path, caplog):
    (other := tmp_path / "other.geojson").write_text('{"type": "Point", "coordinates": [1, 2]}')
    virtual = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    )
    for text in (
        json.dumps(
            {
                "type": "Point",
                "coordinates": [1, 2],
                "crs": {"type": "link", "properties": {"href": listener}},
            }
        ),
        f"{virtual}<!-- opengis.net/gml --></OGRVRTDataSource>",
        f"<OGRWFSDataSource><URL>{listener}</URL><!-- opengis.net/gml --></OGRWFSDataSource>",
    ):
        with pytest.raises(InputError):
            read_as("sites", text)
    named = {"type": "name", "properties": {"name": listener}}
    assert len(read_as("sites", json.dumps({"type": "Point", "coordinates": [1, 2], "crs": named}))) == 1
    link = f"<NetworkLink><Link><href>{listener}/a.kml</href></Link></NetworkLink></Folder>"
    assert_the_rows(read_as("sites", KML.replace("</Folder>", link)))
    assert "not followed" in caplog.text


def test_no_schema_of_a_gml_is_fetched(read_as, listener):
    gml = (
        '<wfs:FeatureCollection xmlns:wfs="http://www.opengis.net/wfs" '
        'xmlns:gml="http://www.opengis.net/gml" '
        'xmlns:a="urn:a" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:a '
        f'{listener}/?SERVICE=WFS&amp;VERSION=1.0.0&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=a:site">'
        "<gml:featureMember><a:site><a:where><gml:Point><gml:coordinates>20.5,10.5</gml:coordinates>"
        "</gml:Point></a:where></a:site></gml:featureMember></wfs:FeatureCollection>"
    )
    assert places(read_as("sites", gml)).tolist() == [[10.5, 20.5]]


@pytest.mark.parametrize("name", ["a.gpkg", "a.fgb"])
def test_too_many_features(written, name):
    with pytest.raises(InputError, match="the most is 100,000"):
        read_sites(SiteSource(file=written(name, shapely.points(np.ones((MOST_SITES + 1, 2))))))


def test_a_layer_that_never_ends_is_refused(written):
    file = written("a.gpkg", UTM, layer="a")
    with sqlite3.connect(file) as database:
        database.executescript(
            "ALTER TABLE a RENAME TO b; CREATE VIEW a AS WITH RECURSIVE n(fid) AS "
            "(SELECT 1 UNION ALL SELECT fid + 1 FROM n) SELECT n.fid, geom FROM n CROSS JOIN b; "
            "UPDATE gpkg_ogr_contents SET feature_count = 1000000000"
        )
    with pytest.raises(InputError, match="the most is 100,000"):
        read_sites(SiteSource(file=file))


@pytest.mark.parametrize(
    "text",
    [
        "<gpx>" + "<extensions>" * 100_000,
        '<a xmlns:gml="http://www.opengis.net/gml">' + "<gml:MultiGeometry>" * 100_000,
        '{"type": "GeometryCollection", "geometries": [' * 200 + "]}" * 200,
    ],
    ids=["gpx", "gml", "geojson"],
)
def test_deep_nesting_is_refused(read_as, text):
    with pytest.raises(InputError, match="nested too deeply"):
        read_as("sites", text)
