import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.errors import InputError
from piggynav.formats.inputs.sites import read_sites
from piggynav.settings.inputs import SiteSource


def degrees(sites):
    return np.degrees(sites.latitude), np.degrees(sites.longitude)


def box(south, north, west, east, spacing=None):
    region = {"south_deg": south, "north_deg": north, "west_deg": west, "east_deg": east}
    return degrees(read_sites(SiteSource(region=region, spacing_km=spacing)))


def cells(south, north, width, spacing):
    return 6371**2 * np.radians(width) * (np.sin(np.radians(north)) - np.sin(np.radians(south))) / spacing**2


def ring(south, north, west, east):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


@pytest.fixture
def polygons(tmp_path):
    def read(*shapes, **settings):
        path = tmp_path / "region.geojson"
        path.write_text(json.dumps({"type": "MultiPolygon", "coordinates": shapes}))
        return degrees(read_sites(SiteSource(file=str(path), **settings)))

    return read


@given(st.integers(-90, 89), st.integers(1, 180), st.integers(-180, 179), st.integers(1, 359))
def test_any_box_gets_a_hundred_sites_inside_it(south, height, west, width):
    north = min(south + height, 90)
    latitude, longitude = box(south, north, west, (west + width + 180) % 360 - 180)
    assert len(latitude) == 100
    assert ((south < latitude) & (latitude < north) & ((longitude - west) % 360 < width)).all()


def test_cells_have_equal_area_from_pole_to_pole():
    latitude, _ = box(-90, 90, -180, 180, 500)
    bands, counts = np.unique(latitude, return_counts=True)
    assert len(latitude) == round(cells(-90, 90, 360, 500))
    middles = -1 + 2 * (np.cumsum(counts) - counts / 2) / len(latitude)
    assert np.sin(np.radians(bands)) == pytest.approx(middles, abs=1e-7)
    assert np.diff(bands) * 111.2 == pytest.approx(500, rel=0.1)


def test_a_polygon_with_a_hole(polygons):
    latitude, longitude = polygons([ring(10, 50, 0, 40), ring(20, 40, 10, 30)], spacing_km=100)
    assert len(latitude) == pytest.approx(cells(10, 50, 40, 100) - cells(20, 40, 20, 100), rel=0.03)
    assert not ((abs(latitude - 30) < 9.99) & (abs(longitude - 20) < 9.99)).any()


def test_a_slanting_edge_and_the_usual_count(polygons):
    latitude, longitude = polygons([[[0, 0], [0.2, 0], [0, 0.2]]])
    assert len(latitude) == pytest.approx(100, abs=10)
    assert (latitude + longitude <= 0.2).all()


def test_the_date_line_however_it_is_drawn(polygons):
    split = polygons([ring(-20, 0, 170, 180)], [ring(-20, 0, -180, -170)], spacing_km=200)
    assert len(split[0]) == pytest.approx(cells(-20, 0, 20, 200), rel=0.06)
    assert (abs(split[1]) >= 170).all()
    for east in (-170, 190):
        np.testing.assert_array_equal(polygons([ring(-20, 0, 170, east)], spacing_km=200), split)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_polar_cap_however_it_is_drawn(polygons, sign):
    on_the_map = polygons([ring(70 * sign, 90 * sign, -180, 180)], spacing_km=300)
    assert len(on_the_map[0]) == round(cells(70, 90, 360, 300))
    for first, last in ((-150, 151), (-180, 181)):
        circle = [[longitude, 70 * sign] for longitude in range(first, last, 30)]
        np.testing.assert_array_equal(polygons([circle], spacing_km=300), on_the_map)


def test_a_long_edge_needs_the_setting(polygons):
    wide = [ring(0, 10, -100, 100)]
    with pytest.raises(InputError, match=r"sites\.crosses_date_line"):
        polygons(wide)
    assert (abs(polygons(wide, crosses_date_line=True)[1]) >= 100).all()
    assert (abs(polygons(wide, crosses_date_line=False)[1]) <= 100).all()


def test_grids_that_cannot_be_used(polygons):
    with pytest.raises(InputError, match=r"larger sites\.spacing_km"):
        box(-90, 90, -180, 180, 1)
    with pytest.raises(InputError, match="no area"):
        polygons([[[0, 0], [1, 0], [2, 0]]])
    with pytest.raises(InputError, match="longitude first"):
        polygons([ring(100, 120, 20, 40)])
