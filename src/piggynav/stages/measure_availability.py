"""Measures a design, and every size that its search tried, at times that no search saw."""

import numpy as np

from piggynav.coverage.availability import Survey
from piggynav.coverage.errors import SUMMARY, cold_start, cold_start_windows, error_samples, percentiles
from piggynav.coverage.existing import other_systems
from piggynav.coverage.expected import FleetSurvey
from piggynav.coverage.kernel import WIDTH
from piggynav.formats.stored.design import stored_sizes
from piggynav.formats.stored.measures import (
    AtTheirDate,
    AvailabilityRecord,
    ColdStart,
    ErrorsRecord,
    ExistingAlone,
    OverTheLife,
    SizeShares,
)
from piggynav.formats.stored.netcdf import Stored
from piggynav.formats.stored.orbits import stored_constellation
from piggynav.mission.rules import Flight
from piggynav.mission.sampling import Stream, standard_error
from piggynav.orbits.time import DAY, YEAR
from piggynav.parallel import threaded
from piggynav.runner.job import Job

_TIMES, _FEWEST_TIMES, _ERROR_SAMPLES, _COLD_STARTS = 20_000, 100, 2_000_000, 1000
_PERCENTILES = np.r_[np.arange(1.0, 100.0), 99.5, 99.9]
_MONTH = 30.0 * DAY


def run(job: Job) -> None:
    design, sites, existing = job.read("design"), job.read_sites(), job.read_existing()
    survey = Survey(sites, job.study.to_service(), existing, threaded(job.threads))
    slots = stored_constellation(design)
    elements = slots.elements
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
        lost_satellite=int(slots.numbers[lost]) if len(slots) else 0,
        availability_one_lost=degraded.share,
        longest_outage_one_lost=degraded.longest_outage,
        life=life,
        alone=alone,
        at_their_date=_at_their_date(survey),
        errors=_errors(elements, survey),
        cold_start=_cold_start(elements, survey),
        sizes=_of_each_size(design, survey, job.study.to_flight()),
    )
    job.store("availability", "Availability and outages", record)


def _at_their_date(survey: Survey) -> AtTheirDate | None:
    """Old elements may misplace the existing systems, and this shows by how much that could matter."""
    systems, service = other_systems(survey.existing), survey.service
    epoch = float(np.median([each.epoch for each in systems])) if systems else service.start
    if abs(service.start - epoch) * DAY < YEAR or len(systems) < len(survey.existing):
        return None
    then = service.changed(start=epoch, life=_MONTH)
    times = then.sampling.spread(_TIMES // then.sampling.thinning, Stream.JUDGE)
    (shares,) = Survey(survey.sites, then, systems, survey.mapper).shares([np.empty((0, 6))], times)
    return AtTheirDate(availability_at_their_date=shares)


def _fleets(elements: np.ndarray, survey: Survey) -> list[np.ndarray]:
    """The design, and then nothing new if something is in orbit already."""
    return [elements, elements[:0]] if survey.existing else [elements]


def _errors(elements: np.ndarray, survey: Survey) -> ErrorsRecord | None:
    sites, service = survey.sites, survey.service
    if not service.metric.errors:
        return None
    count = int(np.clip(_ERROR_SAMPLES // len(sites), _FEWEST_TIMES, _TIMES // service.sampling.thinning))
    times = service.sampling.spread(count, Stream.JUDGE)
    each = [
        error_samples(fleet, sites, service, survey.existing, times) for fleet in _fleets(elements, survey)
    ]
    return ErrorsRecord(
        measure=np.array([limit.kind for limit in service.metric.errors]),
        by_site=percentiles(each[0], list(SUMMARY.values())),
        percentile=_PERCENTILES,
        spread=np.array(
            [percentiles(errors.reshape(*errors.shape[:2], -1), _PERCENTILES) for errors in each]
        ),
    )


def _cold_start(elements: np.ndarray, survey: Survey) -> ColdStart | None:
    service = survey.service
    if not (windowed := [limit for limit in service.metric.errors if limit.kind != "accuracy"]):
        return None
    sites = survey.sites.take(np.unique(np.linspace(0, len(survey.sites) - 1, WIDTH).round().astype(int)))
    limit, times = windowed[-1], service.sampling.spread(_COLD_STARTS, Stream.JUDGE)
    each = [
        cold_start(limit, fleet, sites, service, survey.existing, times)
        for fleet in _fleets(elements, survey)
    ]
    return ColdStart(time=cold_start_windows(limit), error=np.array(each))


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
