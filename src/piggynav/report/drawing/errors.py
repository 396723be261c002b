"""Errors in metres: how they are spread, and how they fall with the time from a cold start."""

import math

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from piggynav.coverage.errors import AXES
from piggynav.formats.stored.measures import ColdStart
from piggynav.mission.metric import ErrorLimit
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import BLUE, ORANGE, RED, finish, key_line, key_mark, legend, new_figure
from piggynav.report.drawing.painters import drawing

_WIDEST = 1000.0  # the ratio of the largest error on an axis to the smallest
_CROSS = {"markersize": 14, "mew": 1.8}


@drawing
def spread_plot(
    case: Case, name: str, limit: ErrorLimit, percentiles: np.ndarray, spread: np.ndarray
) -> Plot:
    """`spread` is [fleet, axis, percentile]."""
    figure, fleets = new_figure(2.9), _fleets(case, spread)
    for k, (axes, axis) in enumerate(zip(figure.subplots(1, 2, sharey=True), AXES, strict=True)):
        for (_, colour), errors in zip(fleets, spread, strict=False):
            axes.plot(errors[k], percentiles, color=colour)
        if (bound := getattr(limit, axis)) < math.inf:
            axes.plot(bound, 100.0 * case.service.availability, "+", color=RED, clip_on=False, **_CROSS)
        axes.set(
            xscale="log",
            xlim=_range(spread[:, k], bound),
            ylim=(0.0, 100.0),
            xlabel=f"{axis.capitalize()} error (m)",
        )
        _plain_numbers(axes.xaxis)
    figure.axes[0].set_ylabel("Share of the samples within it (%)")
    legend(
        figure,
        [*(key_line(*each) for each in fleets), key_mark("required", RED, "+", markersize=10, mew=1.8)],
    )
    caption = (
        "All sites together, with every satellite working. A line should pass above the cross, though the "
        "requirement is judged site by site. Where one ends early, the other samples have no fix."
    )
    return finish(
        figure, case, f"{name}/{limit.kind}_spread", f"{name}: the error {wording.way_to_fix(limit)}", caption
    )


@drawing
def cold_start_plot(case: Case, name: str, limit: ErrorLimit, start: ColdStart) -> Plot:
    figure, fleets = new_figure(3.0), _fleets(case, start.error)
    for k, (axes, axis) in enumerate(zip(figure.subplots(1, 2), AXES, strict=True)):
        for (_, colour), errors in zip(fleets, start.error, strict=False):
            for values, style in zip(errors[k].T, ("-", "--"), strict=True):
                axes.plot(start.time / 60.0, values, style, color=colour, marker="o", markersize=2.5)
        if (bound := getattr(limit, axis)) < math.inf:
            axes.plot(limit.window / 60.0, bound, "+", color=RED, **_CROSS)
        axes.set(yscale="log", ylim=_range(start.error[:, k], bound), ylabel=f"{axis.capitalize()} error (m)")
        axes.set(xlim=(0.0, None), xlabel="Time from a cold start (min)")
        _plain_numbers(axes.yaxis)
    handles = [
        key_line(f"{label}, {share}", colour, linestyle=style)
        for label, colour in fleets
        for share, style in (("median", "-"), ("95%", "--"))
    ]
    legend(figure, [*handles, key_mark("required", RED, "+", markersize=10, mew=1.8)], 3)
    caption = (
        "How the error of a receiver at rest falls as it goes on measuring, over up to sixteen of "
        "the sites, with "
        "every satellite working. Further left is sooner."
    )
    method = "Doppler" if limit.kind == "doppler" else "PPP"
    return finish(figure, case, f"{name}/cold_start", f"{name}: {method} from a cold start", caption)


def _fleets(case: Case, errors: np.ndarray) -> list[tuple[str, str]]:
    """Each one's label and colour. What is in orbit is left out if it never gives a fix."""
    alone = len(errors) > 1 and np.isfinite(errors[1]).any()
    return [("with this design", BLUE), *[(f"{case.already} alone", ORANGE)] * bool(alone)]


def _range(errors: np.ndarray, bound: float) -> tuple[float, float]:
    shown = [value for value in (*errors.ravel(), bound) if value < math.inf] or [1.0]
    highest = min(max(shown), max(_WIDEST * min(shown), bound if bound < math.inf else 0.0))
    return min(shown) / 1.2, highest * 1.2


def _plain_numbers(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1.0, 2.0, 5.0) if high < 200.0 * low else (1.0,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    axis.set_minor_formatter(NullFormatter())
