"""Sorts a file's geometries into points or polygons, and makes the polygons a region on the globe."""

import math
import re

import numpy as np
import shapely
from shapely.affinity import translate

from piggynav.coverage.grid import TooManySitesError, grid
from piggynav.coverage.sites import Sites
from piggynav.coverage.skyline import Skyline
from piggynav.errors import InputError
from piggynav.formats.inputs.tables.findings import Findings
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.settings.inputs import MOST_SITES, Box, SiteSource

_SURELY_ACROSS_DEG = 270.0  # an edge that leaps this far crosses the date line
_POINT, _POLYGON = shapely.GeometryType.POINT, shapely.GeometryType.POLYGON


def from_wkt(table: InputTable) -> np.ndarray:
    texts = [re.sub(r"(?i)^SRID=4326; ?", "", cell) for cell in table.cells("geometry")]
    # GEOS would overflow its stack on collections within collections.
    shallow = [text if text.upper().count("COLLECTION") < 10 else "" for text in texts]
    shapes = shapely.from_wkt(shallow, on_invalid="ignore")
    wrong = shapely.is_missing(shapes) & np.array(texts, bool)
    table.refuse(wrong, "geometry", "should be WKT in WGS84, such as POINT (20.5 10.5)")
    table.findings.check()
    return shapes


def points_or_polygons(shapes: np.ndarray, table: InputTable) -> tuple[np.ndarray, np.ndarray]:
    """The single points, or else the single polygons, and the row of each."""
    parts, owners = shapes, np.arange(len(shapes))
    while (shapely.get_type_id(parts) > _POLYGON).any():
        parts, wholes = shapely.get_parts(parts, return_index=True)
        owners = owners[wholes]
    kinds = np.where(shapely.is_empty(parts), -1, shapely.get_type_id(parts))
    polygons = kinds == _POLYGON
    points = (kinds == _POINT) & ~np.isin(
        owners, owners[polygons]
    )  # a point in a polygon's feature is its label
    if points.any() and polygons.any():
        point, polygon = (table.rows[owners[which][0]].place for which in (points, polygons))
        raise InputError(
            table.path, polygon, f"a polygon, though {point} is a point; keep either the sites or the region"
        )
    if not (kept := points | polygons).any():
        raise InputError(
            table.path, None, "it has no point or polygon; each geometry should be a Point or a Polygon"
        )
    names = table.texts("name")
    left_out = np.setdiff1d(np.arange(len(shapes)), owners[kept])
    places = [table.rows[row].place + f" ({names[row]:.40})" * bool(names[row]) for row in left_out]
    table.findings.note("left out, as it is no point or polygon", places)
    return parts[kept], owners[kept]


def are_polygons(parts: np.ndarray) -> bool:
    return shapely.get_type_id(parts[0]) == _POLYGON


def positions(parts: np.ndarray, table: InputTable) -> np.ndarray:
    """[part, (longitude, latitude, Z)] in degrees and metres; 0 for a polygon. Every vertex is checked."""
    vertices, owners = shapely.get_coordinates(parts, include_z=True, return_index=True)
    inside = (np.abs(vertices[:, :2]) <= (360.001, 90.001)).all(axis=1)
    for row, vertex in zip(owners[~inside][:100], vertices[~inside, :2].tolist(), strict=False):
        cause = f"{vertex} should be degrees, with longitude first; are they swapped, or projected?"
        table.findings.refuse(row, table.rows[row].place, cause)
    vertices[:, 1] = vertices[:, 1].clip(-90.0, 90.0)
    return np.zeros((len(parts), 3)) if are_polygons(parts) else vertices


def gridded_box(box: Box, spacing_km: float | None) -> Sites:
    shape = shapely.box(box.west_deg, box.south_deg, box.west_deg + box.width_deg, box.north_deg)
    return _gridded([shape], np.array([[1.0, 0.0, math.nan]]), spacing_km, "sites.region")


def gridded(polygons: np.ndarray, attributes: Sites, table: InputTable, source: SiteSource) -> Sites:
    """Each polygon's cells get its weight, height, mask and skyline."""
    shapes = []
    for polygon, row in zip(shapely.force_2d(polygons), table.rows, strict=True):
        rings = (
            shapely.get_coordinates(ring).clip([-361, -90], [361, 90]) for ring in shapely.get_rings(polygon)
        )
        outline, *holes = (_enclosed(_unwrapped(ring, row.place, source, table.findings)) for ring in rings)
        copies = [translate(hole, turn) for hole in holes for turn in (-360.0, 0.0, 360.0)]  # round the globe
        shapes.append(outline.difference(shapely.union_all(copies)) if holes else outline)
    if shapely.area(shapes).max() < 1e-10:
        raise InputError(table.path, table.rows[0].place, "the outline encloses no area")
    table.findings.tell()
    values = np.column_stack([attributes.weight, attributes.height, attributes.mask])
    sites = _gridded(shapes, values, source.spacing_km, str(table.path), attributes.skylines)
    if not sites.weight.any():
        raise InputError(table.path, None, "every weight is 0; at least one site should count")
    return sites


def _gridded(
    shapes: list[shapely.Geometry],
    values: np.ndarray,
    spacing_km: float | None,
    source: str,
    skylines: tuple[Skyline | None, ...] = (),
) -> Sites:
    try:
        return grid(shapes, values, spacing_km, MOST_SITES, skylines)
    except TooManySitesError:
        cause = f"its grid has over {MOST_SITES:,} sites; set a larger sites.spacing_km"
        raise InputError(source, None, cause) from None


def _enclosed(ring: np.ndarray) -> shapely.Geometry:
    """Without the lines and points that a ring which touches itself leaves."""
    if len(ring) < 4:
        return shapely.Polygon()
    return shapely.make_valid(shapely.Polygon(ring)).buffer(0.0)


def _unwrapped(ring: np.ndarray, place: str, source: SiteSource, findings: Findings) -> np.ndarray:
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
        raise InputError(findings.path, place, f"{edge}; set sites.crosses_date_line to true or false")
    if source.crosses_date_line is None and (leaps & ~full_width).any():
        findings.note(
            "an edge of over 180° is taken the short way, across the date line, though RFC 7946 reads it the "
            "long way round. Set sites.crosses_date_line to true to confirm that, or to false for the long "
            "way",
            [place],
        )
    turns = np.append(0.0, np.cumsum(np.where(leaps, -np.sign(steps), 0.0)))
    ring = np.column_stack([longitude + 360.0 * turns, latitude])
    if turns[-1]:
        pole = math.copysign(90.0, latitude.mean())
        ring = np.vstack([ring, (ring[-1, 0], pole), (ring[0, 0], pole), ring[0]])
    return ring
