"""Whether the sites of a tile see a satellite, through their masks, their skylines and its antenna's beam."""

import math
from typing import Any, NamedTuple

import numpy as np

from piggynav.compiled import inner
from piggynav.coverage.kernel.measurement import is_seen
from piggynav.coverage.kernel.nearby import Caps, Nearby, near_tile
from piggynav.coverage.kernel.normals import TILE_ROWS, six
from piggynav.coverage.kernel.placing import X, Y, Z
from piggynav.coverage.sites import Sites
from piggynav.coverage.skyline import Profile
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import (
    aligned_zeros,
    append,
    bits,
    element,
    filled,
    inverse_sqrt,
    load,
    store,
    where,
)

# The rows of `View.axes`. _ACROSS is square to a street, and as long as the slope of its walls.
_ACROSS, _EAST, _NORTH, _HIGHEST, _ROWS = 0, 3, 6, 9, 10
_STREETS, _PROFILES = 1, 2
_SECTORS = 1024  # of a profile
# Where the rows of a satellite start in `Sights.lines`. Its unit line of sight is at X, Y and Z.
SEEN, SINE, SCALE, _SECTOR, SIGHT = range(3 * WIDTH, 8 * WIDTH, WIDTH)


class Sights(NamedTuple):
    """Room for what the sites of a tile see of the satellites near it."""

    nearby: Nearby
    lines: np.ndarray  # for each of those: SEEN is 1 or 0, SINE that of its elevation, and SCALE 1/range
    doubtful: np.ndarray  # offsets in `lines`
    totals: np.ndarray  # ten rows of lanes

    @classmethod
    def empty(cls, satellites: int, precision: Any) -> "Sights":
        lines = aligned_zeros((max(satellites, 2) * SIGHT,), precision)
        return cls(
            Nearby.empty(satellites),
            lines,
            np.empty((satellites + 1) * WIDTH, np.int32),
            aligned_zeros((10, WIDTH), precision),
        )


class View(NamedTuple):
    """Elevations are sines, but for those of `points`."""

    axes: np.ndarray  # [tile, row, lane]
    kinds: np.ndarray  # [tile]: a bit for each kind of skyline that it has
    profiles: np.ndarray  # [tile, lane]: the site's
    bounds: np.ndarray  # [profile, sector, (lowest, highest)]
    points: np.ndarray  # [point, (azimuth, elevation)]
    first: np.ndarray  # [profile + 1]: where each one's points start
    margin: float
    tiles: np.ndarray  # of the `Scene`, like the next
    caps: Caps

    @classmethod
    def of(cls, sites: Sites, members: np.ndarray, margin: float, tiles: np.ndarray, caps: Caps) -> "View":
        (profiles, own), (azimuth, slope) = sites.profiles(), sites.streets().T[..., None]
        east, north, _ = sites.local_axes().swapaxes(0, 1)
        bounds = np.array([_bounds(each) for each in profiles], np.float32).reshape(-1, _SECTORS, 2)
        highest = np.append(bounds.max(axis=(1, 2)), -1.0)[own]
        columns = np.column_stack(
            [slope * (np.cos(azimuth) * east - np.sin(azimuth) * north), east, north, highest]
        )
        axes = aligned_zeros((len(members), _ROWS, WIDTH), tiles.dtype)
        axes[:] = columns[members].swapaxes(1, 2)
        kinds = _STREETS * slope[members, 0].any(axis=1) + _PROFILES * (own[members] >= 0).any(axis=1)
        points = [np.column_stack([each.azimuths, each.elevations]) for each in profiles]
        first = np.cumsum([0, *map(len, points)])
        return cls(
            axes,
            kinds,
            own[members],
            bounds,
            np.concatenate([np.empty((0, 2)), *points]),
            first,
            margin,
            tiles,
            caps,
        )


def _bounds(profile: Profile) -> np.ndarray:
    """A sector is an equal step along the diamond |east| + |north| = 1, which needs no arctangent."""
    quarter, along = np.divmod(np.arange(_SECTORS + 1) * 4.0 / _SECTORS, 1.0)
    edges = quarter * 0.5 * np.pi + np.arctan2(along, 1.0 - along)
    at_edges = np.interp(edges, profile.azimuths, profile.elevations)
    lowest, highest = np.minimum(at_edges[:-1], at_edges[1:]), np.maximum(at_edges[:-1], at_edges[1:])
    sectors = np.searchsorted(edges[1:-1], profile.azimuths)
    np.minimum.at(lowest, sectors, profile.elevations)
    np.maximum.at(highest, sectors, profile.elevations)
    return np.sin(np.column_stack([lowest, highest])) + np.array([-1e-6, 1e-6])


@inner
def _along(axes: np.ndarray, at: int, x: Any, y: Any, z: Any) -> Any:
    return load(axes, at) * x + load(axes, at + WIDTH) * y + load(axes, at + 2 * WIDTH) * z


@inner
def _skyline(view: View, profile: int, east: float, north: float) -> float:
    azimuth, points = math.atan2(east, north) % math.tau, view.points
    low, high = view.first[profile], view.first[profile + 1] - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if points[middle, 0] <= azimuth else (low, middle)
    share = (azimuth - points[low, 0]) / (points[high, 0] - points[low, 0])
    return math.sin(points[low, 1] + share * (points[high, 1] - points[low, 1]))


@inner
def _hide_behind_profiles(view: View, tile: int, sights: Sights, count: int) -> None:
    """Only a line of sight that is between the bounds of its sector is looked up exactly."""
    lines, axes, found = sights.lines, tile * _ROWS * WIDTH, 0
    for at in range(0, count * SIGHT, SIGHT):
        line = load(lines, at + X), load(lines, at + Y), load(lines, at + Z)
        east, north = (
            _along(view.axes, axes + _EAST * WIDTH, *line),
            _along(view.axes, axes + _NORTH * WIDTH, *line),
        )
        share = north / (where(east > 0.0, east, 0.0 - east) + where(north > 0.0, north, 0.0 - north) + 1e-20)
        store(lines, at + _SECTOR, where(east >= 0.0, 1.0 - share, 3.0 + share) * (0.25 * _SECTORS))
        low = load(view.axes, axes + _HIGHEST * WIDTH) > load(lines, at + SINE) - view.margin
        found = append(sights.doubtful, found, at, bits(low & (load(lines, at + SEEN) > 0.0)))
    for entry in range(found):
        at = element(sights.doubtful, entry)
        lane, sine = at & (WIDTH - 1), element(lines, at + SINE) - view.margin
        profile = element(view.profiles, tile * WIDTH + lane)
        sector = 2 * (profile * _SECTORS + min(int(element(lines, at + _SECTOR)), _SECTORS - 1))
        lowest, highest = element(view.bounds, sector), element(view.bounds, sector + 1)
        if (sine - lowest) * (highest - sine) >= 0.0:
            east = north = 0.0
            for axis in range(3):
                east += lines[at + axis * WIDTH] * view.axes[tile, _EAST + axis, lane]
                north += lines[at + axis * WIDTH] * view.axes[tile, _NORTH + axis, lane]
            highest = _skyline(view, profile, east, north)
        lines[np.uint64(at + _SECTOR)] = sine - highest  # which spares a branch: no sector is negative
    for at in range(0, count * SIGHT, SIGHT):
        store(lines, at + SEEN, where(load(lines, at + _SECTOR) >= 0.0, load(lines, at + SEEN), 0.0))


@inner
def look(view: View, tile: int, orbits: np.ndarray, rough: np.ndarray, beam: float, sights: Sights) -> int:
    """Fill `sights` from a `Placement`, and return the count of its satellites. `beam` is the cosine of the
    largest nadir angle, or 0."""
    near, lines, kinds = sights.nearby.offsets, sights.lines, element(view.kinds, tile)
    count, row = near_tile(view.caps, tile, rough, sights.nearby), tile * TILE_ROWS * WIDTH
    for entry in range(count):
        site_x, site_y, site_z, up_x, up_y, up_z = six(view.tiles, row)
        k, at = element(near, entry), entry * SIGHT
        dx, dy, dz = (
            element(orbits, k + X) - site_x,
            element(orbits, k + Y) - site_y,
            element(orbits, k + Z) - site_z,
        )
        scale = inverse_sqrt(dx * dx + dy * dy + dz * dz)
        ux, uy, uz = dx * scale, dy * scale, dz * scale
        sine = ux * up_x + uy * up_y + uz * up_z
        store(lines, at + X, ux)
        store(lines, at + Y, uy)
        store(lines, at + Z, uz)
        store(lines, at + SCALE, scale)
        store(lines, at + SINE, sine)
        store(
            lines, at + SEEN, where(is_seen(sine, load(view.tiles, row + 6 * WIDTH)), filled(sine, 1.0), 0.0)
        )
    for entry in range(count if beam > 0.0 else 0):
        k, at = element(near, entry), entry * SIGHT
        x, y, z = element(orbits, k + X), element(orbits, k + Y), element(orbits, k + Z)
        lit = _along(lines, at, x, y, z) >= beam * math.sqrt(x * x + y * y + z * z)
        store(lines, at + SEEN, where(lit, load(lines, at + SEEN), 0.0))
    for at in range(0, count * SIGHT if kinds & _STREETS else 0, SIGHT):
        # tan el ≥ slope |sin(azimuth - the street's)|, times cos el
        line, lowered = (
            (load(lines, at + X), load(lines, at + Y), load(lines, at + Z)),
            load(lines, at + SINE) - view.margin,
        )
        wall = _along(view.axes, (tile * _ROWS + _ACROSS) * WIDTH, *line)
        store(lines, at + SEEN, where(is_seen(lowered * lowered, wall * wall), load(lines, at + SEEN), 0.0))
    if kinds & _PROFILES:
        _hide_behind_profiles(view, tile, sights, count)
    return count
