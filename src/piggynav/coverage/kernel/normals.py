"""The DOP kernel's inner loops: the satellites near a tile of sites, and the sums over those in view."""

from typing import Any

import numpy as np

from piggynav.compiled import inlined
from piggynav.coverage.kernel.lanes import (
    WIDTH,
    bits,
    filled,
    inverse_sqrt,
    load,
    load_part,
    lowest_bit,
    many_registers,
    part_width,
    store,
    where,
)
from piggynav.coverage.kernel.placing import FARTHEST, SQUARED, TANGENT, X, Y, Z

WORD = 64  # satellites whose nearness to a tile fits one integer
TILE_ROWS = 11
BAND = 5  # where it starts in a row of `Scene.caps`


@inlined
def _in_band(caps: np.ndarray, tile: int, orbits: np.ndarray, first: int) -> int:
    size = orbits.shape[1]
    aside = (
        load(orbits, X * size + first) * caps[tile, BAND]
        + load(orbits, Y * size + first) * caps[tile, BAND + 1]
        + load(orbits, Z * size + first) * caps[tile, BAND + 2]
    )
    most = load(orbits, TANGENT * size + first) * caps[tile, BAND + 3] + caps[tile, BAND + 4]
    return int(bits(aside * aside <= most * most))


@inlined
def cull(caps: np.ndarray, tile: int, orbits: np.ndarray, count: int, near: np.ndarray) -> None:
    """Set a bit in the tile's row of `near` for each satellite that one of its sites might see."""
    size = orbits.shape[1]
    for word in range(near.shape[1]):
        found, left = 0, count - word * WORD
        for bit in range(0, min(WORD, left), WIDTH):
            first = word * WORD + bit
            height = (
                load(orbits, TANGENT * size + first) * caps[tile, 3]
                + load(orbits, Z * size + first) * caps[tile, 2]
                + load(orbits, X * size + first) * caps[tile, 0]
                + load(orbits, Y * size + first) * caps[tile, 1]
            )
            inside = bits(height >= caps[tile, 4])
            if caps[tile, BAND + 3]:
                inside &= _in_band(caps, tile, orbits, first)
            found |= inside << bit
        near[tile, word] = found & ((1 << left) - 1) if left < WORD else found


@inlined
def six(array: np.ndarray, at: int) -> Any:
    return (
        load(array, at),
        load(array, at + WIDTH),
        load(array, at + 2 * WIDTH),
        load(array, at + 3 * WIDTH),
        load(array, at + 4 * WIDTH),
        load(array, at + 5 * WIDTH),
    )


@inlined
def _with_sight(sums: Any, dx: Any, dy: Any, dz: Any) -> Any:
    x, y, z, xx, xy, xz, yy, yz = sums
    return x + dx, y + dy, z + dz, xx + dx * dx, xy + dx * dy, xz + dx * dz, yy + dy * dy, yz + dy * dz


@inlined
def _sum_sights(sights: np.ndarray, end: int) -> Any:
    """Σ u and Σ u uᵀ over the first `end` elements of `sights`, whose first rows they overwrite."""
    for first in range(0, WIDTH, part_width(sights)):
        zero = filled(load_part(sights, 0), 0.0)
        sums, at = (zero, zero, zero, zero, zero, zero, zero, zero), first
        while at < end:
            dx, dy, dz = (
                load_part(sights, at),
                load_part(sights, at + WIDTH),
                load_part(sights, at + 2 * WIDTH),
            )
            scale = load_part(sights, at + 3 * WIDTH)
            sums = _with_sight(sums, dx * scale, dy * scale, dz * scale)
            at += 4 * WIDTH
        for row in range(len(sums)):
            store(sights, row * WIDTH + first, sums[row])
    return (*six(sights, 0), load(sights, 6 * WIDTH), load(sights, 7 * WIDTH))


@inlined
def normal_sums(
    tiles: np.ndarray, tile: int, orbits: np.ndarray, near: np.ndarray, by_range: bool, sights: np.ndarray
) -> Any:
    """Over the satellites that each site of a tile sees: n, Σ u, and Σ u uᵀ less its last entry.

    Where the lanes take several registers, two short loops that pass their work through `sights` beat one.
    """
    at = tile * TILE_ROWS * WIDTH
    site_x, site_y, site_z = load(tiles, at), load(tiles, at + WIDTH), load(tiles, at + 2 * WIDTH)
    squared, lean = load(tiles, at + 8 * WIDTH), load(tiles, at + 9 * WIDTH)
    mask = load(tiles, at + 10 * WIDTH)
    n = filled(site_x, 0.0)
    sums, end = (n, n, n, n, n, n, n, n), 0
    for word in range(near.shape[1]):
        left = near[tile, word]
        while left:
            k = np.uint64(word * WORD + lowest_bit(left))
            left &= left - 1
            dx, dy, dz = orbits[X, k] - site_x, orbits[Y, k] - site_y, orbits[Z, k] - site_z
            range_squared = dx * dx + dy * dy + dz * dz
            scale = inverse_sqrt(range_squared)
            if by_range:
                visible = range_squared <= orbits[FARTHEST, k]
            else:
                visible = (orbits[SQUARED, k] - squared - lean * dz - range_squared) * scale >= mask
            scale = where(visible, scale, 0.0)
            n += where(visible, filled(n, 1.0), 0.0)
            if many_registers() and tiles.itemsize == 4:
                sums = _with_sight(sums, dx * scale, dy * scale, dz * scale)
            else:
                store(sights, end, dx)
                store(sights, end + WIDTH, dy)
                store(sights, end + 2 * WIDTH, dz)
                store(sights, end + 3 * WIDTH, scale)
                end += 4 * WIDTH * (bits(visible) != 0)  # the next overwrites one that no site sees
    if not many_registers():
        return n, _sum_sights(sights, end)
    for at in range(0, end, 4 * WIDTH):
        scale = load(sights, at + 3 * WIDTH)
        dx, dy, dz = load(sights, at), load(sights, at + WIDTH), load(sights, at + 2 * WIDTH)
        sums = _with_sight(sums, dx * scale, dy * scale, dz * scale)
    return n, sums
