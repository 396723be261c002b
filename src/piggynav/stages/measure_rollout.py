"""Follows the service from the first launch, as the satellites reach their slots."""

import numpy as np

from piggynav.coverage.availability import Survey
from piggynav.coverage.rollout import rollout
from piggynav.formats.csv_text import to_csv
from piggynav.formats.stored.measures import RolloutRecord
from piggynav.formats.timeline import timeline
from piggynav.mission.plan import Role
from piggynav.orbits.time import to_iso
from piggynav.parallel import threaded
from piggynav.runner.job import Job


def run(job: Job) -> None:
    plan, flight, service = job.read_plan(), job.study.to_flight(), job.study.to_service()
    sites, existing = job.read_sites(), job.read_existing()
    arrivals = np.array([each.arrival for each in plan.new])
    first_launch = min((each.on_orbit(flight) for each in plan.launches()[0]), default=flight.end)
    survey = Survey(sites, service, existing, threaded(job.threads))
    days, counts, shares = rollout(survey, plan.slots(Role.NEW), arrivals, first_launch)

    means = shares.mean(axis=1)
    record = RolloutRecord(
        date=days,
        satellites=counts,
        availability=means,
        weighted_availability=sites.weighted_mean(shares),
        worst_site_availability=shares.min(axis=1),
    )
    job.store("rollout", "Roll-out of the service", record)
    rows = zip((to_iso(day)[:10] for day in days), counts, means.round(9), strict=True)
    job.write_text("rollout_csv", to_csv(("date", "satellites", "availability"), rows))
    job.store("timeline", "Deployment, frame by frame", timeline(plan, sites, service, flight, existing))
