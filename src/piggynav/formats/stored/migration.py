"""Adds what the files of earlier releases lack, as they are opened. The files themselves are left alone."""

import numpy as np
import xarray as xr

from piggynav.formats.stored.orbits import shell_variables
from piggynav.mission.shell import Plane, Shell

_ONE_PLANE = np.radians(15.0)  # of RAAN, within which a polish left the satellites of a plane
_ONE_SHELL_KM = 5.0  # and likewise of radius


def with_shells(design: xr.Dataset) -> xr.Dataset:
    """A design.nc that names no shells listed its circular orbits by plane, and any second shell last."""
    if "shell" in design:
        return design
    a, inclination, raan, phase = (
        design[name].values for name in ("a", "inclination", "raan", "mean_anomaly")
    )
    plane = _planes(inclination, raan, int(design.attrs["planes"]), int(design.attrs["slots"]))
    shells: list[Shell] = []
    for rows in (np.flatnonzero(plane == number) for number in np.unique(plane)):
        size, first = float(np.median(a[rows])), rows[0]
        if (
            not shells
            or inclination[first] != shells[-1].inclination
            or abs(size - shells[-1].a) > _ONE_SHELL_KM
        ):
            shells.append(Shell(size, 0.0, inclination[first], 0.0, ()))
        added = Plane(len(rows), raan[first], phase[first])
        shells[-1] = shells[-1]._replace(planes=(*shells[-1].planes, added))
    return design.assign(
        {
            name: (each.dimensions, each.values, {"long_name": each.long_name, "units": each.units})
            for name, each in shell_variables(shells).items()
        }
    )


def _planes(inclination: np.ndarray, raan: np.ndarray, planes: int, slots: int) -> np.ndarray:
    """Where some slots are empty, a plane ends at a jump in the orbit."""
    count = len(raan)
    planes, blocks = max(planes, -(-count // slots)), np.arange(count) // slots
    apart = (raan - raan[blocks * slots] + np.pi) % (2.0 * np.pi) - np.pi
    # Planes may all but coincide, so whole blocks are trusted wherever they hold together.
    if count == planes * slots or np.abs(apart).max() < _ONE_PLANE:
        return blocks
    jumps = np.abs((np.diff([inclination, raan]) + np.pi) % (2.0 * np.pi) - np.pi).sum(axis=0)
    ends = np.sort(np.argsort(-jumps, kind="stable")[: planes - 1])
    return np.searchsorted(ends, np.arange(count))
