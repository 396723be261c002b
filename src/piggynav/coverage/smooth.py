"""A smooth stand-in for the count of failing samples, with its analytic gradient.

Visibility is a ramp across the mask, so a satellite's row of H fades in with a weight w. The ramp
is nearly zero at the mask, so that a satellite just under it cannot pass for one in view; and its tail
is a power law, so that one well under it is still drawn in. A sample costs the square of how far the
log of its DOP is above a target.

In the kernel's terms, with C = Σ w (u - m)(u - m)ᵀ, Q its inverse and DOP² = trace(Q A) + 1/n, the
gradient follows from d trace(Q A) = -trace(Q A Q dC). Orbits are circular.
"""

import math
from typing import NamedTuple

import numpy as np

from piggynav.compiled import compiled
from piggynav.orbits.earth import Earth
from piggynav.orbits.secular import rates

RAMP_MIDDLE = 2.75  # widths above the mask at which w is a half
_RIDGE = 1e-10  # keeps C invertible with under four satellites in view


class Samples(NamedTuple):
    """Samples in order of time, and for each the satellites that are in view or nearly so."""

    times: np.ndarray  # [sample], s
    sites: np.ndarray  # [sample, (x, y, z, zenith x, y, z, sin mask)]
    others: np.ndarray  # [sample, 14]: as in the kernel
    weights: np.ndarray  # [sample]
    first: np.ndarray  # [sample + 1]: where each sample's satellites start in `satellites`
    satellites: np.ndarray


@compiled
def _motions(elements: np.ndarray, earth: Earth, greenwich: float) -> np.ndarray:
    """[satellite, (radius, cos i, sin i, the node's longitude and its rate, the latitude and its rate)]."""
    motions = np.empty((len(elements), 7))
    for k in range(len(elements)):
        node, perigee, mean = rates(elements[k, 0], 0.0, elements[k, 2], earth)
        motions[k, 0], motions[k, 1], motions[k, 2] = (
            elements[k, 0],
            math.cos(elements[k, 2]),
            math.sin(elements[k, 2]),
        )
        motions[k, 3], motions[k, 4] = elements[k, 3] - greenwich, node - earth.spin
        motions[k, 5], motions[k, 6] = elements[k, 4] + elements[k, 5], perigee + mean
    return motions


@compiled(_nrt=False, forceinline=True)
def _place(motions: np.ndarray, k: int, time: float, placed: np.ndarray) -> None:
    """Fill row k of `placed` with the time, the position, and the position's slope with the phase."""
    r, cos_i, sin_i = motions[k, 0], motions[k, 1], motions[k, 2]
    node, latitude = motions[k, 3] + motions[k, 4] * time, motions[k, 5] + motions[k, 6] * time
    cn, sn, cu, su = math.cos(node), math.sin(node), r * math.cos(latitude), r * math.sin(latitude)
    placed[k, 0] = time
    placed[k, 1], placed[k, 2], placed[k, 3] = (
        cu * cn - su * cos_i * sn,
        cu * sn + su * cos_i * cn,
        su * sin_i,
    )
    placed[k, 4], placed[k, 5], placed[k, 6] = (
        -su * cn - cu * cos_i * sn,
        -su * sn + cu * cos_i * cn,
        cu * sin_i,
    )


@compiled
def nearly_in_view(
    elements: np.ndarray, earth: Earth, greenwich: float, times: np.ndarray, sites: np.ndarray, below: float
) -> tuple[np.ndarray, np.ndarray]:
    """`Samples.first` and `Samples.satellites`: those at most `below` under the mask, in its sine."""
    motions, placed = _motions(elements, earth, greenwich), np.full((len(elements), 7), np.nan)
    first, satellites = np.zeros(len(times) + 1, np.int64), np.empty(len(times) * len(elements), np.int32)
    count = 0
    for sample in range(len(times)):
        for k in range(len(elements)):
            if placed[k, 0] != times[sample]:
                _place(motions, k, times[sample], placed)
            x, y, z = (
                placed[k, 1] - sites[sample, 0],
                placed[k, 2] - sites[sample, 1],
                placed[k, 3] - sites[sample, 2],
            )
            rise = x * sites[sample, 3] + y * sites[sample, 4] + z * sites[sample, 5]
            if rise >= (sites[sample, 6] - below) * math.sqrt(x * x + y * y + z * z):
                satellites[count] = k
                count += 1
        first[sample + 1] = count
    return first, satellites[:count].copy()


@compiled(_nrt=False, forceinline=True)
def _times(m: tuple, x: float, y: float, z: float) -> tuple[float, float, float]:
    """A symmetric matrix (xx, xy, xz, yy, yz, zz) times a vector."""
    return m[0] * x + m[1] * y + m[2] * z, m[1] * x + m[3] * y + m[4] * z, m[2] * x + m[4] * y + m[5] * z


@compiled(fastmath={"contract"})
def smooth_loss(
    elements: np.ndarray,
    earth: Earth,
    greenwich: float,
    samples: Samples,
    parts: tuple[float, float, float],
    width: float,
    target: float,
) -> tuple[float, np.ndarray]:
    """The loss, and its gradient [satellite, (RAAN, phase, phase per s of service)].

    `width` is the ramp's, in the sine of elevation.
    """
    times, sites, others, weights, first, satellites = samples
    motions, placed = _motions(elements, earth, greenwich), np.full((len(elements), 7), np.nan)
    seen = np.empty(
        (len(elements), 8)
    )  # of one sample: line of sight, 1/range, sine, w, its slope, satellite
    loss, gradient = 0.0, np.zeros((len(elements), 3))
    for s in range(len(times)):
        up_x, up_y, up_z = sites[s, 3], sites[s, 4], sites[s, 5]
        count = 0
        n = 1e-9
        sx = sy = sz = xx = xy = xz = yy = yz = zz = 0.0
        for entry in range(first[s], first[s + 1]):
            k = satellites[entry]
            if placed[k, 0] != times[s]:
                _place(motions, k, times[s], placed)
            x, y, z = placed[k, 1] - sites[s, 0], placed[k, 2] - sites[s, 1], placed[k, 3] - sites[s, 2]
            scale = 1.0 / math.sqrt(x * x + y * y + z * z)
            x, y, z = x * scale, y * scale, z * scale
            sine = x * up_x + y * up_y + z * up_z
            above = (sine - sites[s, 6]) / width - RAMP_MIDDLE
            root = math.sqrt(above * above + 4.0)
            odds = (0.5 * (above + root)) ** 4
            w = odds / (1.0 + odds)
            seen[count, 0], seen[count, 1], seen[count, 2], seen[count, 3] = x, y, z, scale
            seen[count, 4], seen[count, 5], seen[count, 6], seen[count, 7] = (
                sine,
                w,
                4.0 * w * (1.0 - w) / (root * width),
                k,
            )
            count += 1
            n, sx, sy, sz = n + w, sx + w * x, sy + w * y, sz + w * z
            xx, xy, xz = xx + w * x * x, xy + w * x * y, xz + w * x * z
            yy, yz, zz = yy + w * y * y, yz + w * y * z, zz + w * z * z
        mx, my, mz = sx / n, sy / n, sz / n
        xx, xy, xz = (
            xx - sx * mx + others[s, 0] + _RIDGE,
            xy - sx * my + others[s, 1],
            xz - sx * mz + others[s, 2],
        )
        yy, yz, zz = (
            yy - sy * my + others[s, 3] + _RIDGE,
            yz - sy * mz + others[s, 4],
            zz - sz * mz + others[s, 5],
        )
        zz += _RIDGE
        a, b, c = yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy
        d = 1.0 / (xx * a + xy * b + xz * c)
        q = (a * d, b * d, c * d, (xx * zz - xz * xz) * d, (xy * xz - xx * yz) * d, (xx * yy - xy * xy) * d)
        position, vertical, time = parts
        wanted = (  # A
            position + vertical * up_x * up_x + time * (mx * mx + others[s, 6]),
            vertical * up_x * up_y + time * (mx * my + others[s, 7]),
            vertical * up_x * up_z + time * (mx * mz + others[s, 8]),
            position + vertical * up_y * up_y + time * (my * my + others[s, 9]),
            vertical * up_y * up_z + time * (my * mz + others[s, 10]),
            position + vertical * up_z * up_z + time * (mz * mz + others[s, 11]),
        )
        clock, clock_slope = (1.0 / n, -1.0 / (n * n)) if n > 1.0 else (n, 1.0)  # our clock fades in too
        variance = q[0] * wanted[0] + q[3] * wanted[3] + q[5] * wanted[5] + time * (clock + others[s, 12])
        variance += 2.0 * (q[1] * wanted[1] + q[2] * wanted[2] + q[4] * wanted[4])
        if variance <= target * target:
            continue
        excess = 0.5 * math.log(variance / (target * target))
        loss += weights[s] * excess * excess
        pull = weights[s] * excess / variance  # the loss's slope with the variance
        tx, ty, tz = _times(q, 2.0 * time * mx / n, 2.0 * time * my / n, 2.0 * time * mz / n)
        for j in range(count):
            x, y, z = seen[j, 0], seen[j, 1], seen[j, 2]
            bx, by, bz = _times(q, *_times(wanted, *_times(q, x - mx, y - my, z - mz)))
            by_weight = (
                (tx - bx) * (x - mx) + (ty - by) * (y - my) + (tz - bz) * (z - mz) + time * clock_slope
            )
            w, fade = seen[j, 5], by_weight * seen[j, 6]
            gx, gy, gz = (
                w * (tx - 2.0 * bx) + fade * up_x,
                w * (ty - 2.0 * by) + fade * up_y,
                w * (tz - 2.0 * bz),
            )
            gz += fade * up_z
            along, scale, k = gx * x + gy * y + gz * z, pull * seen[j, 3], int(seen[j, 7])
            gx, gy, gz = (gx - along * x) * scale, (gy - along * y) * scale, (gz - along * z) * scale
            phase = gx * placed[k, 4] + gy * placed[k, 5] + gz * placed[k, 6]
            gradient[k, 0] += gy * placed[k, 1] - gx * placed[k, 2]
            gradient[k, 1] += phase
            gradient[k, 2] += phase * times[s]
    return loss, gradient
