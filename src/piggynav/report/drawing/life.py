"""A design over its life: availability year by year, and where each satellite's Δv goes."""

import numpy as np
from matplotlib.patches import Patch

from piggynav.formats.stored.measures import OverTheLife
from piggynav.formats.stored.results import DesignResults
from piggynav.mission.budget import ITEMS
from piggynav.mission.sampling import standard_error
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    finish,
    key_line,
    key_mark,
    legend,
    new_figure,
    satellite_axis,
    whole_numbers,
)
from piggynav.report.drawing.painters import drawing
from piggynav.report.fleet import Fleet

_ITEM_COLOURS = (BLUE, ORANGE, INK, GREEN, PURPLE, GREY)
_MOST_LINES = 40  # sites that are drawn faintly


@drawing
def years_plot(case: Case, design: DesignResults, life: OverTheLife) -> Plot:
    figure = new_figure(2.9)
    axes, shares = figure.subplots(), life.availability_by_year
    years, worst = np.arange(1, shares.shape[1] + 1), int(np.argmin(design.survey.availability))
    required = 100.0 * case.service.availability
    error = 200.0 * standard_error(shares[worst], life.year_times)
    axes.plot(years, 100.0 * shares[:: -(-len(shares) // _MOST_LINES)].T, color=SKY, linewidth=0.7, alpha=0.7)
    axes.errorbar(years, 100.0 * shares[worst], error, color=BLUE, marker="o", markersize=4.5, capsize=3.0)
    axes.axhline(required, color=RED, linestyle="--", linewidth=1.0)
    axes.set(xlim=(0.6, years[-1] + 0.4), xlabel="Year of service", ylabel="Availability (%)")
    whole_numbers(axes.xaxis)
    handles = [
        key_mark(f"{case.site_label(worst)}, the worst site", BLUE),
        key_line("other sites", SKY, linewidth=0.7),
    ]
    legend(
        figure,
        [*handles, key_line(f"required over the life, {required:g}%", RED, linestyle="--", linewidth=1.0)],
    )
    caption = (
        "A level line is a pattern that holds. The bars are two standard errors of each year's sample, so a "
        f"change within them is chance. {case.site_names[worst]} has from "
        f"{wording.percent(shares[worst].min())} to {wording.percent(shares[worst].max())} in a year."
    )
    title = f"{design.name}: availability year by year"
    return finish(figure, case, f"{design.name}/years", title, caption, case.site_credit)


@drawing
def budget_plot(case: Case, fleet: Fleet) -> Plot:
    figure, on_board = new_figure(3.0), 1e3 * case.flight.spacecraft.delta_v
    axes, items = figure.subplots(), 1e3 * np.array(fleet.budgets)
    edges, tops, handles = np.arange(len(fleet) + 1) + 0.5, items.cumsum(axis=1), []
    for name, colour, size, top in zip(ITEMS, _ITEM_COLOURS, items.T, tops.T, strict=True):
        if size.any():
            axes.stairs(top, edges, baseline=top - size, fill=True, color=colour, linewidth=0.0)
            handles.append(Patch(color=colour, label=name))
    axes.axhline(on_board, color=RED, linestyle="--", linewidth=1.0)
    axes.set(
        xlim=edges[[0, -1]],
        ylim=(0.0, 1.05 * max(on_board, tops.max())),
        xlabel="Satellite",
        ylabel="Δv (m/s)",
    )
    axes.grid(False, axis="x")
    satellite_axis(axes.xaxis, fleet)
    legend(figure, [*handles, key_line(f"on board, {on_board:,.0f} m/s", RED, linestyle="--", linewidth=1.0)])
    tightest = int(np.argmax(tops[:, -1]))
    caption = (
        "Each satellite's Δv, from launch to disposal. The gap under the dashed line is spare. Satellite "
        f"{fleet.numbers[tightest]} has the least, {on_board - tops[tightest, -1]:z,.1f} m/s."
    )
    return finish(figure, case, f"{fleet.name}/budget", f"{fleet.name}: the Δv budget", caption)
