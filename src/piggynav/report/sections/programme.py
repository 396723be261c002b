"""A design against the calendar: its roll-out, its launch risk, and the moving map."""

from collections.abc import Iterator

import numpy as np

from piggynav.formats.stored.measures import (
    RiskRecord,
    RolloutRecord,
)
from piggynav.formats.stored.results import DesignResults
from piggynav.orbits.time import to_times
from piggynav.report import wording
from piggynav.report.blocks import Block, Column, Heading, Section, Table
from piggynav.report.case import Case
from piggynav.report.drawing.film import film
from piggynav.report.drawing.programme import risk_plot, rollout_plot
from piggynav.report.fleet import Fleet


def film_section(case: Case) -> Iterator[Section]:
    """Of the leading design. Earlier releases stored no timeline."""
    if (timeline := case.lead.frames) is not None and case.lead.outcome.satellites:
        yield Section("watch", "From launch to service", [film(case, case.lead.name, timeline)])


def programme_blocks(case: Case, design: DesignResults, fleet: Fleet) -> Iterator[Block]:
    if design.risks is not None:
        yield Heading(f"risk:{design.name}", "If a launch slips or fails")
        yield risk_plot(case, design.name, design.risks, design.outcome.dense.availability)
        yield _risk_table(case, design.name, design.risks)
    if design.growth is not None:
        yield Heading(f"rollout:{design.name}", "When the service begins")
        yield rollout_plot(case, fleet, design.growth)
        yield _rollout_table(design.name, design.growth)


def _risk_table(case: Case, name: str, risk: RiskRecord) -> Table:
    def price(cost: float) -> str:
        return wording.cost(cost) if np.isfinite(cost) else "not in time"

    columns = [
        Column("launch", "Launch"),
        Column("date_utc", "Date"),
        Column("satellites", "Satellites", ","),
        Column("slack_days", "Slack (days)", ","),
        Column("availability_without", "Availability without it", wording.percent),
        Column("worst_site_availability_without", "At the worst site", wording.percent),
        Column("cost_to_replace", case.cost_label("To replace"), price),
        Column("replaced_by", "On"),
    ]
    values = [risk.launch_id, list(map(wording.day, to_times(risk.launch_epoch)))]
    values += [getattr(risk, column.key) for column in columns[2:-2]]
    values += [
        np.nan_to_num(risk.cost_to_replace, nan=np.inf),
        [each or None for each in risk.replaced_by],
    ]
    caption = (
        "Within its slack, the launches that are bought still fill every slot by the start of service, "
        "though satellites may swap slots. Replacing a launch takes new satellites, and seats on what flies "
        "later. That cost rests on estimates of Δv, and assumes that the satellites and seats can be had at "
        "once. Availability is with every other satellite working."
    )
    return Table(
        f"{name}/launch_risk",
        "Each launch's slack and its loss",
        caption,
        columns,
        list(zip(*values, strict=True)),
        40,
    )


def _rollout_table(name: str, rollout: RolloutRecord) -> Table:
    columns = [
        Column("date", "Date"),
        Column("satellites", "In their slots", ","),
        Column("availability", "Availability", wording.percent),
        Column("weighted_availability", "By weight", wording.percent),
        Column("worst_site_availability", "At the worst site", wording.percent),
    ]
    values = [
        list(map(wording.day, to_times(rollout.date))),
        *(getattr(rollout, column.key) for column in columns[1:]),
    ]
    caption = (
        "By the end of each day, with no failure. Until all have arrived, availability is counted on fewer "
        "times."
    )
    return Table(
        f"{name}/rollout", "Date by date", caption, columns, list(zip(*values, strict=True)), 125, folded=True
    )
