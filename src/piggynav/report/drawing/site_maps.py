"""The sites on a map: by weight (paper, figure 1), and by how well a design serves them."""

from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from piggynav.formats.stored.results import DesignResults
from piggynav.mission.metric import ErrorLimit
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import BACKING, BLUE, INK, RED, finish, key_mark, legend, new_figure
from piggynav.report.drawing.geography import COAST_CREDIT, Map
from piggynav.report.drawing.painters import drawing
from piggynav.report.samples import Samples

_CROWD = 600  # sites that hide the coast under them
_MOST_NAMED = 8
_MAP_POINTS = np.array([470.0, 290.0])  # about the room that a map has


def dop_scale(lowest: float, limit: float) -> dict[str, Any]:
    """Steps from pale to deep blue up to the limit, and vermilion beyond it."""
    lowest = min(lowest, 0.9 * limit)
    levels = np.asarray(MaxNLocator(10, steps=[1, 2, 2.5, 5, 10]).tick_values(lowest, limit))
    # A DOP that equals the limit passes.
    edges = [*levels[levels < limit - 0.3 * (levels[1] - levels[0])], limit * (1.0 + 1e-12)]
    blues = matplotlib.colormaps["YlGnBu"](np.linspace(0.06, 0.9, len(edges) - 1))
    return {"cmap": ListedColormap(blues).with_extremes(over=RED), "norm": BoundaryNorm(edges, len(blues))}


@drawing
def site_map(case: Case) -> Plot:
    figure, axes, points, size = _base(case.sites.lon, case.sites.lat)
    weights = case.sites.weight
    top, few = weights.max() or 1.0, len(weights) <= _MOST_NAMED
    areas = size * (0.25 + 1.25 * weights / top) if np.ptp(weights) else np.full(len(weights), size)
    axes.scatter(
        points[:, 0], points[:, 1], s=areas, c=BLUE, alpha=0.85, edgecolors="white", linewidths=size / 90.0
    )
    _name(
        axes, points, {row: case.site_label(row) for row in (range(len(weights)) if few else case.landmarks)}
    )
    caption = f"The {wording.count(len(weights), 'site')} to serve"
    if np.ptp(weights):
        ranks = np.unique(weights, return_index=True)[1]
        shown = ranks[np.unique(np.linspace(0, len(ranks) - 1, 5).round().astype(int))]
        marks = [
            key_mark(f"weight {wording.amount(weights[k])}", BLUE, markersize=areas[k] ** 0.5) for k in shown
        ]
        legend(figure, marks, 5)
        caption += ", each sized by its weight"
    caption += "." if few else ". The named ones are followed through time for each design."
    return finish(figure, case, "sites", "The sites", caption, f"{case.site_credit} {COAST_CREDIT}")


@drawing
def dop_map(case: Case, design: DesignResults, samples: Samples) -> Plot:
    figure, axes, points, size = _base(case.sites.lon, case.sites.lat)
    limit, clean = case.service.metric.limit, samples.failures == 0
    if clean.any():
        order = np.flatnonzero(clean)[np.argsort(samples.worst[clean], kind="stable")]
        scale = dop_scale(samples.worst.min(), limit)
        dots = axes.scatter(points[order, 0], points[order, 1], s=size, c=samples.worst[order], **scale)
        dots.set(edgecolor=INK, linewidth=0.4 if size > 15.0 else 0.0)
        bar = figure.colorbar(dots, ax=axes, shrink=0.8, aspect=28, pad=0.015, format="%.4g")
        bar.set_label(f"Worst {case.dop} at the site (limit {limit:g})")
    if not clean.all():
        _mark_failures(figure, axes, points, size, samples)
    worst = int(samples.worst_first[0])
    if clean.all():
        label = f"{case.site_label(worst)}: {wording.dop(samples.worst[worst])}"
        caption = (
            f"Each dot is a site, and darker is nearer the limit of {limit:g}. Every site stays within it. "
            f"The tightest is {case.site_names[worst]}, at {wording.dop(samples.worst[worst])}."
        )
    else:
        failed = wording.count(samples.failures[worst], "sample")
        label = f"{case.site_label(worst)}: fails {failed}"
        caption = (
            f"Orange marks the sites that fail, and darker is more often. The requirement is sometimes "
            f"missed at {wording.count((~clean).sum(), 'site')}; {case.site_names[worst]} fares worst, "
            f"and fails {failed} of {len(samples.times):,}."
        )
    _name(axes, points, {worst: label})
    title = f"{design.name}: " + (
        f"the worst {case.dop} at each site" if clean.all() else "where samples fail"
    )
    return finish(
        figure, case, f"{design.name}/dop_map", title, caption, f"{case.site_credit} {COAST_CREDIT}"
    )


@drawing
def availability_map(case: Case, design: DesignResults) -> Plot:
    shares, served = case.judged(design)
    when = "in the worst year" if case.failures else f"over {case.life}"
    required, worst = case.service.availability, int(np.argmin(shares))
    figure = shaded_map(
        case.sites.lon, case.sites.lat, shares, served, required, when, case.site_label(worst)
    )
    caption = (
        f"Each dot is a site, and darker is nearer the required {100.0 * required:g}%. "
        if served.any()
        else ""
    )
    if not served.all():
        caption += "A cross is a site that is not served, and darker is worse. "
    caption += f"The worst is {case.site_names[worst]}, with {wording.percent(shares[worst])}."
    title = f"{design.name}: availability at each site"
    return finish(
        figure, case, f"{design.name}/availability_map", title, caption, f"{case.site_credit} {COAST_CREDIT}"
    )


@drawing
def error_map(case: Case, name: str, limit: ErrorLimit, axis: str, errors: np.ndarray) -> Plot:
    """`errors` are each site's 95th percentile."""
    figure, axes, points, size = _base(case.sites.lon, case.sites.lat)
    bound, worst = getattr(limit, axis), int(np.argmax(errors))
    scale = dop_scale(errors.min(), bound)
    dots = axes.scatter(points[:, 0], points[:, 1], s=size, c=np.minimum(errors, 2.0 * bound), **scale)
    dots.set(edgecolor=INK, linewidth=0.4 if size > 15.0 else 0.0)
    bar = figure.colorbar(dots, ax=axes, shrink=0.8, aspect=28, pad=0.015, format="%.4g", extend="max")
    bar.set_label(f"{axis.capitalize()} error, 95% of the time (m)")
    _name(axes, points, {worst: f"{case.site_label(worst)}: {wording.metres(errors[worst])}"})
    caption = (
        f"Darker is nearer the limit of {bound:g} m, and vermilion is beyond it. The worst is "
        f"{case.site_names[worst]}, with {wording.metres(errors[worst])}. Every satellite works."
    )
    title = f"{name}: the {axis} error {wording.way_to_fix(limit)}"
    return finish(
        figure, case, f"{name}/{limit.kind}_map", title, caption, f"{case.site_credit} {COAST_CREDIT}"
    )


def shaded_map(
    lon: np.ndarray,
    lat: np.ndarray,
    shares: np.ndarray,
    served: np.ndarray,
    required: float,
    when: str,
    worst_name: str,
) -> Figure:
    """Blue dots for the sites that are served, and orange crosses for the rest, each on its own scale."""
    figure, axes, points, size = _base(lon, lat)
    percent, required, worst = 100.0 * shares, 100.0 * required, int(np.argmin(shares))
    handles = []
    for rows, palette, marker, label in (
        (served, "YlGnBu", "o", "served"),
        (~served, "Oranges", "X", "not served"),
    ):
        if not rows.any():
            continue
        low, high = (
            (min(required, 99.9), 100.0) if rows is served else (percent[rows].min(), percent[rows].max())
        )
        levels = MaxNLocator(8, steps=[1, 2, 2.5, 5, 10]).tick_values(
            min(low, 99.9), max(high, min(low, 99.9) + 0.1)
        )
        colours = ListedColormap(
            matplotlib.colormaps[palette](np.linspace(0.9, 0.06 if rows is served else 0.25, len(levels) - 1))
        )
        scale: dict[str, Any] = {"cmap": colours, "norm": BoundaryNorm(levels, len(levels) - 1, clip=True)}
        area = size if rows is served else 1.4 * size
        dots = axes.scatter(points[rows, 0], points[rows, 1], s=area, c=percent[rows], marker=marker, **scale)
        dots.set(edgecolor=INK, linewidth=0.4 if size > 15.0 else 0.0)
        bar = figure.colorbar(dots, ax=axes, shrink=0.8, aspect=28, pad=0.015, format="%.5g")
        bar.set_label(f"Availability {when} (%)" + ("" if rows.all() else f", {label}"))
        handles.append(
            key_mark(f"{label}: {wording.count(rows.sum(), 'site')}", BLUE if rows is served else RED, marker)
        )
    if not served.all():
        legend(figure, [*handles, key_mark(f"required: {required:g}%", "none")])
    _name(axes, points, {worst: f"{worst_name}: {wording.percent(shares[worst])}"})
    return figure


def _mark_failures(figure: Figure, axes: Axes, points: np.ndarray, size: float, samples: Samples) -> None:
    """The shape says whether a site still counts, and the colour how often it fails."""
    shares, handles = 100.0 * samples.failures / len(samples.times), []
    oranges = ListedColormap(matplotlib.colormaps["Oranges"](np.linspace(0.25, 0.95, 8)))
    scale = ScalarMappable(Normalize(0.0, shares.max()), oranges)
    for rows, label, marker in (
        (samples.served & (shares > 0.0), "served, though some samples fail", "D"),
        (~samples.served, "not served", "X"),
    ):
        if rows.any():
            look: dict[str, Any] = {"ec": INK, "lw": 0.4 if size > 15.0 else 0.0, "marker": marker}
            axes.scatter(
                points[rows, 0],
                points[rows, 1],
                s=size * (1.4 if marker == "X" else 0.8),
                c=scale.to_rgba(shares[rows]),
                **look,
            )
            handles.append(key_mark(f"{label}: {wording.count(rows.sum(), 'site')}", RED, marker))
    figure.colorbar(
        scale, ax=axes, shrink=0.8, aspect=28, pad=0.015, label="Samples that fail at the site (%)"
    )
    legend(figure, handles)


def _base(lon: np.ndarray, lat: np.ndarray) -> tuple[Figure, Axes, np.ndarray, float]:
    """A map, the sites' places on it, and the area of a dot that leaves them apart."""
    chart = Map.around(lon, lat)
    figure = new_figure(3.9 if chart.world else 4.6)
    axes = figure.subplots()
    chart.draw(axes)
    if len(lon) > _CROWD:
        chart.draw_coast_on_top(axes)
    return figure, axes, chart.project(lon, lat), float(np.clip(60_000.0 / len(lon), 1.0, 52.0))


def _name(axes: Axes, points: np.ndarray, labels: Mapping[int, str]) -> None:
    """Each label goes to the nearby spot where it hides the fewest sites, and no other label."""
    corner, opposite = np.array([axes.get_xlim(), axes.get_ylim()]).T
    extent = opposite - corner
    scale = min(_MAP_POINTS / extent)
    dots, taken = (points - corner) * scale, list[tuple[np.ndarray, np.ndarray]]()
    turns = np.radians([20, 160, -20, -160, 60, 120, -60, -120])
    for row, label in labels.items():
        half = np.array([sum(5.0 if c >= "\u2e80" else 2.7 for c in label) + 5.0, 10.0])
        offsets = np.array([(gap + half) * [np.cos(t), np.sin(t)] for gap in (14, 30, 50, 75) for t in turns])
        spots = dots[row] + offsets
        hidden = (np.abs(spots[:, None] - dots) < half).all(axis=2).sum(axis=1)
        barred = ((spots < half) | (spots > extent * scale - half)).any(axis=1)
        barred |= (np.abs(offsets) < half).all(axis=1)
        for centre, other in taken:
            barred |= (np.abs(spots - centre) < half + other).all(axis=1)
        best = np.lexsort((np.minimum(hidden, 6), barred))[0]
        taken.append((spots[best], half))
        axes.annotate(
            label,
            points[row],
            corner + spots[best] / scale,
            ha="center",
            va="center",
            size=9.0,
            bbox=BACKING,
            zorder=5,
            arrowprops={"arrowstyle": "-", "color": INK, "linewidth": 0.7, "shrinkA": 0.0, "shrinkB": 3.0},
        ).set_in_layout(False)
