"""How a search went: its progress at each size."""

from typing import Any

import numpy as np

from piggynav.formats.stored.design import Sizes
from piggynav.formats.stored.results import DesignResults
from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    GREY,
    MARKERS,
    SERIES,
    finish,
    key_line,
    legend,
    new_figure,
    whole_numbers,
)
from piggynav.report.drawing.painters import drawing
from piggynav.report.sizes import size_label

_HIGHLIGHTED = 5


@drawing
def convergence_plot(case: Case, design: DesignResults, tried: Sizes) -> Plot:
    stored, summary = design.record, design.outcome
    history, loss, sizes = tried.history, tried.loss, tried.satellites + design.outcome.spares
    patterns = tried.pattern
    chosen = (sizes == summary.satellites) & (tried.planes == summary.planes)
    chosen &= patterns == summary.pattern
    drawn = np.flatnonzero(np.isfinite(history).any(axis=1)).tolist()
    # The size that was kept, then the nearest misses under it, then those above.
    ranked = sorted(drawn, key=lambda k: (not chosen[k], sizes[k] >= summary.satellites, loss[k], sizes[k]))
    figure = new_figure(3.4)
    axes, handles = figure.subplots(), []
    for rank, row in enumerate(ranked):
        steps = np.flatnonzero(np.isfinite(history[row]))
        look: dict[str, Any] = {"linewidth": 0.7, "zorder": 2}
        colour = SERIES[rank] if rank < _HIGHLIGHTED else GREY
        if rank < _HIGHLIGHTED:
            look = {"linewidth": 2.2 if chosen[row] else 1.3, "marker": MARKERS[rank], "zorder": 9 - rank}
            label = f"{sizes[row]} ({size_label(tried, row)})"
            label += f", {wording.pattern(patterns[row])}" if len(set(patterns)) > 1 else ""
            handles.append(key_line(label + (": kept" if chosen[row] else ""), colour, **look))
        axes.plot(
            steps + 1, history[row, steps], color=colour, markevery=[len(steps) - 1], clip_on=False, **look
        )
    if len(ranked) > _HIGHLIGHTED:
        handles.append(key_line(wording.count(len(ranked) - _HIGHLIGHTED, "other size"), GREY, linewidth=0.7))
    top = 1.5 * max(float(history[np.isfinite(history)].max(initial=1.0)), 1.0)
    ticks = [0, *(m * 10**k for k in range(12) for m in ((1, 3) if top < 500 else (1,)) if m * 10**k <= top)]
    axes.set_yscale("symlog", linthresh=1.0, linscale=0.5)
    axes.set_yticks(ticks, [f"{tick:,}" for tick in ticks])
    axes.minorticks_off()
    axes.set(xlim=(0.0, None), ylim=(0.0, top))
    whole_numbers(axes.xaxis)
    axes.set_xlabel("Generations, then polishing rounds" if summary.method == "best" else "Generation")
    axes.set_ylabel("Score lost" if stored.objective == "score" else "Failing samples")
    legend(figure, handles, 3 if len(set(patterns)) == 1 else 2)
    caption = (
        "The best run at each size, named by its satellites and planes × slots. A curve that ends on zero "
        f"met the requirement. The search made {wording.count(tried.runs.sum(), 'run')} at "
        f"{wording.count(len(sizes), 'size')}, and evaluated {stored.evaluations:,} "
        "constellations."
    )
    if (sizes < summary.satellites).any() and (loss[sizes < summary.satellites] > 0.0).all():
        caption += f" No run with fewer than {summary.satellites} satellites converged."
    return finish(
        figure, case, f"{design.name}/convergence", f"{design.name}: how the search converged", caption
    )
