"""Which launch feeds which plane (paper, figures 15 and 16)."""

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from piggynav.deployment.options import Allowance, Fuel, Parking, parking_table
from piggynav.deployment.planners import ellipse_reach
from piggynav.deployment.reach import drift_window
from piggynav.formats.number_ranges import ranges
from piggynav.orbits.elements import INCLINATION, TURN, A, E
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    GREY,
    LIGHT_BLUE,
    MUTED,
    finish,
    key_line,
    key_mark,
    label_rows,
    legend,
    new_figure,
    plane_colours,
    raan_axis,
    whole_numbers,
)
from piggynav.report.drawing.launch_reach import draw_windows, emptiest_raan
from piggynav.report.drawing.painters import drawing
from piggynav.report.fleet import Fleet

_MOST_NUMBERED = 24  # launches, and seats on one, up to which each seat carries its number


@drawing
def planes_plot(case: Case, fleet: Fleet) -> Plot:
    count, nodes = len(fleet.launches), np.degrees(fleet.elements[:, 3])
    figure = new_figure(min(6.0, 1.45 + 0.25 * count))
    axes = figure.subplots()
    fuel = Fuel.of(case.flight, Allowance(ellipses=True))
    orbits = [fleet.elements[np.argmax(fleet.ride == k)] for k in range(count)]
    windows = np.degrees(
        [
            _window(parking, orbit, fuel)
            for parking, orbit in zip(parking_table(fleet.launches, case.flight), orbits, strict=True)
        ]
    )
    first = emptiest_raan(windows[:, 0], windows[:, 1], nodes)
    order = np.argsort((windows[:, 0] - first) % 360.0, kind="stable")
    draw_windows(axes, windows[order], first, [LIGHT_BLUE] * count)
    planes = first + (fleet.plane_raans() - first) % 360.0
    handles = [key_line("drift window", LIGHT_BLUE, linewidth=7.0)]
    numbered = fleet.shares_planes and count <= _MOST_NUMBERED and fleet.planes <= 30
    # Numbered dots on planes that lie close together would overlap, so those share one.
    ranked = np.sort(planes)
    starts = ranked[np.diff(ranked, prepend=-np.inf) > (9.0 if numbered else 0.0)]
    dot = np.searchsorted(starts, planes, side="right") - 1
    places = np.bincount(dot, planes) / np.bincount(dot)
    rows = np.argsort(order)[fleet.ride]
    pairs, riders = np.unique(np.c_[rows, dot[fleet.plane]], axis=0, return_counts=True)
    axes.scatter(
        places[pairs[:, 1]],
        pairs[:, 0],
        s=(125 if riders.max() < 10 else 190) if numbered else 14,
        c=BLUE,
        ec="white",
        lw=0.5,
        zorder=3,
    )
    if numbered:
        axes.vlines(planes, -1, count, color=MUTED, linestyle="--", linewidth=0.7, zorder=2)
        axes.grid(False)
        for (row, place), number in zip(pairs, riders, strict=True):
            axes.text(
                places[place],
                row + 0.03,
                number,
                color="white",
                size=7.0,
                weight="bold",
                ha="center",
                va="center",
            )
        above = axes.secondary_xaxis("top")
        above.set_xticks(*_merged(planes, 9.0))
        above.set_xlabel("Plane")
        handles.append(key_line("plane", MUTED, linestyle="--", linewidth=0.7))
    handles.append(key_mark("satellites delivered" if fleet.shares_planes else "satellite", BLUE))
    label_rows(axes, [case.launch_label(fleet.launches[k].id) for k in order], 30)
    axes.set_ylabel("Launch")
    raan_axis(axes, first)
    legend(figure, handles)
    caption = (
        "A launch can feed any plane that crosses its bar, at no cost in fuel: the satellite waits in the "
        "low orbit while the Earth's bulge turns it into line, and then climbs. A dot beyond its bar "
        "spends spare fuel on a turn."
    )
    return finish(
        figure, case, f"{fleet.name}/planes", f"{fleet.name}: planes against drift windows", caption
    )


def _window(parking: Parking, orbit: np.ndarray, fuel: Fuel) -> tuple[float, float]:
    if not orbit[E]:
        return drift_window(parking, orbit[A], orbit[INCLINATION], fuel)
    _, middle, half = ellipse_reach.window(parking, orbit, fuel)
    return (middle - half) % TURN, 2.0 * half


def _merged(places: np.ndarray, apart: float) -> tuple[list[float], list[str]]:
    """Ticks numbered from 1, in which close neighbours share a label."""
    order = np.argsort(places, kind="stable")
    groups = np.split(order, 1 + np.flatnonzero(np.diff(places[order]) > apart))
    return [float(places[group].mean()) for group in groups], [
        ranges(np.sort(group) + 1, ",") for group in groups
    ]


@drawing
def scheme_plot(case: Case, fleet: Fleet) -> Plot:
    count, colours = len(fleet.launches), plane_colours(fleet)
    loads = np.bincount(fleet.ride)
    # A launch with room for hundreds would dwarf the rest.
    seats = np.minimum([launch.seats for launch in fleet.launches], max(2 * loads.max(), 16))
    numbered = max(count, seats.max()) <= _MOST_NUMBERED
    figure = new_figure(min(7.0, 0.7 + (0.33 if numbered else 0.1) * count) if count > 1 else 1.1)
    axes = figure.subplots()
    corners = np.array([[-0.47, -0.44], [0.47, -0.44], [0.47, 0.44], [-0.47, 0.44]])
    cells, fills = [], []
    for row in range(count):
        riders = np.flatnonzero(fleet.ride == row)
        cells += [corners + np.array([seat, row]) for seat in range(1, seats[row] + 1)]
        fills += [0.5 + 0.5 * np.array(to_rgb(colours[k])) for k in riders]
        fills += [np.ones(3)] * (seats[row] - len(riders))
        for seat, k in enumerate(riders if numbered else (), 1):
            text = f"{fleet.numbers[k]}"
            if fleet.shares_planes and seats.max() <= 16:
                text += (
                    f" · plane {fleet.plane[k] + 1}" if seats.max() <= 8 else f"\nplane {fleet.plane[k] + 1}"
                )
            size = 8.0 if seats.max() <= 8 else 6.5
            axes.text(seat, row, text, size=size, ha="center", va="center").set_in_layout(False)
    axes.add_collection(PolyCollection(cells, facecolors=fills, edgecolors=GREY, linewidths=0.4))
    label_rows(axes, [case.launch_label(launch.id) for launch in fleet.launches], 30)
    axes.set(xlim=(0.5, seats.max() + 0.5), xlabel="Seat", ylabel="Launch")
    whole_numbers(axes.xaxis)
    axes.grid(False)
    axes.spines[:].set_visible(False)
    offered = sum(launch.seats for launch in fleet.launches)
    caption = f"Each cell is a seat, and {len(fleet):,} of the {offered:,} are taken"
    caption += ", by the satellite with that number." if numbered else "."
    if fleet.shares_planes:
        mixed = sum(len(set(fleet.plane[fleet.ride == row])) > 1 for row in range(count))
        caption += (
            f" Colours tell neighbouring planes apart. Launches that feed more than one plane: {mixed} of "
            f"{count}."
        )
    return finish(figure, case, f"{fleet.name}/scheme", f"{fleet.name}: who rides which launch", caption)
