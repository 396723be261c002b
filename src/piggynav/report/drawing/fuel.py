"""Every satellite's fuel, and when it is burnt."""

import matplotlib.dates
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from piggynav.orbits.time import to_times
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    GREY,
    INK,
    LIGHT_BLUE,
    ORANGE,
    PALE,
    RED,
    finish,
    key_line,
    key_mark,
    legend,
    new_figure,
    satellite_axis,
)
from piggynav.report.drawing.painters import drawing
from piggynav.report.fleet import Fleet

_TRIM = 10.0  # m/s: a burn under this is drawn as a small one


@drawing
def fuel_plot(case: Case, fleet: Fleet) -> Plot:
    figure, craft = new_figure(3.0), case.flight.spacecraft
    axes, numbers, budget = figure.subplots(), np.arange(1, len(fleet) + 1), 1e3 * craft.delta_v
    size = float(np.clip(1800.0 / len(fleet), 3.0, 30.0))
    axes.vlines(numbers, fleet.delta_v, budget, color=PALE, linewidth=min(2.0, 200.0 / len(fleet)))
    axes.scatter(numbers, fleet.hohmann, s=1.3 * size, c=ORANGE, marker="_", lw=1.3, zorder=2)
    axes.scatter(numbers, fleet.delta_v, s=size, c=BLUE, lw=0.0, zorder=3)
    axes.axhline(budget, color=RED, linestyle="--", linewidth=1.0)
    axes.set(xlim=(0.0, len(fleet) + 1.0), xlabel="Satellite", ylabel="Δv (m/s)")
    axes.grid(False, axis="x")
    satellite_axis(axes.xaxis, fleet)
    speed = 1e3 * craft.exhaust_speed
    left = axes.secondary_yaxis(
        "right",
        functions=(
            lambda m_s: craft.wet_mass * np.exp(-np.asarray(m_s) / speed) - craft.dry_mass,
            lambda kg: speed * np.log(craft.wet_mass / np.maximum(np.asarray(kg) + craft.dry_mass, 1e-9)),
        ),
    )
    left.set_ylabel("Fuel left (kg)")
    limit = key_line(f"all the fuel, {budget:,.1f} m/s", RED, linestyle="--", linewidth=1.0)
    legend(
        figure, [key_mark("as flown", BLUE), key_mark("Hohmann estimate", ORANGE, "_", mew=1.5, ms=8), limit]
    )
    hardest = fleet.hardest
    caption = (
        f"The gap under the dashed line is each satellite's margin. Satellite {fleet.numbers[hardest]} has "
        f"the least, {wording.mass(fleet.transfers[hardest].masses[-1] - craft.dry_mass)}. The median "
        f"transfer takes {np.median(fleet.delta_v):,.1f} m/s, which is "
        f"{case.results.designs[fleet.name].outcome.median_over_hohmann:,.3f} times a plain Hohmann climb."
    )
    if fleet.elements[:, 1].any():
        caption += " An ellipse takes more than that, for its plane must turn to the critical inclination."
    return finish(figure, case, f"{fleet.name}/fuel", f"{fleet.name}: fuel by satellite", caption)


def timeline(case: Case, fleet: Fleet) -> tuple[Figure, Axes, float]:
    """A row for each satellite, on its launcher and then in free flight; and the width of a row's line."""
    figure, flight = new_figure(float(np.clip(1.6 + 0.035 * len(fleet), 2.4, 4.4))), case.flight
    axes, numbers = figure.subplots(), np.arange(1, len(fleet) + 1)
    launched = to_times(np.array([fleet.launches[k].on_orbit(flight) for k in fleet.ride]))
    leaves, joins = (to_times(np.array([x.epochs[end] for x in fleet.transfers])) for end in (0, -1))
    width = min(1.6, 110.0 / len(fleet))
    axes.hlines(numbers, launched, leaves, color=GREY, linewidth=0.6 * width)
    axes.hlines(numbers, leaves, joins, color=LIGHT_BLUE, linewidth=width)
    date_axis(axes, case)
    axes.set(ylim=(1.02 * len(fleet) + 0.6, 0.4 - 0.02 * len(fleet)), ylabel="Satellite")
    axes.grid(False, axis="y")
    satellite_axis(axes.yaxis, fleet)
    return figure, axes, width


@drawing
def burns_plot(case: Case, fleet: Fleet) -> Plot:
    figure, axes, _ = timeline(case, fleet)
    burns = [
        (k, x.epochs[node], 1e3 * np.linalg.norm(x.burns[node]))
        for k, x in enumerate(fleet.transfers, 1)
        for node in x.burn_nodes
    ]
    rows, epochs, sizes = np.array(burns).T
    area, large = float(np.clip(1400.0 / len(fleet), 3.0, 30.0)), sizes >= _TRIM
    axes.scatter(to_times(epochs[large]), rows[large], s=area, c=BLUE, lw=0.0, zorder=3, clip_on=False)
    axes.scatter(to_times(epochs[~large]), rows[~large], s=0.6 * area, c=INK, marker="|", lw=0.7, zorder=2)
    handles = [key_line("on its launcher", GREY, linewidth=1.0), key_line("in free flight", LIGHT_BLUE)]
    handles += [key_mark(f"burn of {_TRIM:g} m/s or more", BLUE), key_mark("smaller burn", INK, "|")]
    legend(figure, handles)
    days, busy = np.unique(np.floor(epochs), return_counts=True)
    caption = (
        f"All {len(burns):,} burns, from {wording.day(to_times(epochs.min()))} to "
        f"{wording.day(to_times(epochs.max()))}. Each satellite climbs on the date that leaves it in the "
        f"right plane. The busiest day is {wording.day(to_times(days[np.argmax(busy)]))}, with "
        f"{wording.count(busy.max(), 'burn')}."
    )
    return finish(figure, case, f"{fleet.name}/burns", f"{fleet.name}: timeline of burns", caption)


def date_axis(axes: Axes, case: Case, ticks: int = 6) -> None:
    """The whole of construction on x, with both ends named."""
    start, end = case.flight.start, case.flight.end
    days = np.unique(np.r_[np.floor(np.linspace(start, end, ticks)[1:-1]), start, end].clip(start, end))
    axes.set_xticks(matplotlib.dates.date2num(to_times(days)), [wording.day(x) for x in to_times(days)])
    margin = 0.015 * (end - start)
    axes.set_xlim(*matplotlib.dates.date2num(to_times(np.array([start - margin, end + margin]))))
    axes.set_xlabel("Date (UTC)")
