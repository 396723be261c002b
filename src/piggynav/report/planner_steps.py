"""How each planner finds a transfer (paper, figure 17), and what each burn is for (table 7)."""

import textwrap
from dataclasses import dataclass

from matplotlib.patches import FancyBboxPatch

from piggynav.report import wording
from piggynav.report.blocks import Block, Column, Plot, Section, Table
from piggynav.report.canvas import BLUE, MUTED, finish, new_figure
from piggynav.report.case import Case


@dataclass(frozen=True)
class Outline:
    """A planner in words. Braces are filled from its settings."""

    steps: tuple[tuple[str, str], ...]
    loop: str  # what sends it from the last step back to the second
    burns: tuple[tuple[str, str, str], ...]  # name, when, and the error that it removes
    caption: str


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
}
_MARKS = (
    "Marks",
    "1 mm/s, on leaving the launcher and on joining the constellation",
    "None: they time the hand-overs",
)


def planners_section(case: Case) -> Section:
    blocks: list[Block] = []
    rows: list[tuple[str, ...]] = []
    for name, tuning in case.results.settings["planners"].items():
        if outline := OUTLINES.get(name):
            blocks.append(_flow_chart(case, name, outline))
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
    return Section("planners", "How transfers are planned", blocks)


def _flow_chart(case: Case, name: str, outline: Outline) -> Plot:
    figure, tuning = new_figure(1.75), case.results.settings["planners"][name]
    axes, last = figure.subplots(), len(outline.steps) - 1
    axes.set(xlim=(-0.46, last + 0.46), ylim=(-0.32, 1.04))
    axes.set_axis_off()
    arrow = {"arrowstyle": "-|>", "color": MUTED, "shrinkA": 0.0, "shrinkB": 0.0}
    for k, (title, text) in enumerate(outline.steps):
        axes.add_patch(
            FancyBboxPatch((k - 0.41, 0.03), 0.82, 0.94, "round,pad=0.03", fc="#e7f2f9", ec=BLUE, lw=0.8)
        )
        axes.text(k - 0.38, 0.92, f"{k + 1}  {title}", size=9.0, weight="bold", color=BLUE, va="top")
        axes.text(
            k - 0.38, 0.73, textwrap.fill(text.format(**tuning), 19), size=8.3, va="top", linespacing=1.3
        )
        if k:
            axes.annotate("", (k - 0.44, 0.5), (k - 0.56, 0.5), arrowprops=arrow)
    axes.plot([last, last, 1], [0.0, -0.26, -0.26], color=MUTED, linewidth=1.0)
    axes.annotate("", (1, 0.0), (1, -0.26), arrowprops=arrow)
    axes.text(0.5 * (last + 1), -0.23, outline.loop, size=8.3, color=MUTED, ha="center", va="bottom")
    users = wording.listed([x.name for x in case.ranked if x.summary["planner"] == name])
    title = f"The steps of the {wording.planner(name)} planner"
    return finish(figure, case, f"planner_{name}", title, f"{outline.caption} Used for {users}.")
