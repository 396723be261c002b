"""How a search went: its variables and bounds (paper, tables 3 to 5), and its progress at each size."""

from typing import Any

import numpy as np
import xarray as xr

from piggynav.formats.stored.results import DesignResults
from piggynav.report import wording
from piggynav.report.blocks import Column, Plot, Table
from piggynav.report.canvas import GREY, MARKERS, SERIES, finish, key_line, legend, new_figure, whole_numbers
from piggynav.report.case import Case
from piggynav.report.fleet import Fleet

_HIGHLIGHTED = 5


def size_label(design: xr.Dataset, row: int) -> str:
    """Planes × slots, where the satellites fill them."""
    planes, slots, count = (int(design[f"size_{name}"][row]) for name in ("planes", "slots", "satellites"))
    if count > planes * slots:
        return f"{planes} × {slots} + {count - planes * slots}"
    return f"{planes} × {slots}" if planes * slots == count and slots > 1 else wording.count(planes, "plane")


def convergence_plot(case: Case, design: DesignResults) -> Plot:
    stored, summary = design.design, design.summary
    history, loss, sizes = (stored[f"size_{name}"].values for name in ("history", "loss", "satellites"))
    patterns = stored["size_pattern"].values
    chosen = (sizes == summary["satellites"]) & (stored["size_planes"].values == summary["planes"])
    chosen &= patterns == summary["pattern"]
    drawn = np.flatnonzero(np.isfinite(history).any(axis=1)).tolist()
    # The size that was kept, then the nearest misses under it, then those above.
    ranked = sorted(
        drawn, key=lambda k: (not chosen[k], sizes[k] >= summary["satellites"], loss[k], sizes[k])
    )
    figure = new_figure(3.4)
    axes, handles = figure.subplots(), []
    for rank, row in enumerate(ranked):
        steps = np.flatnonzero(np.isfinite(history[row]))
        look: dict[str, Any] = {"linewidth": 0.7, "zorder": 2}
        colour = SERIES[rank] if rank < _HIGHLIGHTED else GREY
        if rank < _HIGHLIGHTED:
            look = {"linewidth": 2.2 if chosen[row] else 1.3, "marker": MARKERS[rank], "zorder": 9 - rank}
            label = f"{sizes[row]} ({size_label(stored, row)})"
            label += f", {wording.pattern(patterns[row])}" if len(set(patterns)) > 1 else ""
            handles.append(key_line(label + (": kept" if chosen[row] else ""), colour, **look))
        axes.plot(
            steps + 1, history[row, steps], color=colour, markevery=[len(steps) - 1], clip_on=False, **look
        )
    if len(ranked) > _HIGHLIGHTED:
        handles.append(key_line(wording.count(len(ranked) - _HIGHLIGHTED, "other size"), GREY, linewidth=0.7))
    top = 1.5 * max(float(history[np.isfinite(history)].max(initial=1.0)), 1.0)
    ticks = [0, *(m * 10**k for k in range(12) for m in ((1, 3) if top < 500 else (1,)) if m * 10**k <= top)]
    axes.set_yscale("symlog", linthresh=1.0, linscale=0.5)
    axes.set_yticks(ticks, [f"{tick:,}" for tick in ticks])
    axes.minorticks_off()
    axes.set(xlim=(0.0, None), ylim=(0.0, top))
    whole_numbers(axes.xaxis)
    axes.set_xlabel("Generations, then polishing rounds" if summary["method"] == "best" else "Generation")
    axes.set_ylabel("Score lost" if stored.attrs["objective"] == "score" else "Failing samples")
    legend(figure, handles, 3 if len(set(patterns)) == 1 else 2)
    caption = (
        "The best run at each size, named by its satellites and planes × slots. A curve that ends on zero "
        f"met the requirement. The search made {wording.count(int(stored['size_runs'].sum()), 'run')} at "
        f"{wording.count(len(sizes), 'size')}, and evaluated {int(stored.attrs['evaluations']):,} "
        "constellations."
    )
    if (sizes < summary["satellites"]).any() and (loss[sizes < summary["satellites"]] > 0.0).all():
        caption += f" No run with fewer than {summary['satellites']} satellites converged."
    return finish(
        figure, case, f"{design.name}/convergence", f"{design.name}: how the search converged", caption
    )


def parameters_table(case: Case, design: DesignResults, fleet: Fleet) -> Table:
    """The pattern's parameters, read back from the elements, and the bounds that the search kept them in."""
    stored, settings = design.design, case.results.settings["designs"][design.name]
    pattern, planes, slots = stored.attrs["pattern"], int(stored.attrs["planes"]), int(stored.attrs["slots"])
    first, second = np.degrees(fleet.elements[[0, slots if slots < len(fleet) else 0]])
    step = (second - first) % 360.0
    values: dict[str, float] = {"Planes": fleet.planes, "Slots in a plane": slots}
    for name, each in (
        ("Radius (km)", fleet.elements[:, 0]),
        ("Inclination (°)", np.degrees(fleet.elements[:, 2])),
    ):
        values[name] = np.median(each)
        if (odd := each[np.argmax(np.abs(each - values[name]))]) != values[name]:
            values[f"{name}, the most different"] = odd
    if not pattern.startswith("free"):
        values |= {"First RAAN (°)": first[3], "Span of RAAN (°)": step[3] * (planes - 1)}
        values |= {"Phasing F": step[5] * planes * slots / 360.0} if pattern != "flower" else {}
        values["First mean anomaly (°)"] = first[5]
    bounds = _bounds(case, stored, settings) if "size_planes" in stored else {}
    if "First RAAN (°)" in bounds and "First RAAN (°)" in values:  # a range may run on past 360°
        low = bounds["First RAAN (°)"][0] - 1e-6
        values["First RAAN (°)"] = low + (first[3] - low) % 360.0
    rows = [[name, round(float(value), 9), *bounds.get(name, (None, None))] for name, value in values.items()]

    def show(value: float) -> str:
        return wording.amount(round(value, 3 if value < 1000.0 else 1))

    columns = [Column("parameter", "Parameter"), Column("value", "Value", show)]
    columns += [
        Column("lowest", "Lowest" if bounds else "", show),
        Column("highest", "Highest" if bounds else "", show),
    ]
    caption = "The study gives this pattern outright."
    if bounds:
        caption = (
            "The value found, and the range that the search covered. A value at a bound is held back by it."
        )
    if pattern.startswith("free"):
        caption += " RAANs and phases follow no formula here: the table of satellites lists them."
    title = "Parameters and their bounds" if bounds else "Parameters"
    return Table(f"{design.name}/parameters", title, caption, columns, rows)


def _bounds(case: Case, stored: xr.Dataset, settings: dict[str, Any]) -> dict[str, tuple[float, float]]:
    space = case.results.search_space.isel(option=int(stored.attrs["option"]))
    pinned = settings.get("optimiser") == "ga"  # the paper's discrete model
    ranges = {
        "Planes": stored["size_planes"].values,
        "Slots in a plane": stored["size_slots"].values,
        "Inclination (°)": np.degrees(
            space["nominal_inclination" if pinned else "inclination_bounds"].values
        ),
        "First RAAN (°)": np.degrees(space["raan_start_bounds"].values),
        "Phasing F": np.array([0, stored.attrs["planes"]]),
        "First mean anomaly (°)": np.array([0.0, 0.0 if pinned else 360.0]),
    }
    if not settings.get("repeat"):
        ranges["Radius (km)"] = space["radius_bounds"].values
    if not stored.attrs["pattern"].startswith("walker"):
        ranges["Span of RAAN (°)"] = np.degrees(space["raan_span_bounds"].values)
    return {name: (float(values.min()), float(values.max())) for name, values in ranges.items()}
