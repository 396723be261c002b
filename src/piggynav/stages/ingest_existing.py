"""Reads the navigation systems already in orbit, if any, into existing.nc."""

from piggynav.formats.inputs.element_sets import read_system
from piggynav.formats.stored.inputs import system_variables
from piggynav.runner.job import Job


def run(job: Job) -> None:
    sources = job.study.existing
    systems = [
        read_system(job.located(source, k), job.study.schedule.service_start)
        for k, source in enumerate(sources)
    ]
    synthetic = int(any(source.synthetic for source in sources))
    job.write("existing", "Existing navigation satellites", system_variables(systems), synthetic=synthetic)
