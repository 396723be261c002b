"""Every size that a search tried, with its cost, its availability and its outcome."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from piggynav.formats.stored.design import Sizes
from piggynav.formats.stored.measures import SizeShares
from piggynav.formats.stored.results import DesignResults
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
        x, sizes, shares = design.outcome, design.record.sizes, design.survey.sizes
        planes = wording.count(x.planes, "plane")
        figures = (x.cost, x.dense.availability, x.dense.worst_site_availability)
        if case.failures:
            figures = (x.cost, float(case.judged(design)[0].mean()), x.worst_site_availability)
        outcome = FLOWN if x.valid else "invalid"
        kept = SizeTried(design.name, x.pattern, planes, x.satellites, *figures, outcome, None, None, None)
        tried = _tried(case, design, sizes, shares) if sizes and shares else []
        for size, count in zip(tried, sizes.planes if sizes else (), strict=True):
            if (size.pattern, size.satellites, count) == (
                x.pattern,
                x.satellites,
                x.planes,
            ) and kept.runs is None:
                kept = SizeTried._make([*size[:4], *kept[4:8], *size[8:]])
            else:
                found.append(size)
        found.append(kept)
    return found


def _tried(case: Case, design: DesignResults, sizes: Sizes, shares: SizeShares) -> Iterator[SizeTried]:
    short = sizes.loss > 0.0
    if design.outcome.goal == "service":  # its loss forgives nothing
        short = shares.worst_availability < case.service.availability
    for k, cost in enumerate(sizes.cost.tolist()):
        yield SizeTried(
            design.name,
            sizes.pattern[k],
            size_label(sizes, k),
            sizes.satellites[k] + design.outcome.spares,
            round(cost, 9) if math.isfinite(cost) else None,
            shares.availability[k],
            shares.worst_availability[k],
            UNDEPLOYABLE if math.isinf(cost) else SHORT if short[k] else CONVERGED,
            sizes.runs[k],
            sizes.converged_runs[k],
            sizes.evaluations[k],
        )


def size_label(sizes: Sizes, row: int) -> str:
    """Planes × slots, where the satellites fill them."""
    planes, slots, count = sizes.planes[row], sizes.slots[row], sizes.satellites[row]
    if count > planes * slots:  # as earlier releases stored one plane of another size
        return f"{planes} × {slots} + {count - planes * slots}"
    return f"{planes} × {slots}" if planes * slots == count and slots > 1 else wording.count(planes, "plane")
