"""One transfer, drawn in space (paper, figure 18)."""

import itertools

import matplotlib.dates
import numpy as np
from matplotlib.axes import Axes

from piggynav.mission.transfer import Transfer
from piggynav.orbits.cartesian import propagate
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import period, to_elements
from piggynav.orbits.secular import rates
from piggynav.orbits.time import DAY, to_times
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BACKING,
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    finish,
    key_line,
    key_mark,
    legend,
    new_figure,
)
from piggynav.report.drawing.fuel import date_axis
from piggynav.report.drawing.geography import COAST_CREDIT
from piggynav.report.drawing.globe import Globe, ellipse
from piggynav.report.drawing.painters import drawing
from piggynav.report.fleet import Fleet


@drawing
def transfer_plot(case: Case, fleet: Fleet) -> Plot:
    row, earth = fleet.hardest, case.flight.earth
    transfer, figure = fleet.transfers[row], new_figure(4.2)
    panels = figure.subplot_mosaic([["space", "height"], ["space", "plane"]], width_ratios=(1.25, 1.0))
    orbits = orbits_flown(transfer, earth)
    _in_space(panels["space"], transfer, orbits, earth)

    low, high = apsides(orbits, earth).T
    colours, places = [BLUE, *[ORANGE] * (len(orbits) - 2), GREEN], np.arange(len(orbits))
    panels["height"].vlines(places, low, high, colors=colours, linewidth=5.0)
    panels["height"].scatter(np.r_[places, places], np.r_[low, high], s=25, c=colours * 2, lw=0.0, zorder=3)
    panels["height"].set_xticks(places, ["parked", *map(str, places[1:])])
    panels["height"].set(xlabel="After burn", ylabel="Altitude (km)", title="Perigee to apogee")
    panels["height"].grid(False, axis="x")
    _plane_gap(panels["plane"], case, fleet)

    handles = [key_line("launch orbit", BLUE), key_line("transfer", ORANGE), key_line("drift", GREY)]
    legend(figure, [*handles, key_line("final orbit", GREEN), key_mark("burn", INK, markersize=5)], 5)
    caption = (
        f"Satellite {fleet.numbers[row]} takes the most fuel. Left: its orbits in the inertial frame; an "
        "arrow shows which way a burn pushes, and longer is larger. Top right: the burns lift it to its "
        "final height. Bottom right: natural drift, and not fuel, closes most of any gap between its plane "
        "and the one it must join."
    )
    launch = case.launch_label(fleet.launches[fleet.ride[row]].id)
    title = f"{fleet.name}: satellite {fleet.numbers[row]}, from launch {launch} to its slot"
    return finish(figure, case, f"{fleet.name}/transfer", title, caption, COAST_CREDIT)


def orbits_flown(transfer: Transfer, earth: Earth) -> np.ndarray:
    """The osculating elements at departure, and after each burn."""
    states = [transfer.states[0], *transfer.states_after()[transfer.burn_nodes]]
    return np.array([to_elements(state, earth.mu) for state in states])


def apsides(orbits: np.ndarray, earth: Earth) -> np.ndarray:
    return orbits[:, :1] * (1.0 + np.outer(orbits[:, 1], [-1.0, 1.0])) - earth.radius


def _in_space(axes: Axes, transfer: Transfer, orbits: np.ndarray, earth: Earth) -> None:
    nodes, after = transfer.burn_nodes, transfer.states_after()
    # From a little off the normal of the orbit in which the largest burn is made, so that no burn is hidden.
    sizes = np.linalg.norm(transfer.burns[nodes], axis=1)
    _, _, inclination, raan, *_ = np.degrees(orbits[1 + np.argmax(sizes)])
    view = (raan - 90.0 + 22.0, float(np.clip(90.0 - inclination + 10.0, -65.0, 65.0)))
    reach = (orbits[:, 0] * (1.0 + orbits[:, 1])).max()
    globe = Globe(axes, earth.radius, transfer.epochs[nodes[np.argmax(sizes)]], view, 1.17 * reach)
    drifts, arcs = [], []
    for k, (first, last) in enumerate(itertools.pairwise(nodes), 1):
        seconds = (transfer.epochs[last] - transfer.epochs[first]) * DAY
        if seconds < period(orbits[k, 0], earth.mu):
            arcs.append(
                np.array([propagate(after[first], t, earth)[:3] for t in np.linspace(0.0, seconds, 60)])
            )
        else:
            shown = np.unique(np.linspace(first, last - 1, 3).astype(int))
            drifts += [ellipse(to_elements(after[node], earth.mu)) for node in shown]
    globe.lines(drifts, GREY, 0.7)
    globe.lines([ellipse(orbits[0]), ellipse(orbits[-1])], [BLUE, GREEN], 1.5)
    globe.lines(arcs, ORANGE, 2.2)
    places, pushes = globe.place(transfer.states[nodes, :3]), globe.place(transfer.burns[nodes])
    axes.scatter(places[:, 0], places[:, 1], s=20, c=INK, zorder=5)
    arrow = {"arrowstyle": "-|>", "color": INK, "linewidth": 1.0, "shrinkA": 0.0, "shrinkB": 0.0}
    groups: list[list[int]] = []  # burns in one place share a label
    for k, (place, push) in enumerate(zip(places, pushes, strict=True)):
        if sizes[k] > 1e-4 * sizes.max():
            tip = place + push / sizes[k] * reach * (0.12 + 0.26 * sizes[k] / sizes.max())
            axes.annotate("", tip, place, arrowprops=arrow, zorder=5, annotation_clip=False).set_in_layout(
                False
            )
        near = [group for group in groups if np.linalg.norm(places[group[0]] - place) < 0.17 * reach]
        if near:
            near[0].append(k)
        else:
            groups.append([k])
    for group in groups:
        place = places[group].mean(axis=0)
        x, y = place * (1.0 + 0.15 * reach / np.linalg.norm(place))
        axes.text(
            x,
            y,
            ",".join(str(k + 1) for k in group),
            weight="bold",
            ha="center",
            va="center",
            zorder=6,
            bbox=BACKING,
        )


def _plane_gap(axes: Axes, case: Case, fleet: Fleet) -> None:
    """The satellite's RAAN less that of its slot, through the whole of construction."""
    flight, row = case.flight, fleet.hardest
    transfer, launch, target = fleet.transfers[row], fleet.launches[fleet.ride[row]], fleet.elements[row]
    parked = np.linspace(launch.on_orbit(flight), transfer.epochs[0], 400)
    waiting = (
        launch.elements[3] + rates(*launch.elements[:3], flight.earth)[0] * (parked - launch.epoch) * DAY
    )
    flying = [to_elements(state, flight.earth.mu)[3] for state in transfer.states_after()]
    epochs = np.r_[parked, transfer.epochs]
    slot = target[3] + rates(*target[:3], flight.earth)[0] * (epochs - flight.end) * DAY
    gap = np.degrees(np.unwrap(np.r_[0.0, (np.r_[waiting, flying] - slot)[::-1]]))[:0:-1]
    x = matplotlib.dates.date2num(to_times(np.r_[epochs, flight.end]))
    axes.plot(x[: len(parked)], gap[: len(parked)], color=BLUE)
    axes.plot(x[len(parked) : -1], gap[len(parked) :], color=GREY)
    axes.plot(x[-2:], [0.0, 0.0], color=GREEN)
    burns = len(parked) + transfer.burn_nodes
    axes.scatter(x[burns], gap[burns], s=14, c=INK, zorder=3)
    date_axis(axes, case, 3)
    axes.set(ylabel="RAAN gap (°)", title="Its plane against the final one")
