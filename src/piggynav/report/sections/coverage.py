"""A design's coverage, site by site and outage by outage."""

from typing import Any

import numpy as np

from piggynav.formats.stored.results import DesignResults
from piggynav.report import wording
from piggynav.report.blocks import Column, Table
from piggynav.report.case import Case
from piggynav.report.samples import Samples

_MOST_FAILURES = 20_000  # rows


def failures_table(case: Case, name: str, samples: Samples) -> Table:
    """Each run of failing samples, the worst site's first."""
    stretches, rows = samples.stretches(case.service.sampling.step), list[list]()
    for site in samples.worst_first[: np.count_nonzero(samples.failures)]:
        for part in stretches:
            edges = part.start + np.flatnonzero(
                np.diff(samples.fails[site, part], prepend=False, append=False)
            )
            rows += [
                [
                    *(case.site_names[site], "yes" if samples.served[site] else "no"),
                    *(
                        wording.moment(samples.times[first]),
                        wording.moment(samples.times[end - 1]),
                        end - first,
                    ),
                ]
                for first, end in edges.reshape(-1, 2)
            ]
        if len(rows) > _MOST_FAILURES:
            break
    columns = [
        Column("site", "Site"),
        Column("served", "Served"),
        Column("first_utc", "First failing sample (UTC)"),
        Column("last_utc", "Last (UTC)"),
        Column("samples", "Samples", ","),
    ]
    caption = "Each row is a run of samples that fail. The site that fails most comes first."
    if len(rows) > _MOST_FAILURES:
        caption += f" The list stops at {_MOST_FAILURES:,} runs; {name}/gdop.nc has every sample."
    return Table(f"{name}/failures", "Failing sites and times", caption, columns, rows[:_MOST_FAILURES], 15)


def sites_table(case: Case, design: DesignResults, samples: Samples, without: Samples | None) -> Table:
    sites, dense, dop = case.sites, design.survey, case.service.metric.dop
    plain = "" if without else "Availability, one lost"  # an augmentation needs the room
    judged, served = case.judged(design) if case.for_life else (dense.availability, samples.served)
    data: list[tuple[Column, Any]] = [
        (
            Column("number", "" if all(map(str.isascii, case.site_names)) else "No.", "d"),
            np.arange(1, len(case.site_names) + 1),
        ),
        (Column("site", "Site"), case.site_names),
        (Column("lat_deg", "Latitude", wording.latitude), sites.lat),
        (Column("lon_deg", "Longitude", wording.longitude), sites.lon),
        (Column("weight", ""), sites.weight),
        (Column("served", ""), np.where(served, "yes", "no")),
        (Column("failing_samples", "" if case.for_life else "Failing samples", ","), samples.failures),
        (Column(f"mean_{dop}", ""), samples.mean),
        (Column(f"median_{dop}", f"Median {case.dop}", wording.dop), samples.median),
        (Column(f"worst_{dop}", "" if case.for_life else f"Worst {case.dop}", wording.dop), samples.worst),
        *(
            [(Column("availability_with_failures", "Worst year", wording.percent), judged)]
            * bool(case.failures)
        ),
        (
            Column("availability", "All working" if case.failures else "Availability", wording.percent),
            dense.availability,
        ),
        (Column("longest_outage_s", "Longest outage", wording.duration), dense.longest_outage),
        (Column("availability_one_lost", plain, wording.percent), dense.availability_one_lost),
        (Column("longest_outage_one_lost_s", ""), dense.longest_outage_one_lost),
    ]
    if dense.life:
        error = Column("standard_error", "" if case.failures else "Error (points)", wording.points)
        data.insert(
            [column.key for column, _ in data].index("availability") + 1,
            (error, dense.life.availability_error),
        )
    if case.service.metric.in_view:
        data += [
            (Column("in_view_mean", "Mean in view", ".1f"), samples.mean_in_view),
            (Column("in_view_min", "Fewest", "d"), samples.fewest_in_view),
        ]
    if error_m := case.range_error:
        data += [
            (Column("accuracy_median_m", "", wording.metres), error_m * samples.median),
            (Column("accuracy_p95_m", "Accuracy (95%)", wording.metres), error_m * samples.p95),
        ]
    if without and dense.alone:
        alone = dense.alone.availability_without
        data += [
            (Column(f"median_{dop}_without", "Median without", wording.dop), without.median),
            (Column(f"worst_{dop}_without", ""), without.worst),
            (Column("availability_without", "Avail. without", wording.percent), alone),
            (Column("longest_outage_without_s", ""), dense.alone.longest_outage_without),
        ]
    order = np.argsort(judged, kind="stable") if case.for_life else samples.worst_first
    rows = [[values[k] for _, values in data] for k in order]
    caption = (
        f"The worst come first. {case.dop} is from the sampled days, and availability from the whole life."
        + (f" “Without” is the {case.already} alone." if without else "")
        + (
            " Only the worst year allows for failures, and the requirement is judged on it."
            * bool(case.failures)
        )
    )
    marks = {k: "failed" for k, site in enumerate(order[:120]) if not served[site]}
    columns = [column for column, _ in data]
    return Table(f"{design.name}/sites", "Site by site", caption, columns, rows, 120, len(rows) > 12, marks)
