"""The front of cost against service."""

from dataclasses import replace
from typing import Any

import numpy as np

from piggynav.formats.stored.measures import FrontRecord
from piggynav.report import wording
from piggynav.report.blocks import Plot, Spot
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
)
from piggynav.report.drawing.painters import drawing


@drawing
def front_plot(case: Case, name: str, front: FrontRecord) -> Plot:
    figure, required = new_figure(3.7), 100.0 * case.service.availability
    axes, weighted = figure.subplots(), 100.0 * front.weighted_availability
    axes.plot(
        front.cost, 100.0 * front.worst_site_availability, "s", color=ORANGE, markersize=3.5, clip_on=False
    )
    axes.step(
        front.cost,
        weighted,
        where="post",
        color=BLUE,
        marker="o",
        markersize=4.5,
        linewidth=1.0,
        clip_on=False,
    )
    ring: dict[str, Any] = {"markersize": 11, "markerfacecolor": "none"}
    axes.plot(front.cost[-1], weighted[-1], "o", color=INK, clip_on=False, **ring)
    axes.axhline(required, color=RED, linestyle="--", linewidth=1.0)
    axes.set(
        xlim=(0.0, 1.04 * front.cost[-1] or 1.0),
        ylim=(0.0, 103.0),
        xlabel=case.cost_label(),
        ylabel="Availability (%)",
    )
    handles = [
        key_line("mean over the sites, by weight", BLUE, marker="o"),
        key_mark("worst site", ORANGE, "s"),
    ]
    handles += [
        key_mark("delivered", INK, **ring),
        key_line(f"required, {required:g}%", RED, linestyle="--", linewidth=1.0),
    ]
    legend(figure, handles)
    caption = (
        "Each blue dot is a design that no other beats on both cost and availability. A long level stretch "
        "is the price of a further launch. Point at a dot to see its shells and launches."
    )
    plot = finish(figure, case, f"{name}/front", f"{name}: what each further sum buys", caption)
    places = axes.transData.transform(np.column_stack([front.cost, weighted])) / plot.size
    spots = [Spot(x, 1.0 - y, _in_words(case, front, row)) for row, (x, y) in enumerate(places.tolist())]
    return replace(plot, spots=spots)


def _in_words(case: Case, front: FrontRecord, row: int) -> str:
    shares = map(wording.percent, (front.weighted_availability[row], front.worst_site_availability[row]))
    service = "{} by weight and {} at the worst site".format(*shares)
    return (
        f"{wording.count(front.satellites[row], 'satellite')} for {case.money(front.cost[row])} give "
        f"{service}. Shells: {front.shells[row] or 'none'}. Launches: {front.launches[row] or 'none'}."
    )
