"""The choice of inclination: the count (paper, figure 2), the sweep (figure 3, table 1) and the pilots."""

from typing import Any

import numpy as np
from matplotlib.patches import Patch

from piggynav.report import wording
from piggynav.report.blocks import Column, Plot, Table
from piggynav.report.canvas import (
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
from piggynav.report.case import Case


def count_plot(case: Case) -> Plot:
    launches, figure = case.results.launches, new_figure(2.7)
    degrees = np.rint(np.degrees(launches["inclination"].values)).astype(int)
    usable = np.bincount(degrees[launches["usable"].values == 1], minlength=181)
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
        handles.append(key_line(f"chosen, {chosen:.1f}°", INK, linestyle=":", linewidth=1.0))
    axes.set(xlim=(-1, max(110, degrees.max(initial=0) + 6)), ylim=(0, 1.15 * max(total.max(), 1)))
    axes.set(xlabel="Inclination, to the nearest degree (°)", ylabel="Launches")
    whole_numbers(axes.yaxis)
    legend(figure, handles)
    caption = (
        "Tilting an orbit takes far more fuel than raising it, so a constellation must use an inclination "
        "that enough launches share. The commonest: "
        f"{wording.listed([f'{k}° ({total[k]:,})' for k in commonest])}. {usable.sum():,} of the "
        f"{total.sum():,} are usable."
    )
    return finish(figure, case, "inclinations", "Launches by inclination", caption)


def sweep_plot(case: Case) -> Plot:
    space, figure = case.results.search_space, new_figure(2.9)
    axes, degrees = figure.subplots(), np.degrees(space["sweep_inclination"].values)
    handles, full = [], float(case.results.sites["weight"].sum())
    for k, (radius, scores) in enumerate(
        zip(space["sweep_radius"].values, space["sweep_score"].values, strict=True)
    ):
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
            "See how far towards the chosen inclination each radius keeps its score."
            if space["sweep_score"].max() > 0.0
            else "It serves no site at any of them, so it says nothing about this study's inclination."
        )
    )
    return finish(figure, case, "sweep", "Score of a Walker 100/20/1 over inclination", caption)


def sweep_table(case: Case) -> Table:
    space, rows = case.results.search_space, []
    degrees = np.degrees(space["sweep_inclination"].values).round(6)
    nearest = int(np.argmin(np.abs(degrees - (case.inclination or 0.0))))
    for radius, scores in zip(space["sweep_radius"].values, space["sweep_score"].values, strict=True):
        best = degrees[scores >= scores.max() - 1e-9] if scores.max() > 0.0 else [None]
        rows.append([radius, scores.max(), best[0], best[-1], scores[nearest]])
    columns = [
        Column("radius_km", "Radius (km)", ",.0f"),
        Column("best_score", "Best score", wording.amount),
        Column("lowest_inclination_deg", "First reached at (°)", "g"),
        Column("highest_inclination_deg", "Last reached at (°)", "g"),
        Column("score_near_chosen", f"Score at {degrees[nearest]:g}°", wording.amount),
    ]
    caption = "The lowest and highest inclinations at which each radius attains its best score."
    return Table("sweep", "The sweep in numbers", caption, columns, rows, folded=True)


def options_table(case: Case) -> Table:
    space = case.results.search_space
    columns = [
        Column("inclination_deg", "Inclination (°)", ".1f"),
        Column("candidate_launches", "Candidate launches", ","),
        Column("highest_radius_km", "Highest radius (km)", ",.0f"),
        Column("fewest_satellites", "Fewest satellites", ","),
        Column("least_cost", "Lower bound on cost", wording.cost),
        Column("pilot_satellites", "Pilot's satellites", ","),
        Column("pilot_failing_share", "Pilot's failing samples", ".2%"),
    ]
    values = [
        np.degrees(space["nominal_inclination"].values),
        space["candidate"].values.sum(axis=1),
        space["radius_bounds"].values[:, 1],
        space["fewest_satellites"].values,
        space["least_cost"].values,
        [count or None for count in space["pilot_satellites"].values],
        space["pilot_failing_share"].values,
    ]
    caption = (
        "Each affordable inclination had a short pilot search at one common cost, and the one that failed "
        "least (shaded) was chosen. A row with no candidate launches would rest on dedicated ones."
    )
    rows = list(zip(*values, strict=True))
    return Table(
        "inclinations", "The inclinations considered", caption, columns, rows, 8, marks={0: "chosen"}
    )
