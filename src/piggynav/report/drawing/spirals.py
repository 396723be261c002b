"""A fleet on low thrust: when each satellite thrusts, and its altitude and plane against time."""

import numpy as np

from piggynav.orbits.elements import RAAN, A
from piggynav.orbits.secular import drift
from piggynav.orbits.short_period import mean_elements
from piggynav.orbits.time import DAY, to_times
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    GREY,
    LIGHT_BLUE,
    ORANGE,
    finish,
    key_line,
    legend,
    new_figure,
)
from piggynav.report.drawing.fuel import date_axis, timeline
from piggynav.report.drawing.painters import drawing
from piggynav.report.fleet import Fleet

_PARKED_SAMPLES = 120  # enough that a plane turns under half a revolution between them


@drawing
def thrust_plot(case: Case, fleet: Fleet) -> Plot:
    figure, axes, width = timeline(case, fleet)
    arcs = [(k, *x.epochs[list(arc)]) for k, x in enumerate(fleet.transfers, 1) for arc in x.campaigns]
    rows, starts, ends = np.array(arcs).T
    axes.hlines(
        rows, to_times(starts), to_times(ends), color=ORANGE, linewidth=1.5 * width, capstyle="projecting"
    )
    handles = [key_line("on its launcher's orbit", GREY, linewidth=1.0), key_line("thrusting", ORANGE)]
    legend(figure, handles + [key_line("on a drift orbit", LIGHT_BLUE)] * (len(arcs) > len(fleet)))
    days = np.bincount(rows.astype(int), ends - starts)[1:]
    at_once = ((starts <= starts[:, None]) & (starts[:, None] < ends)).sum(axis=1).max()
    caption = (
        f"Each satellite thrusts{' in short burns' * bool(case.flight.spacecraft.burn_thrust)} for "
        f"{days.min():,.0f} to {days.max():,.0f} days, starting on the date that leaves it in the right "
        f"plane. At most {at_once:,} thrust at once, and the last arrives on "
        f"{wording.day(to_times(ends.max()))}."
    )
    return finish(figure, case, f"{fleet.name}/burns", f"{fleet.name}: timeline of thrust", caption)


@drawing
def spirals_plot(case: Case, fleet: Fleet) -> Plot:
    figure = new_figure(4.6)
    height, plane = figure.subplots(2, sharex=True)
    for row in range(len(fleet)):
        epochs, altitudes, gaps = _course(case, fleet, row)
        style: dict = {"color": BLUE, "linewidth": 1.8, "zorder": 3}
        if row != fleet.hardest:
            style = {"color": GREY, "linewidth": 0.5, "alpha": 0.6}
        height.plot(to_times(epochs), altitudes, **style)
        plane.plot(to_times(epochs), gaps, **style)
    height.set_ylabel("Mean altitude (km)")
    plane.set_ylabel("RAAN less its slot's (°)")
    date_axis(plane, case)
    legend(
        figure,
        [
            key_line(f"satellite {fleet.numbers[fleet.hardest]}", BLUE),
            key_line("the others", GREY, linewidth=1.0),
        ],
    )
    caption = (
        "A satellite waits where its launcher left it, while the Earth's bulge turns its plane towards its "
        "slot's. The turning slows as it climbs, and stops as it arrives. "
        f"Satellite {fleet.numbers[fleet.hardest]} takes the most fuel."
    )
    return finish(
        figure, case, f"{fleet.name}/transfer", f"{fleet.name}: altitude and plane against time", caption
    )


def _course(case: Case, fleet: Fleet, row: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From its launch to service: the epochs, the altitudes, and its RAAN less its slot's in degrees."""
    flight, earth = case.flight, case.flight.earth
    launch, transfer, slot = fleet.launches[fleet.ride[row]], fleet.transfers[row], fleet.elements[row]
    parked = np.linspace(launch.on_orbit(flight), transfer.epochs[0], _PARKED_SAMPLES)
    orbits = [drift(launch.elements, (epoch - launch.epoch) * DAY, earth) for epoch in parked]
    orbits += [*(mean_elements(state, earth) for state in transfer.states), slot]
    epochs, elements = np.r_[parked, transfer.epochs, flight.end], np.array(orbits)
    slots = np.array([drift(slot, (epoch - flight.end) * DAY, earth)[RAAN] for epoch in epochs])
    return (
        epochs,
        elements[:, A] - earth.radius,
        np.degrees(np.unwrap((elements[:, RAAN] - slots)[::-1])[::-1]),
    )
