"""A design's shells: each one's orbit, its planes and the launches that feed it."""

import numpy as np

from piggynav.formats.stored.results import DesignResults
from piggynav.orbits.elements import ANOMALY, RAAN, TURN
from piggynav.report import wording
from piggynav.report.blocks import Column, Table
from piggynav.report.case import Case
from piggynav.report.fleet import Fleet

_EVEN = 1e-7  # rad within which the steps from plane to plane count as equal


def shells_table(case: Case, design: DesignResults, fleet: Fleet) -> Table:
    stored, earth = design.record, case.flight.earth.radius
    a, e, inclination, perigee = stored.shell_a, stored.shell_e, stored.shell_inclination, stored.shell_argp
    rows = []
    for k in range(len(a)):
        own = fleet.shell == k
        sizes = np.unique(fleet.plane[own], return_counts=True)[1]
        launches = wording.listed([fleet.launches[ride].id for ride in dict.fromkeys(fleet.ride[own])], 5)
        orbit = (
            a[k] * (1.0 - e[k]) - earth,
            a[k] * (1.0 + e[k]) - earth,
            np.degrees(perigee[k]) if e[k] else None,
        )
        pattern = _regular(fleet.elements[own], sizes) or (None, None, None)
        rows.append(
            [k + 1, own.sum(), _planes(sizes), np.degrees(inclination[k]), *orbit, *pattern, launches]
        )
    elliptic, regular = e.any(), any(row[-2] is not None for row in rows)
    columns = [
        Column("shell", "Shell", "d"),
        Column("satellites", "Satellites", ","),
        Column("planes", "Planes × slots"),
        Column("inclination_deg", "Incl. (°)", ".2f"),
        Column("perigee_km", "Perigee (km)" if elliptic else "Altitude (km)", ",.0f"),
        Column("apogee_km", "Apogee (km)" if elliptic else "", ",.0f"),
        Column("argp_deg", "Arg. of perigee (°)" if elliptic else "", ".0f"),
        Column("first_raan_deg", "First RAAN (°)" if regular else "", ".2f"),
        Column("raan_step_deg", "RAAN step (°)" if regular else "", ".3f"),
        Column("phasing", "Phasing F" if regular else "", lambda value: wording.amount(round(value, 3))),
        Column("launches", "Launches"),
    ]
    caption = "The satellites of a shell share one orbit, so the Earth's bulge turns their planes alike."
    if regular:
        caption += " Each plane is a step in RAAN, and 360° F over the satellites in phase, past the last."
    if any(row[-2] is None for row in rows):
        caption += " Planes with no step follow no formula, and the table of satellites lists them."
    return Table(f"{design.name}/parameters", "Its shells", caption, columns, rows)


def _planes(sizes: np.ndarray) -> str:
    """2 × 8 + 1 × 3."""
    slots, counts = np.unique(sizes, return_counts=True)
    return " + ".join(
        f"{count}\u00a0×\u00a0{size}" for size, count in zip(slots[::-1], counts[::-1], strict=True)
    )


def _regular(elements: np.ndarray, sizes: np.ndarray) -> tuple[float, float, float] | None:
    """The first RAAN and its step, in degrees, and F; if the shell is a quasi-Walker of several planes."""
    if len(sizes) < 2 or np.ptp(sizes):
        return None
    slots, (plane, slot) = sizes[0], np.divmod(np.arange(len(elements)), sizes[0])
    raan_step, phase_step = (elements[slots, [RAAN, ANOMALY]] - elements[0, [RAAN, ANOMALY]]) % TURN
    wanted = elements[0, [RAAN, ANOMALY]] + np.column_stack(
        [raan_step * plane, phase_step * plane + TURN * slot / slots]
    )
    if np.abs(np.exp(1j * wanted) - np.exp(1j * elements[:, [RAAN, ANOMALY]])).max() > _EVEN:
        return None
    return (
        np.degrees(elements[0, RAAN]),
        np.degrees(raan_step),
        round(phase_step / TURN * len(elements), 6) % len(sizes),
    )
