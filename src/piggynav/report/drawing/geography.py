"""Maps that suit any set of sites: across the date line, round a pole, or over the whole world."""

import functools
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from piggynav.report import wording
from piggynav.report.drawing.canvas import GREY, INK, MUTED

COAST_CREDIT = "Coastlines: Natural Earth."
SEA, LAND, COAST, _GRID = "#deebf5", "#f4f1e4", "#9aa9b5", "#c3cfd9"
_WIDEST_REGION = np.radians(72.0)  # from the centre; beyond that the whole world is drawn
_ASPECT = 1.55
_WIDEST_HALF = 1.05  # of a widened map's height, so that its corners stay on the globe
_WORLD = (-2.95, 2.75, -1.45, 1.36)
_STEPS_DEG = (0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 30.0)


@functools.cache
def land_rings() -> list[np.ndarray]:
    """Longitude and latitude in degrees. Land lies to the left of each ring."""
    rings = json.loads((Path(__file__).parent / "assets" / "land.json").read_text(encoding="utf-8"))
    return [np.cumsum(np.reshape(ring, (-1, 2)), axis=0) / 100.0 for ring in rings]


def unit_vectors(lon: np.ndarray | float, lat: np.ndarray | float) -> np.ndarray:
    lon, lat = np.broadcast_arrays(np.radians(lon), np.radians(lat))
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def facing(lon: float, lat: float) -> np.ndarray:
    """The rows are east, north and up at this point."""
    return np.array([unit_vectors(lon + 90.0, 0.0), unit_vectors(lon, lat + 90.0), unit_vectors(lon, lat)])


def centre_of(lon: np.ndarray, lat: np.ndarray) -> tuple[float, float]:
    """Near the centre of the smallest cap that holds the points."""
    points = unit_vectors(lon, lat)
    centre = points[0]
    for step in range(2, 200):
        centre = centre + (points[np.argmin(points @ centre)] - centre) / step
    x, y, z = centre
    return float(np.degrees(np.arctan2(y, x))), float(np.degrees(np.arctan2(z, np.hypot(x, y))))


def land_from_above(lon: float, lat: float) -> list[np.ndarray]:
    """The rings in Lambert's azimuthal equal-area projection, on which the globe is a disc of radius 2."""
    rings, area = [], 0.0
    local = unit_vectors(*np.concatenate(land_rings()).T) @ facing(lon, lat).T
    polar = np.c_[np.sqrt(np.maximum(2.0 - 2.0 * local[:, 2], 0.0)), np.arctan2(local[:, 1], local[:, 0])]
    for ring in np.split(polar, np.cumsum([len(ring) for ring in land_rings()])[:-1]):
        radius, bearing = ring.T
        if radius.max() > 1.99:  # near the antipode a short coast goes a long way round the rim
            fine = np.arange(0.0, len(ring) - 0.95, 0.1)
            radius, bearing = (np.interp(fine, np.arange(len(ring)), v) for v in (radius, np.unwrap(bearing)))
        x, y = radius * np.cos(bearing), radius * np.sin(bearing)
        area += x[:-1] @ y[1:] - x[1:] @ y[:-1]
        rings.append(np.c_[x, y])
    if area < 0.0:  # the antipode is on land, so the rim is a coast too
        turn = np.linspace(0.0, 2.0 * np.pi, 181)
        rings.append(2.0 * np.c_[np.cos(turn), np.sin(turn)])
    return rings


def outline(rings: list[np.ndarray]) -> Outline:
    points = np.concatenate([np.empty((0, 2)), *rings])
    codes = np.full(len(points), Outline.LINETO)
    codes[np.cumsum([0, *map(len, rings)])[:-1]] = Outline.MOVETO
    return Outline(points, codes)


@dataclass(frozen=True)
class Map:
    """A region in the azimuthal projection about its centre, or the world in the Equal Earth projection."""

    lon: float
    lat: float
    world: bool
    box: tuple[float, float, float, float]  # left, right, bottom, top

    @classmethod
    def around(cls, lon: np.ndarray, lat: np.ndarray) -> "Map":
        middle = centre_of(lon, lat)
        if (unit_vectors(lon, lat) @ unit_vectors(*middle)).min() < np.cos(_WIDEST_REGION):
            ordered = np.sort(lon % 360.0)
            gaps = np.diff(ordered, append=ordered[0] + 360.0)
            opposite = ordered[np.argmax(gaps)] + 0.5 * gaps.max() + 180.0
            return cls(
                30.0 * round(opposite / 30.0) if gaps.max() > 60.0 else 0.0,
                0.0,
                True,
                _WORLD,
            )
        if abs(middle[1]) > 85.0 and lat.max() - lat.min() > 5.0:
            middle = 0.0, float(np.copysign(90.0, middle[1]))
        points = cls(*middle, False, (0.0, 0.0, 0.0, 0.0)).project(lon, lat)
        (x, y), (width, height) = 0.5 * (points.max(axis=0) + points.min(axis=0)), np.ptp(points, axis=0)
        half = max(0.6 * height, 0.6 * width / _ASPECT, 0.012 if width + height else 0.15)
        wide = min(_ASPECT * half, max(0.6 * width, np.sqrt(max(3.6 - half**2, 0.0))))
        return cls(*middle, False, (x - wide, x + wide, y - half, y + half))

    def widened(self, angle: float) -> "Map":
        """With so many rad more on every side, or else of the whole world."""
        left, right, bottom, top = self.box
        x, y, half = 0.5 * (left + right), 0.5 * (bottom + top), 0.5 * (top - bottom) + angle
        if self.world or half > _WIDEST_HALF:
            return self if self.world else Map(30.0 * round(self.lon / 30.0), 0.0, True, _WORLD)
        return Map(self.lon, self.lat, False, (x - _ASPECT * half, x + _ASPECT * half, y - half, y + half))

    def project(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        if self.world:
            return _equal_earth((lon - self.lon + 180.0) % 360.0 - 180.0, lat)
        local = unit_vectors(lon, lat) @ facing(self.lon, self.lat).T
        return local[..., :2] * np.sqrt(2.0 / np.maximum(1.0 + local[..., 2:], 1e-12))

    def draw(self, axes: Axes) -> None:
        axes.set(xlim=self.box[:2], ylim=self.box[2:], aspect="equal", xticks=[], yticks=[])
        if self.world:
            self._draw_world(axes)
        else:
            self._draw_region(axes)

    def draw_coast_on_top(self, axes: Axes) -> None:
        coast = axes.add_artist(PathPatch(self.land(), fill=False, ec=INK, lw=0.4, zorder=2.0))
        if self.world:
            coast.set_clip_path(axes.patches[0])

    def land(self) -> Outline:
        if not self.world:
            return outline(land_from_above(self.lon, self.lat))
        rings = []
        for ring in land_rings():
            if abs(ring[-1, 0] - ring[0, 0]) > 180.0:  # Antarctica is closed along the pole
                ring = np.concatenate([ring, [[ring[-1, 0], -90.0], [ring[0, 0], -90.0]]])
            for east in (ring[:, 0] - self.lon % 360.0 + turn for turn in (-360.0, 0.0, 360.0, 720.0)):
                if east.min() < 180.0 and east.max() > -180.0:
                    rings.append(_equal_earth(np.clip(east, -200.0, 200.0), ring[:, 1]))
        return outline(rings)

    def _draw_world(self, axes: Axes) -> None:
        axes.set_axis_off()
        up = np.linspace(-90.0, 90.0, 91)
        rim = Outline(
            np.concatenate([_equal_earth(180.0, up), _equal_earth(-180.0, -up), _equal_earth(180.0, up[:1])])
        )
        sea = axes.add_artist(PathPatch(rim, facecolor=SEA, edgecolor=GREY, linewidth=0.8, zorder=0))
        assert isinstance(sea, PathPatch)
        axes.add_artist(PathPatch(self.land(), fc=LAND, ec=COAST, lw=0.3, zorder=0.2)).set_clip_path(sea)
        lines = [_equal_earth(east, up) for east in range(-120, 121, 60)]
        lines += [_equal_earth(np.array([-180.0, 180.0]), north) for north in range(-60, 61, 30)]
        axes.add_collection(LineCollection(lines, colors=_GRID, linewidths=0.5, zorder=0.4), autolim=False)
        for north in range(-60, 61, 30):
            x, y = _equal_earth(-180.0, north)
            axes.text(
                x - 0.06, y, wording.latitude(north, "g"), size=7.5, color=MUTED, ha="right", va="center"
            )
        for east in range(-120, 121, 60):
            x, y = _equal_earth(east, -90.0)
            axes.text(
                x,
                y - 0.04,
                wording.longitude(east + self.lon, "g"),
                size=7.5,
                color=MUTED,
                ha="center",
                va="top",
            )

    def _draw_region(self, axes: Axes) -> None:
        left, right, bottom, top = self.box
        axes.set_facecolor(SEA)
        axes.spines[:].set_visible(True)
        axes.add_artist(PathPatch(self.land(), fc=LAND, ec=COAST, lw=0.5, zorder=0.2))
        span = np.degrees(top - bottom)
        step = next((s for s in _STEPS_DEG if span / s <= 6.0), _STEPS_DEG[-1])
        across = next(
            (s for s in _STEPS_DEG if span / s <= 5.0 * np.cos(np.radians(self.lat))), _STEPS_DEG[-1]
        )
        up = np.linspace(max(-90.0, self.lat - 2.0 * span), min(90.0, self.lat + 2.0 * span), 200)
        around = self.lon + np.linspace(-180.0, 180.0, 1441)
        meridians = {
            wording.longitude(e, "g"): self.project(np.array(e), up) for e in np.arange(-180.0, 180.0, across)
        }
        norths = [n for n in step * np.arange(-180, 181) if up[0] <= n <= up[-1] and abs(n) < 90.0]
        parallels = {wording.latitude(n, "g"): self.project(around, np.array(n)) for n in norths}
        for line in (lines := [*meridians.values(), *parallels.values()]):
            line[np.hypot(*line.T) > 1.95] = np.nan
        axes.add_collection(LineCollection(lines, colors=_GRID, linewidths=0.5, zorder=0.4), autolim=False)
        # A meridian is named where it leaves by the edge nearer the equator; a parallel, by the left edge.
        edge = top if self.lat < -45.0 else bottom
        axes.xaxis.set_ticks_position("top" if edge == top else "bottom")
        axes.set_xticks(*_crossings(meridians, 1, edge, left, right))
        places, names = _crossings(parallels, 0, left, bottom, top)
        axes.set_yticks(places, names)
        for name, line in parallels.items():  # one that circles a pole never leaves
            x, y = line[len(line) // 2]
            if (
                name not in names
                and abs(self.lat) > 60.0
                and left < x < right
                and bottom < y < top - 0.03 * (top - bottom)
            ):
                axes.text(x, y, name, size=7.5, color=MUTED, va="bottom", zorder=0.5)
        axes.grid(False)
        axes.tick_params(labelsize=7.5, length=2)


def _crossings(
    lines: dict[str, np.ndarray], axis: int, edge: float, low: float, high: float
) -> tuple[list[float], list[str]]:
    """Where along an edge each line crosses it, leaving out those that would crowd another."""
    found: dict[float, str] = {}
    for name, line in lines.items():
        beyond, along = line[:, axis] - edge, line[:, 1 - axis]
        for k in np.flatnonzero(beyond[:-1] * beyond[1:] < 0.0):
            place = along[k] + (along[k + 1] - along[k]) * beyond[k] / (beyond[k] - beyond[k + 1])
            if low < place < high and all(abs(place - other) > 0.07 * (high - low) for other in found):
                found[place] = name
    return list(found), list(found.values())


def _equal_earth(east: np.ndarray | float, lat: np.ndarray | float) -> np.ndarray:
    """The projection of Šavrič, Patterson and Jenny, from degrees east of the central meridian."""
    height = np.polynomial.Polynomial([0.0, 1.340264, 0.0, -0.081106, 0.0, 0.0, 0.0, 0.000893, 0.0, 0.003796])
    t = np.arcsin(0.75**0.5 * np.sin(np.radians(lat)))
    x = np.radians(east) * np.cos(t) / (0.75**0.5 * height.deriv()(t))
    return np.stack(np.broadcast_arrays(x, height(t)), axis=-1)
