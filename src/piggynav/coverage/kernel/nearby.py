"""Finds the satellites that a tile of sites might see, and then those of them that each group of its lanes
might see.

A satellite at radius r is in view within acos(sphere / r) - mask of a site: see `Horizon`. So some sites see
only the satellites over a *cap* about their centre.
"""

from typing import Any, NamedTuple

import numpy as np

from piggynav.compiled import inner
from piggynav.coverage.kernel.placing import BLOCK, SLACK, TANGENT, X, Y, Z
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import (
    aligned_zeros,
    append,
    bits,
    element,
    filled,
    group_width,
    lane_count,
    load_group,
    load_part,
    store,
    where,
)

RUN = 52  # satellites of a list whose bits are summed in one float64, which holds them exactly
_LONG_ROW = np.radians(15.0)  # by which a tile's cap is wider than its band, for the band to repay its test
_CAP, _BAND = 5, 5  # numbers in each
_ROOM = 4  # for the groups of a tile in float64, which are the lanes of a part


class Caps(NamedTuple):
    """A satellite in view has c · (x, y, z, its tangent) ≥ c₄ for the cap c, and |b · (x, y, z)| ≤ b₃ tangent
    + b₄ for the band b, unless b₃ = 0."""

    tiles: np.ndarray  # [tile, the cap and then the band], in float32
    groups: np.ndarray  # [tile, cap, group], in float64. No satellite is over that of a group with no site

    @classmethod
    def of(cls, positions: np.ndarray, mask: float, sphere: float) -> "Caps":
        """For sites in the order of their lanes, at the lowest mask."""
        directions = np.pad(_unit(positions), ((0, -len(positions) % WIDTH), (0, 0)), "edge")
        by_tile, width = directions.reshape(-1, WIDTH, 3), group_width(np.float64)
        centres, spreads = _spreads(by_tile)
        tiles = np.hstack([_caps(centres, spreads, mask, sphere), _bands(by_tile, spreads, mask, sphere)])
        own = _caps(*_spreads(directions.reshape(-1, width, 3)), mask, sphere)
        own[-(-len(positions) // width) :, -1] = np.inf
        groups = aligned_zeros((len(tiles), _CAP, _ROOM), np.float64)
        groups[..., : WIDTH // width] = own.reshape(len(tiles), -1, _CAP).swapaxes(1, 2)
        return cls(tiles.astype(np.float32), groups)


class Nearby(NamedTuple):
    """Room for what `near_tile` and `near_groups` find."""

    offsets: np.ndarray  # of the satellites near a tile, in a `Placement`
    flags: np.ndarray  # for each block of it, a bit for each of those
    runs: np.ndarray  # [run of `offsets`, group]: a whole number, with a bit for each that is near the group

    @classmethod
    def empty(cls, satellites: int) -> "Nearby":
        return cls(
            np.empty(satellites + WIDTH, np.int32),
            np.empty(satellites // WIDTH + 1, np.int64),
            aligned_zeros((satellites // RUN + 1, _ROOM), np.float64),
        )


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _spreads(directions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each set of sites [set, site, 3]: the direction of its centre, and the angle to its farthest."""
    centres = _unit(directions.sum(axis=1) + 1e-9 * directions[:, 0])
    return centres, np.arccos(np.einsum("ijk,ik->ij", directions, centres).clip(-1.0, 1.0)).max(axis=1)


def _caps(centres: np.ndarray, spreads: np.ndarray, mask: float, sphere: float) -> np.ndarray:
    beyond = spreads - mask
    lowest = np.where(beyond < 0.5 * np.pi, sphere * np.cos(beyond) - SLACK, -np.inf)
    return np.column_stack([centres, np.sin(beyond), lowest])


def _bands(directions: np.ndarray, spreads: np.ndarray, mask: float, sphere: float) -> np.ndarray:
    """Sites in a long row, as on a meridian, see only a band about their great circle."""
    poles = np.linalg.eigh(directions.swapaxes(1, 2) @ directions)[1][..., 0]
    aside = np.arcsin(np.abs(np.einsum("ijk,ik->ij", directions, poles)).max(axis=1).clip(None, 1.0))
    in_a_row = spreads - aside > _LONG_ROW
    past = aside - mask  # r sin(acos(sphere / r) + past) is at most the band's width, and equal if past ≤ 0
    widening = np.cos(past.clip(None, 0.0)) * in_a_row
    width = sphere * np.where(past <= 0.0, np.sin(past), past) + SLACK
    return np.column_stack([poles, widening, width])


@inner
def _five(array: np.ndarray, at: int) -> Any:
    first = element(array, at), element(array, at + 1), element(array, at + 2)
    return (*first, element(array, at + 3), element(array, at + 4))


@inner
def _along(rough: np.ndarray, at: int, axis: Any) -> Any:
    x, y, z = load_group(rough, at + X), load_group(rough, at + Y), load_group(rough, at + Z)
    return x * axis[0] + y * axis[1] + z * axis[2]


@inner
def near_tile(caps: Caps, tile: int, rough: np.ndarray, nearby: Nearby) -> int:
    """Fill the `offsets`, and return their count.

    All are tested before any is listed. Some processors load nothing until they know where every earlier
    store goes, and one loop would take them twice as long.
    """
    cap, band = _five(caps.tiles, tile * (_CAP + _BAND)), _five(caps.tiles, tile * (_CAP + _BAND) + _CAP)
    blocks, width = len(rough) // BLOCK, lane_count(load_group(rough, 0))
    for block in range(blocks):
        flags = 0
        for lane in range(0, WIDTH, width):
            at = block * BLOCK + lane
            flags |= bits(_along(rough, at, cap) + load_group(rough, at + TANGENT) * cap[3] >= cap[4]) << lane
        nearby.flags[block] = flags
    for block in range(blocks if band[3] else 0):
        flags = 0
        for lane in range(0, WIDTH, width):
            at = block * BLOCK + lane
            aside, most = _along(rough, at, band), load_group(rough, at + TANGENT) * band[3] + band[4]
            flags |= bits(aside * aside <= most * most) << lane
        nearby.flags[block] &= flags
    count = 0
    for block in range(blocks):
        count = append(nearby.offsets, count, block * BLOCK, nearby.flags[block])
    return count


@inner
def near_groups(caps: Caps, tile: int, orbits: np.ndarray, count: int, nearby: Nearby) -> None:
    """Fill the `runs` for so many `offsets`. Each lane is a group."""
    at = tile * _CAP * _ROOM
    x, y = load_part(caps.groups, at), load_part(caps.groups, at + _ROOM)
    z, lean = load_part(caps.groups, at + 2 * _ROOM), load_part(caps.groups, at + 3 * _ROOM)
    lowest = load_part(caps.groups, at + 4 * _ROOM)
    for run, first in enumerate(range(0, count, RUN)):
        flags, bit = filled(x, 0.0), filled(x, 1.0)
        for entry in range(first, min(first + RUN, count)):
            k = element(nearby.offsets, entry)
            over = x * element(orbits, k + X) + y * element(orbits, k + Y) + z * element(orbits, k + Z)
            flags += where(over + lean * element(orbits, k + TANGENT) >= lowest, bit, 0.0)
            bit += bit
        store(nearby.runs, run * _ROOM, flags)


@inner
def flags_of(nearby: Nearby, run: int, group: int) -> int:
    return int(element(nearby.runs, run * _ROOM + group))
