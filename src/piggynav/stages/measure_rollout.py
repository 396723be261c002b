"""Follows the service from the first launch, as the satellites reach their slots."""

import numpy as np

from piggynav.coverage.availability import Survey
from piggynav.coverage.rollout import rollout
from piggynav.formats.csv_text import to_csv
from piggynav.formats.stored.inputs import stored_sites, stored_systems
from piggynav.formats.stored.netcdf import EPOCH, Variable
from piggynav.formats.timeline import timeline_variables
from piggynav.orbits.time import to_iso
from piggynav.parallel import threaded
from piggynav.runner.job import Job, read_fleet


def run(job: Job) -> None:
    (constellation, rides), flight, service = read_fleet(job), job.study.to_flight(), job.study.to_service()
    sites, existing = stored_sites(job.read("sites")), stored_systems(job.read("existing"))
    arrivals = np.array([transfer.epochs[-1] for _, transfer in rides])
    first_launch = min((launch.first_departure(flight) for launch, _ in rides), default=flight.end)
    survey = Survey(sites, service, existing, threaded(job.threads))
    days, counts, shares = rollout(survey, constellation.elements, arrivals, first_launch)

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
        timeline_variables(constellation, rides, sites, service, flight, existing),
    )
