"""The DOP kernel's inner loops: the sums of the normal matrix, over the satellites that a tile sees.

In float64 a line of sight is dear, so each group of lanes visits only the satellites near it. In float32 it
is quicker for the whole tile to visit all of its own.
"""

from typing import Any, NamedTuple

import numpy as np

from piggynav.compiled import inner
from piggynav.coverage.kernel.measurement import is_seen
from piggynav.coverage.kernel.nearby import RUN, Caps, Nearby, flags_of, near_groups, near_tile
from piggynav.coverage.kernel.placing import FARTHEST, SQUARED, Placement, X, Y, Z
from piggynav.lanes.instructions import HAS_AVX512, WIDTH
from piggynav.lanes.operations import (
    aligned_zeros,
    element,
    filled,
    inverse_sqrt,
    is_single,
    lane_count,
    load,
    load_group,
    load_like,
    lowest_bit,
    sqrt,
    store,
    where,
)

TILE_ROWS = 11
_LINE = 4 * WIDTH  # room for one satellite: dx, dy and dz from a tile's sites, and 1/range or, out of view, 0


class Normals(NamedTuple):
    """Room for the work of `sum_sights`."""

    nearby: Nearby
    lines: np.ndarray
    sums: np.ndarray  # nine rows of lanes: the count in view, Σ u, and Σ u uᵀ less its last entry

    @classmethod
    def empty(cls, satellites: int, precision: Any) -> "Normals":
        lines, sums = aligned_zeros((satellites, _LINE), precision), aligned_zeros((9, WIDTH), precision)
        return cls(Nearby.empty(satellites), lines, sums)


@inner
def six(array: np.ndarray, at: int) -> Any:
    return (
        load(array, at),
        load(array, at + WIDTH),
        load(array, at + 2 * WIDTH),
        load(array, at + 3 * WIDTH),
        load(array, at + 4 * WIDTH),
        load(array, at + 5 * WIDTH),
    )


@inner
def _three(like: Any, array: np.ndarray, at: int) -> Any:
    return (
        load_like(like, array, at),
        load_like(like, array, at + WIDTH),
        load_like(like, array, at + 2 * WIDTH),
    )


@inner
def _line(sites: Any, orbits: np.ndarray, k: int, by_range: bool) -> Any:
    """To the satellite at offset k: 1 where it is seen and else 0; and what `_LINE` holds."""
    (x, y, z), (squared, lean, mask) = sites
    dx, dy, dz = element(orbits, k + X) - x, element(orbits, k + Y) - y, element(orbits, k + Z) - z
    range_squared, one = dx * dx + dy * dy + dz * dz, filled(x, 1.0)
    height = element(orbits, k + SQUARED) - squared - lean * dz - range_squared
    within_reach = is_seen(element(orbits, k + FARTHEST), range_squared)
    if HAS_AVX512 or is_single(orbits):
        scale = inverse_sqrt(range_squared)
        seen = within_reach if by_range else is_seen(height * scale, mask)
        return where(seen, one, 0.0), (dx, dy, dz, where(seen, scale, 0.0))
    length = sqrt(range_squared)  # the division is slow, so the test does not wait for it
    weight = where(within_reach if by_range else is_seen(height, length * mask), one, 0.0)
    return weight, (dx, dy, dz, weight / length)


@inner
def _no_lines(zero: Any) -> Any:
    return zero, zero, zero, zero, zero, zero, zero, zero


@inner
def _with_line(found: Any, line: Any) -> Any:
    (x, y, z, xx, xy, xz, yy, yz), (dx, dy, dz, scale) = found, line
    ux, uy, uz = dx * scale, dy * scale, dz * scale
    return x + ux, y + uy, z + uz, xx + ux * ux, xy + ux * uy, xz + ux * uz, yy + uy * uy, yz + uy * uz


@inner
def _put(array: np.ndarray, at: int, rows: Any) -> None:
    for row in range(len(rows)):
        store(array, at + row * WIDTH, rows[row])


@inner
def _by_group(
    tiles: np.ndarray, at: int, orbits: np.ndarray, count: int, by_range: bool, room: Normals
) -> None:
    zero = filled(load_group(tiles, 0), 0.0)
    for group, lane in enumerate(range(0, WIDTH, lane_count(zero))):
        sites = _three(zero, tiles, at + lane), _three(zero, tiles, at + lane + 8 * WIDTH)
        n, found = zero, _no_lines(zero)
        for run, first in enumerate(range(0, count, RUN)):
            flags = flags_of(room.nearby, run, group)
            while flags:
                weight, line = _line(
                    sites, orbits, element(room.nearby.offsets, first + lowest_bit(flags)), by_range
                )
                n, found = n + weight, _with_line(found, line)
                flags &= flags - 1
        _put(room.sums, lane, (n, *found))


@inner
def _by_tile(
    tiles: np.ndarray, at: int, orbits: np.ndarray, count: int, by_range: bool, room: Normals
) -> None:
    """Where a tile takes several registers, two short loops beat one long one."""
    n = filled(load(tiles, 0), 0.0)
    sites, whole = (_three(n, tiles, at), _three(n, tiles, at + 8 * WIDTH)), _no_lines(n)
    for entry in range(count):
        weight, line = _line(sites, orbits, element(room.nearby.offsets, entry), by_range)
        n += weight
        if HAS_AVX512:
            whole = _with_line(whole, line)
        else:
            _put(room.lines, entry * _LINE, line)
    store(room.sums, 0, n)
    if HAS_AVX512:
        _put(room.sums, WIDTH, whole)
        return
    zero = filled(load_group(tiles, 0), 0.0)
    for lane in range(0, WIDTH, lane_count(zero)):
        found, kept = _no_lines(zero), lane
        while kept < count * _LINE:
            scale = load_group(room.lines, kept + 3 * WIDTH)
            found = _with_line(found, (*_three(zero, room.lines, kept), scale))
            kept += _LINE
        _put(room.sums, WIDTH + lane, found)


@inner
def sum_sights(
    tiles: np.ndarray, caps: Caps, tile: int, placement: Placement, by_range: bool, room: Normals
) -> None:
    """Fill the `sums`. Where all the sites share one `Horizon`, a satellite is seen `by_range` alone."""
    at, orbits = tile * TILE_ROWS * WIDTH, placement.orbits
    count = near_tile(caps, tile, placement.rough, room.nearby)
    if is_single(tiles):
        _by_tile(tiles, at, orbits, count, by_range, room)
    else:
        near_groups(caps, tile, orbits, count, room.nearby)
        _by_group(tiles, at, orbits, count, by_range, room)
