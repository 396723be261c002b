"""How the answer moves with the settings of a trade."""

from itertools import product
from textwrap import fill
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    GREY,
    INK,
    MARKERS,
    MUTED,
    RED,
    SERIES,
    finish,
    key_line,
    key_mark,
    legend,
    new_figure,
)
from piggynav.report.drawing.painters import drawing
from piggynav.report.setting_words import setting_heading
from piggynav.settings.trades import shown

_MOST_PANELS, _MOST_TICKS = 4, 12


def compared_costs(trades: xr.Dataset) -> xr.DataArray:
    """Over the life, if any case buys replacements."""
    renewed = "life_cycle_cost" in trades and (trades["life_cycle_cost"] > trades["cost"]).any()
    return trades["life_cycle_cost" if renewed else "cost"]


@drawing
def trades_plot(case: Case, trades: xr.Dataset) -> Plot:
    """Against the setting with the most values, if the others make few lines; else against each in turn."""
    keys = sorted(map(str, trades["cost"].dims), key=lambda key: -trades.sizes[key])
    named = trades["cost"].size <= len(SERIES) * trades.sizes[keys[0]]
    met = (trades["meets_requirement"] & trades["valid"]).astype(bool)
    costs = compared_costs(trades)
    measures = {case.cost_label("Cost" if costs.name == "cost" else "Life-cycle cost"): costs}
    if (trades["cost"].notnull() & ~met).any():
        measures["Availability by weight (%)"] = 100.0 * trades["weighted_availability"]
    columns = keys[:1] if named else keys[:_MOST_PANELS]
    figure = new_figure(1.2 + 1.9 * len(measures))
    panels = figure.subplots(len(measures), len(columns), sharex="col", sharey="row", squeeze=False)
    for row, (label, values) in zip(panels, measures.items(), strict=True):
        row[0].set_ylabel(label)
        for axes, key in zip(row, columns, strict=True):
            _draw(axes, case, key, values.transpose(..., key), met.transpose(..., key), named)
            axes.label_outer()

    handles = []
    others = [str(key) for key in trades["cost"].dims if key != keys[0]]
    for k, setting in enumerate(product(*(trades[key].values for key in others)) if named and others else ()):
        label = ", ".join(
            f"{setting_heading(key)}: {_label(case, value)}"
            for key, value in zip(others, setting, strict=True)
        )
        handles.append(key_line(label, SERIES[k], marker=MARKERS[k]))
    handles.append(key_mark("meets the requirement", MUTED))
    handles += [key_mark("falls short", MUTED, markerfacecolor="white")] if len(measures) > 1 else []
    handles += [key_mark("no design", RED, "x")] if trades["cost"].isnull().any() else []
    legend(figure, handles)
    caption = (
        "Each mark is the best design of one case, and a line joins cases that differ in one setting alone. "
        "Every case has a search of its own, so a small step may be chance."
    )
    if trades["cost"].isnull().any():
        caption += " A cross at the top is a case with no design, and the table says why."
    return finish(figure, case, "trades", "How the answer moves with the settings", caption)


def _draw(axes: Axes, case: Case, key: str, values: xr.DataArray, met: xr.DataArray, named: bool) -> None:
    labels = values[key].values
    x = labels.astype(float) if np.issubdtype(labels.dtype, np.number) else np.arange(len(labels))
    order = np.argsort(x)
    lines = zip(
        values.values.reshape(-1, len(x))[:, order], met.values.reshape(-1, len(x))[:, order], strict=True
    )
    for k, (y, passed) in enumerate(lines):
        colour = SERIES[k] if named else INK
        look: dict[str, Any] = {"marker": MARKERS[k if named else 0], "s": 30 if named else 8, "zorder": 3}
        axes.plot(x[order], y, color=colour if named else GREY, linewidth=1.5 if named else 0.5)
        axes.scatter(x[order], y, fc=np.where(passed, colour, "white"), ec=colour, **look)
    lacking = x[np.isnan(values.values.reshape(-1, len(x))).any(axis=0)]
    axes.plot(
        lacking, np.ones(len(lacking)), "x", color=RED, transform=axes.get_xaxis_transform(), clip_on=False
    )
    axes.margins(y=0.12)
    step, room = -(-len(x) // _MOST_TICKS), 0.06 * np.ptp(x) or 1.0
    texts = [_label(case, label) for label in labels[order][::step]]
    slant: dict[str, Any] = (
        {"rotation": 30, "ha": "right"} if sum(map(len, texts)) > (70 if named else 20) else {}
    )
    axes.set_xticks(x[order][::step], texts, **slant)
    axes.set(xlim=(x.min() - room, x.max() + room), xlabel=fill(setting_heading(key), 70 if named else 20))


def _label(case: Case, value: Any) -> str:
    return case.lettering.label(str(shown(value)), "…", 24)
