"""A planner's steps (paper, figure 17)."""

import textwrap
from dataclasses import dataclass

from matplotlib.patches import FancyBboxPatch

from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import BLUE, MUTED, finish, new_figure
from piggynav.report.drawing.painters import drawing


@dataclass(frozen=True)
class Outline:
    """A planner in words. Braces are filled from its settings."""

    steps: tuple[tuple[str, str], ...]
    loop: str  # what sends it from the last step back to the second
    burns: tuple[tuple[str, str, str], ...]  # name, when, and the error that it removes
    caption: str


@drawing
def flow_chart(case: Case, name: str, outline: Outline) -> Plot:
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
    users = wording.listed([x.name for x in case.ranked if x.outcome.planner == name])
    title = f"The steps of the {wording.planner(name)} planner"
    return finish(figure, case, f"planner_{name}", title, f"{outline.caption} Used for {users}.")
