"""The tuned DOP kernel. `coverage.plain` is its twin, and `coverage.evaluator` its friendly face.

A patch is one tile of sixteen nearby sites at one time. For each, only the satellites over the
tile's cap are visited. Eliminating the clock from the normal matrix leaves the 3 x 3 matrix
C = Σ u uᵀ - n m mᵀ, where m is the mean of the n lines of sight u. Its inverse Q is the position
covariance, and the clock's variance is 1/n + mᵀ Q m.

The precision, float32 or float64, is that of the `tiles` array.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from piggynav.compiled import compiled, inner
from piggynav.coverage.kernel.measurement import Horizon
from piggynav.coverage.kernel.normals import TILE_ROWS, cull, six, sums_apart, sums_together
from piggynav.coverage.kernel.other_systems import (
    CLOCKS,
    MEANS,
    ON_OUR_CLOCK,
    OTHER_ROWS,
    OURS,
    SCATTER,
    SPARE,
)
from piggynav.coverage.kernel.placing import Motion, Placement, place, prepare
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import (
    align_stack,
    aligned_zeros,
    bit_count,
    bits,
    filled,
    is_single,
    leading_zeros,
    load,
    lowest_bit,
    sqrt,
    store,
    transpose,
    where,
)
from piggynav.lanes.picking import MARKS
from piggynav.mission.metric import passes
from piggynav.orbits.elements import A

compiled_passes = inner(passes)
_AHEAD = 8  # patches of one time that are culled together, so that no sum waits for its list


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
    # [tile, 10, lane]: in every lane a cap c, and a band b that has b₃ = 0 if it is not used. A satellite in
    # view has c · (x, y, z, its tangent) ≥ c₄, and |b · (x, y, z)| ≤ b₃ tangent + b₄.
    caps: np.ndarray
    radial: np.ndarray  # [tile, axis, lane]: each site's direction from the Earth's centre. Both are float32
    apart_under: np.ndarray  # [tile]: the orbit radius under which its sites see few satellites in common
    horizon: Horizon
    members: np.ndarray  # [tile, lane]: the site's row; the last tile repeats its sites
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


@inner
def _quadratic(matrix: Any, x: Any, y: Any, z: Any) -> Any:
    xx, xy, xz, yy, yz, zz = matrix
    return x * (xx * x + 2.0 * (xy * y + xz * z)) + y * (yy * y + 2.0 * yz * z) + zz * z * z


@inner
def adjugate(matrix: Any) -> Any:
    """Of a symmetric matrix (xx, xy, xz, yy, yz, zz): its inverse times its determinant, and that."""
    xx, xy, xz, yy, yz, zz = matrix
    first = (yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy)
    rest = (xx * zz - xz * xz, xy * xz - xx * yz, xx * yy - xy * xy)
    return first + rest, xx * first[0] + xy * first[1] + xz * first[2]


@inner
def _variance(
    sums: Any, tiles: np.ndarray, tile: int, others: np.ndarray, at: int, parts: Any, singular: float
) -> Any:
    """DOP² for a tile; inf where there is no fix. `at` is its offset in `others`, or negative."""
    n, (x, y, z, xx, xy, xz, yy, yz) = sums
    zz = n - xx - yy
    clock = spare = filled(n, 0.0)
    if at >= 0:
        more = six(others, at + SCATTER * WIDTH)
        xx, xy, xz = xx + more[0], xy + more[1], xz + more[2]
        yy, yz, zz = yy + more[3], yz + more[4], zz + more[5]
        clock, spare = load(others, at + CLOCKS * WIDTH), load(others, at + SPARE * WIDTH)
        shared = at + ON_OUR_CLOCK * WIDTH
        n, x = n + load(others, shared), x + load(others, shared + WIDTH)
        y, z = y + load(others, shared + 2 * WIDTH), z + load(others, shared + 3 * WIDTH)
    share = where(n > 0.0, 1.0 / n, 0.0)
    mx, my, mz = x * share, y * share, z * share
    xx, xy, xz, yy, yz, zz = xx - x * mx, xy - x * my, xz - x * mz, yy - y * my, yz - y * mz, zz - z * mz
    clock += share
    spare += where(n > 0.0, n - 1.0, 0.0)  # ranges that are left once each clock is solved
    q, determinant = adjugate((xx, xy, xz, yy, yz, zz))
    trace = q[0] + q[3] + q[5]
    time = _quadratic(q, mx, my, mz)
    if at >= 0:
        m = six(others, at + MEANS * WIDTH)
        time += q[0] * m[0] + q[3] * m[3] + q[5] * m[5] + 2.0 * (q[1] * m[1] + q[2] * m[2] + q[4] * m[4])
    total = parts[0] * trace + parts[2] * time
    if parts[1] != 0.0:
        up = (tile * TILE_ROWS + 3) * WIDTH
        total += parts[1] * _quadratic(
            q, load(tiles, up), load(tiles, up + WIDTH), load(tiles, up + 2 * WIDTH)
        )
    floor = singular * spare
    fix = (spare >= 3.0) & (trace > floor) & (determinant > floor * trace)
    return where(fix, total / determinant + parts[2] * clock, np.inf)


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
        np.empty(_AHEAD * batch.shape[1] + WIDTH, np.int32),  # the satellites near the next patches
        np.zeros(_AHEAD + 1, np.int64),  # where each one's start
        aligned_zeros((3 * MARKS,), precision),  # the positions of some of them
        # For each satellite near a tile: dx, dy and dz from its sites, and 1/range, or 0 if out of view.
        aligned_zeros((max(batch.shape[1], 2), 4, WIDTH), precision),
    )
    losses = np.zeros(len(batch))
    _evaluate(scene, batch, patches, failure_rate, bounds, tally, cubes, scratch, losses)
    return losses


@inner
def _record(
    cubes: np.ndarray, layer: int, values: Any, moment: int, tile: int, members: np.ndarray, kept: np.ndarray
) -> None:
    """Sixteen times of a tile are gathered in `kept`, and then go to the layer site by site."""
    gathered = (tile * len(cubes) + layer) * WIDTH * WIDTH
    store(kept, gathered + moment % WIDTH * WIDTH, values)
    if moment % WIDTH == WIDTH - 1:
        transpose(kept, gathered)
        for lane in range(WIDTH):
            row = layer * cubes.shape[1] + members[tile, lane]
            store(cubes, row * cubes.shape[2] + moment + 1 - WIDTH, load(kept, gathered + lane * WIDTH))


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
    placement, kept, counting, near, starts, table, sights = scratch
    tile_count = len(tiles)
    for member in range(len(batch)):
        alike, ellipses = prepare(batch[member], scene.motion, times, scene.horizon, placement)
        for tile in range(tile_count):
            counting[tile] = scene.used[tile]
            store(kept, tile * WIDTH, filled(load(tiles, 0), 0.0))
        radius = batch[member, 0, A] if batch.shape[1] else np.inf
        loss, placed, culled, ready = 0.0, -1, 0, 0
        for patch in range(len(patches)):
            moment, tile = int(np.int64(patches[patch, 0])), int(np.int64(patches[patch, 1]))
            if not counting[tile]:
                continue
            if patch >= ready:
                if moment != placed:
                    place(placement, alike, ellipses, moment, times[moment], scene.horizon)
                    for entry in range(scene.first_absent[moment], scene.first_absent[moment + 1]):
                        placement.rough[np.uint64(scene.absent[entry])] = np.nan  # which no tile is near
                placed, culled, ready = moment, patch, patch
                while ready < min(len(patches), patch + _AHEAD) and patches[ready, 0] == moment:
                    k = np.uint64(ready - patch)
                    starts[k + 1] = cull(scene.caps, patches[ready, 1], placement.rough, near, starts[k])
                    ready += 1
            first, last = starts[patch - culled], starts[patch - culled + 1]
            # In float32, picking satellites costs more than it saves.
            if not is_single(tiles) and radius < scene.apart_under[tile]:
                sums = sums_apart(tiles, scene.radial, tile, placement, near, first, last, table, sights)
            elif scene.horizon.shared:  # two calls, so that each loop is compiled without the other's test
                sums = sums_together(tiles, tile, placement.orbits, near, first, last, True, sights)
            else:
                sums = sums_together(tiles, tile, placement.orbits, near, first, last, False, sights)
            at = (moment * tile_count + tile) * OTHER_ROWS * WIDTH if len(others) else -1
            variance = _variance(sums, tiles, tile, others, at, scene.parts, scene.singular)
            ours = sums[0] + load(others, at + OURS * WIDTH) if at >= 0 else sums[0]
            if len(cubes):
                _record(cubes, 0, sqrt(variance), moment, tile, scene.members, kept)
                if len(cubes) > 1:
                    _record(cubes, 1, ours, moment, tile, scene.members, kept)
                continue

            passed = compiled_passes(variance, scene.limit * scene.limit, ours, scene.in_view)
            failed = ~bits(passed) & counting[tile]
            fading = (failure_rate[moment, tile] + 31) >> 5
            failure_rate[moment, tile] += (bit_count(failed) << 16) - fading
            if not failed:
                continue
            before = load(kept, tile * WIDTH)
            store(kept, tile * WIDTH, where(passed, before, before + 1.0))
            lost = failed & bits(before >= scene.allowed)
            if tally == Tally.WEIGHT_OF_SITES:
                counting[tile] &= ~lost
            if tally != Tally.SAMPLES:
                while lost:
                    loss += tiles[tile, 7, lowest_bit(lost)]
                    lost &= lost - 1
            else:
                loss += bit_count(lost)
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
    starts = np.cumsum(starts)
    patches = np.empty((failure_rate.size, 2), np.uint32)
    for moment in range(failure_rate.shape[0]):
        for tile in range(failure_rate.shape[1]):
            rank = leading_zeros(failure_rate[moment, tile] >> 5)
            patches[starts[rank], 0], patches[starts[rank], 1] = moment, tile
            starts[rank] += 1
    return patches
