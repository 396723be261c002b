"""The designs side by side, and beside published results (paper, table 6)."""

from typing import Any

import numpy as np
from matplotlib.patches import Patch

from piggynav.report import wording
from piggynav.report.blocks import Block, Column, Heading, Plot, Section, Table
from piggynav.report.canvas import BLUE, GREY, INK, RED, SKY, finish, key_line, label_rows, legend, new_figure
from piggynav.report.case import Case
from piggynav.report.trade_off import trade_off


def comparison_section(case: Case) -> Section:
    blocks: list[Block] = [_designs(case)]
    if len(case.ranked) + len(case.report.published) > 1:
        blocks.append(_costs(case))
    blocks += [Heading("between", "Between the samples"), _dense(case)]
    if sizes := trade_off(case):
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


def _costs(case: Case) -> Plot:
    published = sorted(case.report.published, key=lambda each: each.cost)
    figure = new_figure(0.9 + 0.33 * (len(case.ranked) + len(published)))
    axes, price = figure.subplots(), case.results.settings["costs"]["satellite"]
    labels, ends = [], []
    for row, design in enumerate(case.ranked):
        x = design.summary
        hardware = price * x["satellites"]
        axes.barh([row, row], [hardware, x["cost"] - hardware], 0.66, [0.0, hardware], color=[BLUE, SKY])
        flaw = "invalid" if not x["valid"] else f"scores {wording.amount(x['score'])}"
        labels.append(case.lettering.label(design.name, "", 30))
        ends.append(
            (x["cost"], x["satellites"], flaw if not x["valid"] or x["score"] < x["full_score"] else "")
        )
    for each in published:
        axes.barh(len(labels), each.cost, 0.66, color=GREY)
        labels.append(f"{case.lettering.label(each.name, 'Result')} (published)")
        ends.append((each.cost, each.satellites, ""))
    for row, (cost, satellites, flaw) in enumerate(ends):
        text = f"  {wording.cost(cost)}  ({flaw or wording.count(satellites, 'satellite')})"
        axes.text(cost, row, text, va="center", size=8.5, color=RED if flaw else INK).set_in_layout(False)
    handles: list[Any] = [Patch(color=BLUE, label="satellites"), Patch(color=SKY, label="launches")]
    handles += [Patch(color=GREY, label="published total")] if published else []
    caption = (
        "Shorter is cheaper. Each of this study's bars is split into what the satellites and the launches "
        "cost."
    )
    if bound := case.lower_bound:
        axes.axvline(bound, color=INK, linestyle="--", linewidth=1.0)
        handles.append(key_line(f"lower bound, {wording.cost(bound)}", INK, linestyle="--", linewidth=1.0))
        caption += (
            " The lower bound only counts satellites in view and ignores their geometry, so it is seldom "
            "reached."
        )
    label_rows(axes, labels)
    axes.set(
        xlim=(0.0, 1.36 * max(end[0] for end in ends)), xlabel="Cost (in the units of the study's prices)"
    )
    legend(figure, handles)
    return finish(figure, case, "comparison", "What each design costs", caption)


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
