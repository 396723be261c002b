"""Copies and checksums NetCDF groups, whatever variables they hold."""

import hashlib
import json
import math
from collections.abc import Iterator
from typing import Any

import netCDF4
import numpy as np

ATTRIBUTES = "@attributes"  # the name under which a group's attributes are checksummed
_BLOCK = 4_000_000  # values in memory at once


def walk(group: netCDF4.Dataset) -> Iterator[netCDF4.Dataset]:
    yield group
    for child in group.groups.values():
        yield from walk(child)


def blocks(variable: netCDF4.Variable) -> Iterator[Any]:
    """Indices that cover the variable in order, along its last dimension, as the cube is chunked."""
    if not variable.ndim:
        yield ...
    elif variable.size:
        step = max(1, _BLOCK // math.prod(variable.shape[:-1]))
        for start in range(0, variable.shape[-1], step):
            yield ..., slice(start, min(start + step, variable.shape[-1]))


def define_like(source: netCDF4.Dataset, target: netCDF4.Dataset) -> None:
    """Its dimensions, attributes and variables, compressed as they were, but no values yet."""
    target.setncatts(source.__dict__)
    for name, dimension in source.dimensions.items():
        target.createDimension(name, len(dimension))
    for name, variable in source.variables.items():
        attributes, filters = dict(variable.__dict__), variable.filters()
        packing: dict[str, Any] = {
            "zlib": True,
            "complevel": filters["complevel"],
            "chunksizes": variable.chunking(),
        }
        copy = target.createVariable(
            name,
            variable.dtype,
            variable.dimensions,
            fill_value=attributes.pop("_FillValue", False),
            **(packing if filters["zlib"] else {}),
        )
        copy.setncatts(attributes)


def copy_values(source: netCDF4.Dataset, target: netCDF4.Dataset) -> None:
    target.set_auto_maskandscale(False)
    target.set_auto_chartostring(False)
    for name, variable in source.variables.items():
        for index in blocks(variable):
            target[name][index] = variable[index]


def group_checksums(group: netCDF4.Dataset, ignored: str = "") -> dict[str, str]:
    """The SHA-256 of each variable, and that of the group's attributes but `ignored`."""
    attributes = {name: value for name, value in group.__dict__.items() if name != ignored}
    checksums = {name: _variable_checksum(variable) for name, variable in group.variables.items()}
    return {ATTRIBUTES: hashlib.sha256(_text(attributes)).hexdigest(), **checksums}


def _variable_checksum(variable: netCDF4.Variable) -> str:
    """It covers the labels and the values, the first index running fastest, however they lie on the disk."""
    kind = "str" if variable.dtype is str else variable.dtype.name
    digest = hashlib.sha256(_text([kind, variable.dimensions, variable.shape, variable.__dict__]))
    for index in blocks(variable):
        values = np.asarray(variable[index]).ravel(order="F")
        if variable.dtype is str:
            digest.update(b"".join(text.encode() + b"\0" for text in values))
        else:
            digest.update(values.astype(values.dtype.newbyteorder("<")).tobytes())
    return digest.hexdigest()


def _text(value: Any) -> bytes:
    return json.dumps(value, sort_keys=True, default=lambda array: array.tolist()).encode()
