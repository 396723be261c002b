"""Reads a skyline, as a table or as STK, GMAT, RTKLIB or PVGIS saves it."""

import math
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from piggynav.coverage.skyline import Profile
from piggynav.errors import InputError
from piggynav.formats.inputs.tables.columns import ANGLE, Field, TableSchema, squeezed
from piggynav.formats.inputs.tables.document import Document
from piggynav.formats.inputs.tables.findings import without_nameless_settings
from piggynav.formats.inputs.tables.rows import NamedValues
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.settings.inputs import Source

_MOST_POINTS = 40_000
_STEP = 1e-9  # rad, over which a profile jumps
_ROUNDING = 1e-3  # rad, by which a whole turn may have been written too large
_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d")
_HEADERS = "`azimuth_deg,elevation_deg`"


def _lacks(keys: Collection[str]) -> str:
    return " or ".join(f"the {key}" for key in ("azimuth", "elevation") if key not in keys)


_POINTS = TableSchema(
    "points",
    {
        "azimuth": Field("azimuth az azi azim azimut azimuthangle bearing a 方位角", ANGLE),
        "elevation": Field(
            "elevation el elev elevationangle elevationmask mask elmask minelevation horizon "
            "horizonheight hhor "
            "altitude alt skyline 高度角 仰角",
            ANGLE,
        ),
    },
    _lacks,
    "azimuth_deg,elevation_deg",
    _MOST_POINTS,
    quiet="[ah]sun[ws]",
    header_for=lambda row: (
        ["azimuth", "elevation"] if len(row) == 2 and all(map(_NUMBER.match, row)) else None
    ),
)


class _Listed(NamedTuple):
    table: InputTable
    unit: str | None = None  # of the angles, where the format gives it
    zero: float = 0.0  # rad from north, at which the azimuths start
    in_steps: bool = False


def read_skyline(path: Path, name: str = "") -> Profile:
    try:
        listed = _listed(Document(Source(file=str(path)), ""))
        azimuths, elevations = _angles(listed)
    except InputError as error:
        raise InputError(path, error.place, without_nameless_settings(error.cause)) from None
    if listed.in_steps:  # each elevation holds until the next azimuth, and there is none before the first
        elevations = np.repeat(np.r_[0.0, elevations], 2)
        azimuths = np.r_[0.0, np.repeat(azimuths, 2), math.tau]
    return Profile(*_round_the_compass(azimuths, elevations), name or path.name, path)


def _listed(document: Document) -> _Listed:
    text, found = document.text, document.json
    if isinstance(found, dict) and isinstance(outputs := found.get("outputs"), dict):
        points = outputs.get("horizon_profile")
        points = [each for each in points if isinstance(each, dict)] if isinstance(points, list) else []
        records = [NamedValues(f"point {k}", each) for k, each in enumerate(points, 1)]
        return _Listed(document.table_of(records, _POINTS), "deg", math.pi)
    if re.search(r"(?im)^\s*(BEGIN\s+AzElMask|MaskType\s*=\s*AzElMask|AzimuthElevationAngles)", text):
        return _Listed(_pairs(document), "rad" if re.search(r"(?i)AngleUnits\s*=\s*rad", text) else "deg")
    if re.search(r"(?im)^\s*ElevationAzimuthAngles", text):
        return _Listed(_pairs(document, ("elevation", "azimuth")), "deg")
    if re.search(r"(?m)^\W*A\W+H_hor", text):  # PVGIS explains its columns under them
        document.text = re.split(r"(?m)^\W*A: Azimuth", text)[0]
    elif re.match(r"\s*%", text) and not re.search(r"(?m)^[^%\n]*[a-zA-Z,;]", text):
        return _Listed(_pairs(document), "deg", in_steps=True)
    if not document.holds(_POINTS) and (text or found is not None):
        cause = (
            "it names no azimuth and elevation, so its convention cannot be told. Head its columns "
            f"{_HEADERS}"
        )
        raise InputError(document.path, None, f"{cause}, with azimuths from north through east")
    table = document.table(_POINTS)
    if squeezed(table.columns["elevation"].title).startswith("hhor"):
        return _Listed(table, "deg", math.pi)
    return _Listed(table)


def _pairs(document: Document, keys: tuple[str, str] = ("azimuth", "elevation")) -> InputTable:
    """The lines that start with a number."""
    records = []
    for number, line in enumerate(document.text.split("\n"), 1):
        if _NUMBER.match(line):
            if len(values := re.split("[%#]", line)[0].split()) != 2:
                raise InputError(
                    document.path, f"line {number}", f"should have two angles (found {line.strip()!r:.60})"
                )
            records.append(NamedValues(f"line {number}", dict(zip(keys, values, strict=True))))
    stated = re.search(r"(?i)NumberOfPoints\s+(\d{1,9})", document.text)
    if stated and int(stated[1]) != len(records):
        raise InputError(document.path, None, f"NumberOfPoints is {stated[1]}, but it lists {len(records)}")
    return replace(document.table_of(records, _POINTS), decimal=".")


def _angles(listed: _Listed) -> tuple[np.ndarray, np.ndarray]:
    """The azimuths from north, in rising order, and their elevations."""
    table = listed.table
    elevations, azimuths = table.angles(("elevation", "azimuth"), listed.unit)
    table.require(azimuths, "azimuth")
    table.require(elevations, "elevation")
    table.refuse(np.abs(elevations) > 0.5 * math.pi + _ROUNDING, "elevation", "should be -90° to 90°")
    if not (listed.zero or listed.unit):
        cause = (
            "is negative, so 0 could be north or south. Give azimuths from 0 to 360°, from north through east"
        )
        table.refuse(azimuths < 0.0, "azimuth", cause)
    table.refuse(np.abs(azimuths) > math.tau + _ROUNDING, "azimuth", "should be at most 360°")
    table.finish()
    azimuths = np.minimum(azimuths + listed.zero, math.tau)
    azimuths = np.where(azimuths < 0.0, azimuths + math.tau, azimuths)
    # A jump is two points at one azimuth, which keep their order along the skyline.
    way = -1 if np.sign(np.diff(azimuths)).sum() < 0.0 else 1
    order = np.arange(len(azimuths))[::way][np.argsort(azimuths[::way], kind="stable")]
    return azimuths[order], elevations[order].clip(-0.5 * math.pi, 0.5 * math.pi)


def _round_the_compass(
    azimuths: np.ndarray, elevations: np.ndarray
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """From exactly 0 to a whole turn, with no two points at one azimuth."""
    if azimuths[0] > 0.0 or azimuths[-1] < math.tau:
        ends = [azimuths[-1] - math.tau, azimuths[0]]
        north = np.interp(0.0, ends, [elevations[-1], elevations[0]])
        before, after = int(azimuths[0] > 0.0), int(azimuths[-1] < math.tau)
        azimuths = np.r_[[0.0] * before, azimuths, [math.tau] * after]
        elevations = np.r_[[north] * before, elevations, [north] * after]
    apart = _STEP * np.arange(len(azimuths))
    azimuths = np.maximum.accumulate(azimuths - apart) + apart
    azimuths[-1] = max(azimuths[-1], math.tau)
    return tuple(azimuths.tolist()), tuple(elevations.tolist())
