"""Writes design.nc for a pattern that the study gives outright."""

import numpy as np

from piggynav.coverage.existing import flying_age, flying_elements
from piggynav.design.patterns import given_elements
from piggynav.errors import InputError
from piggynav.formats.stored.inputs import stored_systems
from piggynav.formats.stored.netcdf import Variables
from piggynav.formats.stored.orbits import constellation_variables, listed_design, shell_variables
from piggynav.mission.constellation import Constellation
from piggynav.mission.shell import Shell
from piggynav.orbits.slots import empty_slots
from piggynav.runner.job import Job
from piggynav.settings.designs import GivenDesign


def run(job: Job) -> None:
    design, earth = job.study.designs[job.design], job.study.to_earth()
    assert isinstance(design, GivenDesign) and design.parameters
    elements = given_elements(design, earth)
    if elements[0, 0] <= earth.radius:
        cause = f"{elements[0, 0]:g} km is inside the Earth; give the radius, not the altitude"
        raise InputError("the study", f"designs.{job.design}.parameters.radius_km", cause)
    existing, start = stored_systems(job.read("existing")), job.study.schedule.service_start
    empty, matched = empty_slots(elements, flying_elements(existing), flying_age(existing), earth)
    if np.array_equal(empty, elements):
        planes, slots = design.parameters.planes or len(elements), design.parameters.slots or 1
        variables: Variables = {
            **constellation_variables(Constellation(start, elements)),
            **shell_variables([Shell.of(elements, slots)]),
        }
        shape = {"pattern": design.pattern, "planes": planes, "slots": slots}
    else:
        variables, shape = listed_design(Constellation(start, empty))
    job.write("design", "Constellation", variables, method="given", matched=matched, **shape)
