"""Measures a design, and every size that its search tried, at times that no search saw."""

import numpy as np

from piggynav.coverage.availability import Survey
from piggynav.coverage.expected import FleetSurvey
from piggynav.formats.stored.design import stored_sizes
from piggynav.formats.stored.measures import AvailabilityRecord, ExistingAlone, OverTheLife, SizeShares
from piggynav.formats.stored.netcdf import Stored
from piggynav.mission.plan import Role
from piggynav.mission.rules import Flight
from piggynav.mission.sampling import standard_error
from piggynav.parallel import threaded
from piggynav.runner.job import Job


def run(job: Job) -> None:
    plan, sites, existing = job.read_plan(flown=False), job.read_sites(), job.read_existing()
    survey = Survey(sites, job.study.to_service(), existing, threaded(job.threads))
    elements = plan.slots(Role.NEW)
    lost, degraded = survey.worst_loss(elements)
    (whole,) = survey.availability([elements])
    life = alone = None
    if survey.years:
        life = OverTheLife(
            availability_error=standard_error(whole.share, len(survey.times)),
            availability_by_year=whole.by_year,
            year_times=np.array([len(year) for year in survey.years]),
        )
    if existing:
        (before,) = survey.availability([elements[:0]])
        alone = ExistingAlone(availability_without=before.share, longest_outage_without=before.longest_outage)
    record = AvailabilityRecord(
        name=np.array(sites.names),
        step=survey.service.sampling.dense_step,
        times=len(survey.times),
        availability=whole.share,
        longest_outage=whole.longest_outage,
        lost_satellite=plan.new[lost].number if plan.new else 0,
        availability_one_lost=degraded.share,
        longest_outage_one_lost=degraded.longest_outage,
        life=life,
        alone=alone,
        sizes=_of_each_size(job.read("design"), survey, job.study.to_flight()),
    )
    job.store("availability", "Availability and outages", record)


def _of_each_size(design: Stored, survey: Survey, flight: Flight) -> SizeShares | None:
    """As the search saw them: with the mission's failures, if it has any."""
    if not (sizes := stored_sizes(design)):
        return None
    tried = [elements for _, elements in sizes]
    if flight.mission.failures:
        shares = FleetSurvey(survey.sites, survey.service, survey.existing, survey.mapper).rough(
            tried, flight
        )
    else:
        shares = survey.rough_shares(tried)
    return SizeShares(
        availability=shares.mean(axis=1),
        worst_availability=shares.min(axis=1),
        weighted_availability=survey.sites.weighted_mean(shares),
    )
