"""Writes plan.nc: each satellite's role, launch, arrival, slot, end and Δv budget."""

from piggynav.coverage.existing import flying_elements
from piggynav.deployment.plan import assembled
from piggynav.formats.stored.orbits import stored_elements, stored_rides
from piggynav.formats.stored.plan import flown_rides, plan_variables
from piggynav.runner.job import Job


def run(job: Job) -> None:
    manifest, rides = job.read("manifest"), flown_rides(job.read, job.layout, job.design)
    flying, spares = flying_elements(job.read_existing()), stored_rides(manifest, of_spares=True)
    plan = assembled(stored_elements(manifest), rides, flying, job.study.to_flight(), spares)
    job.write("plan", "Plan", plan_variables(plan))
