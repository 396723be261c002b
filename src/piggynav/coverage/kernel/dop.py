"""The tuned kernel for a DOP under a flat mask. `coverage.plain` is its twin, and `Evaluator` its face.

A patch is one tile of sixteen nearby sites at one time. For each, only the satellites over the tile's cap are
visited. The precision, float32 or float64, is that of the `tiles` array.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from piggynav.compiled import compiled, inner
from piggynav.coverage.kernel.fix import OTHER_ROWS, OURS, dop_squared
from piggynav.coverage.kernel.measurement import Horizon
from piggynav.coverage.kernel.nearby import Caps
from piggynav.coverage.kernel.normals import Normals, six, sum_sights
from piggynav.coverage.kernel.placing import Motion, Placement, place, prepare
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import (
    align_stack,
    aligned_zeros,
    bit_count,
    bits,
    filled,
    leading_zeros,
    load,
    lowest_bit,
    sqrt,
    store,
    transpose,
    where,
)
from piggynav.mission.metric import passes

compiled_passes = inner(passes)


class Tally(IntEnum):
    """What a loss adds up."""

    SAMPLES = 0  # that fail
    WEIGHT_OF_SITES = 1  # that have any
    WEIGHT_OF_SAMPLES = 2  # each at its site's weight


class Scene(NamedTuple):
    """Sites, times and requirement, laid out for the kernel.

    A site s stands at ρ along its vertical, from the point where that meets the Earth's axis, at z = z₀.
    So for a satellite at p = s + d, the height over the site's horizon is (p² - s² - d² - 2 z₀ d_z) / 2ρ.
    """

    tiles: np.ndarray  # [tile, (x, y, z, zenith x, y, z, sin mask, weight, s², 2 z₀, 2ρ sin mask), lane]
    caps: Caps
    horizon: Horizon
    members: np.ndarray  # [tile, lane]: the site's row; the last tile repeats its last site
    used: np.ndarray  # [tile]: a bit for each lane that is no repeat
    times: np.ndarray  # s from the elements' epoch, padded to whole lanes
    others: np.ndarray  # [time, tile, row, lane] of the satellites already in orbit, or empty
    # The satellites that do not work: their offsets in a `Placement`, and where each time's start.
    absent: np.ndarray
    first_absent: np.ndarray
    motion: Motion
    parts: tuple[float, float, float]  # DOP² as a sum of PDOP², VDOP² and TDOP²
    limit: float
    in_view: float  # of ours, at least
    allowed: float  # failures that a site is forgiven
    singular: float  # the least eigenvalue of C, per satellite, that gives a fix


def evaluate(
    scene: Scene,
    batch: np.ndarray,
    patches: np.ndarray,
    failure_rate: np.ndarray,
    bounds: np.ndarray,
    tally: Tally,
    cubes: np.ndarray,
) -> np.ndarray:
    """The loss of each constellation in `batch` [constellation, satellite, element].

    The loss is the `tally` of the failing samples beyond those forgiven. `patches` [patch, (time, tile)] are
    taken in their order, and a constellation is dropped, with a loss of inf, once it passes its bound.
    `failure_rate` [time, tile] is kept as a running mean of each patch's failures.

    If `cubes` [layer, site, time] is not empty, its first layer receives the DOP instead, and any second
    the count of ours in view. `patches` must then be in order of time.
    """
    tile_count, precision = len(scene.tiles), scene.tiles.dtype
    scratch = (
        Placement.empty(batch.shape[1], len(scene.times), precision),
        # For each tile: its sites' failures so far, or each layer at the last sixteen times.
        aligned_zeros((tile_count, WIDTH * len(cubes) or 1, WIDTH), precision),
        np.zeros(tile_count, np.int64),  # for each tile, the lanes whose failures still add to the loss
        Normals.empty(batch.shape[1], precision),
    )
    losses = np.zeros(len(batch))
    _evaluate(scene, batch, patches, failure_rate, bounds, tally, cubes, scratch, losses)
    return losses


@inner
def record(
    cubes: np.ndarray, layer: int, values: Any, moment: int, tile: int, members: np.ndarray, kept: np.ndarray
) -> None:
    """Sixteen times of a tile are gathered in `kept`, and then go to the layer site by site."""
    gathered = (tile * len(cubes) + layer) * WIDTH * WIDTH
    store(kept, gathered + moment % WIDTH * WIDTH, values)
    if moment % WIDTH == WIDTH - 1:
        transpose(kept, gathered)
        for lane in range(min(WIDTH, cubes.shape[1] - tile * WIDTH)):
            row = layer * cubes.shape[1] + members[tile, lane]
            store(cubes, row * cubes.shape[2] + moment + 1 - WIDTH, load(kept, gathered + lane * WIDTH))


@inner
def hide_absent(rough: np.ndarray, scene: Scene, moment: int) -> None:
    for entry in range(scene.first_absent[moment], scene.first_absent[moment + 1]):
        rough[np.uint64(scene.absent[entry])] = np.nan  # which no tile is near


@inner
def with_failures(
    loss: float,
    passed: Any,
    scene: Scene,
    moment: int,
    tile: int,
    tally: Tally,
    failure_rate: np.ndarray,
    kept: np.ndarray,
    counting: np.ndarray,
) -> float:
    """The loss after one more patch."""
    failed = ~bits(passed) & counting[tile]
    fading = (failure_rate[moment, tile] + 31) >> 5
    failure_rate[moment, tile] += (bit_count(failed) << 16) - fading
    if not failed:
        return loss
    before = load(kept, tile * WIDTH)
    store(kept, tile * WIDTH, where(passed, before, before + 1.0))
    lost = failed & bits(before >= scene.allowed)
    if tally == Tally.SAMPLES:
        return loss + bit_count(lost)
    if tally == Tally.WEIGHT_OF_SITES:
        counting[tile] &= ~lost
    while lost:
        loss += scene.tiles[tile, 7, lowest_bit(lost)]
        lost &= lost - 1
    return loss


@compiled(_nrt=False)
def _evaluate(
    scene: Scene,
    batch: np.ndarray,
    patches: np.ndarray,
    failure_rate: np.ndarray,
    bounds: np.ndarray,
    tally: Tally,
    cubes: np.ndarray,
    scratch: Any,
    losses: np.ndarray,
) -> None:
    align_stack()
    tiles, times, others = scene.tiles, scene.times, scene.others
    placement, kept, counting, normals = scratch
    tile_count = len(tiles)
    for member in range(len(batch)):
        alike, ellipses = prepare(batch[member], scene.motion, times, scene.horizon, placement)
        for tile in range(tile_count):
            counting[tile] = scene.used[tile]
            store(kept, tile * WIDTH, filled(load(tiles, 0), 0.0))
        loss, placed = 0.0, -1
        for patch in range(len(patches)):
            moment, tile = int(np.int64(patches[patch, 0])), int(np.int64(patches[patch, 1]))
            if not counting[tile]:
                continue
            if moment != placed:
                place(placement, alike, ellipses, moment, times[moment], scene.horizon, False)
                hide_absent(placement.rough, scene, moment)
                placed = moment
            if scene.horizon.shared:  # two calls, so that each loop is compiled without the other's test
                sum_sights(tiles, scene.caps, tile, placement, True, normals)
            else:
                sum_sights(tiles, scene.caps, tile, placement, False, normals)
            at = (moment * tile_count + tile) * OTHER_ROWS * WIDTH if len(others) else -1
            n, x, y, z, xx, xy = six(normals.sums, 0)
            xz, yy, yz = six(normals.sums, 3 * WIDTH)[3:]
            whole = (n, x, y, z, xx, xy, xz, yy, yz, n - xx - yy)  # the lines of sight have unit length
            variance = dop_squared(whole, tiles, tile, others, at, scene.parts, scene.singular)
            ours = n + load(others, at + OURS * WIDTH) if at >= 0 else n
            if len(cubes):
                record(cubes, 0, sqrt(variance), moment, tile, scene.members, kept)
                if len(cubes) > 1:
                    record(cubes, 1, ours, moment, tile, scene.members, kept)
                continue

            passed = compiled_passes(variance, scene.limit * scene.limit, ours, scene.in_view)
            loss = with_failures(loss, passed, scene, moment, tile, tally, failure_rate, kept, counting)
            if loss > bounds[member]:
                loss = np.inf
                break
        losses[member] = loss


@compiled
def most_failing_first(failure_rate: np.ndarray) -> np.ndarray:
    """The patches, by the power of two of their failure rate and then by time."""
    starts = np.zeros(66, np.int64)
    for value in failure_rate.ravel():
        starts[leading_zeros(value >> 5) + 1] += 1
    for rank in range(1, len(starts)):
        starts[rank] += starts[rank - 1]
    patches = np.empty((failure_rate.size, 2), np.uint32)
    for moment in range(failure_rate.shape[0]):
        for tile in range(failure_rate.shape[1]):
            rank = leading_zeros(failure_rate[moment, tile] >> 5)
            patches[starts[rank], 0], patches[starts[rank], 1] = moment, tile
            starts[rank] += 1
    return patches
