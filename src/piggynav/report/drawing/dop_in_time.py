"""DOP over site and time (paper, figures 9 to 11), and at three sites (12 to 14)."""

import numpy as np
from matplotlib.axes import Axes

from piggynav.report import wording
from piggynav.report.blocks import Plot
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import (
    BLUE,
    GREY,
    INK,
    RED,
    finish,
    key_line,
    key_mark,
    legend,
    new_figure,
)
from piggynav.report.drawing.painters import drawing
from piggynav.report.drawing.site_maps import dop_scale
from piggynav.report.samples import Samples

_COLUMNS = 1100  # of the picture: fewer than its pixels, so that no peak is lost
_WIDESPREAD = 0.02  # the share of failing samples at which the worst in each dot would hide the rest
_POINTS = 5000  # of a series
_INTERVALS_S = 60 * np.array(
    [1, 2, 5, 10, 30, 60, 120, 180, 360, 720, 1440, 2880, 7200, 14400, 43200, 525600]
)


@drawing
def cube_plot(case: Case, name: str, samples: Samples) -> Plot:
    count, limit, order = len(case.site_names), case.service.metric.limit, case.north_to_south
    figure = new_figure(min(3.6, 1.9 + 0.15 * count))
    axes = figure.subplots()
    columns, picture = _peaks(samples.bands, _COLUMNS)
    if spread := samples.fails.mean() > _WIDESPREAD:
        picture = samples.firsts[:, columns]
    picture = np.minimum(picture, 2.0 * limit)
    extent = (-0.5, len(samples.times) - 0.5, count - 0.5, -0.5)
    scale = dop_scale(picture.min(), limit)
    image = axes.imshow(picture, aspect="auto", interpolation="nearest", extent=extent, **scale)
    bar = figure.colorbar(image, ax=axes, extend="max", aspect=24, pad=0.015, format="%.4g")
    bar.set_label(f"{case.dop} (limit {limit:g})")
    rows, lat = np.unique(np.linspace(0, count - 1, 10).round().astype(int)), case.sites.lat
    axes.set_yticks(
        rows, [f"{case.site_label(order[k])}  {wording.latitude(lat[order[k]], '.0f')}" for k in rows]
    )
    axes.set_ylabel("Sites, north to south")
    axes.grid(False)
    _time_axis(axes, samples, case.service.sampling.step, "white", 9)
    caption = f"All {samples.fails.size:,} samples, a row for each site. Darker is worse. "
    if len(failing := np.flatnonzero((samples.bands > limit).any(axis=0))):
        edge = axes.get_xaxis_transform()
        axes.plot(failing, np.full(len(failing), 1.025), "v", ms=4, color=RED, transform=edge, clip_on=False)
        caption += (
            f"Vermilion is over the limit or no fix, at the times marked above the picture. The requirement "
            f"fails at {wording.count(samples.failures.sum(), 'sample')}."
        )
    else:
        caption += "Vermilion would be over the limit, and there is none."
    if picture.shape != samples.fails.shape:
        caption += (
            f" Where samples share a dot of the picture, the {'first' if spread else 'worst'} is shown."
        )
    title = f"{name}: {case.dop} over site and time"
    return finish(figure, case, f"{name}/dop_cube", title, caption, case.site_credit)


@drawing
def series_plot(case: Case, name: str, samples: Samples, without: Samples | None) -> Plot:
    rows, limit, sites = case.landmarks, case.service.metric.limit, case.sites
    figure = new_figure(0.9 + 1.15 * len(rows))
    panels = figure.subplots(len(rows), sharex=True, squeeze=False)[:, 0]
    top, breaks = 1.25 * limit, [part.start for part in samples.stretches(case.service.sampling.step)[1:]]
    for k, (axes, row) in enumerate(zip(panels, rows, strict=True)):
        for each, colour in ((without, GREY), (samples, BLUE)):
            if each:
                x, y = _peaks(each.series[k], _POINTS)
                gaps = np.searchsorted(x, breaks)
                line = np.insert(x.astype(float), gaps, np.nan), np.insert(np.minimum(y, top), gaps, np.nan)
                axes.plot(
                    *line, color=colour, lw=0.6 if len(x) > 300 else 1.3, marker="." if len(x) < 60 else ""
                )
        axes.plot(x[y > limit], np.minimum(y[y > limit], top), "x", color=RED, ms=4, clip_on=False)
        axes.axhline(limit, color=RED, linestyle="--", linewidth=1.0)
        place = f"{wording.latitude(sites.lat[row])}, {wording.longitude(sites.lon[row])}"
        figures = f"median {wording.dop(samples.median[row])}, worst {wording.dop(samples.worst[row])}"
        axes.set_title(f"{case.site_label(row)} ({place}): {figures}", pad=4.0)
        axes.set(ylim=(0.0, top), ylabel=case.dop)
        _time_axis(axes, samples, case.service.sampling.step, INK, 13)
        axes.label_outer()
    handles = [key_line(f"{case.already} alone", GREY), key_line("with this design", BLUE)] if without else []
    handles.append(key_line(f"limit, {limit:g}", RED, linestyle="--", linewidth=1.0))
    handles += [key_mark("over it, or no fix", RED, "x")] if samples.failures[rows].any() else []
    legend(figure, handles)
    where = (
        "the site",
        "the northernmost and southernmost sites",
        "a northern, a middle and a southern site",
    )
    caption = (
        f"{case.dop} at {wording.listed([case.site_names[row] for row in rows])}. It jumps as satellites "
        "rise and set. A peak over the dashed line is an outage. Values over "
        f"{top:g} are drawn at the top edge."
    )
    title = f"{name}: {case.dop} at {where[len(rows) - 1]}"
    return finish(figure, case, f"{name}/dop_series", title, caption, case.site_credit)


def _peaks(values: np.ndarray, most: int) -> tuple[np.ndarray, np.ndarray]:
    """The first index and the largest value of at most so many runs along the last axis."""
    length = values.shape[-1]
    firsts = np.linspace(0, length, min(length, most), endpoint=False).astype(int)
    return firsts, np.maximum.reduceat(values, firsts, axis=-1)


def _time_axis(axes: Axes, samples: Samples, step: float, divider: str, most: int) -> None:
    """x counts the samples, so the days that are not sampled take no room."""
    count, stretches = len(samples.times), samples.stretches(step)
    interval = _INTERVALS_S[
        np.argmax((count * step <= most * _INTERVALS_S) | (_INTERVALS_S[-1] == _INTERVALS_S))
    ]
    stride = max(1, round(interval / step))
    room = count / (16.0 if interval < 86400 else 8.0)
    ticks = [part.start for part in stretches[:: -(-len(stretches) // 7)]]
    for part in stretches if len(stretches) < 7 else ():
        for k in range(part.start, part.stop, stride):
            ticks += [k] if all(abs(k - other) >= room for other in ticks) else []
    labels, dated, last = [], "", -count
    for k in (ticks := sorted(ticks)):
        day, clock = wording.moment(samples.times[k]).split()
        fresh = day != dated and k - last >= count / 8.5
        labels.append((clock if stride * step < 60.0 else clock[:5]) + (f"\n{day}" if fresh else ""))
        dated, last = (day, k) if fresh else (dated, last)
    axes.set_xticks(ticks, labels)
    axes.set(xlim=(-0.5, count - 0.5), xlabel="Sampled times (UTC)")
    for part in stretches[1:] if len(stretches) <= 31 else ():
        axes.axvline(part.start - 0.5, color=divider, linewidth=2.0 if divider == "white" else 0.7)
