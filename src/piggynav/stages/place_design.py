"""Writes design.nc for a pattern that the study gives outright."""

import numpy as np

from piggynav.coverage.existing import flying_age, flying_elements
from piggynav.design.patterns import given_elements
from piggynav.errors import InputError
from piggynav.formats.stored.design import DesignRecord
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
    existing = job.read_existing()
    empty, matched = empty_slots(elements, flying_elements(existing), flying_age(existing), earth)
    if np.array_equal(empty, elements):
        shell = Shell.of(elements, design.parameters.slots or 1)
        job.store_design(elements, DesignRecord.in_shells([shell], design.pattern, matched=matched))
    else:
        job.store_design(empty, DesignRecord.listed(empty, matched=matched))
