"""The section that follows the paper's problem analysis: from the sites and launches to the bounds."""

import numpy as np

from piggynav.formats.stored.evidence import Sweep
from piggynav.orbits.time import to_times
from piggynav.report import wording
from piggynav.report.blocks import Block, Column, Heading, Notice, Section, Table
from piggynav.report.case import Case
from piggynav.report.drawing.inclination import count_plot, sweep_plot
from piggynav.report.drawing.launch_reach import (
    candidate_launches,
    considered_launches,
    drawn_launches,
    reach_plot,
    used_launches,
    windows_plot,
)
from piggynav.report.drawing.polygons import polygons_plot
from piggynav.report.drawing.site_maps import site_map
from piggynav.report.sections.answer import requirement

_HEADLINE = "The sites, and the orbits that the launches can reach."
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
        return Section("search-space", "The problem and its limits", blocks, _HEADLINE, folded=True)
    if not possible:
        cause = case.evidence.impossible
        if case.lead.outcome.method == "best" and case.lead.outcome.goal != "service":
            blocks.append("No one inclination could serve these sites alone, so the design mixes several.")
        else:
            blocks.append(Notice(f"No search space was derived, because {cause}."))
    blocks += [Heading("inclination", "Inclination"), count_plot(case)]
    blocks += [options_table(case)] if possible else []
    sweep, polygons = case.evidence.sweep, case.evidence.polygons
    blocks += [sweep_plot(case, sweep), sweep_table(case, sweep)] if sweep else []
    blocks += [Heading("height", "Height"), *reach_blocks(case)]
    if planes := [*([polygons_plot(case, polygons)] if polygons else []), *window_blocks(case)]:
        blocks += [Heading("planes", "Planes"), *planes]
    blocks += (
        [Heading("bounds", "Bounds of the search"), _bounds(case)]
        if possible and case.keeps_to_one_inclination
        else []
    )
    return Section("search-space", "The problem and its limits", blocks, _HEADLINE, folded=True)


def _problem(case: Case) -> str:
    flight, settings = case.flight, case.results.settings
    sampling, craft = settings["sampling"], flight.spacecraft
    days = wording.listed([str(day) for day in sorted(set(sampling["days"]))], 8)
    own = " unless a site has its own mask" if np.isfinite(case.sites.mask).any() else ""
    own += ", and from the site's skyline where that is higher" if case.sites.skylines else ""
    text = (
        f"Satellites ride as piggybacks on other missions' launches, and each has {craft.fuel:g} kg of "
        f"fuel ({1e3 * craft.delta_v:,.0f} m/s) in all. It reaches its slot between "
        f"{wording.day(to_times(flight.start))} and {wording.day(to_times(flight.end))}. "
        f"{requirement(case)} {'The plots sample times' if case.for_life else 'Samples are'} "
        f"{sampling['step_s']:g} s apart, for {sampling['hours_per_day']:g} h on "
        f"day{'s' if len(set(sampling['days'])) > 1 else ''} {days} of service. A satellite counts from "
        f"{settings['requirement']['elevation_mask_deg']:g}° above the horizon{own}."
    )
    if names := [system.name for system in case.systems]:
        count = sum(len(system.satellites) for system in case.systems)
        text += f" The {wording.count(count, 'satellite')} of {wording.listed(names)} count too."
    return text


def _bounds(case: Case) -> Table:
    space, given, rows = case.spaces[0], case.results.settings["search_space"], []
    for name, (label, key, origin) in _BOUNDS.items():
        bounds = np.array(getattr(space, name))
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


def sweep_table(case: Case, sweep: Sweep) -> Table:
    rows = []
    degrees = np.degrees(sweep.inclination).round(6)
    nearest = int(np.argmin(np.abs(degrees - (case.inclination or 0.0))))
    for radius, scores in zip(sweep.radius, sweep.score, strict=True):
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
    columns = [
        Column("inclination_deg", "Inclination (°)", ".1f"),
        Column("candidate_launches", "Candidate launches", ","),
        Column(f"highest_{case.height_name}_km", f"Highest {case.height_name} (km)", ",.0f"),
        Column("pilot_satellites", "Pilot's satellites", ","),
        Column("pilot_failing_share", "Pilot's failing samples", ".2%"),
    ]
    rows = [
        [
            *(
                np.degrees(x.nominal_inclination),
                len(x.launch_ids),
                case.height(x.radius[1]),
            ),
            *(x.pilot_satellites or None, x.pilot_failing_share),
        ]
        for x in case.spaces
    ]
    caption = (
        "Each affordable inclination, taken alone, had a short pilot search at one common cost. The one that "
        "fell least short of the requirement is shaded, and the paper's searches keep to it; the "
        "cost search may mix any launches. "
        "A row with no candidate launches would rest on dedicated ones."
    )
    return Table(
        "inclinations", "The inclinations considered", caption, columns, rows, 8, marks={0: "chosen"}
    )


def reach_blocks(case: Case) -> list[Block]:
    rows = drawn_launches(case)
    return [*([reach_plot(case, rows)] if len(rows) else []), _reach_table(case)]


def window_blocks(case: Case) -> list[Block]:
    rows = drawn_launches(case)
    return [windows_plot(case, rows)] if len(rows) else []


def _reach_table(case: Case) -> Table:
    launches, radius, evidence = case.offered, case.flight.earth.radius, case.evidence
    reach, (a, e, inclination, *_) = evidence.reach, launches.elements.T
    start, width = np.degrees([evidence.window_start, evidence.window_width])
    used, considered = used_launches(case), considered_launches(case)
    candidate = candidate_launches(case)
    reasons = launches.unusable_because
    status = np.where(used, f"used by {case.lead.name}", np.where(candidate, "candidate", "not a candidate"))
    (neediest,) = evidence.neediest_site
    data = [
        (Column("launch", "Launch"), launches.ids),
        (Column("inclination_deg", "Inclination (°)", ".2f"), np.degrees(inclination)),
        (Column("perigee_km", "Perigee (km)", ",.0f"), a * (1.0 - e) - radius),
        (Column("apogee_km", "Apogee (km)", ",.0f"), a * (1.0 + e) - radius),
        (
            Column(f"reach_{case.height_name}_km", f"Reach: {case.height_name} (km)", ",.0f"),
            case.height(reach),
        ),
        (Column("window_start_deg", "Window from (°)", ".1f"), start),
        (Column("window_width_deg", "Width (°)", ".1f"), width),
        (Column("neediest_share", neediest and f"In view of {neediest}", ".1%"), evidence.neediest_share),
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
