"""Lays sites evenly over a region, and along its border, where a design that is fitted to them is weakest.

Shapes are in degrees of longitude and latitude.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.affinity import translate

from piggynav.coverage.sites import Sites
from piggynav.coverage.skyline import Skyline

_KM_PER_DEG = math.radians(6371.0)
_USUAL_SITES = 100  # where no spacing is set
_FEWEST_USUAL_SITES = 70
_TRIES_PER_SPACING = 8  # places on the border among which its sites are chosen
_MOST_TRIES = 5e6
# The least distance, in spacings, from an earlier site on the border to each kind of site.
_APART = {"extreme": 0.05, "corner": 0.4, "border": 0.85, "inner": 0.55}


class TooManySitesError(Exception):
    """The spacing is too fine for the region."""


def grid(
    shapes: Sequence[shapely.Geometry],
    values: np.ndarray,
    spacing_km: float | None,
    most: int,
    skylines: Sequence[Skyline | None] = (),
) -> Sites:
    """`values` is [shape, (weight, height, mask)]. Where shapes overlap, the smaller one's hold."""
    distinct = list(dict.fromkeys(skylines))
    values = np.column_stack([values, list(map(distinct.index, skylines)) or np.zeros(len(values))])
    zones = _zones(np.array([_on_the_map(shape) for shape in shapes]), values)
    spacing = (
        spacing_km / _KM_PER_DEG if spacing_km else _usual_spacing(shapely.union_all(list(zones.values())))
    )
    rows: list[list[float]] = []
    for row, zone in zones.items():
        rows += [[*place, *values[row]] for place in _places(zone, spacing, most - len(rows))]
    longitude, latitude, weight, height, mask, skyline = np.array(rows).T
    names = tuple(f"cell {k}" for k in range(1, len(rows) + 1))
    own = tuple(distinct[int(k)] for k in skyline) if distinct else ()
    return Sites(names, np.radians(latitude), np.radians(longitude), weight, height, mask, own)


def _on_the_map(shape: shapely.Geometry) -> shapely.Geometry:
    """Cut at the date line, and within ±180°."""
    world = shapely.box(-180.0, -90.0, 180.0, 90.0)
    if world.covers(shape):
        return shape
    return shapely.union_all([translate(shape, 360.0 * turns) & world for turns in range(-2, 3)]).buffer(0.0)


def _zones(shapes: np.ndarray, values: np.ndarray) -> dict[int, shapely.Geometry]:
    """The area that has each distinct row of values, by the first such row."""
    _, firsts, kinds = np.unique(
        np.nan_to_num(values, nan=-1.0), axis=0, return_index=True, return_inverse=True
    )
    rank, tree = np.argsort(np.argsort(shapely.area(shapes), kind="stable")), shapely.STRtree(shapes)
    pieces: dict[int, list[shapely.Geometry]] = {first: [] for first in sorted(firsts)}
    for row, shape in enumerate(shapes):
        near = tree.query(shape)
        over = near[(rank[near] < rank[row]) & (kinds[near] != kinds[row])]
        pieces[firsts[kinds[row]]].append(shape - shapely.union_all(shapes[over]) if len(over) else shape)
    zones = {row: shapely.union_all(parts).simplify(0.0).normalize() for row, parts in pieces.items()}
    return {row: zone for row, zone in zones.items() if zone.area > 0.0}


def _area(region: shapely.Geometry) -> float:
    """In square degrees of arc, by Lambert's cylindrical projection."""

    def projected(points: np.ndarray) -> np.ndarray:
        return np.column_stack([points[:, 0], np.degrees(np.sin(np.radians(points[:, 1])))])

    return float(shapely.transform(region.segmentize(0.25), projected).area)


def _usual_spacing(region: shapely.Geometry) -> float:
    """Widened a few times, for the border's sites come on top of those that the area needs."""

    @cache
    def count(spacing: float) -> int:
        return len(_places(region, spacing, math.inf))

    spacing = max(math.sqrt(_area(region) / _USUAL_SITES), region.length / 1e4, 0.1 / _KM_PER_DEG)
    for _ in range(3):
        widening = min(max(math.sqrt(count(spacing) / _USUAL_SITES), 1.0), 2.0)
        # A strip loses half of its sites at once, when its two edges come to share one row.
        while widening > 1.01 and count(spacing * widening) < _FEWEST_USUAL_SITES:
            widening = math.sqrt(widening)
        if count(spacing * widening) >= _FEWEST_USUAL_SITES:
            spacing *= widening
    return spacing


def _places(zone: shapely.Geometry, spacing: float, most: float) -> np.ndarray:
    """[site, (longitude, latitude)], from south to north."""
    if _area(zone) / spacing**2 > most or zone.length * _TRIES_PER_SPACING / spacing > _MOST_TRIES:
        raise TooManySitesError
    border, inner = _border(zone, spacing), _inner(zone, spacing)
    clear = KDTree(_on_the_sphere(border)).query(_on_the_sphere(inner))[0] >= _APART["inner"] * spacing
    places = np.concatenate([border, inner[clear]]).round(6) + 0.0
    if len(places) > most:
        raise TooManySitesError
    return places[np.lexsort(places.T)]


def _border(zone: shapely.Geometry, spacing: float) -> np.ndarray:
    """The northernmost and southernmost points come first, then the corners, and then the rest in order."""
    outline = zone.boundary
    outline -= translate(outline, -360.0) | translate(outline, 360.0)  # the date line is no border
    tries = shapely.get_coordinates(outline.segmentize(spacing / _TRIES_PER_SPACING))
    kinds = {
        "extreme": tries[[tries[:, 1].argmax(), tries[:, 1].argmin()]],
        "corner": shapely.get_coordinates(shapely.line_merge(outline).simplify(spacing / 2.0)),
        "border": tries,
    }
    places = np.concatenate(list(kinds.values()))
    needed = spacing * np.concatenate([np.full(len(each), _APART[kind]) for kind, each in kinds.items()])
    vectors, nearest, chosen = _on_the_sphere(places), np.full(len(places), np.inf), []
    tree = KDTree(vectors)
    for k in range(len(places)):
        if nearest[k] >= needed[k]:
            chosen.append(k)
            near = tree.query_ball_point(vectors[k], spacing)
            nearest[near] = np.minimum(nearest[near], np.linalg.norm(vectors[near] - vectors[k], axis=1))
    return places[chosen]


def _inner(zone: shapely.Geometry, spacing: float) -> np.ndarray:
    """Rows of equal steps round the globe, where they cross the zone."""
    west, south, east, north = zone.bounds
    places: list[tuple[float, float]] = []
    for latitude in _rows(south, north, spacing):
        step = 360.0 / max(round(360.0 * math.cos(math.radians(latitude)) / spacing), 1)
        spans = shapely.get_parts(zone & shapely.LineString([(west - 1.0, latitude), (east + 1.0, latitude)]))
        for first, end in np.ceil(np.nan_to_num(shapely.bounds(spans)[:, ::2]) / step - 0.5).astype(int):
            places += [((k + 0.5) * step, latitude) for k in range(first, end)]
    return np.reshape(places, (-1, 2))


def _rows(south: float, north: float, spacing: float) -> np.ndarray:
    """The latitudes between the two. The equator is one, for polar orbits serve it worst."""
    ends = (south, 0.0, north) if south < 0.0 < north else (south, north)
    spans = [
        np.linspace(low, high, max(round((high - low) / spacing), 1) + 1) for low, high in pairwise(ends)
    ]
    return np.unique(np.concatenate(spans))[1:-1]


def _on_the_sphere(places: np.ndarray) -> np.ndarray:
    """Vectors whose short chords are degrees of arc."""
    longitude, latitude = np.radians(places).T
    ring = np.cos(latitude)
    return np.degrees(np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)]))
