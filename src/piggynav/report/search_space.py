"""The section that follows the paper's problem analysis: from the sites and launches to the bounds."""

import numpy as np

from piggynav.report import wording
from piggynav.report.answer import requirement
from piggynav.report.blocks import Block, Column, Heading, Notice, Section, Table
from piggynav.report.case import Case
from piggynav.report.fleet import to_times
from piggynav.report.inclination import count_plot, options_table, sweep_plot, sweep_table
from piggynav.report.launch_reach import reach_blocks, window_blocks
from piggynav.report.polygons import polygons_plot
from piggynav.report.site_maps import site_map

_BOUNDS = {
    "inclination": ("Inclination (°)", "inclination_deg", "close to that of the candidate launches"),
    "radius": ("Radius (km)", "radius_km", "the reach of enough launches to seat the constellation"),
    "raan_start": ("First RAAN (°)", "raan_start_deg", "the drift windows"),
    "raan_span": ("Span of RAAN (°)", "raan_span_deg", "the coverage polygons and the drift windows"),
}


def search_space_section(case: Case) -> Section:
    possible = case.inclination is not None
    blocks: list[Block] = [_problem(case), site_map(case)]
    if not possible:
        cause = case.results.search_space.attrs["impossible"]
        blocks.append(Notice(f"No search space was derived, because {cause}."))
    blocks += [Heading("inclination", "Inclination"), count_plot(case)]
    blocks += [options_table(case), sweep_plot(case), sweep_table(case)] if possible else []
    blocks += [Heading("height", "Height"), *reach_blocks(case)]
    if planes := [*([polygons_plot(case)] if possible else []), *window_blocks(case)]:
        blocks += [Heading("planes", "Planes"), *planes]
    blocks += [Heading("bounds", "Bounds of the search"), _bounds(case)] if possible else []
    return Section("search-space", "The problem and its limits", blocks)


def _problem(case: Case) -> str:
    flight, settings, existing = case.flight, case.results.settings, case.results.existing
    sampling, craft = settings["sampling"], flight.spacecraft
    days = wording.listed([str(day) for day in sorted(set(sampling["days"]))], 8)
    own = " unless a site has its own mask" if np.isfinite(case.results.sites["mask"].values).any() else ""
    text = (
        f"Satellites ride as piggybacks on other missions' launches, and each has {craft.fuel:g} kg of "
        f"fuel ({1e3 * craft.delta_v:,.0f} m/s) to reach its slot between "
        f"{wording.day(to_times(flight.start))} and {wording.day(to_times(flight.end))}. "
        f"{requirement(case)} Samples are {sampling['step_s']:g} s apart, for "
        f"{sampling['hours_per_day']:g} h on day{'s' if len(set(sampling['days'])) > 1 else ''} {days} of "
        f"service. A satellite counts from {settings['requirement']['elevation_mask_deg']:g}° above the "
        f"horizon{own}."
    )
    if names := [str(name) for name in existing["system_name"].values]:
        text += (
            f" The {wording.count(existing.sizes['satellite'], 'satellite')} of {wording.listed(names)} "
            "count too."
        )
    return text


def _bounds(case: Case) -> Table:
    space, given, rows = case.results.search_space, case.results.settings["search_space"], []
    for name, (label, key, origin) in _BOUNDS.items():
        bounds = space[f"{name}_bounds"].values[0]
        rows.append(
            [
                label,
                *(bounds if name == "radius" else np.degrees(bounds)),
                "the study" if given[key] else origin,
            ]
        )
    columns = [
        Column("variable", "Variable"),
        Column("lowest", "Lowest", ",.1f"),
        Column("highest", "Highest", ",.1f"),
        Column("set_by", "Set by"),
    ]
    caption = "What the evidence above leaves for a search to decide. A range of RAAN may run on past 360°."
    return Table("bounds", "The bounds at the chosen inclination", caption, columns, rows)
