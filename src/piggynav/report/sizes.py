"""Every size that a search tried, with its cost, its availability and its outcome."""

import math
from typing import NamedTuple

import xarray as xr

from piggynav.report import wording
from piggynav.report.case import Case

FLOWN, CONVERGED, SHORT, UNDEPLOYABLE = "flown", "converged", "fell short", "not deployable"


class SizeTried(NamedTuple):
    design: str
    pattern: str
    shape: str
    satellites: int
    cost: float | None
    availability: float
    worst_site_availability: float
    outcome: str
    runs: int | None
    converged_runs: int | None
    evaluations: int | None


def sizes_tried(case: Case) -> list[SizeTried]:
    """The size that a design kept is listed once, at the cost of its verdict."""
    found = []
    for design in case.ranked:
        stored, x, dense = design.design, design.outcome, design.availability
        planes = wording.count(x.planes, "plane")
        figures = (x.cost, x.dense.availability, x.dense.worst_site_availability)
        outcome = FLOWN if x.valid else "invalid"
        kept = SizeTried(design.name, x.pattern, planes, x.satellites, *figures, outcome, None, None, None)
        for k in range(stored.sizes.get("size", 0)):
            cost, loss = float(stored["size_cost"][k]), float(stored["size_loss"][k])
            if x.goal == "service":  # its loss forgives nothing
                loss = max(0.0, case.service.availability - float(dense["size_worst_availability"][k]))
            size = SizeTried(
                design.name,
                str(stored["size_pattern"].values[k]),
                size_label(stored, k),
                int(stored["size_satellites"][k]),
                round(cost, 9) if math.isfinite(cost) else None,
                float(dense["size_availability"][k]),
                float(dense["size_worst_availability"][k]),
                UNDEPLOYABLE if math.isinf(cost) else SHORT if loss else CONVERGED,
                int(stored["size_runs"][k]),
                int(stored["size_converged_runs"][k]),
                int(stored["size_evaluations"][k]),
            )
            same = (size.pattern, size.satellites) == (kept.pattern, kept.satellites)
            if same and int(stored["size_planes"][k]) == x.planes and kept.runs is None:
                kept = SizeTried._make([*size[:4], *kept[4:8], *size[8:]])
            else:
                found.append(size)
        found.append(kept)
    return found


def size_label(design: xr.Dataset, row: int) -> str:
    """Planes × slots, where the satellites fill them."""
    planes, slots, count = (int(design[f"size_{name}"][row]) for name in ("planes", "slots", "satellites"))
    if count > planes * slots:  # as earlier releases stored one plane of another size
        return f"{planes} × {slots} + {count - planes * slots}"
    return f"{planes} × {slots}" if planes * slots == count and slots > 1 else wording.count(planes, "plane")
