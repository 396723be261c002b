"""What is measured of a design: its availability, failures, costs, launch risk, roll-out and timeline."""

import numpy as np

from piggynav.formats.stored.netcdf import EPOCH
from piggynav.formats.stored.record import Record, column, part


class OverTheLife(Record):
    availability_error: np.ndarray = column("site", "standard error of the availability")
    availability_by_year: np.ndarray = column("site year", "availability in each year of service")
    year_times: np.ndarray = column("year", "times counted in that year")


class ExistingAlone(Record):
    availability_without: np.ndarray = column("site", "availability of what is in orbit already, alone")
    longest_outage_without: np.ndarray = column("site", "its longest outage", "s")


class AtTheirDate(Record):
    availability_at_their_date: np.ndarray = column(
        "site", "availability of the existing systems alone, in the month from the date of their elements"
    )


class ErrorsRecord(Record):
    """With every satellite working, and no wait. Infinity is no fix."""

    prefix = "error_"
    measure: np.ndarray = column("measure", "accuracy, doppler or convergence", None)
    by_site: np.ndarray = column(
        "measure axis site summary", "horizontal and vertical: the median and 95th percentile", "m"
    )
    percentile: np.ndarray = column("percentile", "share of the samples of all sites", "percent")
    spread: np.ndarray = column(
        "fleet measure axis percentile", "with the design, and then with what is in orbit alone", "m"
    )


class ColdStart(Record):
    """For the last of the measures that has a window."""

    prefix = "cold_start_"
    time: np.ndarray = column("window", "time from a cold start", "s")
    error: np.ndarray = column(
        "fleet axis window summary", "error then, as in error_spread and error_by_site", "m"
    )


class SizeShares(Record):
    prefix = "size_"
    availability: np.ndarray = column("size", "mean availability of each size")
    worst_availability: np.ndarray = column("size", "that of its worst site")
    weighted_availability: np.ndarray = column("size", "the mean by weight")


class AvailabilityRecord(Record):
    name: np.ndarray = column("site", "site name", None)
    step: float = column("", "step of the dense grid", "s")
    times: int = column("", "times on which availability was counted")
    availability: np.ndarray = column("site", "share of the times that pass")
    longest_outage: np.ndarray = column("site", "longest outage", "s")
    lost_satellite: int = column("", "the satellite whose loss fails the most samples; 0 if there is none")
    availability_one_lost: np.ndarray = column("site", "availability with that satellite lost")
    longest_outage_one_lost: np.ndarray = column("site", "longest outage with that satellite lost", "s")
    life: OverTheLife | None = part(OverTheLife, default=None)
    alone: ExistingAlone | None = part(ExistingAlone, default=None)
    at_their_date: AtTheirDate | None = part(AtTheirDate, default=None)
    errors: ErrorsRecord | None = part(ErrorsRecord, default=None)
    cold_start: ColdStart | None = part(ColdStart, default=None)
    sizes: SizeShares | None = part(SizeShares, default=None)


class BadLuck(Record):
    """Single histories of the study's own failures."""

    prefix = "history_"
    availability: np.ndarray = column("history year", "availability of the worst site")
    replacements: np.ndarray = column("history", "satellites that are launched as replacements")
    launches: np.ndarray = column("history", "the fewest launches that carry them in time")
    drift_days: float = column("", "time for a replacement to drift past every plane, at the least", "day")

    def worst_year(self, percentile: float) -> float:
        """Of the worst site's worst year, over the histories."""
        return float(np.percentile(self.availability.min(axis=1), percentile))


class FailuresRecord(Record):
    percent_a_year: np.ndarray = column(
        "rate", "share of the working satellites that fail in a year", "percent"
    )
    year: np.ndarray = column("year", "year of service")
    working: np.ndarray = column("rate year", "slots that are expected to work, as a mean over the year")
    availability: np.ndarray = column("rate year site", "expected availability")
    bad_luck: BadLuck | None = part(BadLuck, default=None)

    def by_site(self, percent_a_year: float) -> np.ndarray:
        """Each site's worst year at one of the rates."""
        return self.availability[self.percent_a_year.tolist().index(percent_a_year)].min(axis=0)


class CashFlowRecord(Record):
    year: np.ndarray = column("year", "calendar year")
    item: np.ndarray = column("item", "kind of cost", None)
    cost: np.ndarray = column("year item", "what is expected to be paid")
    present_value: np.ndarray = column("year", "the year's total, discounted to the first year")


class Passing(Record):
    """In plan.nc: the closest approach before service starts."""

    prefix = "approach_"
    distance: float = column("", "closest approach during deployment; inf if there is none", "km")
    first: int = column("", "one of the two satellites; 0 if there is none")
    second: int = column("", "the other")
    epoch: float = column("", "when they pass", EPOCH)


class SoonerRecord(Record):
    service_start: np.ndarray = column("date", "date by which every slot is filled (UTC)", EPOCH)
    cost: np.ndarray = column("date", "least cost of filling them by then")
    launches: np.ndarray = column("date", "launches that it takes")
    rides: np.ndarray = column("date", "those launches, and the satellites on each", None)


class FrontRecord(Record):
    cost: np.ndarray = column("design", "cost, on the launches that seat it; the last design is delivered")
    satellites: np.ndarray = column("design", "satellites")
    weighted_availability: np.ndarray = column("design", "availability, as a mean over the sites by weight")
    worst_site_availability: np.ndarray = column("design", "that of the worst site")
    file: np.ndarray = column("design", "its constellation, under the design's folder", None)
    shells: np.ndarray = column("design", "its shells, in words", None)
    launches: np.ndarray = column("design", "its launches, and the satellites on each", None)
    times: int = column("", "times on which availability was counted")


class RiskRecord(Record):
    launch_id: np.ndarray = column("launch", "launch identifier", None)
    launch_epoch: np.ndarray = column("launch", "date of the launch", EPOCH)
    satellites: np.ndarray = column("launch", "satellites that ride it")
    slack_days: np.ndarray = column("launch", "days by which it may slip at no cost", "day")
    availability_without: np.ndarray = column("launch", "mean availability without its satellites")
    worst_site_availability_without: np.ndarray = column("launch", "that of the worst site")
    cost_to_replace: np.ndarray = column(
        "launch", "cost of new satellites and rides; NaN if none are in time"
    )
    replaced_by: np.ndarray = column("launch", "launches that would carry more", None)


class RolloutRecord(Record):
    date: np.ndarray = column("date", "day (UTC)", EPOCH)
    satellites: np.ndarray = column("date", "satellites of the design in their slots by the end of the day")
    availability: np.ndarray = column("date", "availability that they give, as a mean over the sites")
    weighted_availability: np.ndarray = column("date", "the same by weight")
    worst_site_availability: np.ndarray = column("date", "that of the worst site")


class TimelineRecord(Record):
    time: np.ndarray = column("frame", "time of the frame (UTC)", EPOCH)
    lat: np.ndarray = column("frame satellite", "geocentric latitude; NaN before launch", "degrees_north")
    lon: np.ndarray = column("frame satellite", "longitude; NaN before launch", "degrees_east")
    radius: np.ndarray = column(
        "frame satellite", "distance from the Earth's centre; NaN before launch", "km"
    )
    stage: np.ndarray = column("frame satellite", "0 on the ground, 1 parked, 2 on its way, 3 in its slot")
    site_index: np.ndarray = column("site", "the site's row in the study's sites, counted from 0")
    served: np.ndarray = column("frame site", "1 if the satellites in their slots serve the site then")
