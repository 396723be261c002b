"""How high each launch reaches, and which planes (paper, figure 5)."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from piggynav.coverage.footprint import spanning_arc
from piggynav.orbits.elements import INCLINATION, A
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    GREY,
    INK,
    finish,
    key_line,
    key_mark,
    label_rows,
    legend,
    new_figure,
    raan_axis,
)
from piggynav.report.drawing.painters import drawing

_BAND = "#fbe9bf"
_MOST_DRAWN = 32


def draw_windows(axes: Axes, windows: np.ndarray, first: float, colours: Sequence[str]) -> None:
    """A bar for each start and width in degrees. What passes the right edge comes in again at the left."""
    starts, widths = first + (windows[:, 0] - first) % 360.0, np.clip(windows[:, 1], 0.7, 360.0)
    rows, over = np.arange(len(windows)), starts + widths > first + 360.0
    axes.barh(rows, widths, 0.62, starts, color=colours)
    axes.barh(rows[over], widths[over], 0.62, starts[over] - 360.0, color=np.array(colours)[over])


def emptiest_raan(starts: np.ndarray, widths: np.ndarray, nodes: np.ndarray | None = None) -> float:
    """Where to begin an axis of RAAN so that it cuts the fewest windows, in degrees."""
    cuts = np.arange(0.0, 360.0, 30.0)[:, None]
    cut = ((cuts - starts + 4.0) % 360.0 < widths + 8.0).sum(axis=1)
    cut += 0 if nodes is None else ((cuts - nodes + 6.0) % 360.0 < 12.0).any(axis=1)
    clear = np.abs((cuts - starts - 0.5 * widths + 180.0) % 360.0 - 180.0).min(axis=1)
    return 0.0 if cut[0] == cut.min() else float(cuts[np.lexsort((-clear, cut))[0], 0])


def used_launches(case: Case) -> np.ndarray:
    return np.isin(case.offered.ids, case.lead.outcome.launches)


def candidate_launches(case: Case) -> np.ndarray:
    return np.isin(case.offered.ids, case.spaces[0].launch_ids if case.spaces else ())


def considered_launches(case: Case) -> np.ndarray:
    """The launches of the chosen inclination, and any others that are candidates or used."""
    if case.inclination is None:
        return case.offered.usable
    family = np.rint(np.degrees(case.offered.elements[:, INCLINATION])) == round(case.inclination)
    return family | candidate_launches(case) | used_launches(case)


def drawn_launches(case: Case) -> np.ndarray:
    reach = case.evidence.reach
    rows = np.flatnonzero(considered_launches(case) & np.isfinite(reach))
    return rows[np.lexsort((-reach[rows], ~used_launches(case)[rows]))][:_MOST_DRAWN]


def _which(case: Case, rows: np.ndarray) -> str:
    """What a caption must add where some launches are left out."""
    count = (considered_launches(case) & np.isfinite(case.evidence.reach)).sum()
    return (
        f" Of {count:,} launches, those used and those that reach highest are drawn."
        if count > len(rows)
        else ""
    )


@drawing
def reach_plot(case: Case, rows: np.ndarray) -> Plot:
    rows = rows[np.argsort(-case.evidence.reach[rows], kind="stable")]
    reach, parked, places = (
        case.height(case.evidence.reach[rows]),
        case.height(case.offered.elements[rows, A]),
        np.arange(len(rows)),
    )
    figure, colours = new_figure(1.15 + 0.16 * len(rows)), np.where(used_launches(case)[rows], BLUE, GREY)
    axes = figure.subplots()
    axes.hlines(places, parked, reach, colors=list(colours), linewidth=1.3)
    axes.scatter(parked, places, s=22, fc="white", ec=colours, zorder=3)
    axes.scatter(reach, places, s=30, c=colours, marker=">", zorder=3)
    design = case.lead.record
    circles = design.shell_a[design.shell_e == 0.0]
    for radius in circles:
        axes.axvline(case.height(radius), color=INK, linestyle="--", linewidth=1.0)
    name = case.lettering.label(case.lead.name, "")
    handles = [key_mark("launch orbit", GREY, markerfacecolor="white"), key_mark("reach", GREY, ">")]
    handles.append(key_line(f"used by {name}", BLUE))
    if len(circles):
        label = f"its {case.height_name}" if len(design.shell_a) == 1 else "its circular shells"
        handles.append(key_line(label, INK, linestyle="--", linewidth=1.0))
    if case.inclination is not None and case.keeps_to_one_inclination:
        axes.axvspan(*case.height(np.array(case.spaces[0].radius)), color=_BAND, zorder=0.2)
        handles.append(key_line("searched at one inclination", _BAND, linewidth=7.0))
    label_rows(axes, [case.launch_label(key) for key in case.offered.ids[rows]])
    axes.set(xlabel=f"Orbit {case.height_name} (km)", ylabel="Launch")
    legend(figure, handles, 5)
    way = (
        "a spiral attains in time, within the mission's limits and"
        if case.flight.spacecraft.thrust
        else "a Hohmann transfer attains"
    )
    caption = (
        f"Each arrow runs from a launch's orbit to the highest circle that {way} on "
        f"the fuel that is left for it, at most {reach.max():,.0f} km. A higher satellite sees more ground, "
        f"so the search goes as high as it may.{_which(case, rows)}"
    )
    return finish(figure, case, "reach", "How high each launch reaches", caption)


@drawing
def windows_plot(case: Case, rows: np.ndarray) -> Plot:
    ids = case.offered.ids
    windows = np.degrees(np.c_[case.evidence.window_start, case.evidence.window_width])
    first = emptiest_raan(*windows[rows].T)
    rows = rows[np.argsort((windows[rows, 0] - first) % 360.0, kind="stable")]
    figure = new_figure(1.15 + 0.16 * len(rows))
    axes = figure.subplots()
    draw_windows(axes, windows[rows], first, list(np.where(used_launches(case)[rows], BLUE, GREY)))
    label_rows(axes, [case.launch_label(key) for key in ids[rows]])
    axes.set_ylabel("Launch")
    raan_axis(axes, first)
    used = f"used by {case.lettering.label(case.lead.name, '')}"
    legend(figure, [key_line(used, BLUE, linewidth=7.0), key_line("not used", GREY, linewidth=7.0)])
    inside = ((np.arange(360.0)[:, None] - windows[rows, 0]) % 360.0 <= windows[rows, 1]).any(axis=1)
    caption = (
        "A low orbit's plane turns faster than a high one's. By choosing when to climb, a satellite can "
        "end construction anywhere along its launch's bar, which is typically "
        f"{np.median(windows[rows, 1]):.0f}° long. Together the bars cover {inside.sum()}° of RAAN, within "
        f"a span of {spanning_arc(inside)[1]}°.{_which(case, rows)}"
    )
    return finish(figure, case, "drift_windows", "Which planes each launch reaches by drifting", caption)
