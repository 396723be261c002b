"""Packs the study into archive.nc."""

import platform
from importlib import metadata

from piggynav.formats.stored.archive import pack
from piggynav.runner.job import Job

# What piggynav requires. Its own metadata would say, but a conda environment does not have that.
PACKAGES = (
    *("chardet", "cloudpickle", "cryptography", "dask", "jinja2", "matplotlib", "netcdf4", "numba", "numpy"),
    *(
        "pandas",
        "pillow",
        "platformdirs",
        "psutil",
        "pydantic",
        "pyerfa",
        "pymoo",
        "pyogrio",
        "pyproj",
        "python-calamine",
    ),
    *("python-dateutil", "pyyaml", "requests", "scipy", "sgp4", "shapely", "snakemake"),
    *("snakemake-interface-logger-plugins", "tabulate", "threadpoolctl", "tqdm", "urllib3", "xarray", "xlrd"),
)


def run(job: Job) -> None:
    for kind in ("sites", "launches", "existing"):
        job.read(kind)  # for the checksums of the files behind it
    machine = {"python": platform.python_version(), "processor": platform.machine()}
    pack(job.layout, job.files, job.provenance, machine | {name: metadata.version(name) for name in PACKAGES})
