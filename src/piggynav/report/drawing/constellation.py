"""A constellation in space and as a chart of its slots (paper, figures 6 to 8)."""

import numpy as np

from piggynav.orbits.elements import to_state
from piggynav.orbits.time import greenwich_angle, to_times
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import INK, finish, new_figure, plane_colours, raan_axis
from piggynav.report.drawing.geography import COAST_CREDIT, centre_of, unit_vectors
from piggynav.report.drawing.globe import Globe, ellipse
from piggynav.report.drawing.launch_reach import emptiest_raan
from piggynav.report.drawing.painters import drawing
from piggynav.report.fleet import Fleet

_MOST_ORBITS = 100


@drawing
def constellation_plot(case: Case, fleet: Fleet) -> Plot:
    figure = new_figure(3.9)
    space, slots = figure.subplots(1, 2, width_ratios=(1.0, 0.95))
    earth, start, elements = case.service.earth, case.service.start, fleet.elements
    lon, lat = case.sites.lon, case.sites.lat
    east, north = centre_of(lon, lat)
    spin = np.degrees(greenwich_angle(start))
    reach = 1.03 * max((elements[:, 0] * (1.0 + elements[:, 1])).max(), 1.2 * earth.radius)
    globe = Globe(space, earth.radius, start, (east + spin, float(np.clip(north, -55.0, 55.0))), reach)
    ground = earth.radius * unit_vectors(lon + spin, lat)
    dot = float(np.clip(200.0 / len(lon), 0.15, 5.0))
    space.scatter(*globe.place(ground[ground @ globe.turn[2] > 0.0]).T, s=dot, c=INK, lw=0.0, zorder=1.5)

    colours, size = plane_colours(fleet), float(np.clip(2200.0 / len(fleet), 5.0, 26.0))
    orbits = np.unique(np.round(elements[:, :5], 6), axis=0, return_index=True)[1]
    orbits = np.sort(orbits)[:: -(-len(orbits) // _MOST_ORBITS)]
    globe.lines(
        [ellipse(elements[k]) for k in orbits], list(colours[orbits]), 0.9 if len(orbits) < 25 else 0.3
    )
    places = np.array([to_state(row, earth.mu)[:3] for row in elements])
    seen = ~globe.hidden(places)
    space.scatter(*globe.place(places[seen]).T, s=size, c=colours[seen], ec="white", lw=0.5, zorder=3)

    nodes, phases = np.degrees([elements[:, 3], elements[:, 4] + elements[:, 5]]) % 360.0
    first = emptiest_raan(nodes - 20.0, np.full(len(nodes), 40.0))
    slots.scatter(
        first + (nodes - first) % 360.0,
        phases,
        s=size,
        c=colours,
        ec="white",
        lw=0.5,
        clip_on=False,
        zorder=3,
    )
    raan_axis(slots, first, 60.0)
    slots.set(ylim=(0, 360), yticks=range(0, 361, 60), ylabel="Argument of latitude (°)")
    shape = f"in {wording.count(fleet.planes, 'plane')}" if fleet.shares_planes else "each in its own plane"
    caption = (
        f"At the start of service, {wording.moment(to_times(start))} UTC. Left: the orbits in the inertial "
        "frame, with the sites in black. Right: each satellite's slot. "
        + ("A column of one colour is a plane, and a" if fleet.shares_planes else "A")
        + " stretch of RAAN with no dots is sky that the design leaves empty."
        + (
            " On an ellipse the slot is a mean one, which its satellite leads or lags."
            if elements[:, 1].any()
            else ""
        )
    )
    shape += f" of {fleet.shell.max() + 1} shells" if fleet.shell.any() and fleet.shares_planes else ""
    title = (
        f"{fleet.name}: {wording.count(len(fleet), 'satellite')}{' ' if fleet.shares_planes else ', '}{shape}"
    )
    return finish(
        figure, case, f"{fleet.name}/constellation", title, caption, f"{case.site_credit} {COAST_CREDIT}"
    )
