"""The sky of one site: what hides it, and the tracks of the satellites across it."""

from typing import Any

import numpy as np

from piggynav.coverage.plain import earth_fixed_positions, sight_lines
from piggynav.formats.stored.results import DesignResults
from piggynav.mission.constellation import Constellation
from piggynav.mission.plan import Role
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    GREY,
    MUTED,
    ORANGE,
    PALE,
    finish,
    key_line,
    key_mark,
    legend,
    new_figure,
)
from piggynav.report.drawing.painters import drawing

_SPAN, _STEP = 3600.0, 10.0  # s
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


@drawing
def sky_plot(case: Case, design: DesignResults) -> Plot:
    """Of the site with the least availability."""
    service, row = case.service, int(np.argmin(case.judged(design)[0]))
    site, times = case.results.site_records.take(np.array([row])), np.arange(0.0, _SPAN + 1.0, _STEP)
    ours = Constellation(service.start, design.plan.slots(Role.NEW, Role.IN_ORBIT))
    fleets = [(earth_fixed_positions(ours, service, times), True, BLUE)]
    fleets += [(system.positions(service, times), False, ORANGE) for system in case.systems]

    figure = new_figure(4.6)
    axes: Any = figure.add_subplot(projection="polar")
    azimuths = np.radians(np.arange(0.0, 360.1, 0.25))
    horizon = np.broadcast_to(
        np.degrees(site.horizons(azimuths[None], service.measurement))[0], azimuths.shape
    )
    axes.fill_between(azimuths, 90.0 - horizon, 90.0, facecolor=PALE, edgecolor=MUTED, linewidth=0.8)
    for positions, is_ours, colour in fleets:
        (lines,), (seen,) = sight_lines(positions, site, service, is_ours)
        up = lines[..., 2].max(axis=0, initial=0.0) > 0.0
        east, north, sine = np.moveaxis(lines[:, up], -1, 0)
        azimuth, from_zenith = (
            np.unwrap(np.arctan2(east, north), axis=0),
            np.degrees(np.arccos(sine.clip(-1.0, 1.0))),
        )
        axes.plot(azimuth, np.where(sine > 0.0, from_zenith, np.nan), color=GREY, linewidth=0.5)
        axes.plot(azimuth, np.where(seen[:, up], from_zenith, np.nan), color=colour, linewidth=1.6)
    axes.set(theta_zero_location="N", theta_direction=-1, ylim=(0.0, 90.0), axisbelow="line")
    axes.set_thetagrids(np.arange(0, 360, 45), _COMPASS)
    axes.set_rgrids([30, 60], ["60°", "30°"])
    handles = [
        key_line("ours, in view", BLUE),
        *[key_line("existing systems, in view", ORANGE)] * bool(case.systems),
    ]
    legend(
        figure,
        [
            *handles,
            key_line("not in view", GREY, linewidth=0.8),
            key_mark("mask and skyline", PALE, "s", markersize=9),
        ],
    )
    beam = service.measurement.beam
    caption = (
        f"The tracks over {case.site_names[row]}, the site with the least availability, in the first "
        f"{wording.duration(_SPAN)} of service. The zenith is in the middle, and the rings are "
        "elevations. No signal "
        "is reflected or passes through a wall."
    )
    caption += f" Ours are heard only within {np.degrees(beam):g}° of their nadir." if beam else ""
    return finish(
        figure, case, f"{design.name}/sky", f"{design.name}: the sky of {case.site_label(row)}", caption
    )
