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
    if len(case.ranked) + len(case.report.published) > 1:
        blocks.append(costs_plot(case))
    blocks += [Heading("between", "Between the samples"), _dense(case)]
    if sizes := _trade_off(case):
        blocks += [Heading("trade-off", "Cost against availability"), *sizes]
    return Section("comparison", "The designs compared", blocks)


def _designs(case: Case) -> Table:
    columns = [
        Column("design", "Design"),
        Column("basis", "Basis"),
        Column("status", "Status"),
        Column("score", "Score", wording.amount),
        Column("cost", "Cost", wording.cost),
        Column("satellites", "Satellites", ","),
        Column("launches", "Launches", ","),
        Column("dedicated_launches", ""),
        Column(f"worst_{case.service.dop}", f"Worst {case.dop}", wording.dop),
        Column("largest_delta_v_m_s", ""),
        Column("least_fuel_margin_kg", "Least fuel margin", wording.mass),
    ]
    rows: list[list[Any]] = []
    marks = {}
    for k, design in enumerate(case.ranked):
        x = design.summary
        basis = (
            f"{wording.pattern(x['pattern'])}, "
            f"{wording.method(case.results.settings['designs'][design.name])}"
        )
        rows.append(
            [
                *(
                    design.name,
                    basis,
                    "valid" if x["valid"] else "invalid",
                    x["score"],
                    x["cost"],
                    x["satellites"],
                ),
                *(
                    x["piggybacks"] + x["dedicated"],
                    x["dedicated"],
                    np.inf if x["max_gdop"] is None else x["max_gdop"],
                ),
                *(x["largest_delta_v_m_s"], x["least_fuel_margin_kg"]),
            ]
        )
        marks[k] = "failed" if not x["valid"] else "" if k else "chosen"
    for each in sorted(case.report.published, key=lambda each: each.cost):
        marks[len(rows)] = "published"
        rows.append(
            [each.name, each.source, "published", each.score, each.cost, each.satellites, *[None] * 5]
        )
    caption = (
        f"Score ranks first, then cost. The score is the summed weight of the sites served, and "
        f"{wording.amount(case.lead.summary['full_score'])} at best."
    )
    if case.report.published:
        caption += " Published results are quoted from their sources, and were not verified here."
    return Table("comparison", "Score, cost and margins", caption, columns, rows, len(rows), marks=marks)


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
        lost = design.summary["dense_one_lost"]
        for name, figures in (
            ("all working", design.summary["dense"]),
            (f"satellite {lost['satellite']} lost", lost),
        ):
            marks[len(rows)] = "chosen" if design is case.lead and design.summary["valid"] else ""
            rows.append([design.name, name, *(figures[column.key] for column in columns[2:])])
    caption = (
        f"The score looks at {wording.count(len(case.service.sample_times()), 'time')}, and can miss short "
        f"gaps. These figures come from {int(case.lead.availability['times']):,} times, "
        f"{case.service.dense_step:g} s apart over the whole service, which no search saw. Availability is "
        "the share of them that meet the limit, averaged over the sites. The satellite lost is the one "
        "that is missed most."
    )
    return Table(
        "availability",
        "Availability and outages on a dense grid",
        caption,
        columns,
        rows,
        len(rows),
        marks=marks,
    )


def _trade_off(case: Case) -> list[Block]:
    sizes = sorted(sizes_tried(case), key=lambda x: (x.cost is None, x.cost, -x.availability))
    if len(sizes) < 2:
        return []
    return [trade_off_plot(case, [x for x in sizes if x.cost is not None]), _sizes_table(case, sizes)]


def _sizes_table(case: Case, sizes: list[SizeTried]) -> Table:
    columns = [
        Column("design", "Design"),
        Column("pattern", "Pattern"),
        Column("shape", "Planes × slots"),
        Column("satellites", "Satellites", ","),
        Column("cost", "Cost", wording.cost),
        Column("availability", "Availability", wording.percent),
        Column("worst_site_availability", "At the worst site", wording.percent),
        Column("outcome", "Outcome"),
        Column("runs", "Runs", ","),
        Column("converged_runs", "Runs converged", ","),
        Column("evaluations", ""),
    ]
    rows: list[tuple] = [x._replace(pattern=wording.pattern(x.pattern)) for x in sizes]
    if bound := case.lower_bound:
        space = case.results.search_space
        fewest = int(space["fewest_satellites"].values[np.argmin(space["least_cost"].values)])
        rows.insert(
            0, ("lower bound", None, None, fewest, bound, None, None, "by counting", None, None, None)
        )
    marks = {k: "chosen" for k, row in enumerate(rows) if row[7] == FLOWN}
    caption = "The cheapest come first. Shaded rows are the designs that were flown and verified."
    return Table("trade_off", "Every size tried", caption, columns, rows, 150, len(rows) > 12, marks)
