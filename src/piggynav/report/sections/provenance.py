"""What the results rest on: the model, the settings, the seed and the input files."""

import json
from collections.abc import Iterator
from typing import Any

from piggynav.report.blocks import Block, Column, Points, Section, Table
from piggynav.report.case import Case
from piggynav.settings.sources import public

_BURNS = {
    "": "instant burns",
    "finite_burns": "burns that last minutes",
    "low_thrust": "a steady mean thrust",
}
_PHYSICS = {
    "competition": (
        "The CTOC9-B convention: mean elements are read as Keplerian where a satellite leaves its "
        "launcher and joins the constellation. A real mission leaves out “physics: competition”."
    ),
    "real": "Mean elements and states are converted with the short-period terms of J2.",
}


def provenance_section(case: Case) -> Section:
    results = case.results
    settings, summary = results.settings, results.outcome
    effort = f" and effort “{settings['effort']}”" if "effort" in settings else ""
    points = [
        ("Run", f"piggynav {summary.piggynav_version}, with seed {summary.seed}{effort}."),
        (
            "Forces",
            f"The Earth's point mass and J2, with {_BURNS[case.flight.spacecraft.planner]}. Higher "
            "harmonics, the "
            "Sun and the Moon are "
            + (
                "left out. Drag is made up with fuel, at NRLMSISE-00's density for a high sun."
                if case.flight.spacecraft.drag_area
                else "left out, and so is drag."
            ),
        ),
        ("Hand-overs", _PHYSICS[settings["physics"]]),
        (
            "Method",
            "After Ren, Sun, Pan, Li and Zheng, “Cost-Efficient LEO Navigation Augmentation Constellation "
            "Design under a Constrained Deployment Approach”, Int. J. Aerospace Engineering, 2021, doi "
            "10.1155/2021/5042650.",
        ),
        ("Credits", f"{case.site_credit} Coastlines: Natural Earth, in the public domain.".strip()),
        (
            "Terms",
            "RAAN is the right ascension of the ascending node: the direction in which an orbit's plane "
            "crosses the equator. The argument of latitude is a satellite's angle round its orbit from "
            "there. Δv is the change of speed that burns make.",
        ),
    ]
    every = public(settings) | {"report": case.report.model_dump(mode="json")}
    columns = [Column("setting", "Setting"), Column("value", "Value")]
    rows = list(_flattened(every))
    caption = "As the stored results record them. Those left unset are not listed."
    blocks: list[Block] = [Points(points), _inputs(case)]
    blocks.append(Table("settings", "Settings", caption, columns, rows, len(rows), folded=True))
    return Section(
        "provenance",
        "Basis and settings",
        blocks,
        "The model, the input files and every setting.",
        folded=True,
    )


def _inputs(case: Case) -> Table:
    settings, roles = case.results.settings, dict[str, str]()
    sources = [(role, settings[role]) for role in ("sites", "launches") if settings[role]]
    for role, source in [*sources, *(("existing satellites", each) for each in settings["existing"])]:
        roles[source["file"]] = f"synthetic {role}" if source["synthetic"] else role
    if in_orbit := settings.get("mission", {}).get("in_orbit"):
        roles[in_orbit["file"]] = "our satellites in orbit"
    roles |= {
        design["file"]: f"design “{name}”"
        for name, design in settings["designs"].items()
        if design.get("file")
    }
    rows = [[name, roles.get(name), digest] for name, digest in case.results.checksums.items()]
    columns = [Column("file", "File"), Column("content", "Content"), Column("sha256", "SHA-256")]
    return Table("inputs", "Input files", "A file with the same checksum is the same input.", columns, rows)


def _flattened(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _flattened(inner, f"{key}.{name}" if key else name)
    elif isinstance(value, list) and all(isinstance(inner, dict) for inner in value):
        for number, inner in enumerate(value, 1):
            yield from _flattened(inner, f"{key}.{number}")
    elif value is not None:
        yield key, value if isinstance(value, str) else json.dumps(value)
