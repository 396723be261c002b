"""Writes design.nc for a design whose satellites the study lists in a file."""

from piggynav.atomic import checksum
from piggynav.formats.inputs.own_satellites import read_design
from piggynav.formats.stored.inputs import stored_systems
from piggynav.formats.stored.orbits import listed_design
from piggynav.mission.constellation import Constellation
from piggynav.runner.job import Job


def run(job: Job) -> None:
    (path,), flight = job.files, job.study.to_flight()
    existing = stored_systems(job.read("existing"))
    job.checksums[path.name] = checksum(path)
    elements, matched = read_design(path, flight, existing, job.study.tolerances.critical_inclination_rad)
    variables, shape = listed_design(Constellation(flight.end, elements))
    job.write("design", "Constellation", variables, method="given", matched=matched, **shape)
