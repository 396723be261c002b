"""Reads a map's features with GDAL, by way of pyogrio, and puts them in WGS84 with PROJ."""

import re
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import pyproj
import shapely

from piggynav.errors import InputError
from piggynav.formats.inputs.confined import confined
from piggynav.settings.inputs import MOST_SITES, SiteSource

RAW = "ISO-8859-1"  # in which a shapefile's bytes come through unchanged
_FORMATS = {  # by suffix: the name, and the only drivers that GDAL is left with
    ".shp": ("shapefile", "ESRI Shapefile"),
    ".gpkg": ("GeoPackage", "GPKG"),
    ".fgb": ("FlatGeobuf file", "FlatGeobuf"),
    ".json": ("GeoJSON or Esri JSON", "GeoJSON", "ESRIJSON"),
    ".kml": ("KML", "LIBKML"),
    ".gpx": ("GPX", "GPX"),
    ".gml": ("GML", "GML"),
}
_OPTIONS = {
    "SHAPE_RESTORE_SHX": "YES",
    "GML_DOWNLOAD_SCHEMA": "NO",
    "GML_SKIP_RESOLVE_ELEMS": "ALL",
    "OGR_GEOJSON_DATE_AS_STRING": "YES",
    "PROJ_NETWORK": "OFF",
    # curl knows no such proxy, so any request that is left fails before it connects.
    **dict.fromkeys(("GDAL_HTTP_PROXY", "GDAL_HTTPS_PROXY"), "none://none"),
    **dict.fromkeys(("no_proxy", "NO_PROXY"), ""),
}
_STYLING = {"timestamp", "begin", "end", "tessellate", "extrude", "visibility", "drawOrder", "icon", "sym"}
_EDGE_PIECES = 200  # across a projected polygon, whose straight edges are curves in longitude and latitude

Features = tuple[list[dict[str, Any]], np.ndarray, str]  # attributes, geometries, and the texts' encoding


def read_layers(files: Mapping[str, bytes], source: SiteSource) -> Features:
    """`files` are by suffix, and the first is the one to open."""
    suffix = next(iter(files))
    name, *drivers = _FORMATS[suffix]
    others = ",".join(driver for driver in pyogrio.list_drivers() if driver not in drivers)
    failure = InputError(
        source.file or "", None, f"the {name} is damaged, cut off or too large; export it again"
    )
    with tempfile.TemporaryDirectory() as folder:
        for each, data in files.items():  # PROJ knows more dialects of a .prj than GDAL's driver does
            Path(folder, "map.wkt" if each == ".prj" else f"map{each}").write_bytes(data)
        return confined(_read, (Path(folder, f"map{suffix}"), source), failure, GDAL_SKIP=others, **_OPTIONS)


def _read(copy: Path, source: SiteSource) -> Features:
    attributes: list[dict[str, Any]] = []
    shapes, encoding = [], RAW if source.encoding and copy.suffix == ".shp" else None
    for layer in _layers(copy, source):
        with warnings.catch_warnings(record=True, action="always", category=RuntimeWarning) as complaints:
            about, _, wkb, columns = pyogrio.raw.read(
                copy, layer, encoding, max_features=MOST_SITES + 1, datetime_as_string=True
            )
        geometries = shapely.from_wkb(wkb, on_invalid="fix")
        for row in np.flatnonzero(shapely.is_missing(geometries))[: bool(complaints)]:
            cause = f"the geometry cannot be read ({complaints[0].message!s:.200}); export it again"
            raise InputError(source.file or "", f"feature {len(attributes) + row + 1}", cause)
        values = {
            key: x.tolist() for key, x in zip(about["fields"], columns, strict=True) if key not in _STYLING
        }
        if copy.suffix == ".gpx":
            values["height (m)"] = values.pop("ele", [None] * len(wkb))
        rows = [{key: x[row] for key, x in values.items()} for row in range(len(wkb))]
        if copy.suffix == ".kml":  # where an altitude counts only if it is absolute
            grounded = np.array([row.pop("altitudeMode", None) != "absolute" for row in rows], bool)
            geometries[grounded] = shapely.force_2d(geometries[grounded])
        attributes += [_stated(row) for row in rows]
        shapes += list(_in_wgs84(geometries, about["crs"], copy, source))
        if len(attributes) > MOST_SITES:
            raise InputError(source.file or "", None, f"too many features: the most is {MOST_SITES:,}")
        encoding = encoding or (RAW if about["encoding"] == RAW else None)
    return attributes, np.array(shapes, object), encoding or "UTF-8"


def _stated(row: dict[str, Any]) -> dict[str, Any]:
    """pyogrio gives NaN for a missing number, and an array for a list."""
    plain = {
        key: x if isinstance(x, str | int | float) else str(x) for key, x in row.items() if x is not None
    }
    return {key: x for key, x in plain.items() if not (isinstance(x, float) and np.isnan(x))}


def _layers(copy: Path, source: SiteSource) -> list[int]:
    """KML's folders make one map, as do the places and paths of GPX. Any other file must have just one."""
    listed = pyogrio.list_layers(copy).tolist()
    layers = {k: name for k, (name, kind) in enumerate(listed) if kind}
    if copy.suffix == ".gpx":
        layers = {k: name for k, name in layers.items() if not name.endswith("_points")}
    chosen = [k for k, name in layers.items() if source.layer in (None, name)]
    if source.layer is None and copy.suffix not in (".kml", ".gpx") and len(chosen) > 1:
        chosen = []
    if layers and not chosen:
        cause = f"its layers are {', '.join(layers.values()):.300}; set sites.layer to one of them"
        raise InputError(source.file or "", None, cause)
    return chosen


def _in_wgs84(geometries: np.ndarray, stated: str | None, copy: Path, source: SiteSource) -> np.ndarray:
    """With any Z in metres. A map that states no coordinate system is taken to be in degrees."""
    if copy.with_suffix(".wkt").exists():
        stated = copy.with_suffix(".wkt").read_text("utf-8-sig", "replace").strip()
    if not stated or "Undefined" in stated[:40]:
        return geometries
    if re.search(r"(?i)PARAMETERFILE|grids|init=|file=", stated):
        raise InputError(
            source.file or "", None, "its coordinate system names another file; export it as WGS84"
        )
    try:
        system = pyproj.CRS(stated)
        to_wgs84 = pyproj.Transformer.from_crs(system, 4979 if system.is_geocentric else 4326, always_xy=True)
    except pyproj.exceptions.ProjError:
        cause = f"its coordinate system ({stated:.60}) cannot be put on the Earth; export it as WGS84"
        raise InputError(source.file or "", None, cause) from None
    z_in_metres = _z_in_metres(system, geometries, source)

    def transformed(points: np.ndarray) -> np.ndarray:
        if system.is_geocentric:
            return np.column_stack(to_wgs84.transform(*points.T))
        return np.column_stack([*to_wgs84.transform(*points.T[:2]), points[:, 2:] * z_in_metres])

    if system.is_projected:
        west, south, east, north = shapely.bounds(geometries).T
        sizes = np.nan_to_num(np.hypot(east - west, north - south))
        geometries[sizes > 0] = shapely.segmentize(geometries[sizes > 0], sizes[sizes > 0] / _EDGE_PIECES)
    return shapely.transform(geometries, transformed, include_z=None)


def _z_in_metres(system: pyproj.CRS, geometries: np.ndarray, source: SiteSource) -> float:
    across, _, *vertical = system.axis_info
    if vertical:
        return vertical[0].unit_conversion_factor * (-1.0 if vertical[0].direction == "down" else 1.0)
    has_heights = np.nan_to_num(shapely.get_coordinates(geometries, include_z=True)[:, 2]).any()
    if has_heights and "foot" in across.unit_name and not source.height_unit:
        raise InputError(
            source.file or "", None, "its heights could be in feet or metres; set sites.height_unit"
        )
    return {"km": 1e3, "ft": 0.3048}.get(source.height_unit or "m", 1.0)
