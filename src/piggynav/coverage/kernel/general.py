"""The tuned kernel for all that `dop` leaves out: skylines, a beam, errors in metres, windows and a wait.

`coverage.plain_errors` is its twin. A *try* is a sample's time or one within its wait. The satellites are
placed once for every epoch of a try, at their true rates whatever the `Motion`, and the tiles share that.
"""

from typing import Any, NamedTuple

import numpy as np

from piggynav.compiled import compiled, inner
from piggynav.coverage.kernel.dop import Scene, Tally, compiled_passes, hide_absent, record, with_failures
from piggynav.coverage.kernel.fix import (
    OTHER_ROWS,
    OURS,
    TURNING_TIME,
    dop_squared,
    no_sums,
    range_sums,
    variances,
    with_range_rates,
)
from piggynav.coverage.kernel.other_systems import InOrbit
from piggynav.coverage.kernel.placing import Motion, Placement, place, prepare, start_from
from piggynav.coverage.kernel.ppp import Ranging, add_epoch, converged, end_passes
from piggynav.coverage.kernel.view import Sights, View, look
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import align_stack, aligned_zeros, bits, load, sqrt, store, where
from piggynav.mission.metric import ErrorLimit

# The layers of the cubes. Each error has a horizontal and a vertical.
FAILING, DOP, IN_VIEW, FIRST_ERROR = range(4)


class Condition(NamedTuple):
    """An `ErrorLimit`."""

    horizontal: float  # m², like the next
    vertical: float
    layer: int
    first: int  # of its epochs in `Conditions.epochs`
    end: int
    model: Any  # the series of the weights, the m² of a unit variance, or our `Ranging`
    others: np.ndarray


class Conditions(NamedTuple):
    sky: View
    beam: float
    tries: np.ndarray
    epochs: np.ndarray  # s from a try: 0 for the conditions of one moment, and then those of each window
    asks_geometry: bool  # a DOP, or a count in view


class Asked(NamedTuple):
    """numba compiles nothing for a condition that is None."""

    conditions: Conditions
    accuracy: Condition | None = None
    doppler: Condition | None = None
    convergence: Condition | None = None

    @classmethod
    def of(cls, in_orbit: InOrbit) -> "Asked":
        metric, measurement = in_orbit.service.metric, in_orbit.service.measurement
        epochs, found = [0.0], {}
        for number, limit in enumerate(metric.errors):
            own = [] if limit.kind == "accuracy" else limit.epochs(metric.coarse)[0].tolist()
            places = FIRST_ERROR + 2 * number, len(epochs), len(epochs) + len(own)
            found[limit.kind] = Condition(
                limit.horizontal**2, limit.vertical**2, *places, *_model(limit, in_orbit)
            )
            epochs += own
        geometry = metric.limits_dop or metric.in_view > 0
        return cls(
            Conditions(in_orbit.view, measurement.beam_cosine, metric.tries(), np.array(epochs), geometry),
            **found,
        )


def _model(limit: ErrorLimit, in_orbit: InOrbit) -> tuple[Any, np.ndarray]:
    signal = in_orbit.service.measurement.signal
    if limit.kind == "accuracy":
        return in_orbit.series(), in_orbit.ranges(weighted=True)
    if limit.kind == "doppler":
        _, weight = limit.epochs(in_orbit.service.metric.coarse)
        return (signal.range_rate * TURNING_TIME) ** 2 / weight, in_orbit.range_rates(limit)
    return in_orbit.ranging(limit), in_orbit.phases(limit)


class _Room(NamedTuple):
    sample: Placement  # at the samples' times
    moving: Placement  # its angles are those of the sample, at their true rates
    orbits: np.ndarray  # [epoch, ...], as in a `Placement`
    rough: np.ndarray
    sights: Sights
    normal: np.ndarray
    passes: np.ndarray
    kept: np.ndarray  # as in `dop`, like the next
    counting: np.ndarray


def evaluate_generally(
    asked: Asked,
    scene: Scene,
    batch: np.ndarray,
    patches: np.ndarray,
    failure_rate: np.ndarray,
    bounds: np.ndarray,
    tally: Tally,
    cubes: np.ndarray,
) -> np.ndarray:
    """As `dop.evaluate`. The cubes have the first layer or all of them, whose values are those of the first
    try."""
    satellites, precision, tile_count = batch.shape[1], scene.tiles.dtype, len(scene.tiles)
    moving = Placement.empty(satellites, 1, precision)
    orbits = aligned_zeros((len(asked.conditions.epochs), len(moving.orbits)), precision)
    ranging = asked.convergence.model if asked.convergence else Ranging(0, 0, 0, 0.0, 0.0, 0.0)
    room = _Room(
        sample=Placement.empty(satellites, len(scene.times), precision),
        moving=moving,
        orbits=orbits,
        rough=orbits if precision == np.float32 else aligned_zeros(orbits.shape, np.float32),
        sights=Sights.empty(satellites, precision),
        normal=aligned_zeros((ranging.rows, WIDTH), np.float64),
        passes=ranging.no_passes(satellites),
        kept=aligned_zeros((tile_count, WIDTH * len(cubes) or 1, WIDTH), precision),
        counting=np.zeros(tile_count, np.int64),
    )
    losses = np.zeros(len(batch))
    _evaluate(scene, batch, patches, failure_rate, bounds, tally, cubes, room, losses, *asked)
    return losses


@compiled(_nrt=False)
def _prepare(
    elements: np.ndarray, motion: Motion, times: np.ndarray, scene: Scene, placement: Placement
) -> Any:
    return prepare(elements, motion, times, scene.horizon, placement)


@inner
def _place_epochs(
    scene: Scene, room: _Room, ellipses: int, moment: int, delay: float, epochs: np.ndarray, moving: bool
) -> None:
    """The first epoch of the first try is the sample itself."""
    start_from(room.moving, room.sample, scene.times[moment])
    for epoch in range(0 if delay else 1, len(epochs)):
        placement = Placement(room.moving.angles, room.orbits[epoch], room.rough[epoch], room.moving.turned)
        place(placement, 0, ellipses, 0, delay + epochs[epoch], scene.horizon, moving)
        hide_absent(placement.rough, scene, moment)


@inner
def _offset(others: np.ndarray, patch: int) -> int:
    return patch * OTHER_ROWS * WIDTH if len(others) else -1


@inner
def _doppler(
    doppler: Condition, scene: Scene, conditions: Conditions, room: _Room, tile: int, patch: int
) -> Any:
    tiles, sums = scene.tiles, no_sums(scene.tiles)
    for epoch in range(doppler.first, doppler.end):
        count = look(
            conditions.sky, tile, room.orbits[epoch], room.rough[epoch], conditions.beam, room.sights
        )
        sums = with_range_rates(sums, room.sights, count, room.orbits[epoch])
    horizontal, vertical = variances(
        sums, tiles, tile, doppler.others, _offset(doppler.others, patch), scene.singular
    )
    return horizontal * doppler.model, vertical * doppler.model


@inner
def _convergence(
    ppp: Condition, scene: Scene, conditions: Conditions, room: _Room, tile: int, patch: int
) -> Any:
    tiles, normal = scene.tiles, room.normal
    for at in range(0, normal.size, WIDTH):
        store(
            normal, at, load(ppp.others, patch * normal.size + at) if len(ppp.others) else no_sums(normal)[0]
        )
    for epoch in range(ppp.first, ppp.end):
        count = look(
            conditions.sky, tile, room.orbits[epoch], room.rough[epoch], conditions.beam, room.sights
        )
        add_epoch(normal, room.passes, ppp.model, epoch - ppp.first, room.sights, count)
    end_passes(normal, room.passes, ppp.model.size)
    return converged(normal, ppp.model, tiles, tile)


@inner
def _within(
    met: Any,
    found: Any,
    condition: Condition,
    shown: bool,
    moment: int,
    tile: int,
    scene: Scene,
    room: _Room,
    cubes: np.ndarray,
) -> Any:
    """`met`, which is 1 or 0 in each lane, with one more condition."""
    for axis in range(2 * shown):
        record(cubes, condition.layer + axis, sqrt(found[axis]), moment, tile, scene.members, room.kept)
    return where((found[0] <= condition.horizontal) & (found[1] <= condition.vertical), met, 0.0)


@compiled(_nrt=False)
def _evaluate(
    scene: Scene,
    batch: np.ndarray,
    patches: np.ndarray,
    failure_rate: np.ndarray,
    bounds: np.ndarray,
    tally: Tally,
    cubes: np.ndarray,
    room: _Room,
    losses: np.ndarray,
    conditions: Conditions,
    accuracy: Condition | None,
    doppler: Condition | None,
    convergence: Condition | None,
) -> None:
    align_stack()
    tiles, times, others = scene.tiles, scene.times, scene.others
    view, beam, tries, epochs, asks_geometry = conditions
    sample, kept, counting, sights = room.sample, room.kept, room.counting, room.sights
    true_motion = Motion(scene.motion.earth, scene.motion.greenwich, False, False)
    zero = no_sums(tiles)[0]
    for member in range(len(batch)):
        alike, ellipses = _prepare(batch[member], scene.motion, times, scene, sample)
        _prepare(batch[member], true_motion, times[:0], scene, room.moving)
        for epoch in range(len(epochs)):
            for at in range(0, len(sample.orbits), WIDTH):
                store(room.orbits[epoch], at, load(room.moving.orbits, at))
        for tile in range(len(tiles)):
            counting[tile] = scene.used[tile]
            store(kept, tile * WIDTH, zero)
        loss, placed, tracked = 0.0, -1, -1
        for number in range(len(patches)):
            moment, tile = int(np.int64(patches[number, 0])), int(np.int64(patches[number, 1]))
            served, waiting = zero, counting[tile]
            if not waiting:
                continue
            if moment != placed:
                place(sample, alike, ellipses, moment, times[moment], scene.horizon, False)
                hide_absent(sample.rough, scene, moment)
                placed = moment
            for attempt in range(len(tries)):
                this_try, shown = moment * len(tries) + attempt, len(cubes) > 1 and attempt == 0
                if this_try != tracked and (attempt or len(epochs) > 1):
                    _place_epochs(scene, room, ellipses, moment, tries[attempt], epochs, doppler is not None)
                    tracked = this_try
                orbits, rough = (room.orbits[0], room.rough[0]) if attempt else (sample.orbits, sample.rough)
                count = look(view, tile, orbits, rough, beam, sights)
                patch, met = this_try * len(tiles) + tile, zero + 1.0
                if asks_geometry or shown:
                    sums, at = (
                        range_sums(sights, count, None),
                        _offset(others, patch),
                    )
                    variance = dop_squared(sums, tiles, tile, others, at, scene.parts, scene.singular)
                    ours = sums[0] + load(others, at + OURS * WIDTH) if at >= 0 else sums[0]
                    met = where(
                        compiled_passes(variance, scene.limit * scene.limit, ours, scene.in_view), met, 0.0
                    )
                    for layer in range(DOP, FIRST_ERROR * shown):
                        record(
                            cubes,
                            layer,
                            sqrt(variance) if layer == DOP else ours,
                            moment,
                            tile,
                            scene.members,
                            kept,
                        )
                if accuracy is not None:
                    sums = range_sums(sights, count, accuracy.model)
                    found = variances(
                        sums, tiles, tile, accuracy.others, _offset(accuracy.others, patch), scene.singular
                    )
                    met = _within(met, found, accuracy, shown, moment, tile, scene, room, cubes)
                if doppler is not None:
                    found = _doppler(doppler, scene, conditions, room, tile, patch)
                    met = _within(met, found, doppler, shown, moment, tile, scene, room, cubes)
                if convergence is not None:
                    found = _convergence(convergence, scene, conditions, room, tile, patch)
                    met = _within(met, found, convergence, shown, moment, tile, scene, room, cubes)
                served += met
                waiting &= ~bits(met > 0.0)
                if not waiting:
                    break
            if len(cubes):
                record(cubes, FAILING, where(served > 0.0, zero, 1.0), moment, tile, scene.members, kept)
                continue
            loss = with_failures(loss, served > 0.0, scene, moment, tile, tally, failure_rate, kept, counting)
            if loss > bounds[member]:
                loss = np.inf
                break
        losses[member] = loss
