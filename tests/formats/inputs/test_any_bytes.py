"""Whatever is done to a file, its reader gives a sound result or an InputError."""

import json

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from piggynav.errors import InputError

from .samples import CASES, KML, SEM, shapefile_parts, zipped
from .test_element_sets import KVN, XML

FILES = {
    "sites": "ecef.csv headerless_gazetteer.txt hemisphere_columns.csv keyed_by_station.json "
    "mainland_and_island.geojson minutes_columns.csv points.gpkg wkt_column.csv ragged_last_column.txt",
    "launches": "almanac_yuma.txt broker_schedule.csv bulletin_footer.tle capacity_kg_price_per_kg.csv "
    "date_with_zone_in_header.csv mean_prefixed_keys.json separation.opm three_objects_one_launch.csv",
    "satellites": "constellation_table.csv separation.opm separation_state.yaml",
}
SAMPLES = {(kind, name): (CASES / name).read_bytes() for kind, x in FILES.items() for name in x.split()}
SAMPLES |= {("sites", "kml"): KML.encode(), ("sites", "kmz"): zipped({"doc.kml": KML})}
SAMPLES |= {("sites", name): shapefile_parts()[name] for name in ("places.shp", "places.dbf")}
SAMPLES |= {("launches", name): text.encode() for name, text in (("sem", SEM), ("kvn", KVN), ("xml", XML))}
SAMPLES["satellites", "constellation.txt"] = b"1 7396 9400.0 0 1.29 1.83 0 0\n2 7396 9400 0 1.29 1.83 0 0.9\n"
WORDS = [
    "",
    "0",
    "-",
    "9" * 30,
    "e308",
    "e-308",
    "nan",
    "\n",
    ",",
    '"',
    "(",
    " ",
    "<",
    "[",
    "[]",
    "null",
    "²",
    "S",
]
JUNK = st.one_of(st.sampled_from(WORDS).map(str.encode), st.binary(max_size=30))
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 2, 5, 20, 10_000]), JUNK), min_size=1, max_size=3
)


def assert_sound_or_refused(read_as, kind, data):
    try:
        result = read_as(kind, data)
    except InputError as error:
        assert error.cause
        return
    if kind == "sites":
        values = [result.latitude, result.longitude, result.weight, result.height]
    else:
        values = (
            result.elements if kind == "satellites" else [[x.epoch, x.price, *x.elements] for x in result]
        )
    assert len(result) and np.isfinite(values).all()


MAPS = [key for key in SAMPLES if key[1].endswith(("geojson", "kml", "kmz", "shp", "dbf", "gpkg"))]
FEW = settings(max_examples=10)  # for GDAL starts anew for each


@pytest.mark.parametrize(("kind", "name"), [key for key in SAMPLES if key not in MAPS])
@given(edits=EDITS)
def test_any_bytes_in_a_file(read_as, kind, name, edits):
    edit_and_read(read_as, kind, name, edits)


@pytest.mark.parametrize(("kind", "name"), MAPS)
@FEW
@given(edits=EDITS)
def test_any_bytes_in_a_map(read_as, kind, name, edits):
    edit_and_read(read_as, kind, name, edits)


def edit_and_read(read_as, kind, name, edits):
    data = SAMPLES[kind, name]
    for share, length, junk in edits:
        start = round(share * len(data))
        data = data[:start] + junk + data[start + length :]
    assert_sound_or_refused(
        read_as, kind, zipped(shapefile_parts() | {name: data}) if "places" in name else data
    )


KEYS = st.sampled_from(
    ["type", "features", "geometry", "geometries", "coordinates", "properties", "lat", "lon"]
)
KINDS = st.sampled_from(["Feature", "Point", "Polygon", "MultiPolygon", "GeometryCollection"])
JSON = st.recursive(
    st.none() | KINDS | st.integers(-200, 200) | st.floats(),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(KEYS, inner, max_size=4),
)


@FEW
@given(KINDS, KEYS, JSON)
def test_any_json_as_a_map(read_as, kind, key, value):
    assert_sound_or_refused(read_as, "sites", json.dumps({"type": kind, key: value}))


@given(
    st.lists(
        st.lists(st.tuples(st.integers(-180, 180), st.integers(-90, 90)), min_size=3, max_size=6),
        min_size=1,
        max_size=3,
    )
)
def test_any_rings_as_a_region(read_as, rings):
    assert_sound_or_refused(read_as, "sites", f'WKT\n"{shapely.Polygon(rings[0], rings[1:])}"')
