"""Lays a grid of equal-area cells over a box or polygons. Each cell's centre is a site of weight 1."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely
from shapely.affinity import translate

from piggynav.coverage.sites import Sites
from piggynav.errors import InputError
from piggynav.formats.inputs.geojson import Polygon
from piggynav.formats.inputs.tables.findings import Findings
from piggynav.settings.inputs import MOST_SITES, Box, SiteSource

_MEAN_RADIUS_KM = 6371.0
_USUAL_SITES = 100  # where no spacing is set
_SURELY_ACROSS_DEG = 270.0  # an edge that leaps this far crosses the date line


def grid_box(box: Box, spacing_km: float | None) -> Sites:
    area = _area(box.south_deg, box.north_deg, box.width_deg)
    spacing = _spacing(area, spacing_km, "sites.region")
    return _sites(
        [
            (latitude, box.west_deg + box.width_deg * (np.arange(cells) + 0.5) / cells)
            for latitude, cells in _bands(box.south_deg, box.north_deg, box.width_deg, spacing)
        ]
    )


def grid_polygons(polygons: list[Polygon], source: SiteSource, findings: Findings) -> Sites:
    """The cells of a grid round the globe whose centres lie in any polygon, and a site on each other part."""
    path, shapes = findings.path, []
    for polygon in polygons:
        outline, *holes = (_enclosed(_unwrapped(ring, polygon, source, findings)) for ring in polygon.rings)
        copies = [translate(hole, turn) for hole in holes for turn in (-360.0, 0.0, 360.0)]  # round the globe
        shapes.append(outline.difference(shapely.union_all(copies)) if holes else outline)
    parts = shapely.get_parts(shapely.union_all(shapes))
    area = float(shapely.area(shapely.transform(shapely.segmentize(parts, 0.25), _equal_area)).sum())
    if area < 1e-6:
        raise InputError(path, polygons[0].place, "the outline encloses no area")
    spacing = _spacing(area, source.spacing_km, path)
    wests, souths, easts, norths = shapely.bounds(parts).T
    rows, count, served = [], 0, np.zeros(len(parts), bool)
    for latitude, cells in _bands(souths.min(), norths.max(), 360.0, spacing):
        parallel, inside = (
            shapely.LineString([(wests.min() - 1, latitude), (easts.max() + 1, latitude)]),
            set(),
        )
        crossed = np.flatnonzero((souths <= latitude) & (latitude <= norths))
        spans, owners = shapely.get_parts(shapely.intersection(parts[crossed], parallel), return_index=True)
        ends = np.ceil((np.nan_to_num(shapely.bounds(spans)[:, ::2]) + 180.0) * cells / 360.0 - 0.5).astype(
            int
        )
        for owner, (first, end) in zip(crossed[owners], ends.tolist(), strict=True):
            inside |= {k % cells for k in range(first, min(end, first + cells))}
            served[owner] |= end > first
        rows.append((latitude, (np.array(sorted(inside)) + 0.5) * 360.0 / cells - 180.0))
        count += len(inside)
        _check_count(count, spacing, path)
    if small := shapely.get_coordinates(shapely.point_on_surface(parts[~served])).tolist():
        _check_count(count + len(small), spacing, path)
        findings.note(
            f"the {spacing:.0f} km grid misses {len(small)} of the region's parts, so each gets a site"
        )
    findings.tell()
    return _sites(rows + [(latitude, np.array([longitude])) for longitude, latitude in small])


def _enclosed(ring: np.ndarray) -> shapely.Geometry:
    """Without the lines and points that a ring which touches itself leaves."""
    if len(ring) < 4:
        return shapely.Polygon()
    return shapely.make_valid(shapely.Polygon(ring)).buffer(0.0)


def _equal_area(points: np.ndarray) -> np.ndarray:
    """Lambert's cylindrical projection, in km."""
    longitude, latitude = np.radians(points).T
    return _MEAN_RADIUS_KM * np.column_stack([longitude, np.sin(latitude)])


def _area(south: float, north: float, width: float) -> float:
    rise = math.sin(math.radians(north)) - math.sin(math.radians(south))
    return _MEAN_RADIUS_KM**2 * math.radians(width) * rise


def _spacing(area: float, spacing_km: float | None, source: str | Path) -> float:
    spacing = spacing_km or max(math.sqrt(area / _USUAL_SITES), 0.1)
    _check_count(area / spacing**2, spacing, source)
    return spacing


def _check_count(count: float, spacing: float, source: str | Path) -> None:
    if round(count) > MOST_SITES:
        cause = f"a {spacing:g} km grid has over {MOST_SITES:,} sites; set a larger sites.spacing_km"
        raise InputError(source, None, cause)


def _bands(south: float, north: float, width: float, spacing: float) -> Iterator[tuple[float, int]]:
    """The latitude and the number of cells of each band.

    The bands start equally tall and take whole cells; their edges then move so that all cells are equal.
    """
    total = max(round(_area(south, north, width) / spacing**2), 1)
    bands = max(round(math.radians(north - south) * _MEAN_RADIUS_KM / spacing), 1)
    sines = np.sin(np.radians(np.linspace(south, north, bands + 1)))
    rise = sines[-1] - sines[0]
    below = np.unique(np.round(total * (sines - sines[0]) / rise)) if rise > 0 else np.array([0, 1])
    middles = sines[0] + rise * (below[1:] + below[:-1]) / (2 * total)
    for middle, cells in zip(middles, np.diff(below), strict=True):
        yield math.degrees(math.asin(middle)), int(cells)


def _unwrapped(ring: np.ndarray, polygon: Polygon, source: SiteSource, findings: Findings) -> np.ndarray:
    """The ring with no leap at the date line. One that circles the globe is closed over the nearer pole."""
    ring = ring[np.append(True, np.diff(ring, axis=0).any(axis=1))]
    longitude, latitude = ring.T
    steps = np.diff(longitude)
    # From -180 to 180 along a pole, or between two edges that follow that meridian, is a real edge.
    on_pole = (np.abs(latitude[1:]) == 90.0) & (np.abs(latitude[:-1]) == 90.0)
    full_width = np.isclose(np.abs(steps), 360.0)
    real = on_pole | (full_width & np.isclose(np.roll(steps, 1), 0.0) & np.isclose(np.roll(steps, -1), 0.0))
    leaps = (np.abs(steps) > 180.0) & ~real & (source.crosses_date_line is not False)
    doubtful = leaps & (np.abs(steps) < _SURELY_ACROSS_DEG)
    if source.crosses_date_line is None and doubtful.any():
        k = int(doubtful.argmax())
        edge = f"the edge from longitude {longitude[k]:g} to {longitude[k + 1]:g} could go either way round"
        raise InputError(
            findings.path, polygon.place, f"{edge}; set sites.crosses_date_line to true or false"
        )
    if source.crosses_date_line is None and (leaps & ~full_width).any():
        findings.note(
            "an edge of over 180° is taken the short way, across the date line, though RFC 7946 reads it the "
            "long way round. Set sites.crosses_date_line to true to confirm that, or to false for the long "
            "way",
            [polygon.place],
        )
    turns = np.append(0.0, np.cumsum(np.where(leaps, -np.sign(steps), 0.0)))
    ring = np.column_stack([longitude + 360.0 * turns, latitude])
    if turns[-1]:
        pole = math.copysign(90.0, latitude.mean())
        ring = np.vstack([ring, (ring[-1, 0], pole), (ring[0, 0], pole), ring[0]])
    return ring


def _sites(rows: list[tuple[float, np.ndarray]]) -> Sites:
    latitude = np.concatenate([np.full(len(longitudes), band) for band, longitudes in rows])
    longitude = (np.concatenate([longitudes for _, longitudes in rows]) + 180.0) % 360.0 - 180.0
    count = len(latitude)
    names = tuple(f"cell {k}" for k in range(1, count + 1))
    latitude, longitude = np.radians(np.round([latitude, longitude], 6) + 0.0)
    return Sites(names, latitude, longitude, np.ones(count), np.zeros(count), np.full(count, math.nan))
