"""What each size gives, for a design whose goal is the best service."""

from typing import Any

import numpy as np

from piggynav.formats.stored.design import Sizes
from piggynav.formats.stored.measures import SizeShares
from piggynav.formats.stored.results import DesignResults
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    INK,
    ORANGE,
    RED,
    finish,
    key_line,
    key_mark,
    legend,
    new_figure,
    whole_numbers,
)
from piggynav.report.drawing.painters import drawing


@drawing
def service_plot(case: Case, design: DesignResults, tried: Sizes, shares: SizeShares) -> Plot:
    summary, rows = design.outcome, np.isfinite(tried.cost)
    sizes, mean, worst = (
        tried.satellites[rows] + summary.spares,
        shares.weighted_availability[rows],
        shares.worst_availability[rows],
    )
    order = np.argsort(sizes)
    order = order[
        mean[order] >= np.maximum.accumulate(mean[order])
    ]  # a size that fewer beat was tried too little
    figure, required = new_figure(3.0), 100.0 * case.service.availability
    axes = figure.subplots()
    axes.plot(sizes[order], 100.0 * worst[order], color=ORANGE, marker="s", markersize=4.5, clip_on=False)
    axes.plot(sizes[order], 100.0 * mean[order], color=BLUE, marker="o", markersize=5, clip_on=False)
    kept: dict[str, Any] = {"marker": "o", "markersize": 11, "markerfacecolor": "none"}
    axes.plot(summary.satellites, 100.0 * summary.weighted_availability, color=INK, clip_on=False, **kept)
    axes.axhline(required, color=RED, linestyle="--", linewidth=1.0)
    axes.set(
        xlim=(0.0, 1.05 * sizes.max()), ylim=(0.0, 102.0), xlabel="Satellites", ylabel="Availability (%)"
    )
    whole_numbers(axes.xaxis)
    handles = [
        key_line("mean over the sites, by weight", BLUE, marker="o"),
        key_line("worst site", ORANGE, marker="s"),
    ]
    handles += [
        key_mark("this design", INK, markersize=9, markerfacecolor="none"),
        key_line(f"required, {required:g}%", RED, linestyle="--", linewidth=1.0),
    ]
    legend(figure, handles)
    caption = (
        "The best that was found at each size. This design gives "
        f"{wording.percent(summary.weighted_availability)} from "
        f"{wording.count(summary.satellites, 'satellite')}. The smaller sizes had only a brief search, "
        "and were not flown."
    )
    return finish(figure, case, f"{design.name}/service", f"{design.name}: what each size gives", caption)
