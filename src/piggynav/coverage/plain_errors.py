"""Errors in metres, from ranges, Doppler and PPP, in plain NumPy and a sample at a time.

This is the twin that the tuned kernel is tested against. Each is a covariance analysis, (HᵀWH + P⁻¹)⁻¹ with
every unknown written out, where P is the prior.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from piggynav.coverage.existing import System
from piggynav.coverage.plain import SINGULAR, earth_fixed_positions, sight_lines
from piggynav.coverage.sites import Sites
from piggynav.mission import measurement as model
from piggynav.mission.constellation import Constellation
from piggynav.mission.measurement import Signal
from piggynav.mission.metric import ErrorLimit
from piggynav.mission.service import Service

_MOMENT = 0.01  # s each way, over which a line of sight is seen to turn


class _Sky(NamedTuple):
    """What one site sees in one window."""

    lines: np.ndarray  # [epoch, satellite, (east, north, up)]
    seen: np.ndarray  # [epoch, satellite]
    clocks: np.ndarray  # [satellite]
    signals: list[Signal]  # [satellite]


def plain_errors(
    limit: ErrorLimit,
    constellation: Constellation,
    sites: Sites,
    service: Service,
    times: np.ndarray,
    systems: Sequence[System] = (),
) -> np.ndarray:
    """One sigma in m, [site, time, (east, north, up)]; inf is no fix."""
    measurement, sizes = service.measurement, [len(constellation), *(len(x.satellites) for x in systems)]
    clocks = np.repeat(measurement.clock_numbers([each.name for each in systems]), sizes)
    of_system = [measurement.signal, *(each.signal(measurement) for each in systems)]
    signals = [signal for signal, size in zip(of_system, sizes, strict=True) for _ in range(size)]

    def ours(epochs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return sight_lines(earth_fixed_positions(constellation, service, epochs), sites, service)

    errors = np.empty((len(sites), len(times), 3))
    for moment, time in enumerate(times):
        epochs = time + limit.epochs()[0]
        if limit.kind == "doppler":
            turning = (ours(epochs + _MOMENT)[0] - ours(epochs - _MOMENT)[0]) / (2.0 * _MOMENT)
            each_site = zip(turning, ours(epochs)[1], strict=True)
            errors[:, moment] = [_doppler(rates[seen], measurement.signal) for rates, seen in each_site]
            continue
        others = (sight_lines(each.positions(service, epochs), sites, service, False) for each in systems)
        lines, seen = (np.concatenate(parts, axis=2) for parts in zip(ours(epochs), *others, strict=True))
        solve = _accuracy if limit.kind == "accuracy" else _convergence
        errors[:, moment] = [solve(_Sky(lines[k], seen[k], clocks, signals)) for k in range(len(sites))]
    return errors


def _accuracy(sky: _Sky) -> np.ndarray:
    """The unknowns are the position, and a clock for each system in view."""
    (rows,) = np.nonzero(sky.seen[0])
    h = np.hstack([sky.lines[0, rows], _indicators(sky.clocks[rows])])
    variances = np.array([sky.signals[k].range_variance(np.arcsin(sky.lines[0, k, 2])) for k in rows])
    return _sigmas(h.T / variances @ h)


def _doppler(turning: np.ndarray, signal: Signal) -> np.ndarray:
    """A range rate's derivative by the position is the rate at which the unit line of sight turns. The other
    unknown is the clock's drift, whose column is scaled to be of a like size."""
    h = np.column_stack([turning, np.full(len(turning), 0.005)]) / signal.range_rate
    return _sigmas(h.T @ h)


def _convergence(sky: _Sky) -> np.ndarray:
    """The unknowns are the position, the wet delay, a bias for each clock after the first, an ambiguity for
    each pass, and the receiver's clock at each epoch."""
    epoch, satellite = np.nonzero(sky.seen)
    lines, rises = sky.lines[sky.seen], np.cumsum(np.diff(sky.seen, axis=0, prepend=False) & sky.seen, axis=0)
    sine, biases = lines[:, 2], sky.clocks[satellite, None] == np.arange(1, sky.clocks.max(initial=0) + 1)
    passes, epochs = _indicators(satellite * len(rises) + rises[sky.seen] - 1), _indicators(epoch)
    code = np.column_stack([lines, 1.0 / sine, biases, 0.0 * passes, epochs])
    phase = np.column_stack([lines, 1.0 / sine, biases, passes, epochs])
    priors = [
        *[model.POSITION_PRIOR] * 3,
        model.WET_DELAY_PRIOR,
        *[model.BIAS_PRIOR] * biases.shape[1],
        *[model.AMBIGUITY_PRIOR] * passes.shape[1],
        *[np.inf] * epochs.shape[1],
    ]
    normal = np.diag(1.0 / np.square(priors))
    if len(sine):
        noise = np.diag([model.CODE_NOISE**2, model.PHASE_NOISE**2]) / sine[:, None, None] ** 2
        common = np.array([sky.signals[k].precise_orbit_clock ** 2 for k in satellite])[:, None, None]
        h = np.stack([code, phase], axis=1).reshape(-1, len(priors))
        normal += h.T @ block_diag(*np.linalg.inv(noise + common)) @ h
    return _sigmas(normal)


def _indicators(labels: np.ndarray) -> np.ndarray:
    """A column for each distinct label."""
    return (labels[:, None] == np.unique(labels)).astype(float)


def _sigmas(normal: np.ndarray) -> np.ndarray:
    spectrum = np.linalg.eigvalsh(normal)
    if spectrum[0] <= SINGULAR * spectrum[-1]:
        return np.full(3, np.inf)
    return np.sqrt(np.diag(np.linalg.inv(normal))[:3])
