"""What differs between two archives."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from piggynav.formats.stored.archive import by_place, checked
from piggynav.formats.stored.groups import ATTRIBUTES, blocks

_ABSENT = "absent"


def differences(first: Path, second: Path) -> dict[str, list[str]]:
    """A line for each difference, by heading. Headings with none are left out."""
    with checked(first) as one, checked(second) as other:
        described, other_described = _described(one), _described(other)
        found = {key: list(_changes(described[key], other_described[key])) for key in described}
        found["stored values"] = list(_values(one, other))
    return {heading: lines for heading, lines in found.items() if lines}


def _described(archive: netCDF4.Dataset) -> dict[str, Any]:
    summary = json.loads(archive["files/summary"][:].tobytes())
    return {
        "versions": {"piggynav": archive.piggynav_version, **json.loads(archive.package_versions)},
        "input files": json.loads(archive.input_checksums),
        "settings": json.loads(archive.settings),
        "results": summary["designs"],
    }


def _changes(one: Any, other: Any, key: str = "") -> Iterator[str]:
    if isinstance(one, dict) and isinstance(other, dict):
        for name in one | other:
            yield from _changes(one.get(name, _ABSENT), other.get(name, _ABSENT), f"{key}.{name}".lstrip("."))
    elif one != other:
        before, after = ("present" if isinstance(value, dict) else value for value in (one, other))
        yield f"{key}: {before} -> {after}"


def _values(one: netCDF4.Dataset, other: netCDF4.Dataset) -> Iterator[str]:
    """A line for each group that both have, and one for each design's transfers together."""
    checksums = json.loads(one.checksums), json.loads(other.checksums)
    sums, other_sums = map(by_place, checksums)
    changed: dict[str, dict[str, float]] = {}
    for place in sorted(sums | other_sums):
        group, _, name = place.rpartition("/")
        if name == ATTRIBUTES or sums.get(place) == other_sums.get(place):
            continue
        if all(group in each for each in checksums):
            gap = _gap(one[place], other[place]) if place in sums and place in other_sums else np.nan
            gaps = changed.setdefault(group.rpartition("/")[0] if "/transfers/" in group else group, {})
            gaps[name] = np.maximum(gap, gaps.get(name, 0.0))
    for group, gaps in changed.items():
        told = (name if np.isnan(gap) else f"{name} (by up to {gap:.3g})" for name, gap in gaps.items())
        yield f"{group}: {', '.join(told)}"


def _gap(one: netCDF4.Variable, other: netCDF4.Variable) -> float:
    """The largest difference, or NaN where there is no such thing."""
    if one.shape != other.shape or not all(np.issubdtype(x.dtype, np.floating) for x in (one, other)):
        return np.nan
    with np.errstate(invalid="ignore"):  # no fix in both
        gaps = [np.fmax.reduce(np.abs(one[index] - other[index]), axis=None) for index in blocks(one)]
    return float(np.fmax.reduce([np.nan, *gaps]))
