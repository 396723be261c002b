"""The columns of a table of sites that say what stands round each: a skyline's file, or a street."""

import math
from pathlib import Path, PurePath

import numpy as np

from piggynav.coverage.skyline import Profile, Skyline, Street
from piggynav.formats.inputs.skyline import read_skyline
from piggynav.formats.inputs.tables.columns import ANGLE, LENGTH, Field
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.settings.inputs import LARGEST_STREET_M, NARROWEST_STREET_M

FIELDS = {
    "skyline": Field("skyline skylinefile", None),
    "street_azimuth": Field("streetazimuth streetaz streetbearing streetdirection", ANGLE),
    "street_width": Field("streetwidth", LENGTH),
    "wall": Field("wall wallheight streetwall walls", LENGTH),
}
_OF_A_STREET = ("street_azimuth", "street_width", "wall")


def skylines_of(table: InputTable, angle_unit: str | None) -> tuple[Skyline | None, ...]:
    """As `Sites.skylines`. What is wrong with a row is left for the table to raise."""
    if not table.columns.keys() & FIELDS:
        return ()
    found: list[Skyline | None] = []
    for row, (profile, street) in enumerate(zip(_profiles(table), _streets(table, angle_unit), strict=True)):
        if profile and street:
            table.refuse_cell(row, "skyline", "stands beside a street; keep one of the two")
        found.append(profile or street)
    return tuple(found) if any(found) else ()


def _profiles(table: InputTable) -> list[Profile | None]:
    """A file's name is relative to the table's folder."""
    read: dict[str, Profile] = {}
    names = [name.replace("\\", "/") for name in table.texts("skyline")]
    for row, name in enumerate(names):
        if not name or name in read or name.lower() in ("-", "none", "n/a"):
            continue
        if (path := table.path.parent / Path(name).expanduser()).is_file():
            inside = not (
                name.startswith("~") or PurePath(name).is_absolute() or ".." in PurePath(name).parts
            )
            read[name] = read_skyline(path, name if inside else path.name)
        else:
            table.refuse_cell(row, "skyline", "is no file, counting from this table's folder")
    return list(map(read.get, names))


def _streets(table: InputTable, angle_unit: str | None) -> list[Street | None]:
    _, azimuth = table.angles(("", "street_azimuth"), angle_unit)  # the first key would have only half a turn
    width, wall = (np.round(1e3 * table.lengths(key, lambda _: "m"), 9) for key in _OF_A_STREET[1:])
    given = ~np.isnan([azimuth, width, wall])
    for key, known in zip(_OF_A_STREET, given, strict=True):
        table.refuse(
            given.any(axis=0) & ~known, key, "is missing; a street needs its azimuth, width and wall"
        )
    table.refuse((azimuth < -math.pi) | (azimuth > math.tau), "street_azimuth", "should be -180° to 360°")
    for key, values, least in (("street_width", width, NARROWEST_STREET_M), ("wall", wall, 0.0)):
        table.refuse(
            (values < least) | (values > LARGEST_STREET_M),
            key,
            f"should be {least:g} to {LARGEST_STREET_M:,} m",
        )
    rows = zip(np.ravel(given.all(axis=0)), azimuth.tolist(), width.tolist(), wall.tolist(), strict=True)
    return [Street(*values) if whole else None for whole, *values in rows]
