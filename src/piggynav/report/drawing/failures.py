"""The worst site's availability against the years, as satellites fail."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from piggynav.formats.stored.measures import BadLuck, FailuresRecord
from piggynav.mission.failures import Failures
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    INK,
    LIGHT_BLUE,
    MARKERS,
    RED,
    SERIES,
    finish,
    key_line,
    legend,
    new_figure,
)
from piggynav.report.drawing.painters import drawing

_MOST_TICKS = 12


@drawing
def rates_plot(case: Case, name: str, record: FailuresRecord) -> Plot:
    figure, own = new_figure(3.0), (case.failures or Failures()).percent_a_year
    axes, worst, handles = figure.subplots(), record.availability.min(axis=2), []
    for rate, shares, colour, marker in zip(record.percent_a_year, worst, SERIES, MARKERS, strict=False):
        label, width = (f"{rate:g}%, this study", 2.6) if rate == own else (f"{rate:g}% lost a year", 1.2)
        axes.plot(record.year, 100.0 * shares, color=colour, marker=marker, markersize=4.5, linewidth=width)
        handles.append(key_line(label, colour, marker=marker, linewidth=width))
    legend(figure, [*handles, _frame(axes, case, record.year)])
    lowest = [
        f"{wording.percent(x.min())} at {rate:g}%"
        for rate, x in zip(record.percent_a_year, worst, strict=True)
    ]
    caption = (
        f"The expected availability of the worst site. Its worst year has {wording.listed(lowest)} a year. "
        "Each line has this study's early losses, replacements and spares, if it has any."
    )
    return finish(
        figure, case, f"{name}/failure_rates", f"{name}: availability at each rate of failure", caption
    )


@drawing
def bad_luck_plot(case: Case, name: str, record: FailuresRecord, luck: BadLuck) -> Plot:
    assert case.failures
    figure = new_figure(3.0)
    axes, years = figure.subplots(), record.year
    low, median, high = 100.0 * np.percentile(luck.availability, [10, 50, 90], axis=0)
    expected = record.availability[record.percent_a_year == case.failures.percent_a_year][0].min(axis=1)
    axes.bar(years, high - low, 0.5, low, color=LIGHT_BLUE)
    axes.use_sticky_edges = False
    axes.plot(years, median, color=BLUE, marker="o", markersize=4.5)
    axes.plot(years, 100.0 * expected, color=INK, linestyle=":", marker="x", markersize=4.5)
    handles = [
        Patch(color=LIGHT_BLUE, label="eight histories in ten"),
        key_line("median", BLUE, marker="o"),
        key_line("expected", INK, linestyle=":", marker="x"),
    ]
    legend(figure, [*handles, _frame(axes, case, years)])
    met = np.mean(luck.availability.min(axis=1) >= case.service.availability)
    caption = (
        "A real failure stays, so a programme lives one history and not the average. Of "
        f"{len(luck.availability)} that were simulated, {met:.0%} meet the requirement in every year. The "
        f"worst year's median is {wording.percent(luck.worst_year(50))}, and its tenth percentile "
        f"{wording.percent(luck.worst_year(10))}."
    )
    return finish(figure, case, f"{name}/bad_luck", f"{name}: good and bad luck", caption)


def _frame(axes: Axes, case: Case, years: np.ndarray) -> Line2D:
    """Labels the axes and draws the requirement, whose key it returns."""
    required = 100.0 * case.service.availability
    axes.axhline(required, color=RED, linestyle="--", linewidth=1.0)
    axes.set(xlim=(0.5, years[-1] + 0.5), xlabel="Year of service", ylabel="Worst site's availability (%)")
    axes.set_xticks(years[:: -(-len(years) // _MOST_TICKS)])
    return key_line(f"required, {required:g}%", RED, linestyle="--", linewidth=1.0)
