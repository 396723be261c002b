"""A smooth stand-in for the count of failing samples, with its analytic gradient.

Visibility is a `ramp` across the mask, so a satellite's row of H fades in with a weight w. A sample costs the
square of how far the log of its DOP is above a target, easing to linear so that a few samples with no fix do
not rule the rest.

In the kernel's terms, with C = Σ w (u - m)(u - m)ᵀ, Q its inverse and DOP² = trace(Q A) + 1/n, the
gradient follows from d trace(Q A) = -trace(Q A Q dC). Too few of ours in view add to DOP², by the square of
what Σ w lacks.
"""

import math
from typing import Any

import numpy as np

from piggynav.compiled import compiled, inner
from piggynav.coverage.kernel.dop import Scene
from piggynav.coverage.kernel.fix import CLOCKS, MEANS, ON_OUR_CLOCK, OTHER_ROWS, OURS, SCATTER, adjugate
from piggynav.coverage.kernel.measurement import RAMP_MIDDLE, ramp
from piggynav.coverage.kernel.normals import six
from piggynav.coverage.kernel.placing import sincos, true_anomaly
from piggynav.coverage.kernel.sightings import SampleBlocks
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import (
    align_stack,
    aligned_empty,
    bits,
    filled,
    inverse_sqrt,
    load,
    lowest_bit,
    rint,
    store,
    where,
)
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import TURN
from piggynav.orbits.secular import rates

_RIDGE = 1e-10  # keeps C invertible with under four satellites in view
_KNEE = 0.3  # of the log, at which its cost turns from square to linear
_LACKING = 0.25  # of a satellite in view, which alone brings a sample to the target
_SLOT = 7 * WIDTH  # of `seen`: line of sight, 1/range, sine, w and its slope


class SmoothLoss:
    """On these samples, with a ramp of this `width` in the sine of elevation. Where no fix is asked for, the
    `target` plays no part."""

    def __init__(self, scene: Scene, samples: SampleBlocks, width: float, target: float) -> None:
        room = len(samples.times) + WIDTH
        scratch = (
            aligned_empty((6, room), np.float64),  # each sighting's position, and its slope with the phase
            aligned_empty((3, room), np.float64),  # the loss's slope with that position
            aligned_empty((1 + np.diff(samples.first).max(initial=0), 7, WIDTH), np.float64),
            aligned_empty((3, WIDTH), np.float64),
        )
        scratch[0][:, -WIDTH:] = 0.0  # a spare slot looks at the Earth's centre
        needs_fix = scene.limit < math.inf
        self._fixed = (
            scene.motion.earth,
            scene.motion.greenwich,
            scene.parts if needs_fix else (0.0, 0.0, 0.0),
            scene.in_view,
            samples,
            width,
            target if needs_fix else 1.0,
            scratch,
        )

    def __call__(self, elements: np.ndarray) -> tuple[float, np.ndarray]:
        """The loss, and its gradient [satellite, (RAAN, phase, phase per s of service)]."""
        gradient = np.zeros((len(elements), 3))
        return _smooth_loss(elements, gradient, *self._fixed), gradient


@inner
def _place(
    elements: np.ndarray, earth: Earth, greenwich: float, samples: SampleBlocks, placed: np.ndarray
) -> None:
    """Each sighting's position, and its slope with the mean anomaly."""
    room = placed.shape[1]
    for k in range(len(elements)):
        a, e, inclination = elements[k, 0], elements[k, 1], elements[k, 2]
        cos_i, sin_i, speed = math.cos(inclination), math.sin(inclination), a / math.sqrt(1.0 - e * e)
        node_rate, perigee_rate, mean_rate = rates(a, e, inclination, earth)
        for at in range(samples.starts[k], samples.starts[k + 1], WIDTH):
            times = load(samples.times, at)
            node = times * ((node_rate - earth.spin) / TURN) + (elements[k, 3] - greenwich) / TURN
            perigee = times * (perigee_rate / TURN) + elements[k, 4] / TURN
            mean = times * (mean_rate / TURN) + elements[k, 5] / TURN
            sn, cn = sincos(node - rint(node), placed)
            if e:
                sw, cw = sincos(perigee - rint(perigee), placed)
                sf, cf, shrink = true_anomaly(mean - rint(mean), filled(mean, e), placed)
                su, cu = sw * cf + cw * sf, cw * cf - sw * sf
                along, across = a * shrink * cu, a * shrink * su
                along_slope, across_slope = -speed * (su + e * sw), speed * (cu + e * cw)
            else:
                su, cu = sincos(perigee + mean - rint(perigee + mean), placed)
                along, across = a * cu, a * su
                along_slope, across_slope = 0.0 - across, along
            store(placed, at, along * cn - across * cos_i * sn)
            store(placed, room + at, along * sn + across * cos_i * cn)
            store(placed, 2 * room + at, across * sin_i)
            store(placed, 3 * room + at, along_slope * cn - across_slope * cos_i * sn)
            store(placed, 4 * room + at, along_slope * sn + across_slope * cos_i * cn)
            store(placed, 5 * room + at, across_slope * sin_i)


@inner
def _three(array: np.ndarray, at: int, step: int) -> Any:
    return load(array, at), load(array, at + step), load(array, at + 2 * step)


@inner
def _dot(a: Any, b: Any) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner
def _times(m: Any, v: Any) -> Any:
    """A symmetric matrix (xx, xy, xz, yy, yz, zz) times a vector."""
    return _dot((m[0], m[1], m[2]), v), _dot((m[1], m[3], m[4]), v), _dot((m[2], m[4], m[5]), v)


@inner
def _plus_outer(m: Any, factor: Any, v: Any) -> Any:
    """m + factor v vᵀ."""
    x, y, z = factor * v[0], factor * v[1], factor * v[2]
    return (
        m[0] + x * v[0],
        m[1] + x * v[1],
        m[2] + x * v[2],
        m[3] + y * v[1],
        m[4] + y * v[2],
        m[5] + z * v[2],
    )


@inner
def _scaled(m: Any, factor: Any) -> Any:
    return m[0] * factor, m[1] * factor, m[2] * factor, m[3] * factor, m[4] * factor, m[5] * factor


@inner
def _plus_identity(m: Any, factor: float) -> Any:
    return m[0] + factor, m[1], m[2], m[3] + factor, m[4], m[5] + factor


@inner
def _look(
    samples: SampleBlocks, block: int, placed: np.ndarray, width: float, scatter: Any, seen: np.ndarray
) -> Any:
    """Fill `seen`. Return Σ w, Σ w u, and `scatter` plus Σ w u uᵀ."""
    first, slots = samples.first[block], samples.first[block + 1] - samples.first[block]
    for slot in range(slots):
        for lane in range(WIDTH):
            sighting = samples.sightings[np.uint64(first + slot), lane]
            for axis in range(3):
                seen[slot, axis, lane] = placed[axis, sighting]
    at = block * 8 * WIDTH
    site, up = _three(samples.sites, at, WIDTH), _three(samples.sites, at + 3 * WIDTH, WIDTH)
    middle = load(samples.sites, at + 6 * WIDTH) * (1.0 / width) + RAMP_MIDDLE
    n = filled(middle, 1e-9)
    sx = sy = sz = filled(middle, 0.0)
    for at in range(0, slots * _SLOT, _SLOT):
        x, y, z = _three(seen, at, WIDTH)
        x, y, z = x - site[0], y - site[1], z - site[2]
        scale = inverse_sqrt(x * x + y * y + z * z)
        u = (x * scale, y * scale, z * scale)
        store(seen, at, u[0])
        store(seen, at + WIDTH, u[1])
        store(seen, at + 2 * WIDTH, u[2])
        store(seen, at + 3 * WIDTH, scale)
        store(seen, at + 4 * WIDTH, _dot(u, up))
    for at in range(0, slots * _SLOT, _SLOT):
        w, slope = ramp(load(seen, at + 4 * WIDTH), middle, width)
        store(seen, at + 5 * WIDTH, w)
        store(seen, at + 6 * WIDTH, slope)
    for at in range(0, slots * _SLOT, _SLOT):
        u, w = _three(seen, at, WIDTH), load(seen, at + 5 * WIDTH)
        n, sx, sy, sz = n + w, sx + w * u[0], sy + w * u[1], sz + w * u[2]
        scatter = _plus_outer(scatter, w, u)
    return n, (sx, sy, sz), scatter


@inner
def _push(
    seen: np.ndarray, slots: int, up: Any, mean: Any, bend: Any, shift: Any, clock: Any, pull: Any
) -> None:
    """Replace each line of sight in `seen` by the loss's slope with that satellite's position.

    With v = u - m, the variance's slope with u is w (shift - 2 bend v). Its slope with w is
    (shift - bend v) · v + clock.
    """
    for at in range(0, slots * _SLOT, _SLOT):
        u, w = _three(seen, at, WIDTH), load(seen, at + 5 * WIDTH)
        v = (u[0] - mean[0], u[1] - mean[1], u[2] - mean[2])
        b = _times(bend, v)
        t = (shift[0] - b[0], shift[1] - b[1], shift[2] - b[2])
        fade = (_dot(t, v) + clock) * load(seen, at + 6 * WIDTH)
        g = (
            w * (t[0] - b[0]) + fade * up[0],
            w * (t[1] - b[1]) + fade * up[1],
            w * (t[2] - b[2]) + fade * up[2],
        )
        along, scale = _dot(g, u), pull * load(seen, at + 3 * WIDTH)
        store(seen, at, (g[0] - along * u[0]) * scale)
        store(seen, at + WIDTH, (g[1] - along * u[1]) * scale)
        store(seen, at + 2 * WIDTH, (g[2] - along * u[2]) * scale)


@inner
def _block_loss(
    samples: SampleBlocks, block: int, parts: Any, in_view: float, width: float, target: float, scratch: Any
) -> float:
    placed, slopes, seen, spare = scratch
    position, vertical, time = parts
    up = _three(samples.sites, (block * 8 + 3) * WIDTH, WIDTH)
    clock = zero = filled(up[0], 0.0)
    scatter = wanted = (zero, zero, zero, zero, zero, zero)
    if len(samples.others):
        at = block * OTHER_ROWS * WIDTH
        scatter, wanted = six(samples.others, at + SCATTER * WIDTH), six(samples.others, at + MEANS * WIDTH)
        clock = load(samples.others, at + CLOCKS * WIDTH)
    n, total, scatter = _look(samples, block, placed, width, _plus_identity(scatter, _RIDGE), seen)
    lacking = in_view - n
    if len(samples.others):
        at = block * OTHER_ROWS * WIDTH
        lacking -= load(samples.others, at + OURS * WIDTH)
        n += load(samples.others, at + ON_OUR_CLOCK * WIDTH)
        more = _three(samples.others, at + (ON_OUR_CLOCK + 1) * WIDTH, WIDTH)
        total = (total[0] + more[0], total[1] + more[1], total[2] + more[2])
    lacking, steepness = where(lacking > 0.0, lacking, 0.0), (target / _LACKING) ** 2
    share = 1.0 / n
    mean = (total[0] * share, total[1] * share, total[2] * share)
    q, determinant = adjugate(_plus_outer(scatter, 0.0 - n, mean))
    q = _scaled(q, 1.0 / determinant)
    wanted = _plus_identity(
        _plus_outer(_plus_outer(_scaled(wanted, time), time, mean), vertical, up), position
    )
    variance = _dot((q[0], q[3], q[5]), (wanted[0], wanted[3], wanted[5]))
    variance += 2.0 * _dot((q[1], q[2], q[4]), (wanted[1], wanted[2], wanted[4]))
    variance += time * (clock + where(n > 1.0, share, n))  # our clock fades in too
    variance += steepness * lacking * lacking
    costly = bits(variance > target * target)
    if not costly:
        return 0.0

    loss, lanes = 0.0, costly
    store(spare, 0, variance)
    while lanes:
        lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
        excess, weight = 0.5 * math.log(spare[0, lane] / (target * target)), samples.sites[block, 7, lane]
        easing = 1.0 / (1.0 + excess / _KNEE)
        loss += weight * excess * excess * easing
        spare[0, lane] = weight * excess * easing * 0.5 * (1.0 + easing)
    rows = (q[0], q[1], q[2]), (q[1], q[3], q[4]), (q[2], q[4], q[5])
    x, y = _times(q, _times(wanted, rows[0])), _times(wanted, rows[1])
    bend = (*x, _dot(rows[1], y), _dot(rows[2], y), _dot(rows[2], _times(wanted, rows[2])))  # Q A Q
    lever = 2.0 * time * share
    shift = _times(q, (lever * mean[0], lever * mean[1], lever * mean[2]))
    first, slots = samples.first[block], samples.first[block + 1] - samples.first[block]
    clock = time * where(n > 1.0, 0.0 - share * share, 1.0) - 2.0 * steepness * lacking
    _push(seen, slots, up, mean, bend, shift, clock, load(spare, 0) / variance)
    while costly:
        lane, costly = np.uint64(lowest_bit(costly)), costly & (costly - 1)
        for slot in range(slots):
            sighting = samples.sightings[np.uint64(first + slot), lane]
            for axis in range(3):
                slopes[axis, sighting] += seen[slot, axis, lane]
    return loss


@compiled(_nrt=False)
def _smooth_loss(
    elements: np.ndarray,
    gradient: np.ndarray,
    earth: Earth,
    greenwich: float,
    parts: tuple[float, float, float],
    in_view: float,
    samples: SampleBlocks,
    width: float,
    target: float,
    scratch: Any,
) -> float:
    align_stack()
    placed, slopes, _, spare = scratch
    room, zero = placed.shape[1], filled(load(spare, 0), 0.0)
    _place(elements, earth, greenwich, samples, placed)
    for at in range(0, slopes.size, WIDTH):
        store(slopes, at, zero)
    loss = 0.0
    for block in range(len(samples.sites)):
        loss += _block_loss(samples, block, parts, in_view, width, target, scratch)
    for k in range(len(elements)):
        node = phase = drift = zero
        for at in range(samples.starts[k], samples.starts[k + 1], WIDTH):
            g = _three(slopes, at, room)
            along = _dot(g, _three(placed, 3 * room + at, room))
            node += g[1] * load(placed, at) - g[0] * load(placed, room + at)
            phase, drift = phase + along, drift + along * load(samples.times, at)
        store(spare, 0, node)
        store(spare, WIDTH, phase)
        store(spare, 2 * WIDTH, drift)
        for column in range(3):
            for lane in range(WIDTH):
                gradient[k, column] += spare[column, lane]
    return loss
