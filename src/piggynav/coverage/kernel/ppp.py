"""Precise point positioning from a cold start, by its normal equations. It needs float64.

The unknowns are the position, the wet delay, the biases, and the clock at each epoch. A *normal* is the lower
triangle of their matrix, row by row. An ambiguity belongs to one pass, so it is eliminated when that ends:
the normal loses b bᵀ / d, where b is the ambiguity's row and d its diagonal entry.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from piggynav.compiled import inner
from piggynav.coverage.kernel.fix import adjugate, split
from piggynav.coverage.kernel.normals import six
from piggynav.coverage.kernel.placing import BLOCK
from piggynav.coverage.kernel.view import SIGHT, Sights
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import aligned_zeros, bits, element, filled, load, store, where
from piggynav.mission.measurement import (
    AMBIGUITY_PRIOR,
    BIAS_PRIOR,
    CODE_NOISE,
    PHASE_NOISE,
    POSITION_PRIOR,
    WET_DELAY_PRIOR,
    Signal,
)

_FIRST_BIAS = 4
_FREE = 1e-8  # the weight of a clock's prior, which stands in where an epoch has nothing in view


class Ranging(NamedTuple):
    """How one system enters. The variances are in m², at the zenith."""

    size: int  # of the unknowns
    first_clock: int
    bias: int  # its row, or -1 for the first system
    code: float
    phase: float
    common: float  # to both, at any elevation

    @classmethod
    def of(cls, signal: Signal, clock: int, clocks: Sequence[int], epochs: int, weight: float) -> "Ranging":
        """`clock` is its own among the `clocks`, and each epoch stands for `weight` measurements."""
        first_clock, bias = _FIRST_BIAS + max(clocks), _FIRST_BIAS + clock - 1 if clock else -1
        noises = (CODE_NOISE, PHASE_NOISE, signal.precise_orbit_clock)
        return cls(first_clock + epochs, first_clock, bias, *(noise**2 / weight for noise in noises))

    @property
    def rows(self) -> int:
        return self.size * (self.size + 1) // 2

    def no_passes(self, satellites: int) -> np.ndarray:
        """[satellite, (b, d, the last epoch at which it was seen), lane]."""
        return aligned_zeros((satellites, self.size + 2, WIDTH), np.float64)


@inner
def _at(row: int, column: int) -> int:
    return ((row * (row + 1) >> 1) + column) * WIDTH


@inner
def _add(array: np.ndarray, at: int, value: Any) -> None:
    store(array, at, load(array, at) + value)


@inner
def _end_pass(normal: np.ndarray, passes: np.ndarray, at: int, size: int, ending: Any) -> None:
    share = where(ending, -1.0 / (load(passes, at + size * WIDTH) + AMBIGUITY_PRIOR**-2), 0.0)
    for row in range(size):
        factor = load(passes, at + row * WIDTH) * share
        if bits(factor * factor > 0.0):
            first = _at(row, 0)
            for column in range(0, (row + 1) * WIDTH, WIDTH):
                _add(normal, first + column, factor * load(passes, at + column))
    for entry in range(at, at + (size + 1) * WIDTH, WIDTH):
        store(passes, entry, where(ending, filled(share, 0.0), load(passes, entry)))


@inner
def add_epoch(
    normal: np.ndarray, passes: np.ndarray, ranging: Ranging, epoch: int, sights: Sights, count: int
) -> None:
    """Code and phase share one error, so their weight W is a 2 x 2 matrix. The unknowns take the sum of its
    entries, and an ambiguity takes those of the phase."""
    size, first_clock, bias, code, phase, common = ranging
    clock = first_clock + epoch
    for entry in range(count):
        ux, uy, uz, weight, sine, _ = six(sights.lines, entry * SIGHT)
        k, seen = element(sights.nearby.offsets, entry), weight > 0.0
        if not bits(seen):
            continue
        at = (k // BLOCK * WIDTH + k % BLOCK) * (size + 2) * WIDTH
        diagonal, last = at + size * WIDTH, at + (size + 1) * WIDTH
        back = seen & (load(passes, diagonal) > 0.0) & (load(passes, last) <= epoch - 1.5)
        if bits(back):  # from behind a skyline, with a new ambiguity
            _end_pass(normal, passes, at, size, back)
        store(passes, last, where(seen, filled(sine, float(epoch)), load(passes, last)))

        squared = sine * sine
        scale = where(seen, squared / (code * phase + common * (code + phase) * squared), 0.0)
        whole, cross = scale * (code + phase), scale * code
        _add(passes, diagonal, scale * (code + common * squared))
        partials = (ux, uy, uz, where(seen, 1.0 / sine, 0.0))
        for row in range(4):
            weighted = whole * partials[row]
            for column in range(row + 1):
                _add(normal, _at(row, column), weighted * partials[column])
            _add(normal, _at(clock, row), weighted)
            _add(passes, at + row * WIDTH, cross * partials[row])
            if bias >= 0:
                _add(normal, _at(bias, row), weighted)
        _add(normal, _at(clock, clock), whole)
        _add(passes, at + clock * WIDTH, cross)
        if bias >= 0:
            _add(normal, _at(bias, bias), whole)
            _add(normal, _at(clock, bias), whole)
            _add(passes, at + bias * WIDTH, cross)


@inner
def end_passes(normal: np.ndarray, passes: np.ndarray, size: int) -> None:
    """At the end of a window. It leaves `passes` ready for the next."""
    for at in range(0, passes.size, (size + 2) * WIDTH):
        in_view = load(passes, at + size * WIDTH) > 0.0
        if bits(in_view):
            _end_pass(normal, passes, at, size, in_view)


@inner
def converged(normal: np.ndarray, ranging: Ranging, tiles: np.ndarray, tile: int) -> Any:
    """The horizontal and the vertical variance, once the priors are added and the other unknowns
    eliminated."""
    zero = filled(load(normal, 0), 0.0)
    for row in range(ranging.size):
        prior = POSITION_PRIOR if row < 3 else WET_DELAY_PRIOR if row == 3 else BIAS_PRIOR
        _add(normal, _at(row, row), zero + (prior**-2 if row < ranging.first_clock else _FREE))
    for pivot in range(ranging.size - 1, 2, -1):
        share, own = -1.0 / load(normal, _at(pivot, pivot)), _at(pivot, 0)
        for row in range(pivot):
            factor, first = load(normal, own + row * WIDTH) * share, _at(row, 0)
            for column in range(0, (row + 1) * WIDTH, WIDTH):
                _add(normal, first + column, factor * load(normal, own + column))
    xx, xy, yy = load(normal, _at(0, 0)), load(normal, _at(1, 0)), load(normal, _at(1, 1))
    xz, yz, zz = load(normal, _at(2, 0)), load(normal, _at(2, 1)), load(normal, _at(2, 2))
    q, determinant = adjugate((xx, xy, xz, yy, yz, zz))
    return split(q, determinant, tiles, tile)
