"""What failures do to a design: its years at each rate, its bad luck, its replacements and its spares."""

import math
from collections.abc import Iterator

import numpy as np

from piggynav.formats.stored.measures import BadLuck, FailuresRecord
from piggynav.formats.stored.results import DesignResults
from piggynav.mission.failures import Failures
from piggynav.orbits.time import DAY
from piggynav.report import wording
from piggynav.report.blocks import Block, Column, Heading, Table
from piggynav.report.case import Case
from piggynav.report.drawing.failures import bad_luck_plot, rates_plot


def failure_findings(case: Case) -> Iterator[tuple[str, str]]:
    summary, record = case.lead.outcome, case.lead.attrition
    if not (case.failures and record and record.bad_luck):
        return
    luck = record.bad_luck
    yield (
        "Failures",
        f"{_assumed(case.failures)} About {wording.count(summary.expected_failures, 'satellite')} are "
        f"expected to fail. The worst site is {summary.worst_site}, in year {summary.worst_year}. In a "
        f"typical history the worst year has {wording.percent(luck.worst_year(50))}, and in one history in "
        f"ten it has under {wording.percent(luck.worst_year(10))}.",
    )
    if summary.expected_replacements:
        yield "Replacements", _replacements(case, case.lead, luck)


def _assumed(failures: Failures) -> str:
    early = f", and {100.0 * failures.early:g}% on their way up" if failures.early else ""
    ways = [f"from the ground in {failures.delay / DAY:g} days"] if failures.delay < math.inf else []
    ways += [f"by one of {wording.count(failures.spares, 'spare')}"] if failures.spares else []
    then = f"A slot is filled again {' or '.join(ways)}." if ways else "None is replaced."
    return f"Each year {failures.percent_a_year:g}% of the satellites are lost{early}. {then}"


def _replacements(case: Case, design: DesignResults, luck: BadLuck) -> str:
    assert case.failures
    summary, days = design.outcome, case.failures.delay / DAY
    text = (
        f"{summary.expected_replacements:,.1f} are expected, for "
        f"{case.money(summary.life_cycle_cost - summary.cost)}, and one history in ten needs "
        f"{np.percentile(luck.replacements, 90):,.0f} or more. They take at least "
        f"{wording.count(np.median(luck.launches), 'launch')}, and at most one each. Each seat is assumed to "
        "cost the least that one to its shell does today, for no one sells rides so far ahead."
    )
    if luck.drift_days == math.inf:
        return f"{text} No ride is on offer, so the seats are not priced."
    if luck.drift_days > days:
        text += (
            f" A parked satellite takes {luck.drift_days:,.0f} days to drift past every plane, so to fill a "
            f"slot in {days:g} days its launch must aim near that plane. A rideshare seldom does."
        )
    return text


def failure_blocks(case: Case, design: DesignResults) -> Iterator[Block]:
    if (record := design.attrition) is None:
        return
    yield Heading(f"failures:{design.name}", "As satellites fail")
    yield rates_plot(case, design.name, record)
    yield _rates_table(case, design.name, record)
    if record.bad_luck:
        yield bad_luck_plot(case, design.name, record, record.bad_luck)
    if design.plan.spares:
        yield _spares_table(case, design)


def _rates_table(case: Case, name: str, record: FailuresRecord) -> Table:
    columns = [
        Column("percent_a_year", "Lost a year (%)", "g"),
        Column("year", "Year", "d"),
        Column("working", "Slots working", ",.1f"),
        Column("worst_site_availability", "Worst site", wording.percent),
        Column("weighted_availability", "By weight", wording.percent),
    ]
    shares, weights = record.availability, case.sites.weight
    weighted = np.average(shares, axis=2, weights=weights if weights.any() else None)
    rows = [
        [record.percent_a_year[rate], year + 1, working, shares[rate, year].min(), weighted[rate, year]]
        for (rate, year), working in np.ndenumerate(record.working)
    ]
    own = (case.failures or Failures()).percent_a_year
    marks = {k: "chosen" for k, row in enumerate(rows) if row[0] == own}
    caption = "Expected values. The shaded rows are at the study's own rate."
    return Table(f"{name}/failure_rates", "Rate by rate", caption, columns, rows, 120, True, marks)


def _spares_table(case: Case, design: DesignResults) -> Table:
    columns = [
        Column("satellite", "Satellite", "d"),
        Column("launch", "Launch"),
        Column("altitude_km", "Parked at (km)", ",.0f"),
        Column("climb_m_s", "Climb (m/s)", ",.1f"),
        Column("drag_m_s", "Drag (m/s)", ",.1f"),
        Column("total_m_s", "Whole budget (m/s)", ",.1f"),
    ]
    rows = []
    for spare in design.plan.spares:
        assert spare.launch and spare.budget
        budget, altitude = spare.budget, spare.slot[0] - case.flight.earth.radius
        items = np.array([budget.transfer, budget.drag_before_service + budget.drag_in_service, budget.total])
        rows.append([spare.number, spare.launch.id, altitude, *(1e3 * items)])
    caption = (
        f"Each has {1e3 * case.flight.spacecraft.delta_v:,.1f} m/s on board, and can afford to wait until "
        "the life ends. It climbs when its node drifts past an empty slot. That climb is estimated, and not "
        "flown."
    )
    return Table(f"{design.name}/spares", "The spares", caption, columns, rows)
