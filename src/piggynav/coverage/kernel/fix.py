"""A position and a clock for each system, by least squares: from ranges at one moment, or from range rates.

Each row of H is a vector u and a 1 for its clock, with weight w. *Sums* are n = Σ w, then Σ w u and Σ w u uᵀ.
Eliminating a clock leaves the 3 x 3 matrix C = Σ w u uᵀ - n m mᵀ, where m = Σ w u / n. The inverse Q of the
sum of those is the position's covariance, and a clock's variance is 1/n + mᵀ Q m.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from piggynav.compiled import inner
from piggynav.coverage.kernel.normals import TILE_ROWS, six
from piggynav.coverage.kernel.placing import VELOCITY, X, Y, Z, polynomial
from piggynav.coverage.kernel.view import SCALE, SEEN, SIGHT, SINE, Sights
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import element, filled, lane_count, load, load_group, store, where
from piggynav.mission.measurement import Signal

# The rows of what the satellites in orbit add to a sample.
SCATTER = 0  # six: Σ w u uᵀ, less n m mᵀ for each system with a clock of its own
MEANS = 6  # six: Σ m mᵀ over those systems
CLOCKS = 12  # Σ 1/n over them
SPARE = 13  # Σ (n - unit) over them, where the unit is 1 if n is a count, and else 0
ON_OUR_CLOCK = 14  # four: n and Σ w u of the satellites that keep our time
OURS = 18  # the count of our own
OTHER_ROWS = 19

TURNING_TIME = 200.0  # s, by which the rate of a line of sight is scaled to be about 1
_DEGREE = 12


@lru_cache
def weight_series(signal: Signal, lowest_sine: float) -> tuple[float, ...]:
    """1/σ² in powers of 2 sin el - 1. Above a mask of 5° it is within 0.01%, and above none within 0.5%."""
    sines = lowest_sine + (1.0 - lowest_sine) * 0.5 * (1.0 + np.cos(np.linspace(0.0, np.pi, 200)))
    variances = signal.range_variance(np.arcsin(np.minimum(sines, 1.0)))
    fitted = Chebyshev.fit(2.0 * sines - 1.0, 1.0 / variances, _DEGREE, w=variances)
    series = np.asarray(fitted.convert(kind=Polynomial).coef, float)
    return tuple(np.pad(series, (0, _DEGREE + 1 - len(series))).tolist())


@inner
def no_sums(tiles: np.ndarray) -> Any:
    zero = filled(load(tiles, 0), 0.0)
    return zero, zero, zero, zero, zero, zero, zero, zero, zero, zero


@inner
def _with_row(sums: Any, w: Any, ux: Any, uy: Any, uz: Any) -> Any:
    n, x, y, z, xx, xy, xz, yy, yz, zz = sums
    wx, wy, wz = w * ux, w * uy, w * uz
    first = (n + w, x + wx, y + wy, z + wz)
    return first + (xx + wx * ux, xy + wx * uy, xz + wx * uz, yy + wy * uy, yz + wy * uz, zz + wz * uz)  # noqa: RUF005


@inner
def range_sums(sights: Sights, count: int, series: Any) -> Any:
    """Over what `look` found. With a `series` of None, every weight is 1.

    The lanes are taken a group at a time, so that the ten sums stay in registers.
    """
    lines, totals = sights.lines, sights.totals
    if series is not None:
        for at in range(0, count * SIGHT, SIGHT):
            sine = load(lines, at + SINE)
            store(lines, at + SCALE, load(lines, at + SEEN) * polynomial(sine + sine - 1.0, series))
    weight = SEEN if series is None else SCALE
    for first in range(0, WIDTH, lane_count(load_group(lines, 0))):
        zero = filled(load_group(lines, 0), 0.0)
        parts, at = (zero, zero, zero, zero, zero, zero, zero, zero, zero, zero), first
        while at < count * SIGHT:
            line = load_group(lines, at + X), load_group(lines, at + Y), load_group(lines, at + Z)
            parts = _with_row(parts, load_group(lines, at + weight), *line)
            at += SIGHT
        for row in range(len(parts)):
            store(totals, row * WIDTH + first, parts[row])
    return six(totals, 0) + six(totals, 4 * WIDTH)[2:]


@inner
def with_range_rates(sums: Any, sights: Sights, count: int, orbits: np.ndarray) -> Any:
    """With one more epoch. A line of sight u at range ρ turns at (v - u (u · v)) / ρ."""
    for entry in range(count):
        k = element(sights.nearby.offsets, entry) + VELOCITY
        ux, uy, uz, seen, _, scale = six(sights.lines, entry * SIGHT)
        vx, vy, vz = element(orbits, k + X), element(orbits, k + Y), element(orbits, k + Z)
        rate, scale = ux * vx + uy * vy + uz * vz, scale * TURNING_TIME
        sums = _with_row(
            sums, seen, (vx - ux * rate) * scale, (vy - uy * rate) * scale, (vz - uz * rate) * scale
        )
    return sums


@inner
def _add(others: np.ndarray, at: int, values: Any) -> None:
    for row in range(len(values)):
        store(others, at + row * WIDTH, load(others, at + row * WIDTH) + values[row])


@inner
def add_sums(others: np.ndarray, at: int, sums: Any, own_clock: bool, ours: bool, unit: float) -> None:
    """Those of a system in orbit. A clock of its own is eliminated."""
    n, x, y, z, xx, xy, xz, yy, yz, zz = sums
    if own_clock:
        share = where(n > 0.0, 1.0 / n, 0.0)
        mx, my, mz = x * share, y * share, z * share
        scatter = (xx - x * mx, xy - x * my, xz - x * mz, yy - y * my, yz - y * mz, zz - z * mz)
        _add(others, at + SCATTER * WIDTH, scatter)
        _add(others, at + MEANS * WIDTH, (mx * mx, mx * my, mx * mz, my * my, my * mz, mz * mz))
        _add(others, at + CLOCKS * WIDTH, (share, where(n > 0.0, n - unit, 0.0)))
    else:
        _add(others, at + SCATTER * WIDTH, (xx, xy, xz, yy, yz, zz))
        _add(others, at + ON_OUR_CLOCK * WIDTH, (n, x, y, z, n * (1.0 if ours else 0.0)))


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
def _solved(sums: Any, others: np.ndarray, at: int, unit: float, singular: float) -> Any:
    """The adjugate of C and its determinant, whether there is a fix, m of our clock, and Σ 1/n."""
    n, x, y, z, xx, xy, xz, yy, yz, zz = sums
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
    spare += where(n > 0.0, n - unit, 0.0)  # ranges that are left once each clock is solved
    q, determinant = adjugate((xx, xy, xz, yy, yz, zz))
    trace, floor = q[0] + q[3] + q[5], singular * spare
    fix = (spare >= 3.0 * unit) & (trace > floor) & (determinant > floor * trace)
    return q, determinant, fix, (mx, my, mz), clock + share


@inner
def _vertical(q: Any, tiles: np.ndarray, tile: int) -> Any:
    up = (tile * TILE_ROWS + 3) * WIDTH
    return _quadratic(q, load(tiles, up), load(tiles, up + WIDTH), load(tiles, up + 2 * WIDTH))


@inner
def dop_squared(
    sums: Any, tiles: np.ndarray, tile: int, others: np.ndarray, at: int, parts: Any, singular: float
) -> Any:
    """From sums of unit weight; inf where there is no fix. `at` is their offset in `others`, or negative."""
    q, determinant, fix, mean, clock = _solved(sums, others, at, 1.0, singular)
    time = _quadratic(q, *mean)
    if at >= 0:
        m = six(others, at + MEANS * WIDTH)
        time += q[0] * m[0] + q[3] * m[3] + q[5] * m[5] + 2.0 * (q[1] * m[1] + q[2] * m[2] + q[4] * m[4])
    total = parts[0] * (q[0] + q[3] + q[5]) + parts[2] * time
    if parts[1] != 0.0:
        total += parts[1] * _vertical(q, tiles, tile)
    return where(fix, total / determinant + parts[2] * clock, np.inf)


@inner
def split(q: Any, determinant: Any, tiles: np.ndarray, tile: int) -> Any:
    """The horizontal and the vertical variance."""
    vertical, scale = _vertical(q, tiles, tile), 1.0 / determinant
    return (q[0] + q[3] + q[5] - vertical) * scale, vertical * scale


@inner
def variances(sums: Any, tiles: np.ndarray, tile: int, others: np.ndarray, at: int, singular: float) -> Any:
    """Horizontal and vertical, from sums of any weight; inf where there is no fix."""
    q, determinant, fix, _, _ = _solved(sums, others, at, 0.0, singular)
    horizontal, vertical = split(q, determinant, tiles, tile)
    return where(fix, horizontal, np.inf), where(fix, vertical, np.inf)
