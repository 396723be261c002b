"""Orbits round a globe, seen from afar. What lies behind the Earth is hidden."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle, PathPatch

from piggynav.orbits.time import greenwich_angle
from piggynav.report.drawing.canvas import MUTED
from piggynav.report.drawing.geography import COAST, LAND, SEA, facing, land_from_above, outline


def ellipse(elements: np.ndarray) -> np.ndarray:
    """Inertial points [181, 3] round an orbit."""
    a, e, inclination, raan, perigee = elements[:5]
    anomaly = np.linspace(0.0, 2.0 * np.pi, 181)
    node = np.array([np.cos(raan), np.sin(raan), 0.0])
    ahead = np.array([-node[1] * np.cos(inclination), node[0] * np.cos(inclination), np.sin(inclination)])
    directions = np.outer(np.cos(anomaly + perigee), node) + np.outer(np.sin(anomaly + perigee), ahead)
    return directions * (a * (1.0 - e * e) / (1.0 + e * np.cos(anomaly)))[:, None]


class Globe:
    """The view from a right ascension and a declination, in degrees. North is up, and the axes are in km."""

    def __init__(
        self, axes: Axes, radius: float, epoch: float, view: tuple[float, float], reach: float
    ) -> None:
        self.axes, self.radius, self.turn = axes, radius, facing(*view)
        rings = []
        for ring in land_from_above(view[0] - np.degrees(greenwich_angle(epoch)), view[1]):
            chord = np.hypot(*ring.T)[:, None]
            if chord.min() < np.sqrt(2.0) or np.ptp(ring, axis=0).max() > 2.0:
                # The far side is pressed onto the limb.
                near = np.minimum(chord, np.sqrt(2.0))
                rings.append(radius * ring / np.maximum(chord, 1e-12) * near * np.sqrt(1.0 - 0.25 * near**2))
        axes.add_artist(Circle((0.0, 0.0), radius, fc=SEA, ec=COAST, lw=0.8, zorder=1))
        axes.add_artist(PathPatch(outline(rings), fc=LAND, ec=COAST, lw=0.35, zorder=1.1)).set_in_layout(
            False
        )
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
        axes.set_axis_off()
        pole = radius * np.array([[0.0, 0.0, 1.0], [0.0, 0.0, 1.1]]) * (1.0 if view[1] >= 0.0 else -1.0)
        self.lines([pole], MUTED, 0.9)
        x, y = self.place(1.06 * pole[1])
        axes.text(x, y, "N" if view[1] >= 0.0 else "S", size=8.0, ha="center", va="center")

    def place(self, points: np.ndarray) -> np.ndarray:
        return points @ self.turn[:2].T

    def hidden(self, points: np.ndarray) -> np.ndarray:
        return (points @ self.turn[2] < 0.0) & (np.linalg.norm(self.place(points), axis=-1) < self.radius)

    def lines(self, paths: Sequence[np.ndarray], colours: str | Sequence[str], width: float) -> None:
        """The far half of each path is paler."""
        for side, alpha, order in ((-1.0, 0.4, 0.5), (1.0, 1.0, 2.0)):
            parts = []
            for path in paths:
                here = side * (path @ self.turn[2]) >= 0.0
                parts.append(np.where((here | np.r_[False, here[:-1]])[:, None], self.place(path), np.nan))
            drawn = LineCollection(parts, colors=colours, linewidths=width, alpha=alpha, zorder=order)
            self.axes.add_collection(drawn, autolim=False)
