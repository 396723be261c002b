import json

import numpy as np
import pytest
import shapely
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.spatial import KDTree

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


def nearest_km(places, others):
    """From each of the places to the nearest of the others, or to the next nearest if they are the same."""

    def vectors(latitude, longitude):
        latitude, longitude = np.radians([latitude, longitude])
        return np.column_stack(
            [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
        )

    return 6371 * KDTree(vectors(*others)).query(vectors(*places), [1 + (places is others)])[0][:, 0]


@given(st.integers(-90, 89), st.integers(1, 180), st.integers(-180, 179), st.integers(1, 359))
@example(0, 1, 0, 62)
@example(0, 1, 0, 75)
def test_any_box_gets_about_a_hundred_sites_out_to_its_edges(south, height, west, width):
    north = min(south + height, 90)
    latitude, longitude = box(south, north, west, (west + width + 180) % 360 - 180)
    most = 140 if len(set(latitude)) == 2 else 130  # a strip's second row doubles its sites
    assert 70 <= len(latitude) <= most
    assert (latitude.min(), latitude.max()) == pytest.approx((south, north))
    assert (((longitude - west + 1e-6) % 360 <= width + 2e-6) | (np.abs(latitude) == 90)).all()


@given(st.integers(-90, 60), st.integers(5, 30), st.integers(-180, 179), st.integers(5, 60))
def test_no_place_in_a_box_is_a_spacing_from_a_site_and_its_corners_are_nearer(south, height, west, width):
    sites = box(south, south + height, west, west + width, 200)
    everywhere = np.meshgrid(np.linspace(south, south + height, 60), np.linspace(west, west + width, 60))
    distances = nearest_km([each.ravel() for each in everywhere], sites).reshape(60, 60)
    assert distances.max() < 200 and distances[::59, ::59].max() < 100


def test_the_globe_has_its_poles_and_even_steps():
    latitude, _ = sites = box(-90, 90, -180, 180, 500)
    assert (np.abs(latitude) == 90).sum() == 2 and len(latitude) == pytest.approx(
        cells(-90, 90, 360, 500), rel=0.01
    )
    assert nearest_km(sites, sites) == pytest.approx(500, rel=0.1)


def test_a_region_across_the_equator_has_a_row_on_it():
    assert 0.0 in box(-90, 90, -180, 180)[0] and 0.0 in box(-23, 41, 10, 80)[0]


def test_a_polygon_with_a_hole(polygons):
    latitude, longitude = polygons([ring(10, 50, 0, 40), ring(20, 40, 10, 30)], spacing_km=100)
    assert len(latitude) == pytest.approx(
        cells(10, 50, 40, 100) - cells(20, 40, 20, 100) + 240 / 2, rel=0.03
    )  # half of the border's 240
    assert not ((abs(latitude - 30) < 9.99) & (abs(longitude - 20) < 9.99)).any()


def test_a_slanting_edge_and_the_usual_count(polygons):
    latitude, longitude = polygons([[[0, 0], [0.2, 0], [0, 0.2]]])
    assert len(latitude) == pytest.approx(100, abs=15)
    assert (latitude + longitude <= 0.2 + 1e-6).all()


def test_the_date_line_however_it_is_drawn(polygons):
    split = polygons([ring(-20, 0, 170, 180)], [ring(-20, 0, -180, -170)], spacing_km=200)
    assert len(split[0]) == pytest.approx(12 * 12, rel=0.06)
    assert (abs(split[1]) >= 170).all()
    for east in (-170, 190):
        np.testing.assert_array_equal(polygons([ring(-20, 0, 170, east)], spacing_km=200), split)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_polar_cap_however_it_is_drawn(polygons, sign):
    on_the_map = polygons([ring(70 * sign, 90 * sign, -180, 180)], spacing_km=300)
    assert len(on_the_map[0]) == pytest.approx(cells(70, 90, 360, 300) + 45 / 2, rel=0.03)
    assert 90 * sign in on_the_map[0]
    for first, last in ((-150, 151), (-180, 181)):
        circle = [[longitude, 70 * sign] for longitude in range(first, last, 30)]
        np.testing.assert_array_equal(polygons([circle], spacing_km=300), on_the_map)


def test_where_polygons_overlap_the_smaller_ones_attributes_hold(read_as):
    rows = [
        f'"{shapely.box(*corners)}",{weight}' for corners, weight in (((2, 2, 3, 3), 9), ((0, 0, 20, 20), 1))
    ]
    sites = read_as("sites", "\n".join(["WKT,weight", *rows]))
    inside = (np.abs(np.subtract(degrees(sites), 2.5)) < 0.501).all(axis=0)
    assert (sites.weight == 9).any() and inside[sites.weight == 9].all() and set(sites.weight[~inside]) == {1}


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
