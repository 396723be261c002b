"""What each design costs, beside published results."""

from typing import Any

from matplotlib.patches import Patch

from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    GREY,
    INK,
    RED,
    SKY,
    finish,
    key_line,
    label_rows,
    legend,
    new_figure,
)
from piggynav.report.drawing.painters import drawing


@drawing
def costs_plot(case: Case) -> Plot:
    published = sorted(case.report.published, key=lambda each: each.cost)
    figure = new_figure(0.9 + 0.33 * (len(case.ranked) + len(published)))
    axes, price = figure.subplots(), case.results.settings["costs"]["satellite"]
    labels, ends = [], []
    for row, design in enumerate(case.ranked):
        x = design.outcome
        hardware = price * x.satellites
        axes.barh([row, row], [hardware, x.cost - hardware], 0.66, [0.0, hardware], color=[BLUE, SKY])
        flaw = "invalid" if not x.valid else "misses the requirement"
        labels.append(case.lettering.label(design.name, "", 30))
        ends.append((x.cost, x.satellites, flaw if not x.valid or not x.meets_requirement else ""))
    for each in published:
        axes.barh(len(labels), each.cost, 0.66, color=GREY)
        labels.append(f"{case.lettering.label(each.name, 'Result')} (published)")
        ends.append((each.cost, each.satellites, ""))
    for row, (cost, satellites, flaw) in enumerate(ends):
        text = f"  {wording.cost(cost)}  ({flaw or wording.count(satellites, 'satellite')})"
        axes.text(cost, row, text, va="center", size=8.5, color=RED if flaw else INK).set_in_layout(False)
    handles: list[Any] = [Patch(color=BLUE, label="satellites"), Patch(color=SKY, label="launches")]
    handles += [Patch(color=GREY, label="published total")] if published else []
    caption = (
        "Shorter is cheaper. Each of this study's bars is split into what the satellites and the launches "
        "cost."
    )
    if bound := case.lower_bound:
        axes.axvline(bound, color=INK, linestyle="--", linewidth=1.0)
        handles.append(key_line(f"lower bound, {case.money(bound)}", INK, linestyle="--", linewidth=1.0))
        caption += (
            " The lower bound only counts satellites in view and ignores their geometry, so it is seldom "
            "reached."
        )
    label_rows(axes, labels)
    axes.set(
        xlim=(0.0, 1.36 * max(end[0] for end in ends)),
        xlabel=f"Cost ({case.cost_unit or 'in the units of the prices'})",
    )
    legend(figure, handles)
    return finish(figure, case, "comparison", "What each design costs", caption)
