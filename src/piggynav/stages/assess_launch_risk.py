"""Finds what a slip or a failure of each launch would cost the design."""

import math
from collections import Counter

import numpy as np

from piggynav.coverage.availability import Survey
from piggynav.deployment.offer import Offer
from piggynav.deployment.risk import launch_risk, without_seats
from piggynav.formats.csv_text import to_csv
from piggynav.formats.stored.measures import RiskRecord
from piggynav.mission.plan import Role
from piggynav.parallel import threaded
from piggynav.runner.job import Job

_HEADER = ("launch", "satellites", "slack_days", "availability_without", "cost_to_replace")


def run(job: Job) -> None:
    study, plan, sites = job.study, job.read_plan(flown=False), job.read_sites()
    elements, (launches, ride) = plan.slots(Role.NEW), plan.launches()
    planner = job.read("manifest").attributes["planner"]
    # The spares keep their seats.
    spares = Counter(launch.id for launch in plan.spare_rides)
    launches = [without_seats(launch, spares[launch.id]) for launch in launches]
    offered = [without_seats(launch, spares[launch.id]) for launch in job.read_launches()]
    offer = Offer.of(offered, study.to_flight(), study.to_market(), planner)
    by_date = sorted(range(len(launches)), key=lambda k: (launches[k].epoch, launches[k].id))
    risks = [launch_risk(elements, launches, ride, offer, k) for k in by_date]
    slacks, costs, replacements = zip(*risks, strict=True) if risks else ((), (), ())
    survey = Survey(sites, study.to_service(), job.read_existing(), threaded(job.threads))
    shares = (
        survey.quick_shares([elements[ride != k] for k in by_date]) if risks else np.empty((0, len(sites)))
    )

    names, riders, means = [launches[k].id for k in by_date], np.bincount(ride)[by_date], shares.mean(axis=1)
    record = RiskRecord(
        launch_id=np.array(names, object),
        launch_epoch=np.array([launches[k].epoch for k in by_date]),
        satellites=riders,
        slack_days=np.array(slacks),
        availability_without=means,
        worst_site_availability_without=shares.min(axis=1),
        cost_to_replace=np.array(costs),
        replaced_by=np.array([", ".join(each) for each in replacements], object),
    )
    job.store("launch_risk", "Slips and failures of launches", record)
    prices = [None if math.isnan(cost) else cost for cost in costs]
    job.write_text(
        "launch_risk_csv", to_csv(_HEADER, zip(names, riders, slacks, means.round(6), prices, strict=True))
    )
