"""Whether the sites of a tile see a satellite, through their masks, their skylines and its antenna's beam."""

import math
from typing import Any, NamedTuple

import numpy as np

from piggynav.compiled import inner
from piggynav.coverage.kernel.measurement import is_seen
from piggynav.coverage.kernel.normals import TILE_ROWS, six
from piggynav.coverage.kernel.placing import X, Y, Z
from piggynav.coverage.sites import Sites
from piggynav.coverage.skyline import Profile
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import (
    aligned_zeros,
    bits,
    element,
    inverse_sqrt,
    load,
    lowest_bit,
    store,
    where,
)

# The rows of `View.axes`. _ACROSS is square to a street, and as long as the slope of its walls.
_ACROSS, _EAST, _NORTH, _HIGHEST, _ROWS = 0, 3, 6, 9, 10
_STREETS, _PROFILES = 1, 2
_SECTORS = 512  # of a profile
SPARE_ROWS = 4  # of the room that `sight` needs


class View(NamedTuple):
    """Elevations are sines, but for those of `points`."""

    axes: np.ndarray  # [tile, row, lane]
    kinds: np.ndarray  # [tile]: a bit for each kind of skyline that it has
    profiles: np.ndarray  # [tile, lane]: the site's
    bounds: np.ndarray  # [profile, sector, (lowest, highest)]
    points: np.ndarray  # [point, (azimuth, elevation)]
    first: np.ndarray  # [profile + 1]: where each one's points start
    margin: float

    @classmethod
    def of(cls, sites: Sites, members: np.ndarray, margin: float, precision: Any) -> "View":
        (profiles, own), (azimuth, slope) = sites.profiles(), sites.streets().T[..., None]
        east, north, _ = sites.local_axes().swapaxes(0, 1)
        bounds = np.array([_bounds(each) for each in profiles], np.float32).reshape(-1, _SECTORS, 2)
        highest = np.append(bounds.max(axis=(1, 2)), -1.0)[own]
        columns = np.column_stack(
            [slope * (np.cos(azimuth) * east - np.sin(azimuth) * north), east, north, highest]
        )
        axes = aligned_zeros((len(members), _ROWS, WIDTH), precision)
        axes[:] = columns[members].swapaxes(1, 2)
        kinds = _STREETS * slope[members, 0].any(axis=1) + _PROFILES * (own[members] >= 0).any(axis=1)
        points = [np.column_stack([each.azimuths, each.elevations]) for each in profiles]
        first = np.cumsum([0, *map(len, points)])
        return cls(
            axes, kinds, own[members], bounds, np.concatenate([np.empty((0, 2)), *points]), first, margin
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
def _over_profiles(view: View, tile: int, line: Any, sine: Any, seen: Any, spare: np.ndarray) -> Any:
    """Only a line of sight that is between the bounds of its sector is looked up exactly."""
    at = tile * _ROWS * WIDTH
    doubtful = bits(seen & (load(view.axes, at + _HIGHEST * WIDTH) > sine))
    if not doubtful:
        return seen
    east, north = _along(view.axes, at + _EAST * WIDTH, *line), _along(view.axes, at + _NORTH * WIDTH, *line)
    share = north / (where(east > 0.0, east, 0.0 - east) + where(north > 0.0, north, 0.0 - north) + 1e-20)
    store(spare, 0, sine)
    store(spare, WIDTH, where(east >= 0.0, 1.0 - share, 3.0 + share) * (0.25 * _SECTORS))
    store(spare, 2 * WIDTH, east)
    store(spare, 3 * WIDTH, north)
    while doubtful:
        lane = np.uint64(lowest_bit(doubtful))
        doubtful &= doubtful - 1
        profile, sector = (
            np.uint64(view.profiles[tile, lane]),
            np.uint64(min(int(spare[1, lane]), _SECTORS - 1)),
        )
        own, lowest, highest = (
            spare[0, lane],
            view.bounds[profile, sector, 0],
            view.bounds[profile, sector, 1],
        )
        if (own >= lowest) & (own <= highest):
            highest = _skyline(view, np.int64(profile), spare[2, lane], spare[3, lane])
        spare[0, lane] = own - highest
    return seen & (load(spare, 0) >= 0.0)


@inner
def sight(
    tiles: np.ndarray, view: View, tile: int, orbits: np.ndarray, k: int, beam: float, spare: np.ndarray
) -> Any:
    """The unit line of sight to the satellite at offset `k`, 1/range, the sine of its elevation, and whether
    it is seen. `beam` is the cosine of the largest nadir angle, or 0."""
    at = tile * TILE_ROWS * WIDTH
    site_x, site_y, site_z, up_x, up_y, up_z = six(tiles, at)
    x, y, z = element(orbits, k + X), element(orbits, k + Y), element(orbits, k + Z)
    dx, dy, dz = x - site_x, y - site_y, z - site_z
    scale = inverse_sqrt(dx * dx + dy * dy + dz * dz)
    ux, uy, uz = dx * scale, dy * scale, dz * scale
    sine = ux * up_x + uy * up_y + uz * up_z
    seen = is_seen(sine, load(tiles, at + 6 * WIDTH))
    if beam > 0.0:
        seen = seen & (ux * x + uy * y + uz * z >= beam * math.sqrt(x * x + y * y + z * z))
    kinds = element(view.kinds, tile)
    if kinds & _STREETS:  # tan el ≥ slope |sin(azimuth - the street's)|, times cos el
        lowered, wall = sine - view.margin, _along(view.axes, (tile * _ROWS + _ACROSS) * WIDTH, ux, uy, uz)
        seen = seen & is_seen(lowered * lowered, wall * wall)
    if kinds & _PROFILES:
        seen = _over_profiles(view, tile, (ux, uy, uz), sine - view.margin, seen, spare)
    return (ux, uy, uz), scale, sine, seen
