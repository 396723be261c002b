"""What a programme pays in each year."""

import numpy as np
from matplotlib.patches import Patch

from piggynav.formats.stored.measures import CashFlowRecord
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MUTED,
    ORANGE,
    PURPLE,
    SKY,
    finish,
    key_mark,
    legend,
    new_figure,
    whole_numbers,
)
from piggynav.report.drawing.painters import drawing

_COLOURS = (MUTED, GREY, BLUE, SKY, PURPLE, GREEN, ORANGE)  # of the items, in their order


@drawing
def cash_flow_plot(case: Case, name: str, flow: CashFlowRecord) -> Plot:
    figure, totals = new_figure(3.2), flow.cost.sum(axis=1)
    axes, handles = figure.subplots(), list[Patch]()
    for item, colour, cost, top in zip(
        flow.item, _COLOURS, flow.cost.T, flow.cost.cumsum(axis=1).T, strict=True
    ):
        if cost.any():
            axes.bar(flow.year, cost, 0.7, top - cost, color=colour)
            handles.append(Patch(color=colour, label=item))
    marks = []
    if not np.allclose(flow.present_value, totals):
        axes.scatter(flow.year, flow.present_value, s=22, c="white", ec=INK, zorder=3)
        marks.append(key_mark("present value", INK, markerfacecolor="white"))
    axes.set(xlabel="Year", ylabel=case.cost_label(), ylim=(0.0, 1.05 * totals.max()))
    axes.grid(False, axis="x")
    whole_numbers(axes.xaxis)
    legend(figure, [*handles, *marks])
    peak = int(np.argmax(totals))
    caption = f"The dearest year is {flow.year[peak]}, with {case.money(totals[peak])}."
    return finish(figure, case, f"{name}/cash_flow", f"{name}: what is paid in each year", caption)
