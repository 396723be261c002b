"""Finds what a slip or a failure of each launch would cost the design."""

import math

import numpy as np

from piggynav.coverage.availability import Survey
from piggynav.deployment.offer import Offer
from piggynav.deployment.risk import launch_risk
from piggynav.formats.csv_text import to_csv
from piggynav.formats.stored.inputs import stored_sites, stored_systems
from piggynav.formats.stored.netcdf import EPOCH, Variable
from piggynav.formats.stored.orbits import stored_elements, stored_launches
from piggynav.parallel import threaded
from piggynav.runner.job import Job

_HEADER = ("launch", "satellites", "slack_days", "availability_without", "cost_to_replace")


def run(job: Job) -> None:
    study, manifest, sites = job.study, job.read("manifest"), stored_sites(job.read("sites"))
    elements, launches, ride = (
        stored_elements(manifest),
        stored_launches(manifest, "launch_"),
        manifest["launch_index"],
    )
    offer = Offer.of(
        stored_launches(job.read("launches")),
        study.to_flight(),
        study.to_market(),
        manifest.attributes["planner"],
    )
    by_date = sorted(range(len(launches)), key=lambda k: (launches[k].epoch, launches[k].id))
    risks = [launch_risk(elements, launches, ride, offer, k) for k in by_date]
    slacks, costs, replacements = zip(*risks, strict=True) if risks else ((), (), ())
    survey = Survey(sites, study.to_service(), stored_systems(job.read("existing")), threaded(job.threads))
    shares = (
        survey.quick_shares([elements[ride != k] for k in by_date]) if risks else np.empty((0, len(sites)))
    )

    names, riders, means = [launches[k].id for k in by_date], np.bincount(ride)[by_date], shares.mean(axis=1)
    variables = {
        "launch_id": Variable("launch", names, "launch identifier", None),
        "launch_epoch": Variable("launch", [launches[k].epoch for k in by_date], "date of the launch", EPOCH),
        "satellites": Variable("launch", riders, "satellites that ride it"),
        "slack_days": Variable("launch", slacks, "days by which it may slip at no cost", "day"),
        "availability_without": Variable(
            "launch", means, "availability without its satellites, as a mean over the sites"
        ),
        "worst_site_availability_without": Variable("launch", shares.min(axis=1), "that of the worst site"),
        "cost_to_replace": Variable(
            "launch", costs, "cost of new satellites and later rides; NaN if none are in time"
        ),
        "replaced_by": Variable(
            "launch", [", ".join(each) for each in replacements], "launches that would carry more", None
        ),
    }
    job.write("launch_risk", "Slips and failures of launches", variables)
    prices = [None if math.isnan(cost) else cost for cost in costs]
    job.write_text(
        "launch_risk_csv", to_csv(_HEADER, zip(names, riders, slacks, means.round(6), prices, strict=True))
    )
