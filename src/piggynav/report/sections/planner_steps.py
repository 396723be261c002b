"""How each planner finds a transfer (paper, figure 17), and what each burn is for (table 7)."""

from collections.abc import Iterator

from piggynav.report import wording
from piggynav.report.blocks import Block, Column, Section, Table
from piggynav.report.case import Case
from piggynav.report.drawing.flow_chart import Outline, flow_chart

OUTLINES = {
    "five_impulse": Outline(
        (
            ("Grid search", "Find the perigee pass whose climb ends in the right plane."),
            ("First SQP", "Tune that time and Δv1 to Δv3 on the errors of radius, shape and plane."),
            ("Second SQP", "Tune Δv1 alone on the error in phase; then all, with the phase held."),
            ("Lambert arc", "Under J2, Δv4 and Δv5 inject at the end of construction."),
            ("Check", "Keep the transfer if it fits the fuel."),
        ),
        "over the fuel: try the next weight on the errors",
        (
            ("Δv1", "At the first chance to leave; tangential, under {max_first_burn_m_s:g} m/s", "Phase"),
            ("Δv2", "Near perigee, after the drift", "Radius and RAAN"),
            ("Δv3", "Near the next apogee", "Eccentricity and plane"),
            ("Δv4", "Part of a revolution before the end", "What is left in position"),
            ("Δv5", "At the end of construction", "What is left in velocity"),
        ),
        "The planner of Ren et al. (2021). It settles the slow errors first and the phase after them, "
        "because a tiny early burn moves the phase and little else.",
    ),
    "least_fuel": Outline(
        (
            ("Survey", "Find when the planes line up, and the laps that fix the phase."),
            ("First guess", "Take the next of the {starts} cheapest plans, from Hohmann values."),
            ("SQP", "Free every time and burn, and minimise Δv with the arrival held."),
            ("Newton", "Close the last of the miss, in full flight under J2."),
            ("Choose", "Keep the cheapest transfer that arrives."),
        ),
        "while first guesses remain",
        (
            ("First", "When the planes line up; it starts the phasing laps", "Phase and RAAN"),
            ("Second", "After those laps, near the same place", "Radius"),
            ("Third", "About half a revolution later", "Eccentricity and plane"),
        ),
        "Departure and arrival times are free, so the satellite waits on its launcher and flies only "
        "briefly. Splitting the first burn around a few laps sets the phase for almost no fuel.",
    ),
    "finite_burns": Outline(
        (
            ("Survey", "Find when the planes line up, and the laps that fix the phase."),
            ("Lines", "Choose two lines through the Earth, at whose ends it burns."),
            ("Split", "Share the Δv among successive orbits, two burns on each."),
            ("Newton", "Meet all six elements, in full flight under J2."),
            ("Check", "Keep it if no burn is longer than a tenth of an orbit."),
        ),
        "if one is: split them further",
        (
            ("First group", "When the planes line up", "Phase, and a share of the rest"),
            ("Second group", "After any phasing laps", "Radius, eccentricity and plane"),
        ),
        "A small engine cannot climb in two burns. Short burns lose little, for each stays near the place "
        "where an impulse would be.",
    ),
    "low_thrust": Outline(
        (
            ("Routes", "From mean elements: one spiral, or two with a drift orbit between."),
            ("Steering", "Point the thrust as is best on average over a revolution."),
            ("Newton", "Meet the size, shape and plane, in full flight under J2."),
            ("Phase", "Move the start by whole revolutions, then trim all six."),
            ("Check", "Keep it if it needs no more thrust or fuel than there is."),
        ),
        "if not: give it more time, or take the other route",
        (
            ("Main spiral", "When the planes line up", "Radius, eccentricity, plane and phase"),
            ("Short spiral", "To or from a drift orbit, where one is needed", "Phase and RAAN"),
        ),
        "The thrust is steady, a little under the most that the duty allows, and yaws from side to side "
        "to tilt the orbit as it climbs.",
    ),
}
_MARKS = (
    "Marks",
    "1 mm/s, on leaving the launcher and on joining the constellation",
    "None: they time the hand-overs",
)


def planners_section(case: Case) -> Iterator[Section]:
    if not case.results.settings["planners"]:  # nothing is launched
        return
    blocks: list[Block] = []
    rows: list[tuple[str, ...]] = []
    for name, tuning in case.results.settings["planners"].items():
        if outline := OUTLINES.get(name):
            blocks.append(flow_chart(case, name, outline))
            marked = name == "least_fuel" and not case.flight.earth.short_period
            for burn, when, error in (*outline.burns, *([_MARKS] if marked else [])):
                rows.append((wording.planner(name), burn, when.format(**tuning), error))
    columns = [
        Column("planner", "Planner"),
        Column("burn", "Burn"),
        Column("when", "When"),
        Column("removes", "Error removed"),
    ]
    caption = "Every transfer is flown in Cartesian coordinates, under the Earth's point mass and J2."
    blocks.append(Table("impulses", "What each burn is for", caption, columns, rows))
    yield Section("planners", "How transfers are planned", blocks, "The steps of each planner.", folded=True)
