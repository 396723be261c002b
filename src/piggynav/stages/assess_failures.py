"""Follows a design through its years at several rates of failure, and through single histories of its own."""

from dataclasses import replace

import numpy as np

from piggynav.coverage.expected import FleetSurvey
from piggynav.coverage.kernel import WIDTH
from piggynav.fleet.exposure import Exposure
from piggynav.fleet.histories import Histories
from piggynav.fleet.replacements import drift_time, fewest_launches
from piggynav.fleet.rides import LaterRides
from piggynav.formats.csv_text import short_number, to_csv
from piggynav.formats.stored.measures import BadLuck, FailuresRecord
from piggynav.mission.plan import Plan, Role
from piggynav.mission.sampling import Stream
from piggynav.orbits.time import DAY
from piggynav.parallel import threaded
from piggynav.runner.job import Job
from piggynav.settings.defaults import USUAL_PERCENT_A_YEAR

_RATES = (0.0, 1.0, USUAL_PERCENT_A_YEAR, 5.0)  # percent a year
_HISTORIES = 200
_HEADER = ("percent_a_year", "year", "working", "worst_site_availability", "weighted_availability")


def run(job: Job) -> None:
    plan, flight, sites = job.read_plan(flown=False), job.study.to_flight(), job.read_sites()
    survey = FleetSurvey(sites, job.study.to_service(), job.read_existing(), threaded(job.threads))
    sampling = survey.service.sampling
    exposure = replace(Exposure.of_plan(plan, flight), life=sampling.life)
    own = exposure.failures
    rates = sorted({*_RATES, own.percent_a_year})
    exposures = [replace(exposure, failures=replace(own, percent_a_year=rate)) for rate in rates]
    fleets = list(survey.mapper(Histories, [(each, Stream.JUDGE) for each in exposures]))
    # On the times of the verdict, so that the two agree.
    years = survey.judged_years if flight.mission.failures else sampling.surveyed_years(len(sites))
    shares = survey.yearly(plan.slots(Role.NEW), fleets, years)

    bad_luck, row = None, rates.index(own.percent_a_year)
    if own.percent_a_year or own.early:
        weakest = sites.take(np.argsort(shares[row].min(axis=0), kind="stable")[:WIDTH])
        rides = LaterRides.on_offer(job.read_launches(), job.study.to_market().vehicles, flight)
        bad_luck = _bad_luck(replace(survey, sites=weakest), plan, fleets[row], rides)
    record = FailuresRecord(
        percent_a_year=np.array(rates),
        year=np.arange(1, len(years) + 1),
        working=np.array([[fleet.working(*year) for year in sampling.years] for fleet in fleets]),
        availability=shares,
        bad_luck=bad_luck,
    )
    job.store("failures", "Availability as satellites fail", record)
    worst, weighted = shares.min(axis=2).round(9), sites.weighted_mean(shares).round(9)
    rows = [
        (short_number(rates[rate]), year + 1, round(working, 3), worst[rate, year], weighted[rate, year])
        for (rate, year), working in np.ndenumerate(record.working)
    ]
    job.write_text("failures_csv", to_csv(_HEADER, rows))


def _bad_luck(survey: FleetSurvey, plan: Plan, fleet: Histories, rides: LaterRides) -> BadLuck:
    slots = plan.slots(Role.NEW, Role.IN_ORBIT)
    replacements = [fleet.replacements(history) for history in range(_HISTORIES)]
    return BadLuck(
        availability=survey.by_history(plan.slots(Role.NEW), fleet, _HISTORIES).min(axis=2),
        replacements=np.array([len(gaps) for gaps in replacements]),
        launches=np.array([fewest_launches(gaps, slots) for gaps in replacements]),
        drift_days=drift_time(slots, rides) / DAY,
    )
