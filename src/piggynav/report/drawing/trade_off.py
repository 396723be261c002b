"""Cost against availability, for every size that a search tried."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    GREY,
    INK,
    MARKERS,
    MUTED,
    PALE,
    SERIES,
    finish,
    key_line,
    key_mark,
    legend,
    new_figure,
)
from piggynav.report.drawing.painters import drawing
from piggynav.report.sizes import CONVERGED, FLOWN, SHORT, SizeTried


@drawing
def trade_off_plot(case: Case, sizes: list[SizeTried]) -> Plot:
    figure = new_figure(3.9)
    axes = figure.subplots()

    def share(size: SizeTried) -> float:  # over a life, the worst site is what decides
        return size.worst_site_availability if case.for_life else size.availability

    where = "at the worst site" if case.for_life else "as a mean over the sites"
    costs, shares = np.array([(x.cost, share(x)) for x in sizes]).T
    heights = _availability_axis(axes, shares)
    axes.step(costs, np.maximum.accumulate(heights), where="post", color=GREY, linewidth=1.2, zorder=1.5)
    _name_frontier(axes, sizes, heights)
    handles = []
    for k, design in enumerate(case.ranked):
        colour, marker = SERIES[k % len(SERIES)], MARKERS[k % len(MARKERS)]
        for outcomes, look in _looks(colour).items():
            rows = [x.design == design.name and x.outcome in outcomes for x in sizes]
            axes.scatter(costs[rows], heights[rows], marker=marker, clip_on=False, **look)
        handles.append(key_mark(f"design {case.lettering.label(design.name, '')}", colour, marker))
    handles += [
        key_mark("flown and verified", GREY, markersize=9, markeredgecolor=INK),
        key_mark("meets the requirement", GREY, markersize=5),
        key_mark("falls short", MUTED, markersize=4.5, markerfacecolor="white"),
        key_line("most for that cost", GREY, linewidth=1.2),
    ]
    caption = (
        "Each mark is the best result at one size, and up and to the left is better. The numbers count "
        "satellites. "
    )
    if bound := case.lower_bound:
        axes.axvline(bound, color=INK, linestyle="--", linewidth=1.0)
        low, high = axes.get_xlim()
        axes.axvspan(low, bound, color=PALE, zorder=0.2)
        axes.set_xlim(low, high)
        place, shift = (bound, 0.98), {"xytext": (-3, 0), "textcoords": "offset points"}
        note: dict[str, Any] = {"rotation": 90, "ha": "right", "va": "top", "size": 8.5, **shift}
        axes.annotate(f"lower bound, {case.money(bound)}", place, xycoords=axes.get_xaxis_transform(), **note)
        caption += f"{case.bound_in_words} "
    if cheaper := [
        x for x in sizes if x.outcome == SHORT and (x.cost or 0.0) < case.lead.outcome.cost - 1e-9
    ]:
        near = max(cheaper, key=share)
        caption += (
            f"Of the cheaper sizes that miss the requirement, the closest has {near.satellites} "
            f"satellites, costs {case.money(near.cost or 0.0)} and is available "
            f"{wording.percent(share(near))} of the time {where}. "
        )
    axes.set(xlabel=case.cost_label(), ylabel=f"Availability {where}")
    legend(figure, handles, 4)
    caption += "Only the large marks were flown; the other costs rest on estimates of Δv."
    return finish(figure, case, "trade_off", "What more availability costs", caption)


def _looks(colour: str) -> dict[tuple[str, ...], dict[str, Any]]:
    return {
        (SHORT, "invalid"): {"s": 22, "fc": "white", "ec": colour, "zorder": 2},
        (CONVERGED,): {"s": 26, "fc": colour, "ec": "white", "lw": 0.4, "zorder": 3},
        (FLOWN,): {"s": 95, "fc": colour, "ec": INK, "lw": 1.2, "zorder": 4},
    }


def _name_frontier(axes: Axes, sizes: list[SizeTried], heights: np.ndarray) -> None:
    """The number of satellites, beside each size that is better than all cheaper ones."""
    last, apart = -math.inf, 0.05 * np.ptp(axes.get_ylim())
    for size, height in zip(sizes, heights, strict=True):
        if height > last + apart:
            last, place = height, (size.cost or 0.0, height)
            look: dict[str, Any] = {"size": 8.0, "color": MUTED, "ha": "right", "va": "center"}
            axes.annotate(str(size.satellites), place, (-8, 2), textcoords="offset points", **look)


def _availability_axis(axes: Axes, shares: np.ndarray) -> np.ndarray:
    """The height of each share. Near 100% the axis counts nines, and 100% itself has a line above them."""
    if shares.max() < 0.95:
        axes.yaxis.set_major_formatter("{x:g}%")
        return 100.0 * shares
    nines = -np.log10(1.0 - np.where(shares < 1.0, shares, 0.0))
    first = math.floor(nines[shares < 1.0].min(initial=2.0))
    last = max(math.ceil(nines.max()), first + 1)
    labels = [f"{1.0 - 10.0**-k:.{max(0, k - 2)}%}" for k in range(first, last + 1)]
    whole = last + 0.14 * (last - first)
    axes.set_yticks([*range(first, last + 1), whole], [*labels, "no outage"])
    axes.set_ylim(first, whole + 0.05 * (last - first))
    return np.where(shares < 1.0, nines, whole)
