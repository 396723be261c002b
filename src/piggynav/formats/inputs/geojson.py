"""Reads the points or the polygons of a GeoJSON file (RFC 7946)."""

import functools
import json
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.tables.columns import ColumnHeading, TableSchema
from piggynav.formats.inputs.tables.findings import Findings
from piggynav.formats.inputs.tables.rows import Record

_SHAPES = ("point", "multipoint", "polygon", "multipolygon")
_COORDINATE_OF = {"x": "longitude", "y": "latitude", "z": "height"}
_POSITION = "a position should be [longitude, latitude] in degrees, with longitude first"


class Polygon(NamedTuple):
    place: str
    rings: list[np.ndarray]  # the outline, then its holes: [vertex, (longitude, latitude)] in degrees


def is_geojson(document: Any) -> bool:
    first = document[0] if isinstance(document, list) and document else document
    return _kind(first) != "none" and bool({"features", "geometry", "geometries", "coordinates"} & set(first))


def shapes(document: Any, findings: Findings, schema: TableSchema) -> tuple[list[Record], list[Polygon]]:
    """Points as records with their properties, and polygons. A file has one kind or the other."""
    path = findings.path
    crs = json.dumps(document.get("crs")) if isinstance(document, dict) else "null"
    if not re.search(r"^null$|CRS:?84|4326|4979|4490|4258|4269", crs):
        raise InputError(path, "crs", "the coordinates are projected; export them as WGS84 (EPSG:4326)")
    features = document.get("features", [document]) if isinstance(document, dict) else document
    if not isinstance(features, list):
        raise InputError(path, None, "features should be a list")
    if len(features) > schema.most_rows:
        raise InputError(path, None, f"too many features: the most is {schema.most_rows:,}")
    points, polygons = [], []
    for number, feature in enumerate(features, 1):
        place = f"feature {number}"
        geometries = list(_geometries(feature, path, place))
        if not geometries:
            findings.note("left out, as it has no geometry", [place])
        for kind, coordinates in geometries:
            if kind == "polygon":
                rings = [_ring(ring, path, place) for ring in _items(coordinates, path, place)]
                polygons.append(Polygon(place, rings))
            else:
                points.append(Record(place, _point(feature, coordinates, schema, path, place)))
    if points and polygons:
        cause = f"a polygon, though {points[0].place} is a point; keep either the sites or the region"
        raise InputError(path, polygons[0].place, cause)
    return points, polygons


def _kind(node: Any) -> str:
    return str(node.get("type")).strip().lower() if isinstance(node, dict) else "none"


def _items(value: Any, path: Path, place: str) -> list[Any]:
    if not isinstance(value, list) or not value:
        raise InputError(path, place, f"the geometry should hold a list of coordinates (found {value!r:.40})")
    return value


def _geometries(feature: Any, path: Path, place: str) -> Iterator[tuple[str, Any]]:
    waiting = [feature]
    while waiting:
        node = waiting.pop()
        kind = _kind(node)
        if node is None or (kind != "none" and [] in (node.get("geometries"), node.get("coordinates"))):
            continue
        if kind == "feature":
            waiting.append(node.get("geometry"))
        elif kind == "geometrycollection":
            waiting += reversed(_items(node.get("geometries"), path, place))
        elif kind not in _SHAPES:
            raise InputError(path, place, f"the geometry is {kind:.40}; it should be a Point or a Polygon")
        elif kind.startswith("multi"):
            yield from ((kind[5:], part) for part in _items(node.get("coordinates"), path, place))
        else:
            yield kind, node.get("coordinates")


def _point(
    feature: dict[str, Any], position: Any, schema: TableSchema, path: Path, place: str
) -> dict[str, Any]:
    if not isinstance(position, list) or len(position) < 2:
        raise InputError(path, place, f"{_POSITION} (found {position!r:.40})")
    located = dict(zip(("longitude (deg)", "latitude (deg)", "height (m)"), position, strict=False))
    properties = feature.get("properties")
    properties = {"id": feature.get("id")} | (properties if isinstance(properties, dict) else {})
    # The geometry overrules properties that repeat it. A third coordinate of 0 is often only padding.
    keys = {title: _key(title, schema.heading) for title in properties}
    if "height" in keys.values() and not str(located.get("height (m)") or "").strip("0. "):
        located.pop("height (m)", None)
    overruled = {title.split()[0] for title in located}
    return {title: value for title, value in properties.items() if keys.get(title) not in overruled} | located


@functools.lru_cache(1000)
def _key(title: str, heading_of: Callable[[str], ColumnHeading | None]) -> str:
    heading = heading_of(title)
    return _COORDINATE_OF.get(heading.key, heading.key) if heading else ""


def _ring(positions: Any, path: Path, place: str) -> np.ndarray:
    try:
        ring = np.array([position[:2] for position in _items(positions, path, place)], dtype=float)
    except (TypeError, ValueError, KeyError, OverflowError):
        raise InputError(path, place, _POSITION) from None
    if ring.shape[1:] != (2,) or len(ring) < 3:
        raise InputError(path, place, "a ring should have at least three [longitude, latitude] positions")
    inside = (np.abs(ring) <= (360.001, 90.001)).all(axis=1)
    if not inside.all():
        raise InputError(path, place, f"{_POSITION} (found {ring[inside.argmin()].tolist()})")
    ring[:, 1] = np.clip(ring[:, 1], -90.0, 90.0)
    return ring if (ring[0] == ring[-1]).all() else np.vstack([ring, ring[:1]])
