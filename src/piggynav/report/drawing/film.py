"""The moving map: the satellites over the sites, from the first launch into service."""

import numpy as np
from scipy.spatial import KDTree

from piggynav.formats.stored.measures import TimelineRecord
from piggynav.formats.timeline import IN_ITS_SLOT, ON_THE_GROUND
from piggynav.orbits.time import to_times
from piggynav.report import wording
from piggynav.report.blocks import Film, FilmView
from piggynav.report.case import Case
from piggynav.report.drawing.canvas import name_sources, new_figure, to_png
from piggynav.report.drawing.geography import COAST_CREDIT, Map
from piggynav.report.drawing.painters import drawing

_LEAST_MARGIN = 0.55  # rad round the sites, so that a satellite is seen to come and go
_ONE_DOT = 4.0  # pixels, within which two satellites look like one


@drawing
def film(case: Case, name: str, timeline: TimelineRecord) -> Film:
    lon, lat = case.sites.lon[timeline.site_index], case.sites.lat[timeline.site_index]
    highest = float(np.nanmax(timeline.radius))  # a satellite that is yet to be launched has none
    horizon = case.service.measurement.footprint(case.flight.earth.radius, highest)
    near = Map.around(lon, lat).widened(max(float(horizon), _LEAST_MARGIN))
    views = [
        _view(case, chart, timeline) for chart in ([near] if near.world else [near, near.widened(np.pi)])
    ]
    epochs = timeline.time
    still = int(np.argmin(np.abs(epochs - case.flight.end)))
    caption = (
        "The first half of the slider covers construction in steps of "
        f"{wording.duration(86400.0 * (epochs[1] - epochs[0]))}, so the satellites jump from place to place. "
        f"The second half covers the first {wording.duration(86400.0 * (epochs[-1] - epochs[still]))} of "
        "service. A site is served if the satellites in their slots meet its requirement at that instant."
    )
    if len(lon) < len(case.site_names):
        caption += f" Of the {len(case.site_names):,} sites, {len(lon):,} are shown."
    title = f"The satellites of design “{name}” over the sites"
    return Film(title, caption, views, timeline.served, still)


def _view(case: Case, chart: Map, timeline: TimelineRecord) -> FilmView:
    figure = new_figure(3.65 if chart.world else 4.75)
    figure.set_layout_engine("none")
    axes = figure.add_axes((0.0, 0.05, 1.0, 0.94) if chart.world else (0.05, 0.08, 0.94, 0.9))
    chart.draw(axes)
    name_sources(figure, case, f"{case.site_credit} {COAST_CREDIT}")
    png, size = to_png(figure)

    def pixels(points: np.ndarray) -> np.ndarray:
        x, y = axes.transData.transform(points.reshape(-1, 2)).T
        return np.column_stack([x, size[1] - y]).reshape(points.shape).round(1)

    points = chart.project(timeline.lon.astype(float), timeline.lat.astype(float))
    on_the_map = np.asarray(((points >= chart.box[::2]) & (points <= chart.box[1::2])).all(axis=-1))
    places, shown = pixels(np.where(on_the_map[..., None], points, 0.0)), timeline.stage * on_the_map
    labels = [
        f"{wording.moment(time)[:16]} UTC: {(stages != ON_THE_GROUND).sum():,} launched"
        f"{_hidden(stages, places[frame, shown[frame] > 0])}, {(stages == IN_ITS_SLOT).sum():,} in "
        "their slots, "
        f"{sites.sum(dtype=int):,} of {wording.count(len(sites), 'site')} served"
        for frame, (time, stages, sites) in enumerate(
            zip(to_times(timeline.time), timeline.stage, timeline.served, strict=True)
        )
    ]
    sites = chart.project(case.sites.lon[timeline.site_index], case.sites.lat[timeline.site_index])
    return FilmView(png, size, places, shown, pixels(sites), labels)


def _hidden(stages: np.ndarray, places: np.ndarray) -> str:
    """Why fewer are seen than were launched. `places` are those on the map."""
    under = np.unique(KDTree(places).query_pairs(_ONE_DOT, output_type="ndarray")[:, 0])
    counts = {"off this map": np.count_nonzero(stages) - len(places), "under another": len(under)}
    said = ", ".join(f"{count:,} {where}" for where, count in counts.items() if count)
    return f" ({said})" if said else ""
