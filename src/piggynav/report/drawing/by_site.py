"""What each site gets: its outages, its accuracy, the satellites in view, and the gain over what flies."""

import numpy as np
from matplotlib.figure import Figure

from piggynav.formats.stored.measures import ExistingAlone
from piggynav.formats.stored.results import DesignResults
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    GREY,
    MARKERS,
    ORANGE,
    RED,
    SERIES,
    finish,
    key_line,
    key_mark,
    label_rows,
    legend,
    new_figure,
    whole_numbers,
)
from piggynav.report.drawing.painters import drawing
from piggynav.report.samples import Samples

_POOR_DOP = 10.0  # which sets the scale where there is no limit
_ERRORS = {
    "gdop": "Error in position and time",
    "pdop": "Position error",
    "hdop": "Horizontal error",
    "vdop": "Vertical error",
    "tdop": "Time error, as a range",
}
_MOST_NAMED = 24  # sites; more are set out by latitude


@drawing
def outages_plot(case: Case, design: DesignResults) -> Plot:
    dense, lost = design.survey, design.outcome.dense_one_lost
    longest = float(dense.longest_outage_one_lost.max())
    unit, seconds = ("s", 1.0) if longest < 180.0 else ("min", 60.0) if longest < 10800.0 else ("h", 3600.0)
    figure = _pairs(
        case,
        {
            "Availability (%)": [100.0 * dense.availability_one_lost, 100.0 * dense.availability],
            f"Longest outage ({unit})": [
                dense.longest_outage_one_lost / seconds,
                dense.longest_outage / seconds,
            ],
        },
    )
    legend(
        figure,
        [
            key_mark("all satellites working", BLUE),
            key_mark(f"satellite {lost.satellite} lost", ORANGE, "s"),
        ],
    )
    spared = int((dense.availability == 1.0).sum())
    caption = (
        f"Sites with no outage: {spared:,} of {len(case.site_names):,}. "
        "The distance from blue to orange is what the loss of the most needed satellite would cost each site."
    )
    if lost.worst_site is not None:
        caption += (
            f" {lost.worst_site} would be left worst off, at {wording.percent(lost.worst_site_availability)}."
        )
    title = f"{design.name}: outages {'over the life' if case.for_life else 'between the samples'}"
    return finish(figure, case, f"{design.name}/outages", title, caption, case.site_credit)


@drawing
def augmentation_plot(
    case: Case, design: DesignResults, alone: ExistingAlone, samples: Samples, without: Samples
) -> Plot:
    before, after = alone.availability_without, design.survey.availability
    limit = case.service.metric.limit
    medians = [np.minimum(each.median, 2.0 * limit) for each in (without, samples)]
    panels = {"Availability (%)": [100.0 * before, 100.0 * after], f"Median {case.dop}": medians}
    if not case.service.metric.limits_dop:
        panels.popitem()
        medians = [np.zeros(1)]
    figure = _pairs(case, panels)
    handles = [key_mark(f"{case.already} alone", ORANGE, "s"), key_mark("with this design", BLUE)]
    if np.max(medians) > 0.6 * limit:
        figure.axes[1].axvline(limit, color=RED, linestyle="--", linewidth=1.0)
        handles.append(key_line(f"limit, {limit:g}", RED, linestyle="--", linewidth=1.0))
    legend(figure, handles)
    most = int(np.argmax(after - before))
    names = [system.name for system in case.systems]
    systems = wording.listed(names + ([f"our {case.flying:,} in orbit"] if case.flying else []))
    caption = f"Orange is {systems} alone, and blue is the same site with this design added. "
    if after[most] > before[most]:
        caption += (
            f"{case.site_names[most]} gains most, from {wording.percent(before[most])} of the time to "
            f"{wording.percent(after[most])}."
        )
    else:
        caption += "No site gains in availability."
    if np.max(medians) >= 2.0 * limit:
        caption += f" A median over {2.0 * limit:g}, or no fix, is drawn at {2.0 * limit:g}."
    title = f"{design.name}: each site with and without these satellites"
    return finish(figure, case, f"{design.name}/augmentation", title, caption, case.site_credit)


@drawing
def accuracy_plot(case: Case, name: str, samples: Samples) -> Plot:
    error, metric = case.range_error or 0.0, case.service.metric
    top = error * 2.0 * (metric.limit if metric.limits_dop else _POOR_DOP)
    values = [np.minimum(error * each, top) for each in (samples.p95, samples.median)]
    figure = _pairs(case, {f"{_ERRORS[metric.dop]} (m)": values})
    legend(figure, [key_mark("half of the time", BLUE), key_mark("95% of the time", ORANGE, "s")])
    caption = (
        f"The error that each site stays within, taken as {case.dop} times a range error of {error:g} m. "
        "Left is better."
    )
    if np.max(values) >= top:
        caption += f" An error over {top:g} m, or no fix, is drawn at {top:g} m."
    return finish(
        figure, case, f"{name}/accuracy", f"{name}: accuracy at each site", caption, case.site_credit
    )


@drawing
def in_view_plot(case: Case, name: str, samples: Samples) -> Plot:
    figure, wanted = new_figure(3.0), case.service.metric
    axes, handles = figure.subplots(), []
    at_least = 100.0 * samples.seen[:, ::-1].cumsum(axis=1)[:, ::-1] / len(samples.times)
    worst = int(np.argmin(at_least[:, min(wanted.in_view, at_least.shape[1] - 1)]))
    rows = list(dict.fromkeys([*case.landmarks, worst]))
    counts = np.arange(max(wanted.in_view + 1, (at_least[rows] > 0.0).sum(axis=1).max()) + 1)[
        : at_least.shape[1]
    ]
    for row, colour, marker in zip(rows, SERIES, MARKERS, strict=False):
        axes.plot(counts, at_least[row, counts], color=colour, marker=marker, markersize=4.5, clip_on=False)
        handles.append(key_line(case.site_label(row), colour, marker=marker, markersize=4.5))
    axes.plot(
        wanted.in_view,
        100.0 * case.service.availability,
        "+",
        color=RED,
        markersize=16,
        mew=1.8,
        clip_on=False,
    )
    axes.set(
        ylim=(0.0, 100.0), xlabel="Our satellites in view, at least", ylabel="Share of the sampled times (%)"
    )
    whole_numbers(axes.xaxis)
    legend(figure, [*handles, key_mark("required", RED, "+", markersize=10, mew=1.8)], 5)
    caption = (
        "How often a site sees so many satellites. A line should pass through or above the cross. The sites "
        f"see {samples.mean_in_view.mean():.1f} on average, and never fewer than "
        f"{samples.fewest_in_view.min()}."
    )
    return finish(figure, case, f"{name}/in_view", f"{name}: satellites in view", caption, case.site_credit)


def _pairs(case: Case, panels: dict[str, list[np.ndarray]]) -> Figure:
    """In each panel every site has an orange value and a blue one. North is at the top."""
    count = len(case.site_names)
    named = count <= _MOST_NAMED
    figure = new_figure(1.2 + 0.2 * count if named else 3.3)
    y = np.argsort(case.north_to_south) if named else case.sites.lat
    size = float(np.clip(1500.0 / count, 2.0, 34.0))
    for axes, (label, (orange, blue)) in zip(
        figure.subplots(1, len(panels), sharey=True, squeeze=False)[0], panels.items(), strict=True
    ):
        if named:
            axes.hlines(y, orange, blue, color=GREY, linewidth=1.2)
            label_rows(axes, [case.site_label(row) for row in case.north_to_south])
        axes.scatter(orange, y, s=1.35 * size, c=ORANGE, marker="s", lw=0.0, zorder=2, clip_on=False)
        axes.scatter(blue, y, s=size, c=BLUE, lw=0.0, zorder=3, clip_on=False)
        axes.set_xlabel(label)
        axes.locator_params(axis="x", nbins=5)
        low, high = axes.get_xlim()
        if "%" in label:
            low, high = (low, high) if min(orange.min(), blue.min()) < 100.0 else (99.0, 100.0)
            high = high if max(orange.max(), blue.max()) > 0.0 else 100.0
            axes.set_xlim(max(low, 0.0), min(high, 100.0))
        else:
            axes.set_xlim(0.0, 1.05 * max(orange.max(), blue.max()) or 1.0)
    figure.axes[0].set_ylabel("" if named else "Latitude of the site (° north)")
    return figure
