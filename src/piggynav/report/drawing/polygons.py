"""The coverage polygons (paper, figure 4)."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import ListedColormap

from piggynav.coverage.footprint import spanning_arc
from piggynav.formats.stored.evidence import Polygons
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    GREEN,
    INK,
    ORANGE,
    finish,
    key_line,
    legend,
    new_figure,
    raan_axis,
    whole_numbers,
)
from piggynav.report.drawing.painters import drawing

_LOOKS = ((INK, "-"), (ORANGE, "-"), (GREEN, "--"))


@drawing
def polygons_plot(case: Case, polygons: Polygons) -> Plot:
    figure = new_figure(3.6)
    low = -90 if case.sites.lat.mean() >= 0.0 else -270  # the far side of the orbit is at the edges
    raans, phases = np.degrees(polygons.raan), low + np.arange(0.5, 360.0)
    middle, half = np.degrees([polygons.middle, polygons.half]).astype(np.float32)
    names, axes, handles = list(polygons.site), figure.subplots(), []

    def depth(k: int) -> np.ndarray:
        """How far inside one site's polygon each point lies, in degrees."""
        apart = np.abs(phases.astype(np.float32)[:, None] - middle[k])
        return half[k] - np.minimum(apart, np.abs(360.0 - apart))

    covered = np.ma.masked_equal(sum((depth(k) > 0.0).astype(np.int16) for k in range(len(names))), 0)
    blues = ListedColormap(matplotlib.colormaps["Blues"](np.linspace(0.15, 0.65, min(len(names), 12))))
    scale: dict[str, Any] = {"cmap": blues, "vmin": 0.5, "vmax": len(names) + 0.5, "interpolation": "nearest"}
    image = axes.imshow(
        covered, extent=(0, 360, low, low + 360), origin="lower", aspect="auto", zorder=1, **scale
    )
    bar = figure.colorbar(image, ax=axes, aspect=24, pad=0.015, label="Sites that see the satellite")
    whole_numbers(bar.ax.yaxis)
    for row, (colour, dashes) in zip(case.landmarks, _LOOKS, strict=False):
        if case.site_names[row] in names and (inside := depth(names.index(case.site_names[row]))).max() > 0.0:
            axes.contour(raans, phases, inside, [1e-3], colors=colour, linestyles=dashes, linewidths=1.2)
            handles.append(key_line(case.site_label(row), colour, linestyle=dashes))
    raan_axis(axes)
    axes.set(yticks=range(low, low + 361, 90), ylabel="Argument of latitude (°)")
    if handles:
        legend(figure, handles)
    first, length = spanning_arc((half > 0.0).any(axis=0))
    span = (
        "every RAAN"
        if length == len(raans)
        else f"RAAN {raans[first]:g}° to {raans[(first + length - 1) % len(raans)]:g}°"
    )
    height = case.height(polygons.radius)
    caption = (
        f"At the start of service, a satellite at {height:,.0f} km of {case.height_name} and "
        f"{case.inclination or 0.0:.1f}° sees a site only from inside that site's polygon. Together they "
        f"span {span}. The picture slides sideways as the Earth turns, so it bounds how widely the planes "
        "must spread."
    )
    if len(names) < len(case.site_names):
        caption += f" {wording.count(len(names), 'site')}, spread over the region, stand for the rest."
    return finish(
        figure, case, "polygons", "Coverage polygons: where a satellite must be", caption, case.site_credit
    )
