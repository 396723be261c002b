"""Reads the places to serve."""

import logging
import math
from collections import Counter
from collections.abc import Collection, Iterable

import numpy as np

from piggynav.coverage.sites import Sites
from piggynav.errors import InputError
from piggynav.formats.inputs import geojson
from piggynav.formats.inputs.region import grid_box, grid_polygons
from piggynav.formats.inputs.tables.columns import ANGLE, LENGTH, Field, TableSchema, squeezed
from piggynav.formats.inputs.tables.document import Document
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.settings.inputs import MOST_SITES, SiteSource

_NORTH_SOUTH, _EAST_WEST = ("north", "south"), ("east", "west")
_HEIGHTS_KM = (-1.0, 100.0)
_HIGHEST_GROUND_KM = 9.0
_log = logging.getLogger(__name__)


def _lacks(keys: Collection[str]) -> str:
    return " or ".join(f"the {key}" for key in ("latitude", "longitude") if key not in keys)


_SITES = TableSchema(
    "sites",
    {
        "name": Field(
            "name sitename cityname stationname placename site city station place location town label title "
            "nom nombre nome ort stadt ville ciudad 名称 城市 地点 站点 id siteid stationid code"
        ),
        "latitude": Field(
            "latitude lat geodeticlatitude sitelatitude sitelat latitud latitudine breite breitengrad 纬度 y",
            ANGLE + _NORTH_SOUTH,
        ),
        "longitude": Field(
            "longitude lon long lng sitelongitude sitelon longitud longitudine lange laenge "
            "langengrad 经度 x",
            ANGLE + _EAST_WEST,
        ),
        "weight": Field("weight weights weighting wt gewicht poids peso 权重 importance score w"),
        "height": Field(
            "height ellipsoidalheight altitude alt hgt elevation elev hohe hoehe altura 高度 海拔 高程 h z",
            LENGTH,
        ),
        "mask": Field(
            "mask elevationmask elevmask elmask maskangle elevationmaskangle minelevation minimumelevation "
            "minelev minel cutoff cutoffangle elevationcutoff elevationangle elevation elev 截止角 仰角",
            ANGLE,
        ),
    },
    _lacks,
    "name,lat_deg,lon_deg,weight",
    MOST_SITES,
)


def read_sites(source: SiteSource) -> Sites:
    """Sites from a table or GeoJSON points, or a grid over a box or GeoJSON polygons."""
    if source.region is not None:
        return grid_box(source.region, source.spacing_km)
    document = Document(source, "sites")
    if not geojson.is_geojson(document.json):
        return _from_table(document.table(_SITES), source)
    points, polygons = geojson.shapes(document.json, document.path, _SITES)
    if polygons:
        return grid_polygons(polygons, source, document.path)
    return _from_table(document.table_of(points, _SITES), source)


def _from_table(table: InputTable, source: SiteSource) -> Sites:
    latitude, longitude = table.angles(
        ("latitude", "longitude"), source.angle_unit, (_NORTH_SOUTH, _EAST_WEST)
    )
    (mask,) = table.angles(("mask",), source.angle_unit)
    table.require(latitude, "latitude")
    table.require(longitude, "longitude")
    rounding = 1e-4 if source.angle_unit == "rad" or "rad" in table.columns["latitude"].units else 1e-15
    swapped = "; are latitude and longitude swapped?" if np.abs(longitude).max() <= math.pi / 2 else ""
    table.refuse(np.abs(latitude) > math.pi / 2 + rounding, "latitude", f"should be -90° to 90°{swapped}")
    outside = (longitude < -math.pi - rounding) | (longitude > math.tau + rounding)
    table.refuse(outside, "longitude", "should be -180° to 360°")
    table.refuse((mask < 0.0) | (mask >= math.pi / 2), "mask", "should be at least 0° and under 90°")

    weight = table.numbers("weight")
    if "weight" in table.columns and np.isnan(weight).any():
        place = table.rows[int(np.isnan(weight).argmax())].place
        _log.warning("%s, %s: a site with no weight is given 1", table.path, place)
    weight = np.nan_to_num(weight, nan=1.0)
    table.refuse((weight < 0.0) | (weight > 1e15), "weight", "should be 0 to 1e15")
    if not weight.any():
        raise InputError(table.path, None, "every weight is 0; at least one site should count")
    return Sites(
        _distinct(name or f"site {k}" for k, name in enumerate(table.texts("name"), 1)),
        np.clip(latitude, -math.pi / 2, math.pi / 2),
        np.where(longitude > math.pi, longitude - math.tau, longitude),
        weight,
        _heights(table, source),
        mask,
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

    height = np.nan_to_num(table.lengths("height", bare_unit))
    low, high = _HEIGHTS_KM
    table.refuse((height < low) | (height > high), "height", f"should be {low:g} km to {high:g} km")
    return height


def _distinct(names: Iterable[str]) -> tuple[str, ...]:
    """A second Suzhou becomes "Suzhou (2)", so that a name picks out one site in the results."""
    given = list(names)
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
