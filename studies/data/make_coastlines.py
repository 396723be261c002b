"""Writes the report's land.json from Natural Earth's 1:50m land, which is in the public domain.

The source is land-50m.json in the npm package world-atlas 2.0.2. It has no political borders.

    python studies/data/make_coastlines.py package/land-50m.json

Each ring is written as longitude and latitude in hundredths of a degree: its first point, then the step
to each next one. Land lies to the left, and longitudes run on past 180°.
"""

import json
import sys
from pathlib import Path

import numpy as np

_TOLERANCE_DEG = 0.035
_LONGEST_STEP_DEG = 2.0  # so that a straight coast bends with the projection


def read_rings(topojson: Path) -> list[np.ndarray]:
    topology = json.loads(topojson.read_text(encoding="utf-8"))
    scale, shift = (topology["transform"][key] for key in ("scale", "translate"))
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    rings = [
        np.concatenate([arcs[k] if k >= 0 else arcs[~k][::-1] for k in ring])[::-1]
        for geometry in topology["objects"]["land"]["geometries"]
        for polygon in geometry["arcs"]
        for ring in polygon
    ]
    # Antarctica comes with a second ring round the pole, which is no coast.
    return [np.c_[np.unwrap(x[:, 0], period=360.0), x[:, 1]] for x in rings if x[:, 1].max() > -89.0]


def simplify(points: np.ndarray) -> np.ndarray:
    """The method of Douglas and Peucker."""
    if len(points) < 3:
        return points
    chord, offsets = points[-1] - points[0], points[1:-1] - points[0]
    length = np.hypot(*chord)
    across = np.abs(offsets @ [chord[1], -chord[0]]) / length if length else np.hypot(*offsets.T)
    if across.max() < _TOLERANCE_DEG and length < _LONGEST_STEP_DEG:
        return points[[0, -1]]
    split = 1 + int(np.argmax(across))
    return np.concatenate([simplify(points[: split + 1])[:-1], simplify(points[split:])])


def main(topojson: Path) -> None:
    rings = [np.rint(100.0 * simplify(ring)).astype(int) for ring in read_rings(topojson)]
    steps = [np.diff(ring, axis=0, prepend=0).ravel().tolist() for ring in rings if len(ring) > 3]
    target = Path(__file__).parents[2] / "src/piggynav/report/drawing/assets/land.json"
    target.write_text(json.dumps(steps, separators=(",", ":")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
