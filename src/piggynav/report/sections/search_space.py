"""The section that follows the paper's problem analysis: from the sites and launches to the bounds."""

import numpy as np

from piggynav.report import wording
from piggynav.report.blocks import Block, Column, Heading, Notice, Section, Table
from piggynav.report.case import Case
from piggynav.report.drawing.inclination import count_plot, sweep_plot
from piggynav.report.drawing.launch_reach import (
    considered_launches,
    drawn_launches,
    reach_plot,
    used_launches,
    windows_plot,
)
from piggynav.report.drawing.polygons import polygons_plot
from piggynav.report.drawing.site_maps import site_map
from piggynav.report.fleet import to_times
from piggynav.report.sections.answer import requirement

_BOUNDS = {
    "inclination": ("Inclination (°)", "inclination_deg", "close to that of the candidate launches"),
    "radius": ("Radius (km)", "radius_km", "the reach of enough launches, within any limit on altitude"),
    "raan_start": ("First RAAN (°)", "raan_start_deg", "the drift windows"),
    "raan_span": ("Span of RAAN (°)", "raan_span_deg", "the coverage polygons and the drift windows"),
}


def search_space_section(case: Case) -> Section:
    possible = case.inclination is not None
    blocks: list[Block] = [_problem(case), site_map(case)]
    if case.results.outcome.already_met:
        blocks.append(f"The {case.already} meet the requirement alone, so no search space was derived.")
        return Section("search-space", "The problem and its limits", blocks)
    if not possible:
        cause = case.results.search_space.attrs["impossible"]
        if case.lead.outcome.method == "best" and case.lead.outcome.goal != "service":
            blocks.append("No one inclination could serve these sites alone, so the design mixes several.")
        else:
            blocks.append(Notice(f"No search space was derived, because {cause}."))
    blocks += [Heading("inclination", "Inclination"), count_plot(case)]
    blocks += [options_table(case)] if possible else []
    # The paper's reference pattern scores nothing at the altitudes of a real mission.
    blocks += [sweep_plot(case), sweep_table(case)] if possible and not case.for_life else []
    blocks += [Heading("height", "Height"), *reach_blocks(case)]
    if planes := [*([polygons_plot(case)] if possible else []), *window_blocks(case)]:
        blocks += [Heading("planes", "Planes"), *planes]
    blocks += (
        [Heading("bounds", "Bounds of the search"), _bounds(case)]
        if possible and case.keeps_to_one_inclination
        else []
    )
    return Section("search-space", "The problem and its limits", blocks)


def _problem(case: Case) -> str:
    flight, settings, existing = case.flight, case.results.settings, case.results.existing
    sampling, craft = settings["sampling"], flight.spacecraft
    days = wording.listed([str(day) for day in sorted(set(sampling["days"]))], 8)
    own = " unless a site has its own mask" if np.isfinite(case.results.sites["mask"].values).any() else ""
    text = (
        f"Satellites ride as piggybacks on other missions' launches, and each has {craft.fuel:g} kg of "
        f"fuel ({1e3 * craft.delta_v:,.0f} m/s) in all. It reaches its slot between "
        f"{wording.day(to_times(flight.start))} and {wording.day(to_times(flight.end))}. "
        f"{requirement(case)} {'The plots sample times' if case.for_life else 'Samples are'} "
        f"{sampling['step_s']:g} s apart, for {sampling['hours_per_day']:g} h on "
        f"day{'s' if len(set(sampling['days'])) > 1 else ''} {days} of service. A satellite counts from "
        f"{settings['requirement']['elevation_mask_deg']:g}° above the horizon{own}."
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
                label.replace("Radius", case.height_name.capitalize()),
                *(case.height(bounds) if name == "radius" else np.degrees(bounds)),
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
    return Table("bounds", "The bounds at the best single inclination", caption, columns, rows)


def sweep_table(case: Case) -> Table:
    space, rows = case.results.search_space, []
    degrees = np.degrees(space["sweep_inclination"].values).round(6)
    nearest = int(np.argmin(np.abs(degrees - (case.inclination or 0.0))))
    for radius, scores in zip(space["sweep_radius"].values, space["sweep_score"].values, strict=True):
        best = degrees[scores >= scores.max() - 1e-9] if scores.max() > 0.0 else [None]
        rows.append([radius, scores.max(), best[0], best[-1], scores[nearest]])
    columns = [
        Column("radius_km", "Radius (km)", ",.0f"),
        Column("best_score", "Best score", wording.amount),
        Column("lowest_inclination_deg", "First reached at (°)", "g"),
        Column("highest_inclination_deg", "Last reached at (°)", "g"),
        Column("score_near_chosen", f"Score at {degrees[nearest]:g}°", wording.amount),
    ]
    caption = "The lowest and highest inclinations at which each radius attains its best score."
    return Table("sweep", "The sweep in numbers", caption, columns, rows, folded=True)


def options_table(case: Case) -> Table:
    space = case.results.search_space
    columns = [
        Column("inclination_deg", "Inclination (°)", ".1f"),
        Column("candidate_launches", "Candidate launches", ","),
        Column(f"highest_{case.height_name}_km", f"Highest {case.height_name} (km)", ",.0f"),
        Column("fewest_satellites", "Fewest satellites", ","),
        Column("least_cost", case.cost_label("Lower bound on cost"), wording.cost),
        Column("pilot_satellites", "Pilot's satellites", ","),
        Column("pilot_failing_share", "Pilot's failing samples", ".2%"),
    ]
    values = [
        np.degrees(space["nominal_inclination"].values),
        space["candidate"].values.sum(axis=1),
        case.height(space["radius_bounds"].values[:, 1]),
        space["fewest_satellites"].values,
        space["least_cost"].values,
        [count or None for count in space["pilot_satellites"].values],
        space["pilot_failing_share"].values,
    ]
    caption = (
        "Each affordable inclination, taken alone, had a short pilot search at one common cost. The one that "
        "failed least is shaded, and the paper's searches keep to it; the cost search may mix any launches. "
        "A row with no candidate launches would rest on dedicated ones."
    )
    rows = list(zip(*values, strict=True))
    return Table(
        "inclinations", "The inclinations considered", caption, columns, rows, 8, marks={0: "chosen"}
    )


def reach_blocks(case: Case) -> list[Block]:
    rows = drawn_launches(case)
    return [*([reach_plot(case, rows)] if len(rows) else []), _reach_table(case)]


def window_blocks(case: Case) -> list[Block]:
    rows = drawn_launches(case)
    return [windows_plot(case, rows)] if len(rows) else []


def _in_view(case: Case) -> list[tuple[Column, np.ndarray]]:
    """The most of the time for which the neediest site could see one satellite from each launch."""
    space = case.results.search_space
    if "neediest_share" not in space:
        return []
    heading = f"In view of {space['neediest_site'].values[0]}" if space["neediest_site"].values[0] else ""
    return [(Column("neediest_share", heading, ".1%"), space["neediest_share"].values)]


def _reach_table(case: Case) -> Table:
    space, launches, radius = case.results.search_space, case.results.launches, case.flight.earth.radius
    reach, a, e = space["reach"].values, launches["a"].values, launches["e"].values
    start, width = np.degrees([space["window_start"].values, space["window_width"].values])
    used, considered = used_launches(case), considered_launches(case)
    candidate = space["candidate"].values[:1].any(axis=0)
    reasons = launches["unusable_because"].values
    status = np.where(used, f"used by {case.lead.name}", np.where(candidate, "candidate", "not a candidate"))
    data = [
        (Column("launch", "Launch"), launches["id"].values),
        (Column("inclination_deg", "Inclination (°)", ".2f"), np.degrees(launches["inclination"].values)),
        (Column("perigee_km", "Perigee (km)", ",.0f"), a * (1.0 - e) - radius),
        (Column("apogee_km", "Apogee (km)", ",.0f"), a * (1.0 + e) - radius),
        (
            Column(f"reach_{case.height_name}_km", f"Reach: {case.height_name} (km)", ",.0f"),
            case.height(reach),
        ),
        (Column("window_start_deg", "Window from (°)", ".1f"), start),
        (Column("window_width_deg", "Width (°)", ".1f"), width),
        *_in_view(case),
        (
            Column("status", "Status"),
            [f"unusable: {x}" if x else y for x, y in zip(reasons, status, strict=True)],
        ),
    ]
    order = np.lexsort((-np.nan_to_num(reach), ~considered))
    rows = [[values[k] for _, values in data] for k in order]
    caption = (
        "Launches that are used, or are at the best single inclination, come first, by reach. The window is "
        f"for a climb to that reach. {wording.count(sum(map(bool, reasons)), 'launch')} cannot be used."
    )
    marks = {k: "chosen" for k, row in enumerate(order[:120]) if used[row]}
    return Table("reach", "Launch by launch", caption, [column for column, _ in data], rows, 120, True, marks)
