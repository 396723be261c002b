"""The choice of inclination: the count (paper, figure 2) and the sweep (figure 3)."""

from typing import Any

import numpy as np
from matplotlib.patches import Patch

from piggynav.formats.stored.evidence import Sweep
from piggynav.orbits.elements import INCLINATION
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    GREY,
    INK,
    MARKERS,
    SERIES,
    finish,
    key_line,
    legend,
    new_figure,
    whole_numbers,
)
from piggynav.report.drawing.painters import drawing


@drawing
def count_plot(case: Case) -> Plot:
    launches, figure = case.offered, new_figure(2.7)
    degrees = np.rint(np.degrees(launches.elements[:, INCLINATION])).astype(int)
    usable = np.bincount(degrees[launches.usable], minlength=181)
    total, axes = np.bincount(degrees, minlength=181), figure.subplots()
    some = np.flatnonzero(total)
    axes.bar(some, total[some], 0.9, color=GREY)
    axes.bar(some, usable[some], 0.9, color=BLUE)
    commonest = [int(k) for k in np.argsort(-total, kind="stable")[:3] if total[k]]
    for rank, degree in enumerate(commonest):
        if all(abs(degree - other) > 5 for other in commonest[:rank]):
            axes.annotate(f"{degree}°", (degree, total[degree]), (3, 2), textcoords="offset points", size=8.5)
    handles: list = [Patch(color=BLUE, label="usable"), Patch(color=GREY, label="unusable")]
    if (chosen := case.inclination) is not None:
        axes.axvline(chosen, color=INK, linestyle=":", linewidth=1.0, zorder=0.8)
        handles.append(key_line(f"best alone, {chosen:.1f}°", INK, linestyle=":", linewidth=1.0))
    axes.set(xlim=(-1, max(110, degrees.max(initial=0) + 6)), ylim=(0, 1.15 * max(total.max(), 1)))
    axes.set(xlabel="Inclination, to the nearest degree (°)", ylabel="Launches")
    whole_numbers(axes.yaxis)
    legend(figure, handles)
    caption = (
        "Tilting an orbit takes far more fuel than raising it, so each shell keeps near the inclination "
        "of its launches. The commonest: "
        f"{wording.listed([f'{k}° ({total[k]:,})' for k in commonest])}. {usable.sum():,} of the "
        f"{total.sum():,} are usable."
    )
    return finish(figure, case, "inclinations", "Launches by inclination", caption)


@drawing
def sweep_plot(case: Case, sweep: Sweep) -> Plot:
    figure = new_figure(2.9)
    axes, degrees = figure.subplots(), np.degrees(sweep.inclination)
    handles, full = [], float(case.sites.weight.sum())
    for k, (radius, scores) in enumerate(zip(sweep.radius, sweep.score, strict=True)):
        look: dict[str, Any] = {"marker": MARKERS[k % 8], "markersize": 3.0, "linewidth": 1.3}
        axes.plot(degrees, scores, color=SERIES[k % 6], zorder=9 - k, **look)
        handles.append(key_line(f"radius {radius:,.0f} km", SERIES[k % 6], **look))
    axes.axvline(case.inclination or 0.0, color=INK, linestyle=":", linewidth=1.0)
    axes.set(
        xlim=(-1, degrees[-1] + 1), ylim=(-0.04 * full, 1.06 * full), xlabel="Inclination (°)", ylabel="Score"
    )
    legend(figure, [*handles, key_line("chosen", INK, linestyle=":", linewidth=1.0)], 5)
    caption = (
        "One fixed pattern of 100 satellites in 20 planes, at each inclination; the full score is "
        f"{wording.amount(full)}. "
        + (
            "See how far towards the best single inclination each radius keeps its score."
            if sweep.score.max() > 0.0
            else "It serves no site at any of them, so it says nothing about this study's inclination."
        )
    )
    return finish(figure, case, "sweep", "Score of a Walker 100/20/1 over inclination", caption)
