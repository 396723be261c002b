"""Packs the study into archive.nc."""

import platform
import re
from importlib import metadata

from piggynav.formats.stored.archive import pack
from piggynav.runner.job import Job


def run(job: Job) -> None:
    for kind in ("sites", "launches", "existing"):
        job.read(kind)  # for the checksums of the files behind it
    pack(job.layout, job.files, job.provenance, _versions())


def _versions() -> dict[str, str]:
    """Of Python and of each package that piggynav requires."""
    required = [line for line in metadata.requires("piggynav") or () if ";" not in line]
    names = sorted(re.split(r"[^\w.-]", line)[0] for line in required)
    versions = {name: metadata.version(name) for name in names}
    return {"python": platform.python_version(), "processor": platform.machine(), **versions}
