"""Reads what is in orbit already, if anything, into existing.nc: other systems, and satellites of our own."""

from piggynav.formats.inputs.own_satellites import read_existing
from piggynav.formats.stored.inputs import system_variables
from piggynav.runner.job import Job


def run(job: Job) -> None:
    study, ours = job.study, job.study.mission.in_orbit
    systems = tuple(job.located(source, k) for k, source in enumerate(study.existing))
    mission = study.mission.model_copy(update={"in_orbit": ours and job.located(ours, len(systems))})
    existing = read_existing(study.model_copy(update={"existing": systems, "mission": mission}))
    synthetic = int(any(source.synthetic for source in (*systems, ours) if source))
    job.write("existing", "Existing navigation satellites", system_variables(existing), synthetic=synthetic)
