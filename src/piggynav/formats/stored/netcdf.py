"""NetCDF-4 files with CF attributes and provenance.

Small records go through netCDF4 itself, which a short job imports far faster than xarray.
"""

import itertools
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import netCDF4
import numpy as np

import piggynav
from piggynav.atomic import intact, replacing
from piggynav.errors import InputError, PiggynavError

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 1
CUBE_TITLE = "Dilution of precision"
EPOCH = "days since 2000-01-01 00:00:00"  # MJD2000
_COMPRESS_FROM = 200  # values; under that, the chunk index outweighs the gain


class Variable(NamedTuple):
    dimensions: str  # separated by spaces
    values: Any
    long_name: str
    units: str | None = "1"
    standard_name: str = ""  # in the CF conventions


Variables = Mapping[str, Variable]


@dataclass(frozen=True)
class Provenance:
    seed: int
    settings: Mapping[str, Any]  # those that the file's stage read
    checksums: Mapping[str, str] = field(default_factory=dict)  # SHA-256 of the users' files behind it

    def attributes(self, title: str) -> dict[str, Any]:
        return {
            "Conventions": "CF-1.11",
            "title": title,
            "history": f"written by piggynav {piggynav.__version__}",
            "format_version": np.int32(FORMAT_VERSION),
            "piggynav_version": piggynav.__version__,
            "seed": self.seed,
            "settings": json.dumps(self.settings, sort_keys=True, ensure_ascii=False),
            "input_checksums": json.dumps(self.checksums, sort_keys=True, ensure_ascii=False),
        }


@dataclass(frozen=True)
class Stored:
    """A file's values, undecoded, and its global attributes."""

    values: dict[str, np.ndarray]
    attributes: dict[str, Any]

    def __getitem__(self, name: str) -> np.ndarray:
        return self.values[name]


def rounded(statistic: Callable[[np.ndarray], Any], values: np.ndarray, digits: int) -> float | None:
    """Of a value for each satellite, for JSON. A design with no satellites has none."""
    return round(float(statistic(values)), digits) if len(values) else None


@contextmanager
def blamed_on_disk(path: Path) -> Iterator[None]:
    """HDF5 reports a full disk in its own way: as an error with no cause, or as a lack of permission."""
    try:
        yield
    except (RuntimeError, PermissionError) as error:
        cause = getattr(error, "strerror", None) or error
        raise PiggynavError(f"cannot write {path}: {cause}. Is the disk full, or the quota spent?") from error


@contextmanager
def writing(path: Path, checksummed: bool = True) -> Iterator[Path]:
    """`replacing`, for HDF5."""
    with replacing(path, checksummed) as scratch:
        scratch.touch()  # a true lack of permission shows here
        with blamed_on_disk(path):
            yield scratch


def write(path: Path, title: str, variables: Variables, provenance: Provenance, **attributes: Any) -> None:
    with writing(path) as scratch, netCDF4.Dataset(scratch, "w") as file:
        file.setncatts(provenance.attributes(title) | attributes)
        for name, (dimensions, given, long_name, units, standard_name) in variables.items():
            text = units is None
            values = np.array(given, dtype=object if text else None)
            values = values.astype(np.int8) if values.dtype == bool else values
            for dimension, length in zip(dimensions.split(), values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, length)
            packed = not text and values.size >= _COMPRESS_FROM
            kind = str if text else values.dtype
            variable = file.createVariable(name, kind, dimensions.split(), zlib=packed, fill_value=False)
            variable.setncatts({"long_name": long_name} | ({} if text else {"units": units}))
            if standard_name:
                variable.standard_name = standard_name
            if units == EPOCH:
                variable.calendar = "standard"
            if values.size:
                variable[...] = values if values.ndim else values.item()


def write_dataset(
    path: Path, title: str, dataset: "xr.Dataset", provenance: Provenance, checksummed: bool = True
) -> None:
    """Write a cube that is held in dask chunks over time. They go to the disk one by one and in order, so
    that equal values are equal bytes."""
    layers, labels = list(dataset.data_vars), sorted(map(str, dataset.coords.keys() - dataset.dims))
    frame = dataset.drop_vars(layers).reset_coords().assign_attrs(provenance.attributes(title))
    ends = np.cumsum([0, *dataset.chunksizes["time"]]).tolist()
    with writing(path, checksummed) as scratch:
        frame.to_netcdf(scratch, engine="netcdf4")
        with netCDF4.Dataset(scratch, "a") as file:
            for name, layer in dataset.data_vars.items():
                packing = {"zlib": True, "complevel": 1, "chunksizes": layer.data.chunksize}
                variable = file.createVariable(str(name), layer.dtype, list(map(str, layer.dims)), **packing)
                variable.setncatts(layer.attrs | {"coordinates": " ".join(labels)})
            for part in itertools.starmap(slice, itertools.pairwise(ends)):
                for name, layer in dataset.isel(time=part).compute().data_vars.items():
                    file[str(name)][:, part] = layer.values


@contextmanager
def opened(path: Path, remedy: str = "delete it and run again") -> Iterator[netCDF4.Dataset]:
    """One of our files, of a format that this version knows."""
    try:
        with netCDF4.Dataset(intact(path)) as file:
            version = getattr(file, "format_version", None)
            if not isinstance(version, np.integer):
                raise InputError(path, None, "this is not a piggynav result")
            if version > FORMAT_VERSION:
                writer = getattr(file, "piggynav_version", "of an unknown version")
                cause = (
                    f"it has format {version}, from piggynav {writer}; this is piggynav "
                    f"{piggynav.__version__}, which reads up to format {FORMAT_VERSION}, so upgrade it"
                )
                raise InputError(path, None, cause)
            file.set_auto_maskandscale(False)
            file.set_auto_chartostring(False)
            yield file
    except FileNotFoundError:
        raise InputError(path, None, "no such file") from None
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(path, None, f"it is damaged, or not NetCDF ({cause}); {remedy}") from None


def read(path: Path) -> Stored:
    with opened(path) as file:
        return Stored({name: np.asarray(v[...]) for name, v in file.variables.items()}, dict(file.__dict__))
