"""Writes design.nc for a pattern that the study gives outright."""

from piggynav.design.patterns import given_elements
from piggynav.errors import InputError
from piggynav.formats.stored.orbits import constellation_variables, shell_variables
from piggynav.mission.constellation import Constellation
from piggynav.mission.shell import Shell
from piggynav.runner.job import Job
from piggynav.settings.designs import GivenDesign


def run(job: Job) -> None:
    design, earth = job.study.designs[job.design], job.study.to_earth()
    assert isinstance(design, GivenDesign) and design.parameters
    elements = given_elements(design, earth)
    if elements[0, 0] <= earth.radius:
        cause = f"{elements[0, 0]:g} km is inside the Earth; give the radius, not the altitude"
        raise InputError("the study", f"designs.{job.design}.parameters.radius_km", cause)
    variables = constellation_variables(Constellation(job.study.schedule.service_start, elements))
    planes, slots = design.parameters.planes or len(elements), design.parameters.slots or 1
    job.write(
        "design",
        "Constellation",
        {**variables, **shell_variables([Shell.of(elements, slots)])},
        method="given",
        pattern=design.pattern,
        planes=planes,
        slots=slots,
    )
