"""The DOP kernel's inner loops: the satellites near a tile of sites, and the sums over those in view."""

from typing import Any

import numpy as np

from piggynav.compiled import inner
from piggynav.coverage.kernel.measurement import is_seen, weighted
from piggynav.coverage.kernel.placing import BLOCK, FARTHEST, LEAST, SQUARED, TANGENT, Placement, X, Y, Z
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import (
    bits,
    element,
    filled,
    inverse_sqrt,
    is_single,
    load,
    load_part,
    many_registers,
    part_width,
    store,
)
from piggynav.lanes.picking import MARKS, any_marks, append, marked, no_marks, pick, take_mark

TILE_ROWS, CAP_ROWS = 11, 10


@inner
def _along(rough: np.ndarray, block: int, x: Any, y: Any, z: Any) -> Any:
    return load(rough, block + X) * x + load(rough, block + Y) * y + load(rough, block + Z) * z


@inner
def cull(caps: np.ndarray, tile: int, rough: np.ndarray, near: np.ndarray, start: int) -> int:
    """List in `near`, from `start`, the offset of each satellite that the tile might see. Return the end."""
    x, y, z, lean, lowest, _ = six(caps, tile * CAP_ROWS * WIDTH)
    _, pole_x, pole_y, pole_z, widening, width = six(caps, (tile * CAP_ROWS + 4) * WIDTH)
    block, end, has_band = 0, start, bits(widening > 0.0)
    while block < len(rough) and not has_band:
        inside = _along(rough, block, x, y, z) + load(rough, block + TANGENT) * lean >= lowest
        block, end = block + BLOCK, append(near, end, block, inside)
    while block < len(rough):
        tangent = load(rough, block + TANGENT)
        aside, most = _along(rough, block, pole_x, pole_y, pole_z), tangent * widening + width
        inside = (_along(rough, block, x, y, z) + tangent * lean >= lowest) & (aside * aside <= most * most)
        block, end = block + BLOCK, append(near, end, block, inside)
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
def _with_sight(sums: Any, dx: Any, dy: Any, dz: Any) -> Any:
    x, y, z, xx, xy, xz, yy, yz = sums
    return x + dx, y + dy, z + dz, xx + dx * dx, xy + dx * dy, xz + dx * dz, yy + dy * dy, yz + dy * dz


@inner
def _take_sight(sums: Any, sights: np.ndarray, end: int, dx: Any, dy: Any, dz: Any, scale: Any) -> Any:
    """Add it to the sums, or leave it in `sights`: where the lanes take several registers, two short loops
    beat one."""
    if many_registers() and is_single(sights):
        return _with_sight(sums, dx * scale, dy * scale, dz * scale), end
    store(sights, end, dx)
    store(sights, end + WIDTH, dy)
    store(sights, end + 2 * WIDTH, dz)
    store(sights, end + 3 * WIDTH, scale)
    return sums, end + 4 * WIDTH


@inner
def _sum_sights(sums: Any, sights: np.ndarray, end: int) -> Any:
    """With the first `end` elements of `sights`, whose first rows it may overwrite."""
    if many_registers():
        for at in range(0, end, 4 * WIDTH):
            scale = load(sights, at + 3 * WIDTH)
            dx, dy, dz = load(sights, at), load(sights, at + WIDTH), load(sights, at + 2 * WIDTH)
            sums = _with_sight(sums, dx * scale, dy * scale, dz * scale)
        return sums
    for first in range(0, WIDTH, part_width(sights)):
        zero = filled(load_part(sights, 0), 0.0)
        parts, at = (zero, zero, zero, zero, zero, zero, zero, zero), first
        while at < end:
            x, y, z = load_part(sights, at), load_part(sights, at + WIDTH), load_part(sights, at + 2 * WIDTH)
            factor = load_part(sights, at + 3 * WIDTH)
            parts = _with_sight(parts, x * factor, y * factor, z * factor)
            at += 4 * WIDTH
        for row in range(len(parts)):
            store(sights, row * WIDTH + first, parts[row])
    return (*six(sights, 0), load(sights, 6 * WIDTH), load(sights, 7 * WIDTH))


@inner
def sums_together(
    tiles: np.ndarray,
    tile: int,
    orbits: np.ndarray,
    near: np.ndarray,
    first: int,
    last: int,
    by_range: bool,
    sights: np.ndarray,
) -> Any:
    """Over the satellites that each site of a tile sees: n, Σ u, and Σ u uᵀ less its last entry.

    All the sites look at each satellite of `near[first:last]` together.
    """
    at = tile * TILE_ROWS * WIDTH
    site_x, site_y, site_z = load(tiles, at), load(tiles, at + WIDTH), load(tiles, at + 2 * WIDTH)
    squared, lean = load(tiles, at + 8 * WIDTH), load(tiles, at + 9 * WIDTH)
    mask = load(tiles, at + 10 * WIDTH)
    n = filled(site_x, 0.0)
    sums, end = (n, n, n, n, n, n, n, n), 0
    for entry in range(first, last):
        k = element(near, entry)
        dx, dy, dz = (
            element(orbits, k + X) - site_x,
            element(orbits, k + Y) - site_y,
            element(orbits, k + Z) - site_z,
        )
        range_squared = dx * dx + dy * dy + dz * dz
        scale = inverse_sqrt(range_squared)
        if by_range:
            visible = is_seen(element(orbits, k + FARTHEST), range_squared)
        else:
            visible = is_seen(
                (element(orbits, k + SQUARED) - squared - lean * dz - range_squared) * scale, mask
            )
        n, scale = weighted(n, scale, visible)
        sums, end = _take_sight(sums, sights, end, dx, dy, dz, scale)
    return n, _sum_sights(sums, sights, end)


@inner
def sums_apart(
    tiles: np.ndarray,
    radial: np.ndarray,
    tile: int,
    placement: Placement,
    near: np.ndarray,
    first: int,
    last: int,
    table: np.ndarray,
    sights: np.ndarray,
) -> Any:
    """The same sums, for sites that are far apart. Each marks the satellites that it might see, by a test
    that costs little, and then each looks at its own."""
    orbits, rough, at = placement.orbits, placement.rough, tile * TILE_ROWS * WIDTH
    n = filled(load(tiles, at), 0.0)
    sums, end = (n, n, n, n, n, n, n, n), 0
    for start in range(first, last, MARKS):
        out = tile * 3 * WIDTH
        out_x, out_y, out_z = load(radial, out), load(radial, out + WIDTH), load(radial, out + 2 * WIDTH)
        marks, stop = no_marks(), min(last, start + MARKS)
        for entry in range(start, stop):
            k, slot = element(near, entry), np.uint64(MARKS - stop + entry)
            along = (
                element(rough, k + X) * out_x + element(rough, k + Y) * out_y + element(rough, k + Z) * out_z
            )
            marks = marked(marks, along >= element(rough, k + LEAST))
            table[slot], table[slot + np.uint64(MARKS)], table[slot + np.uint64(2 * MARKS)] = (
                element(orbits, k + X),
                element(orbits, k + Y),
                element(orbits, k + Z),
            )
        site_x, site_y, site_z, up_x, up_y, up_z = six(tiles, at)
        mask = load(tiles, at + 6 * WIDTH)
        while bits(any_marks(marks)):
            looking = any_marks(marks)
            slots, marks = take_mark(marks)
            dx, dy = pick(table, 0, slots) - site_x, pick(table, MARKS, slots) - site_y
            dz = pick(table, 2 * MARKS, slots) - site_z
            scale = inverse_sqrt(dx * dx + dy * dy + dz * dz)
            visible = looking & is_seen((dx * up_x + dy * up_y + dz * up_z) * scale, mask)
            n, scale = weighted(n, scale, visible)
            sums, end = _take_sight(sums, sights, end, dx, dy, dz, scale)
    return n, _sum_sights(sums, sights, end)
