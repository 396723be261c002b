"""The tuned DOP kernel. `coverage.plain` is its twin, and `coverage.evaluator` its friendly face.

At each time the satellites are placed sixteen at once. Then, for each tile of sixteen nearby sites,
only the satellites over that tile's cap are visited. Eliminating the clock from the normal matrix
leaves the 3 x 3 matrix C = Σ u uᵀ - n m mᵀ, where m is the mean of the n lines of sight u. Its
inverse Q is the position covariance, and the clock's variance is 1/n + mᵀ Q m.

The precision, float32 or float64, is that of the `tiles` array. Angles are advanced in float64.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from piggynav.compiled import compiled
from piggynav.coverage.lanes import (
    WIDTH,
    aligned_zeros,
    bit_count,
    bits,
    filled,
    inverse_sqrt,
    load,
    lowest_bit,
    narrowed,
    rint,
    sqrt,
    store,
    where,
)
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import TURN
from piggynav.orbits.secular import rates

WORD = 64  # satellites whose nearness to a tile fits one integer
_SINE = tuple((-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(11))
_COSINE = tuple((-1) ** k * math.pi ** (2 * k) / math.factorial(2 * k) for k in range(11))

# Nothing here allocates, so reference counting is off: it would otherwise take half of the time.
_inlined = compiled(forceinline=True, _nrt=False)


class Scene(NamedTuple):
    """Sites, times and requirement, laid out for the kernel."""

    tiles: np.ndarray  # [tile, (x, y, z, zenith x, y, z, sin mask, weight), lane]
    caps: np.ndarray  # [tile, (centre x, y, z, angular radius, least site radius, least mask, lanes in use)]
    times: np.ndarray  # s from the elements' epoch
    others: np.ndarray  # [time, tile, (C's 6, Σ m mᵀ's 6, Σ 1/n, Σ (n - 1)), lane] of other systems, or empty
    earth: Earth
    greenwich: float  # rad, at the elements' epoch
    parts: tuple[float, float, float]  # DOP² as a sum of PDOP², VDOP² and TDOP²
    limit: float
    allowed: float  # failures that a site is forgiven
    singular: float  # the least eigenvalue of C, per satellite, that gives a fix


@_inlined
def _sincos(turns: Any, terms: int) -> tuple[Any, Any]:
    """Sine and cosine of up to half a turn either way, from the Taylor series of the half angle."""
    square = turns * turns
    sine = cosine = filled(turns, 0.0)
    for k in range(terms - 1, -1, -1):
        sine = sine * square + _SINE[k]
        cosine = cosine * square + _COSINE[k]
    sine = sine * turns
    return 2.0 * sine * cosine, 1.0 - 2.0 * sine * sine


@_inlined
def _angle(angles: np.ndarray, row: int, first: int, time: float, like: np.ndarray) -> Any:
    """In turns, the angle whose start and rate are in rows `row` and `row + 1`."""
    size = angles.shape[1]
    turns = load(angles, row * size + first) + load(angles, (row + 1) * size + first) * time
    return narrowed(turns - rint(turns), like)


@_inlined
def _place(angles: np.ndarray, orbits: np.ndarray, count: int, time: float, ellipses: bool) -> None:
    """Write Earth-fixed positions to rows 4 to 6 of `orbits`, and their directions to rows 7 to 9."""
    size = orbits.shape[1]
    terms = 7 if orbits.itemsize == 4 else 11
    for first in range(0, count, WIDTH):
        sin_node, cos_node = _sincos(_angle(angles, 0, first, time, orbits), terms)
        sin_u, cos_u = _sincos(_angle(angles, 2, first, time, orbits), terms)
        r = load(orbits, first)
        if ellipses:  # so far u is the argument of perigee
            e = load(orbits, size + first)
            mean = _angle(angles, 4, first, time, orbits)
            anomaly = where(mean > 0.0, mean + 0.85 / TURN * e, mean - 0.85 / TURN * e)
            sin_e = cos_e = e
            for _ in range(terms + 2):
                sin_e, cos_e = _sincos(anomaly - rint(anomaly), terms)
                anomaly -= (anomaly - e * sin_e / TURN - mean) / (1.0 - e * cos_e)
            shrink = 1.0 - e * cos_e
            cos_f, sin_f = (cos_e - e) / shrink, sqrt(1.0 - e * e) * sin_e / shrink
            sin_u, cos_u = sin_u * cos_f + cos_u * sin_f, cos_u * cos_f - sin_u * sin_f
            r *= shrink
        across = sin_u * load(orbits, 2 * size + first)
        x, y = cos_u * cos_node - across * sin_node, cos_u * sin_node + across * cos_node
        z = sin_u * load(orbits, 3 * size + first)
        store(orbits, 4 * size + first, r * x)
        store(orbits, 5 * size + first, r * y)
        store(orbits, 6 * size + first, r * z)
        store(orbits, 7 * size + first, x)
        store(orbits, 8 * size + first, y)
        store(orbits, 9 * size + first, z)


@_inlined
def _unpack(
    elements: np.ndarray, earth: Earth, greenwich: float, angles: np.ndarray, orbits: np.ndarray
) -> tuple[float, bool]:
    """Fill `angles` and rows 0 to 3 of `orbits`. Return the highest apogee, and if any is an ellipse."""
    highest, ellipses = 0.0, False
    for k in range(len(elements)):
        highest = max(highest, elements[k, 0] * (1.0 + elements[k, 1]))
        ellipses |= elements[k, 1] != 0.0
    shape = (-1.0, 0.0, 0.0)
    node = perigee = mean = cos_i = sin_i = 0.0
    for k in range(len(elements)):
        if (elements[k, 0], elements[k, 1], elements[k, 2]) != shape:
            shape = (elements[k, 0], elements[k, 1], elements[k, 2])
            node, perigee, mean = rates(shape[0], shape[1], shape[2], earth)
            cos_i, sin_i = math.cos(shape[2]), math.sin(shape[2])
        angles[0, k], angles[1, k] = (elements[k, 3] - greenwich) / TURN, (node - earth.spin) / TURN
        angles[2, k], angles[3, k] = elements[k, 4] / TURN, perigee / TURN
        angles[4, k], angles[5, k] = elements[k, 5] / TURN, mean / TURN
        if not ellipses:
            angles[2, k] += angles[4, k]
            angles[3, k] += angles[5, k]
        orbits[0, k], orbits[1, k], orbits[2, k], orbits[3, k] = shape[0], shape[1], cos_i, sin_i
    return highest, ellipses


@_inlined
def _normal_sums(tiles: np.ndarray, tile: int, cones: np.ndarray, orbits: np.ndarray, count: int) -> Any:
    """Over the satellites that each site of a tile sees: n, Σ u, and Σ u uᵀ less its last entry."""
    at, size = tile * 8 * WIDTH, orbits.shape[1]
    site_x, site_y, site_z = load(tiles, at), load(tiles, at + WIDTH), load(tiles, at + 2 * WIDTH)
    up_x, up_y, up_z = load(tiles, at + 3 * WIDTH), load(tiles, at + 4 * WIDTH), load(tiles, at + 5 * WIDTH)
    sin_mask = load(tiles, at + 6 * WIDTH)
    n = x = y = z = xx = xy = xz = yy = yz = filled(site_x, 0.0)
    for word in range(0, count, WORD):
        near = 0
        for first in range(word, min(word + WORD, count), WIDTH):
            height = (
                load(orbits, 7 * size + first) * cones[tile, 0]
                + load(orbits, 8 * size + first) * cones[tile, 1]
                + load(orbits, 9 * size + first) * cones[tile, 2]
            )
            near |= bits(height >= cones[tile, 3]) << (first - word)
        if count - word < WORD:
            near &= (1 << (count - word)) - 1
        while near:
            k = np.uint64(word + lowest_bit(near))
            near &= near - 1
            dx, dy, dz = orbits[4, k] - site_x, orbits[5, k] - site_y, orbits[6, k] - site_z
            scale = inverse_sqrt(dx * dx + dy * dy + dz * dz)
            visible = (dx * up_x + dy * up_y + dz * up_z) * scale >= sin_mask
            scale = where(visible, scale, 0.0)
            dx, dy = dx * scale, dy * scale
            n = where(visible, n + 1.0, n)
            x, y, dz = x + dx, y + dy, dz * scale
            z += dz
            xx, xy, xz, yy, yz = xx + dx * dx, xy + dx * dy, xz + dx * dz, yy + dy * dy, yz + dy * dz
    return n, x, y, z, xx, xy, xz, yy, yz


@_inlined
def _quadratic(matrix: Any, x: Any, y: Any, z: Any) -> Any:
    xx, xy, xz, yy, yz, zz = matrix
    return x * (xx * x + 2.0 * (xy * y + xz * z)) + y * (yy * y + 2.0 * yz * z) + zz * z * z


@_inlined
def _six(array: np.ndarray, at: int) -> Any:
    return (
        load(array, at),
        load(array, at + WIDTH),
        load(array, at + 2 * WIDTH),
        load(array, at + 3 * WIDTH),
        load(array, at + 4 * WIDTH),
        load(array, at + 5 * WIDTH),
    )


@_inlined
def _variance(
    sums: Any, tiles: np.ndarray, tile: int, others: np.ndarray, at: int, parts: Any, singular: float
) -> Any:
    """DOP² for a tile; inf where there is no fix. `at` is its offset in `others`, or negative."""
    n, x, y, z, xx, xy, xz, yy, yz = sums
    clock = where(n > 0.0, 1.0 / n, 0.0)
    mx, my, mz = x * clock, y * clock, z * clock
    zz = n - xx - yy - z * mz
    xx, xy, xz, yy, yz = xx - x * mx, xy - x * my, xz - x * mz, yy - y * my, yz - y * mz
    spare = where(n > 0.0, n - 1.0, 0.0)  # ranges that are left once each clock is solved
    if at >= 0:
        more = _six(others, at)
        xx, xy, xz, yy, yz, zz = (
            xx + more[0],
            xy + more[1],
            xz + more[2],
            yy + more[3],
            yz + more[4],
            zz + more[5],
        )
        clock += load(others, at + 12 * WIDTH)
        spare += load(others, at + 13 * WIDTH)
    # The adjugate: Q times the determinant.
    q = (
        yy * zz - yz * yz,
        xz * yz - xy * zz,
        xy * yz - xz * yy,
        xx * zz - xz * xz,
        xy * xz - xx * yz,
        xx * yy - xy * xy,
    )
    determinant = xx * q[0] + xy * q[1] + xz * q[2]
    trace = q[0] + q[3] + q[5]
    time = _quadratic(q, mx, my, mz)
    if at >= 0:
        m = _six(others, at + 6 * WIDTH)
        time += q[0] * m[0] + q[3] * m[3] + q[5] * m[5] + 2.0 * (q[1] * m[1] + q[2] * m[2] + q[4] * m[4])
    total = parts[0] * trace + parts[2] * time
    if parts[1] != 0.0:
        up = (tile * 8 + 3) * WIDTH
        total += parts[1] * _quadratic(
            q, load(tiles, up), load(tiles, up + WIDTH), load(tiles, up + 2 * WIDTH)
        )
    floor = singular * spare
    fix = (spare >= 3.0) & (trace > floor) & (determinant > floor * trace)
    return where(fix, total / determinant + parts[2] * clock, np.inf)


def evaluate(
    scene: Scene, batch: np.ndarray, bounds: np.ndarray, by_weight: bool, cube: np.ndarray
) -> np.ndarray:
    """The loss of each constellation in `batch` [constellation, satellite, element].

    The loss is the count of failing samples beyond those forgiven or, `by_weight`, the weight of the
    sites that have any. A constellation is dropped, with a loss of inf, once it passes its bound.
    Unless `cube` [time, tile, lane] is empty, it receives the last constellation's DOP.
    """
    size, tile_count, precision = -(-batch.shape[1] // WIDTH) * WIDTH, len(scene.tiles), scene.tiles.dtype
    scratch = (
        aligned_zeros((6, size), np.float64),
        aligned_zeros((10, size), precision),
        aligned_zeros((tile_count, WIDTH), precision),
        np.zeros((tile_count, 4), precision),
        np.zeros(tile_count, np.int64),  # for each tile, the lanes whose failures still add to the loss
    )
    losses = np.zeros(len(batch))
    _evaluate(scene, batch, bounds, by_weight, cube, scratch, losses)
    return losses


@compiled(_nrt=False)
def _evaluate(
    scene: Scene,
    batch: np.ndarray,
    bounds: np.ndarray,
    by_weight: bool,
    cube: np.ndarray,
    scratch: Any,
    losses: np.ndarray,
) -> None:
    tiles, caps, times, others = scene.tiles, scene.caps, scene.times, scene.others
    angles, orbits, failures, cones, counting = scratch
    count, tile_count = batch.shape[1], len(tiles)
    for member in range(len(batch)):
        highest, ellipses = _unpack(batch[member], scene.earth, scene.greenwich, angles, orbits)
        for tile in range(tile_count):
            mask = caps[tile, 5]
            reach = caps[tile, 3] + math.acos(min(1.0, caps[tile, 4] / highest * math.cos(mask))) - mask
            for axis in range(3):
                cones[tile, axis] = caps[tile, axis]
            cones[tile, 3] = math.cos(min(reach, math.pi)) - 1e-5
            counting[tile] = (1 << int(caps[tile, 6])) - 1
            store(failures, tile * WIDTH, filled(load(tiles, 0), 0.0))
        loss = 0.0
        for moment in range(len(times)):
            _place(angles, orbits, count, times[moment], ellipses)
            for tile in range(tile_count):
                if not counting[tile]:
                    continue
                sample = moment * tile_count + tile
                sums = _normal_sums(tiles, tile, cones, orbits, count)
                at = sample * 14 * WIDTH if len(others) else -1
                variance = _variance(sums, tiles, tile, others, at, scene.parts, scene.singular)
                if len(cube):
                    store(cube, sample * WIDTH, sqrt(variance))
                    continue
                passed = variance <= scene.limit * scene.limit
                before = load(failures, tile * WIDTH)
                store(failures, tile * WIDTH, where(passed, before, before + 1.0))
                lost = ~bits(passed) & bits(before >= scene.allowed) & counting[tile]
                if not by_weight:
                    loss += bit_count(lost)
                    continue
                counting[tile] &= ~lost
                while lost:
                    loss += tiles[tile, 7, lowest_bit(lost)]
                    lost &= lost - 1
            if loss > bounds[member]:
                loss = np.inf
                break
        losses[member] = loss
