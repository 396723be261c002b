"""The DOP kernel's inner loops: the satellites near some sites, and the sums over those in view."""

from typing import Any

import numpy as np

from piggynav.compiled import inner
from piggynav.coverage.kernel.measurement import is_seen, weighted
from piggynav.coverage.kernel.placing import BLOCK, FARTHEST, SQUARED, TANGENT, X, Y, Z
from piggynav.lanes.instructions import HAS_AVX512, WIDTH
from piggynav.lanes.operations import (
    append,
    element,
    filled,
    group_width,
    inverse_sqrt,
    is_single,
    load,
    load_group,
    load_like,
    store,
)

TILE_ROWS, CAP_ROWS = 11, 10
SIGHT = 4 * WIDTH  # room for one satellite: dx, dy and dz from a tile's sites, and 1/range or, out of view, 0
_ROUGH_GROUPS = tuple(range(0, WIDTH, group_width(np.float32)))


@inner
def _along(rough: np.ndarray, block: int, x: Any, y: Any, z: Any) -> Any:
    return (
        load_group(rough, block + X) * x + load_group(rough, block + Y) * y + load_group(rough, block + Z) * z
    )


@inner
def cull(caps: np.ndarray, number: int, rough: np.ndarray, near: np.ndarray, start: int) -> int:
    """List in `near`, from `start`, the offset of each satellite over this cap. Return the end."""
    at, block, end = number * CAP_ROWS, 0, start
    x, y, z = element(caps, at), element(caps, at + 1), element(caps, at + 2)
    lean, lowest = element(caps, at + 3), element(caps, at + 4)
    pole_x, pole_y, pole_z = element(caps, at + 5), element(caps, at + 6), element(caps, at + 7)
    widening, width = element(caps, at + 8), element(caps, at + 9)
    while block < len(rough) and not widening:
        for at in _ROUGH_GROUPS:
            inside = (
                _along(rough, block + at, x, y, z) + load_group(rough, block + at + TANGENT) * lean >= lowest
            )
            end = append(near, end, block + at, inside)
        block += BLOCK
    while block < len(rough):
        for at in _ROUGH_GROUPS:
            tangent = load_group(rough, block + at + TANGENT)
            aside, most = _along(rough, block + at, pole_x, pole_y, pole_z), tangent * widening + width
            inside = (_along(rough, block + at, x, y, z) + tangent * lean >= lowest) & (
                aside * aside <= most * most
            )
            end = append(near, end, block + at, inside)
        block += BLOCK
    return end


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
def _in_one_loop(sights: np.ndarray) -> bool:
    """Where a tile takes several registers, two short loops beat one long one."""
    return HAS_AVX512 and is_single(sights)


@inner
def _no_sights(like: Any) -> Any:
    zero = filled(like, 0.0)
    return zero, zero, zero, zero, zero, zero, zero, zero


@inner
def _with_sight(found: Any, ux: Any, uy: Any, uz: Any) -> Any:
    x, y, z, xx, xy, xz, yy, yz = found
    return x + ux, y + uy, z + uz, xx + ux * ux, xy + ux * uy, xz + ux * uz, yy + uy * uy, yz + uy * uz


@inner
def _put(sums: np.ndarray, lane: int, found: Any) -> None:
    for row in range(len(found)):
        store(sums, (1 + row) * WIDTH + lane, found[row])


@inner
def take_sights(
    like: Any,
    tiles: np.ndarray,
    tile: int,
    lane: int,
    orbits: np.ndarray,
    near: np.ndarray,
    span: tuple[int, int],
    by_range: bool,
    sights: np.ndarray,
    sums: np.ndarray,
) -> None:
    """From as many sites as `like` has lanes, starting at this one, to this span of the satellites `near`.
    The count that each sees goes to the first row of `sums`."""
    at = tile * TILE_ROWS * WIDTH + lane
    site_x, site_y = load_like(like, tiles, at), load_like(like, tiles, at + WIDTH)
    site_z, squared = load_like(like, tiles, at + 2 * WIDTH), load_like(like, tiles, at + 8 * WIDTH)
    lean, mask = load_like(like, tiles, at + 9 * WIDTH), load_like(like, tiles, at + 10 * WIDTH)
    n, found, end = filled(like, 0.0), _no_sights(like), lane
    for entry in range(*span):
        k = element(near, entry)
        dx, dy = element(orbits, k + X) - site_x, element(orbits, k + Y) - site_y
        dz = element(orbits, k + Z) - site_z
        range_squared = dx * dx + dy * dy + dz * dz
        scale = inverse_sqrt(range_squared)
        if by_range:
            visible = is_seen(element(orbits, k + FARTHEST), range_squared)
        else:
            height = element(orbits, k + SQUARED) - squared - lean * dz - range_squared
            visible = is_seen(height * scale, mask)
        n, scale = weighted(n, scale, visible)
        if _in_one_loop(sights):
            found = _with_sight(found, dx * scale, dy * scale, dz * scale)
            continue
        store(sights, end, dx)
        store(sights, end + WIDTH, dy)
        store(sights, end + 2 * WIDTH, dz)
        store(sights, end + 3 * WIDTH, scale)
        end += SIGHT
    store(sums, lane, n)
    if _in_one_loop(sights):
        _put(sums, lane, found)


@inner
def sum_sights(sights: np.ndarray, lane: int, count: int, sums: np.ndarray) -> None:
    """For the group that starts at this lane: Σ u, and Σ u uᵀ less its last entry, to the other rows."""
    if _in_one_loop(sights):
        return
    found, at = _no_sights(load_group(sights, 0)), lane
    while at < count * SIGHT:
        dx, dy = load_group(sights, at), load_group(sights, at + WIDTH)
        dz, scale = load_group(sights, at + 2 * WIDTH), load_group(sights, at + 3 * WIDTH)
        found = _with_sight(found, dx * scale, dy * scale, dz * scale)
        at += SIGHT
    _put(sums, lane, found)
