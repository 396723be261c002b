"""Writes design.nc for a design whose satellites the study lists in a file."""

from piggynav.atomic import checksum
from piggynav.formats.inputs.own_satellites import read_design
from piggynav.formats.stored.design import DesignRecord
from piggynav.runner.job import Job


def run(job: Job) -> None:
    (path,), flight = job.files, job.study.to_flight()
    existing = job.read_existing()
    job.checksums[path.name] = checksum(path)
    elements, matched, numbers = read_design(
        path, flight, existing, job.study.tolerances.critical_inclination_rad
    )
    job.store_design(elements, DesignRecord.listed(elements, matched=matched), listed=numbers)
