"""Writes design.nc for a design whose satellites the study lists in a file."""

import numpy as np

from piggynav.coverage.existing import flying_elements
from piggynav.formats.atomic import checksum
from piggynav.formats.inputs.own_satellites import read_design
from piggynav.formats.stored.inputs import stored_systems
from piggynav.formats.stored.orbits import constellation_variables, membership_variables
from piggynav.mission.constellation import Constellation
from piggynav.orbits.slots import plane_numbers, shell_numbers
from piggynav.runner.job import Job


def run(job: Job) -> None:
    (path,), flight, flying = (
        job.files,
        job.study.to_flight(),
        flying_elements(stored_systems(job.read("existing"))),
    )
    job.checksums[path.name] = checksum(path)
    elements = read_design(path, flight, flying, job.study.tolerances.critical_inclination_rad)
    shell = shell_numbers(elements)
    plane = plane_numbers(elements, shell)
    orbits = elements[np.unique(shell, return_index=True)[1]]
    variables = {
        **constellation_variables(Constellation(flight.end, elements)),
        **membership_variables(shell, plane, orbits),
    }
    sizes = np.bincount(plane)
    job.write(
        "design",
        "Constellation",
        variables,
        method="given",
        pattern="listed",
        planes=len(sizes),
        slots=sizes.max(),
    )
