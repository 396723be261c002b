"""Follows the service from the first launch, as the satellites reach their slots."""

import numpy as np

from piggynav.coverage.availability import Survey
from piggynav.coverage.rollout import rollout
from piggynav.formats.csv_text import to_csv
from piggynav.formats.stored.inputs import stored_sites, stored_systems
from piggynav.formats.stored.netcdf import EPOCH, Variable
from piggynav.formats.timeline import timeline_variables
from piggynav.mission.plan import Role
from piggynav.orbits.time import to_iso
from piggynav.parallel import threaded
from piggynav.runner.job import Job


def run(job: Job) -> None:
    plan, flight, service = job.read_plan(), job.study.to_flight(), job.study.to_service()
    sites, existing = stored_sites(job.read("sites")), stored_systems(job.read("existing"))
    arrivals = np.array([each.arrival for each in plan.deployments])
    first_launch = min((each.launch.first_departure(flight) for each in plan.deployments), default=flight.end)
    survey = Survey(sites, service, existing, threaded(job.threads))
    days, counts, shares = rollout(survey, plan.slots(Role.NEW), arrivals, first_launch)

    means = shares.mean(axis=1)
    variables = {
        "date": Variable("date", days, "day (UTC)", EPOCH),
        "satellites": Variable(
            "date", counts, "satellites of the design in their slots by the end of the day"
        ),
        "availability": Variable("date", means, "availability that they give, as a mean over the sites"),
        "weighted_availability": Variable("date", sites.weighted_mean(shares), "the same by weight"),
        "worst_site_availability": Variable("date", shares.min(axis=1), "that of the worst site"),
    }
    job.write("rollout", "Roll-out of the service", variables)
    rows = zip((to_iso(day)[:10] for day in days), counts, means.round(9), strict=True)
    job.write_text("rollout_csv", to_csv(("date", "satellites", "availability"), rows))
    job.write(
        "timeline",
        "Deployment, frame by frame",
        timeline_variables(plan, sites, service, flight, existing),
    )
