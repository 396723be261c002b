"""Reads the places to serve."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np

from piggynav.coverage.sites import Sites
from piggynav.coverage.skyline import Street
from piggynav.errors import InputError
from piggynav.formats.inputs import site_skylines
from piggynav.formats.inputs.maps import read_map
from piggynav.formats.inputs.tables.columns import ANGLE, LENGTH, Field, TableSchema, squeezed
from piggynav.formats.inputs.tables.document import Document
from piggynav.formats.inputs.tables.parts import join_parts
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.settings.inputs import MOST_SITES, SiteSource

_NORTH_SOUTH, _EAST_WEST = ("north", "south"), ("east", "west")
_HEIGHTS_KM = (-1.0, 100.0)
_HIGHEST_GROUND_KM = 9.0
_AXIS_OF = {"latitude": "y", "longitude": "x"}
_THOUSANDS = re.compile(r"\D*(\d([\s,'.]\d{3}){2}|\d{4}|[\d.]+[eE]\+?0*[3-6]$)")
_NO_DATA = "-9999"  # as maps of the terrain write it
_GEONAMES = [  # the columns of geonames.org's files; the height is that of its model of the terrain
    *("geonameid", "name", "asciiname", "alternatenames", "latitude (deg)", "longitude (deg)"),
    *("feature class", "feature code", "country code", "cc2", "admin1", "admin2", "admin3", "admin4"),
    *("population", "elevation", "height (m)", "timezone", "modification date"),
]


def _lacks(keys: Collection[str]) -> str:
    return " or ".join(
        f"the {key}" for key, axis in _AXIS_OF.items() if not {key, axis, "geometry"} & {*keys}
    )


def _geonames_header(row: list[str]) -> list[str] | None:
    shaped = len(row) >= len(_GEONAMES) and not any(row[len(_GEONAMES) :]) and re.fullmatch("[A-Z]?", row[6])
    return _GEONAMES if shaped and all(re.match(r"[-+−]?\d", row[k]) for k in (0, 4, 5)) else None


def _axis(letter: str, compass: tuple[str, ...] = (), more: str = "") -> Field:
    frames = ("", "ecef", "itrf", "ecf", "pos")
    return Field(" ".join(f"{frame}{letter} {letter}{frame}" for frame in frames) + more, LENGTH + compass)


_SITES = TableSchema(
    "sites",
    {
        "name": Field(
            "name sitename cityname stationname placename site city station place location town label title "
            "nom nombre nome ort stadt ville ciudad 名称 城市 地点 站点 id siteid stationid code",
            None,
        ),
        "latitude": Field(
            "latd latitude lat geodeticlatitude sitelatitude sitelat latitud latitudine breite breitengrad "
            "纬度",
            ANGLE + _NORTH_SOUTH,
            loose=True,
        ),
        "longitude": Field(
            "lond longd longitude lon long lng sitelongitude sitelon longitud longitudine lange laenge "
            "langengrad 经度",
            ANGLE + _EAST_WEST,
            loose=True,
        ),
        "weight": Field("weight weights weighting wt gewicht poids peso 权重 importance score w", None),
        "height": Field(
            "height ellipsoidalheight altitude alt hgt elevation elev hohe hoehe altura 高度 海拔 高程 h",
            LENGTH,
        ),
        "mask": Field(
            "mask elevationmask elevmask elmask maskangle elevationmaskangle minelevation minimumelevation "
            "minelev minel cutoff cutoffangle elevationcutoff elevationangle elevation elev 截止角 仰角",
            ANGLE,
        ),
        **site_skylines.FIELDS,
        "x": _axis("x", ANGLE + _EAST_WEST, " easting"),
        "y": _axis("y", ANGLE + _NORTH_SOUTH, " northing"),
        "z": _axis("z"),
        "geometry": Field("wkt geometry geom thegeom wktgeom wktgeometry geometrywkt geomwkt shape", None),
    },
    _lacks,
    "name,lat_deg,lon_deg,weight",
    MOST_SITES,
    header_for=_geonames_header,
)
# What a map's features may say besides their geometry, which overrules any attribute that repeats it.
_ATTRIBUTES = replace(
    _SITES,
    fields={key: _SITES.fields[key] for key in ("name", "weight", "height", "mask", *site_skylines.FIELDS)},
    lacks=lambda keys: "",
    quiet="(lat|latitude|lon|long|lng|longitude|x|y)(deg)?|id|fid|gmlid|(lower|upper)corner",
)


def read_sites(source: SiteSource) -> Sites:
    """Sites from a table or a map's points, or a grid over a box or a map's polygons."""
    sites = _as_listed(source)
    if (given := source.street) is None:
        return sites
    street = Street(math.radians(given.azimuth_deg), given.width_m, given.wall_m)
    return replace(sites, skylines=tuple(own or street for own in sites.skylines or [None] * len(sites)))


def _as_listed(source: SiteSource) -> Sites:
    if source.region is not None:
        from piggynav.formats.inputs import geometry  # loads shapely, which a plain table does not need

        return geometry.gridded_box(source.region, source.spacing_km)
    document = Document(source, "sites", may_be_a_map=True)
    if found := read_map(document, source):
        records, shapes = found
        return _from_shapes(document.table_of(records, _ATTRIBUTES), source, shapes)
    table = document.table(_SITES)
    if not _lacks(table.columns.keys() - {"geometry"}):
        return _from_table(table, source)
    from piggynav.formats.inputs import geometry

    return _from_shapes(table, source, geometry.from_wkt(table))


def _from_table(table: InputTable, source: SiteSource) -> Sites:
    if _is_ecef(table):
        return _sites(table, source, *_from_ecef(table))
    return _sites(table, source, *_coordinates(table, source), _heights(table, source))


def _from_shapes(table: InputTable, source: SiteSource, shapes: np.ndarray) -> Sites:
    """Each row has a geometry, in WGS84."""
    from piggynav.formats.inputs import geometry

    parts, owners = geometry.points_or_polygons(shapes, table)
    table = replace(table, rows=[table.rows[row] for row in owners])
    longitude, latitude, height = geometry.positions(parts, table).T
    # An attribute gives the height only where the geometry has none: a Z of 0 is often mere padding.
    height = np.nan_to_num(height) / 1e3
    height = height if height.all() else np.where(height, height, _heights(table, source))
    longitude -= 360.0 * (longitude > 180.0)
    sites = _sites(table, source, np.radians(latitude), np.radians(longitude), height)
    return geometry.gridded(parts, sites, table, source) if geometry.are_polygons(parts) else sites


def _sites(
    table: InputTable, source: SiteSource, latitude: np.ndarray, longitude: np.ndarray, height: np.ndarray
) -> Sites:
    low, high = _HEIGHTS_KM
    table.refuse((height < low) | (height > high), "height", f"should be {low:g} km to {high:g} km")
    (mask,) = table.angles(("mask",), source.angle_unit)
    table.refuse((mask < 0.0) | (mask >= math.pi / 2), "mask", "should be at least 0° and under 90°")
    if not np.isnan(mask).all():
        table.note(np.isnan(mask), "a site with no mask has the study's")
    weight = table.filled(table.numbers("weight"), 1.0, ("weight",), "a site with no weight is given 1")
    table.refuse((weight < 0.0) | (weight > 1e15), "weight", "should be 0 to 1e15")
    names = table.texts("name")
    if "name" in table.columns:
        table.note(np.array([not name for name in names]), "a site with no name is given its number")
    skylines = site_skylines.skylines_of(table, source.angle_unit)
    table.finish()
    if not weight.any():
        raise InputError(table.path, None, "every weight is 0; at least one site should count")
    named = _distinct(name or f"site {k}" for k, name in enumerate(names, 1))
    return Sites(named, latitude, longitude, weight, height, mask, skylines)


def _is_ecef(table: InputTable) -> bool:
    """X and Y are otherwise the longitude and the latitude, as on a map."""
    if table.columns.keys() & _AXIS_OF.keys() or "z" not in table.columns:
        return False
    return any(_THOUSANDS.match(cell) for axis in "xy" for cell in table.cells(axis)) or any(
        set(table.units(axis)) & set(LENGTH) for axis in "xy"
    )


def _from_ecef(table: InputTable) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    import erfa

    table.columns.pop("height", None)
    bare = np.column_stack([table.require(table.lengths(axis, lambda _: "km"), axis) for axis in "xyz"])
    unit = "m" if np.nanmax(np.abs(bare), initial=0.0) > 1e5 else "km"
    positions = np.column_stack([table.lengths(axis, lambda _: unit) for axis in "xyz"])
    longitude, latitude, metres = erfa.gc2gd(erfa.WGS84, 1e3 * np.nan_to_num(positions).clip(-1e9, 1e9))
    height = np.round(metres, 4) / 1e3
    cause = "with Y and Z is no place on the ground in ECEF; if they are projected, export them as WGS84"
    table.refuse((height < _HEIGHTS_KM[0]) | (height > _HIGHEST_GROUND_KM), "x", cause)
    if not any("ecef" in squeezed(table.columns[axis].title) for axis in "xyz"):
        table.findings.note("X, Y and Z are read as Earth-centred, Earth-fixed coordinates (ECEF)")
    return latitude, longitude, height


def _coordinates(table: InputTable, source: SiteSource) -> tuple[np.ndarray, np.ndarray]:
    axes = {axis: table.columns.pop(axis) for axis in "xyz" if axis in table.columns}
    if "x" in axes and "longitude" in table.columns:  # then Z belongs with X, and is no height
        axes.pop("z", None)
    for key, axis in (*_AXIS_OF.items(), ("height", "z")):
        if axis in axes:
            table.columns.setdefault(key, axes[axis])
    for key in _AXIS_OF:
        in_thousands = _AXIS_OF[key] in axes and all(map(_THOUSANDS.match, table.cells(key)[:100]))
        if set(table.units(key)) & set(LENGTH) or (in_thousands and table.columns[key] in axes.values()):
            cause = (
                "these are lengths: add Z if these are ECEF. If they are projected, export them as WGS84, or "
                "as a GeoPackage or a shapefile that states their coordinate system"
            )
            raise InputError(table.path, f"column {table.columns[key].title}", cause)
    join_parts(table)
    latitude, longitude = table.angles(tuple(_AXIS_OF), source.angle_unit, (_NORTH_SOUTH, _EAST_WEST))
    table.require(latitude, "latitude")
    table.require(longitude, "longitude")
    rounding = 1e-4 if source.angle_unit == "rad" or "rad" in table.units("latitude") else 1e-15
    swapped = "; are latitude and longitude swapped?" if np.abs(longitude).max() <= math.pi / 2 else ""
    table.refuse(np.abs(latitude) > math.pi / 2 + rounding, "latitude", f"should be -90° to 90°{swapped}")
    outside = (longitude < -math.pi - rounding) | (longitude > math.tau + rounding)
    table.refuse(outside, "longitude", "should be -180° to 360°")
    return np.clip(latitude, -math.pi / 2, math.pi / 2), np.where(
        longitude > math.pi, longitude - math.tau, longitude
    )


def _heights(table: InputTable, source: SiteSource) -> np.ndarray:
    def bare_unit(values: np.ndarray) -> str:
        if source.height_unit or not values.any():
            return source.height_unit or "m"
        title, largest = table.columns["height"].title, np.abs(values).max()
        if squeezed(title).startswith("elev") and largest < 90 and "mask" not in table.columns:
            cause = (
                "this could be a height or an elevation mask; set sites.height_unit, or sites.columns.mask"
            )
            raise InputError(table.path, f"column {title}", cause)
        if largest <= _HIGHEST_GROUND_KM:
            cause = (
                "these could be metres or kilometres; set sites.height_unit, or put the unit in the header"
            )
            raise InputError(table.path, f"column {title}", cause)
        return "m"

    if _NO_DATA in table.cells("height"):
        table.assume("height", "this marks an unknown height", lambda _, x: "-" if x == _NO_DATA else None)
    return table.filled(table.lengths("height", bare_unit), 0.0, ("height",), "a site with no height is at 0")


def _distinct(names: Iterable[str]) -> tuple[str, ...]:
    """A second Suzhou becomes "Suzhou (2)", so that a name picks out one site in the results."""
    given = tuple(names)
    if len(set(given)) == len(given):
        return given
    taken, seen, distinct = set(given), Counter[str](), []
    for name in given:
        seen[name] += 1
        label = name
        if seen[name] > 1:
            while (label := f"{name} ({seen[name]})") in taken:
                seen[name] += 1
            taken.add(label)
        distinct.append(label)
    return tuple(distinct)
