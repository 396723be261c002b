"""The designs side by side, and beside published results (paper, table 6)."""

from typing import Any

import numpy as np

from piggynav.report import wording
from piggynav.report.blocks import Block, Column, Heading, Section, Table
from piggynav.report.case import Case
from piggynav.report.drawing.costs import costs_plot
from piggynav.report.drawing.trade_off import trade_off_plot
from piggynav.report.sizes import FLOWN, SizeTried, sizes_tried


def comparison_section(case: Case) -> Section:
    blocks: list[Block] = [_designs(case)]
    if len(case.ranked) + len(case.report.published) > 1 and any(x.outcome.cost for x in case.ranked):
        blocks.append(costs_plot(case))
    blocks += [Heading("between", "Over the life" if case.for_life else "Between the samples"), _dense(case)]
    if sizes := _trade_off(case):
        blocks += [Heading("trade-off", "Cost against availability"), *sizes]
    return Section(
        "comparison",
        "The designs compared",
        blocks,
        "Cost, margins and availability, and every size that was tried.",
        folded=True,
    )


def _designs(case: Case) -> Table:
    def only(for_life: bool, heading: str) -> str:
        return heading if for_life == case.for_life else ""

    columns = [
        Column("design", "Design"),
        Column("basis", "Basis"),
        Column("status", "Status"),
        Column("meets_requirement", only(True, "Meets it")),
        Column("score", only(False, "Score"), wording.amount),
        Column("cost", case.cost_label(), wording.cost),
        Column("life_cycle_cost", "Over the life" if case.failures else "", wording.cost),
        Column("satellites", "Satellites", ","),
        Column("launches", "Launches", ","),
        Column("dedicated_launches", ""),
        Column(f"worst_{case.service.metric.dop}", only(False, f"Worst {case.dop}"), wording.dop),
        Column("largest_delta_v_m_s", ""),
        Column("least_fuel_margin_kg", only(False, "Least fuel margin"), wording.mass),
        Column("altitude_km", only(True, "Altitude (km)"), ",.0f"),
        Column("worst_site_availability", only(True, "Worst site"), wording.percent),
        Column(
            "weighted_availability",
            "By weight" if any(x.outcome.goal == "service" for x in case.ranked) else "",
            wording.percent,
        ),
        Column("closest_approach_km", "Closest approach", wording.distance),
    ]
    records, marks = [], {}
    for k, design in enumerate(case.ranked):
        x, method = design.outcome, wording.method(case.results.settings["designs"][design.name])
        records.append(
            design.summary
            | {
                "design": design.name,
                "basis": f"{wording.pattern(x.pattern)}, {method}",
                "status": "valid" if x.valid else "invalid",
                "meets_requirement": "yes" if x.meets_requirement else "no",
                "launches": x.piggybacks + x.dedicated,
                "dedicated_launches": x.dedicated,
                f"worst_{case.service.metric.dop}": np.inf if x.max_gdop is None else x.max_gdop,
            }
        )
        marks[k] = "failed" if not x.valid else "" if k else "chosen"
    for each in sorted(case.report.published, key=lambda each: each.cost):
        marks[len(records)] = "published"
        records.append(each.model_dump() | {"design": each.name, "basis": each.source, "status": "published"})
    rows = [[record.get(column.key) for column in columns] for record in records]
    title, caption = "Cost and margins", "Of the designs that meet the requirement, the cheapest ranks first."
    if case.failures:
        caption += (
            " That is over the life, with the expected replacements. The worst site is in its worst year."
        )
    if not case.for_life:
        title, full = "Score, cost and margins", wording.amount(case.lead.outcome.full_score)
        caption += f" The score is the summed weight of the sites served, and {full} at best."
    if case.report.published:
        caption += " Published results are quoted from their sources, and were not verified here."
    return Table("comparison", title, caption, columns, rows, len(rows), marks=marks)


def _dense(case: Case) -> Table:
    columns = [
        Column("design", "Design"),
        Column("case", "Case"),
        Column("availability", "Availability", wording.percent),
        Column("worst_site", "Worst site"),
        Column("worst_site_availability", "Its availability", wording.percent),
        Column("longest_outage_s", "Longest outage", wording.duration),
    ]
    rows: list[list[Any]] = []
    marks = {}
    for design in case.ranked:
        lost = design.outcome.dense_one_lost
        cases = {"all working": design.outcome.dense}
        cases |= {f"satellite {lost.satellite} lost": lost} if lost.satellite else {}
        for name, figures in cases.items():
            marks[len(rows)] = "chosen" if design is case.lead and design.outcome.valid else ""
            rows.append([design.name, name, *(getattr(figures, column.key) for column in columns[2:])])
    sampling, times = case.service.sampling, case.lead.survey.times
    if case.lead.survey.life:
        where = (
            "in all"
            if len(sampling.dense_grids()) == 1
            else "in all, at the start, middle and end of the life"
        )
        caption = (
            f"Availability is the share of {times:,} times spread over {case.life} that meet the "
            f"requirement, averaged over the sites. Outages are timed every {sampling.dense_step:g} s for "
            f"{wording.span(min(sampling.life, sampling.dense_span))} {where}, so a longer one may lie "
            "elsewhere."
        )
    else:
        caption = (
            f"The score looks at {wording.count(len(sampling.sample_times()), 'time')}, and can miss short "
            f"gaps. These figures come from {times:,} times, {sampling.dense_step:g} s apart over the whole "
            "service, which no search saw. Availability is the share of them that meet the requirement, "
            "averaged over the sites."
        )
    caption += " The satellite lost is the one that is missed most."
    return Table(
        "availability",
        "Availability and outages",
        caption,
        columns,
        rows,
        len(rows),
        marks=marks,
    )


def _trade_off(case: Case) -> list[Block]:
    sizes = sorted(sizes_tried(case), key=lambda x: (x.cost is None, x.cost, -x.availability))
    if sum(bool(size.satellites) for size in sizes) < 2:
        return []
    return [trade_off_plot(case, [x for x in sizes if x.cost is not None]), _sizes_table(case, sizes)]


def _sizes_table(case: Case, sizes: list[SizeTried]) -> Table:
    columns = [
        Column("design", "Design"),
        Column("pattern", "Pattern"),
        Column("shape", "Planes × slots"),
        Column("satellites", "Satellites", ","),
        Column("cost", case.cost_label(), wording.cost),
        Column("availability", "Availability", wording.percent),
        Column("worst_site_availability", "At the worst site", wording.percent),
        Column("outcome", "Outcome"),
        Column("runs", "Runs", ","),
        Column("converged_runs", "Runs converged", ","),
        Column("evaluations", ""),
    ]
    rows: list[tuple] = [x._replace(pattern=wording.pattern(x.pattern)) for x in sizes]
    marks = {k: "chosen" for k, row in enumerate(rows) if row[7] == FLOWN}
    caption = "The cheapest come first. Shaded rows are the designs that were flown and verified."
    caption += f" {case.bound_in_words}" * bool(case.lower_bound)
    return Table("trade_off", "Every size tried", caption, columns, rows, 150, len(rows) > 12, marks)
