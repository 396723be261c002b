"""A design's variables, and the bounds that its search had (paper, tables 3 to 5)."""

from typing import Any

import numpy as np

from piggynav.formats.stored.design import DesignRecord
from piggynav.formats.stored.results import DesignResults
from piggynav.report import wording
from piggynav.report.blocks import Column, Table
from piggynav.report.case import Case
from piggynav.report.fleet import Fleet


def parameters_table(case: Case, design: DesignResults, fleet: Fleet) -> Table:
    """The pattern's parameters, read back from the elements, and the bounds that the search kept them in."""
    stored, settings = design.record, case.results.settings["designs"][design.name]
    pattern, planes, slots = stored.pattern, stored.planes, stored.slots
    first, second = np.degrees(fleet.elements[[0, slots if slots < len(fleet) else 0]])
    step = (second - first) % 360.0
    values: dict[str, float] = {"Planes": fleet.planes, "Slots in a plane": slots}
    values |= {_height(case): case.height(fleet.elements[0, 0]), "Inclination (°)": first[2]}
    values |= {"First RAAN (°)": first[3], "Span of RAAN (°)": step[3] * (planes - 1)}
    values |= {"Phasing F": step[5] * planes * slots / 360.0} if pattern != "flower" else {}
    values["First mean anomaly (°)"] = first[5]
    bounds = _bounds(case, stored, settings)
    if "First RAAN (°)" in bounds:  # a range may run on past 360°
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
    title = "Parameters and their bounds" if bounds else "Parameters"
    return Table(f"{design.name}/parameters", title, caption, columns, rows)


def _height(case: Case) -> str:
    return f"{case.height_name.capitalize()} (km)"


def _bounds(case: Case, stored: DesignRecord, settings: dict[str, Any]) -> dict[str, tuple[float, float]]:
    if not stored.sizes or stored.option is None:
        return {}
    space = case.spaces[stored.option]
    pinned = settings.get("optimiser") == "ga"  # the paper's discrete model
    ranges = {
        "Planes": stored.sizes.planes,
        "Slots in a plane": stored.sizes.slots,
        "Inclination (°)": np.degrees([space.nominal_inclination] if pinned else space.inclination),
        "First RAAN (°)": np.degrees(space.raan_start),
        "Phasing F": np.array([0, stored.planes]),
        "First mean anomaly (°)": np.array([0.0, 0.0 if pinned else 360.0]),
    }
    if not settings.get("repeat"):
        ranges[_height(case)] = case.height(np.array(space.radius))
    if not stored.pattern.startswith("walker"):
        ranges["Span of RAAN (°)"] = np.degrees(space.raan_span)
    return {name: (float(values.min()), float(values.max())) for name, values in ranges.items()}
