"""The look that every figure shares, and its way into a PNG."""

import io
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol, cast

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.layout_engine import LayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox
from PIL import Image

from piggynav.report.blocks import Plot
from piggynav.report.fleet import Fleet
from piggynav.report.lettering import Lettering

# Okabe and Ito's palette, which the colour-blind can tell apart. Vermilion is kept for limits and failures.
BLUE, ORANGE, GREEN, PURPLE, SKY, RED = "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"
LIGHT_BLUE = "#a9d6f0"
INK, MUTED, GREY, PALE = "#1c2733", "#5b6875", "#a9b3bd", "#e6eaee"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, INK)
MARKERS = "osD^vP<>"
BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "boxstyle": "round,pad=0.15"}

WIDTH, _DPI = 8.0, 200  # inches; dots an inch
_HEAD, _FOOT = 0.34, 0.2  # inches for the title and the credits
_STYLE = {
    "font.size": 9.5,
    "text.parse_math": False,  # a name such as $x$ is text
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 12),
    "grid.color": PALE,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "legend.frameon": False,
    "legend.borderaxespad": 0.0,
    "legend.borderpad": 0.2,
    "legend.fontsize": 8.5,
    "legend.columnspacing": 1.4,
    "legend.handletextpad": 0.5,
    "lines.linewidth": 1.5,
}


class Backdrop(Protocol):
    """What every figure needs to know of its study."""

    @property
    def lettering(self) -> Lettering: ...

    @property
    def synthetic(self) -> str: ...


def style(case: Backdrop) -> AbstractContextManager[None]:
    """Figures are made inside this, whatever the user's own matplotlib settings."""
    return matplotlib.style.context(["default", _STYLE | {"font.family": list(case.lettering.families)}])


def new_figure(height: float) -> Figure:
    """A figure with `height` inches for its axes."""
    figure = Figure(figsize=(WIDTH, height + _HEAD + _FOOT), dpi=_DPI)
    FigureCanvasAgg(figure)
    _reserve(figure, _FOOT)
    return figure


def finish(figure: Figure, case: Backdrop, key: str, title: str, caption: str, credit: str = "") -> Plot:
    """Give the figure its title and its sources, so that the file stands by itself, and draw it."""
    height = figure.get_figheight()
    heading = figure.text(0.01, 1.0 - 0.08 / height, title, size=11.0, weight="bold", va="top")
    heading.set_fontsize(min(11.0, 11.0 * 78 / len(title)))
    name_sources(figure, case, credit)
    for axes in figure.axes:  # only the labels need room: marks on an edge may overhang it
        for drawn in (*axes.lines, *axes.collections, *axes.patches):
            drawn.set_in_layout(False)
    _settle(figure)
    return Plot(key, title, caption, *to_png(figure))


def name_sources(figure: Figure, case: Backdrop, credit: str) -> None:
    height = figure.get_figheight()
    figure.text(0.99, 0.04 / height, credit.strip(), size=7.0, color=MUTED, ha="right", va="bottom")
    if case.synthetic:
        note = f"Synthetic {case.synthetic} (made-up data)"
        figure.text(0.01, 0.04 / height, note, size=7.0, color=RED, va="bottom")


def to_png(figure: Figure) -> tuple[bytes, tuple[int, int]]:
    """With its size in pixels."""
    canvas = cast(FigureCanvasAgg, figure.canvas)
    canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    # 256 colours make the file a third of the size. The paper must stay pure white.
    indexed = picture.quantize(256, Image.Quantize.FASTOCTREE)
    palette = np.reshape(indexed.getpalette() or [], (-1, 3))
    palette[np.asarray(indexed)[0, 0]] = 255
    indexed.putpalette(palette.ravel().tolist())
    png = io.BytesIO()
    indexed.save(png, "PNG", dpi=(_DPI, _DPI))
    return png.getvalue(), picture.size


def _settle(figure: Figure) -> None:
    """Lay the axes out, and round their places: the solver's last digits differ from run to run."""
    cast(LayoutEngine, figure.get_layout_engine()).execute(figure)
    figure.set_layout_engine("none")
    for axes in figure.axes:
        axes.set_position(Bbox(axes.get_position(original=True).get_points().round(4)))


def key_line(label: str, color: str, **look: Any) -> Line2D:
    return Line2D([], [], color=color, label=label, solid_capstyle="butt", **look)


def key_mark(label: str, color: str, marker: str = "o", **look: Any) -> Line2D:
    return Line2D([], [], color=color, label=label, marker=marker, linestyle="none", **look)


def legend(figure: Figure, handles: Sequence[Any], columns: int = 4) -> None:
    """Put a key under the axes, in as many of `columns` as fit."""
    height = figure.get_figheight()
    for count in range(min(columns, len(handles)), 0, -1):
        key = figure.legend(
            handles=handles, ncols=count, loc="lower center", bbox_to_anchor=(0.5, _FOOT / height)
        )
        box = key.get_window_extent()
        if box.width <= 0.98 * WIDTH * _DPI or count == 1:
            break
        key.remove()
    key.set_in_layout(False)
    _reserve(figure, _FOOT + box.height / _DPI)


def _reserve(figure: Figure, foot: float) -> None:
    """Keep the axes clear of the title, and of `foot` inches at the bottom."""
    height = figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0.005, foot / height, 0.985, 1.0 - (foot + _HEAD) / height))


def whole_numbers(axis: Any) -> None:
    axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def raan_axis(axes: Axes, first: float = 0.0, step: float = 30.0) -> None:
    """One whole turn of RAAN on x, from `first` degrees."""
    ticks = np.arange(np.ceil(first / step) * step, first + 360.1, step)
    axes.set_xticks(ticks, [f"{tick if tick <= 360.0 else tick - 360.0:.0f}" for tick in ticks])
    axes.set(xlim=(first, first + 360.0), xlabel="RAAN at the start of service (°)")


def date_axis(axes: Axes) -> None:
    locator = AutoDateLocator(minticks=4, maxticks=9)
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))


def label_rows(axes: Axes, labels: Sequence[str], most: int = 40) -> None:
    """Rows 0, 1, 2 ... from the top down. Of very many, only every so many is named."""
    step = -(-len(labels) // most) or 1
    axes.set_yticks(range(0, len(labels), step), labels[::step])
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")


def plane_colours(fleet: Fleet) -> np.ndarray:
    """Of each satellite: neighbouring planes differ."""
    colours = np.array(SERIES[:5])
    by_raan = np.argsort(np.argsort(fleet.plane_raans(), kind="stable"))
    return colours[by_raan[fleet.plane] % len(colours)] if fleet.shares_planes else np.full(len(fleet), BLUE)


def satellite_axis(axis: Any, fleet: Fleet) -> None:
    """On which the satellites stand at 1, 2, 3 and so on, each labelled with its own number."""
    whole_numbers(axis)
    labels = {place: str(number) for place, number in enumerate(fleet.numbers, 1)}
    axis.set_major_formatter(lambda place, _: labels.get(place, ""))
