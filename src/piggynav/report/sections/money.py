"""A design's costs by year, and what an earlier start would cost."""

from collections.abc import Iterator

import numpy as np

from piggynav.formats.stored.measures import CashFlowRecord, SoonerRecord
from piggynav.formats.stored.results import DesignResults
from piggynav.orbits.time import to_times
from piggynav.report import wording
from piggynav.report.blocks import Block, Column, Heading, Table
from piggynav.report.case import Case
from piggynav.report.drawing.cash_flow import cash_flow_plot

_ADDED = {
    "development": "development",
    "ground": "the ground segment",
    "operations": "operations",
    "insurance": "insurance",
}
_NEVER_COUNTED = ("receivers", "licences", "inflation", "tax", "a reserve for overruns")


def money_findings(case: Case) -> Iterator[tuple[str, str]]:
    summary, flow = case.lead.outcome, case.lead.spending
    if flow is None or summary.programme_cost is None or summary.present_value is None:
        return
    text = f"From {flow.year[0]} to {flow.year[-1]} it pays {case.money(summary.programme_cost)}"
    if rate := case.results.settings["costs"]["discount_percent"]:
        text += f", which is {case.money(summary.present_value)} in {flow.year[0]} at {rate:g}% a year"
    yield "The programme's cost", f"{text}. {_left_out(flow)}"


def _left_out(flow: CashFlowRecord) -> str:
    totals = dict(zip(flow.item, flow.cost.sum(axis=0), strict=True))
    unpriced = [words for item, words in _ADDED.items() if not totals[item]]
    return f"That leaves out {wording.listed([*unpriced, *_NEVER_COUNTED], 10)}."


def sooner_in_words(case: Case) -> str:
    """To follow a sentence on when service begins."""
    if (dates := case.lead.earlier) is None or len(dates.cost) < 2:
        return ""
    same = int(np.argmax(dates.cost <= dates.cost[-1] + 1e-9))
    offers = [
        f"by {wording.day(to_times(dates.service_start[row]))} for {case.money(dates.cost[row])}"
        for row in dict.fromkeys((same, 0))
        if row < len(dates.cost) - 1
    ]
    return f" The same slots could be filled {', or '.join(offers)}."


def money_blocks(case: Case, design: DesignResults) -> Iterator[Block]:
    if (dates := design.earlier) and len(dates.cost) > 1:
        yield _sooner_table(case, design.name, dates)
    if (flow := design.spending) and flow.cost.any():
        yield Heading(f"money:{design.name}", "Costs by year")
        yield cash_flow_plot(case, design.name, flow)
        yield _cash_flow_table(case, design.name, flow)


def _cash_flow_table(case: Case, name: str, flow: CashFlowRecord) -> Table:
    columns = [Column("year", "Year")]
    columns += [
        Column(item, item.capitalize() if cost.any() else "", wording.cost)
        for item, cost in zip(flow.item, flow.cost.T, strict=True)
    ]
    columns += [
        Column("total", "Total", wording.cost),
        Column("present_value", "Present value", wording.cost),
    ]
    figures = np.column_stack([flow.cost, flow.cost.sum(axis=1), flow.present_value])
    rows = [
        [year, *row] for year, row in zip([*flow.year, "all"], [*figures, figures.sum(axis=0)], strict=True)
    ]
    caption = (
        f"In {case.cost_unit or 'the units of the prices'}. A launch and its satellites are paid for on its "
        f"date. Replacements are expected values, and are not insured. {_left_out(flow)}"
    )
    return Table(
        f"{name}/cash_flow", "The cash flow", caption, columns, rows, 70, marks={len(rows) - 1: "chosen"}
    )


def _sooner_table(case: Case, name: str, dates: SoonerRecord) -> Table:
    columns = [
        Column("service_start", "Service from"),
        Column("cost", case.cost_label(), wording.cost),
        Column("launches", "Launches", ","),
        Column("rides", "Launches (satellites)"),
    ]
    days = map(wording.day, to_times(dates.service_start))
    rows = list(zip(days, dates.cost, dates.launches, dates.rides, strict=True))
    caption = (
        "The same slots, with spare fuel spent on speed. Early losses have less time to be replaced, so the "
        "first year may be worse. The costs rest on estimates of Δv, and the last row is this design. To "
        "prove another, keep the design and set schedule.service_start to that date."
    )
    return Table(f"{name}/sooner", "Starting sooner", caption, columns, rows, marks={len(rows) - 1: "chosen"})
