"""What the satellites already in orbit add to each sample. No search changes it, so it is worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from piggynav.compiled import compiled, inner
from piggynav.coverage.existing import Existing, Flying, System, other_systems
from piggynav.coverage.kernel.dop import Scene
from piggynav.coverage.kernel.fix import (
    OTHER_ROWS,
    add_sums,
    no_sums,
    range_sums,
    weight_series,
    with_range_rates,
)
from piggynav.coverage.kernel.measurement import Horizon
from piggynav.coverage.kernel.placing import BLOCK, Placement, X, place
from piggynav.coverage.kernel.ppp import Ranging, add_epoch, end_passes
from piggynav.coverage.kernel.view import Sights, View, look
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import aligned_zeros
from piggynav.mission.metric import ErrorLimit
from piggynav.mission.service import Service


class _Sky(NamedTuple):
    """One system over the tiles."""

    horizon: Horizon
    skylines: View
    beam: float
    times: np.ndarray
    tries: np.ndarray
    absent: np.ndarray  # [time, satellite], with no columns if all work
    placement: Placement
    sights: Sights


@dataclass(frozen=True, eq=False)
class InOrbit:
    """Each method gives an array [time and try, tile, row, lane], which is empty if nothing counts."""

    existing: Sequence[Existing]
    service: Service
    times: np.ndarray
    scene: Scene  # for its sites
    view: View

    def series(self, system: Existing | None = None) -> tuple[float, ...]:
        """Of the weights of one system's ranges, or of ours."""
        measurement = self.service.measurement
        signal = system.signal(measurement) if system else measurement.signal
        return weight_series(signal, float(self.scene.tiles[:, 6].min()))

    def ranges(self, weighted: bool) -> np.ndarray:
        others = self._room(OTHER_ROWS, self.existing)
        for system in self.existing:
            own_clock = not system.keeps_our_time(self.service.measurement)
            _add_ranges(
                others, self._sky(system), self.series(system) if weighted else None, own_clock, system.ours
            )
        return others

    def range_rates(self, limit: ErrorLimit) -> np.ndarray:
        """Only ours are measured."""
        ours = [each for each in self.existing if each.ours]
        others = self._room(OTHER_ROWS, ours)
        for system in ours:
            _add_range_rates(others, self._sky(system), limit.epochs(self.service.metric.coarse)[0])
        return others

    def ranging(self, limit: ErrorLimit, system: Existing | None = None) -> Ranging:
        """Of one system, or of ours."""
        measurement, systems = self.service.measurement, other_systems(self.existing)
        clocks = measurement.clock_numbers([each.name for each in systems])
        own = clocks[1 + systems.index(system)] if isinstance(system, System) else clocks[0]
        epochs, weight = limit.epochs(self.service.metric.coarse)
        return Ranging.of(
            system.signal(measurement) if system else measurement.signal, own, clocks, len(epochs), weight
        )

    def phases(self, limit: ErrorLimit) -> np.ndarray:
        others, (epochs, _) = (
            self._room(self.ranging(limit).rows, self.existing),
            limit.epochs(self.service.metric.coarse),
        )
        for system in self.existing:
            sky, ranging = self._sky(system), self.ranging(limit, system)
            _add_phases(
                others, sky, epochs, ranging, ranging.no_passes(len(sky.sights.nearby.offsets) - WIDTH)
            )
        return others

    def _room(self, rows: int, systems: Sequence[Existing]) -> np.ndarray:
        count = -(-len(self.times) // WIDTH) * WIDTH * len(self.service.metric.tries()) if systems else 0
        return aligned_zeros((count, len(self.scene.tiles), rows, WIDTH), self.scene.tiles.dtype)

    def _sky(self, system: Existing) -> _Sky:
        scene, precision = self.scene, self.scene.tiles.dtype
        elements, rates = system.motion(self.service)
        absent = (
            system.absent(self.times)
            if isinstance(system, Flying) and system.absent
            else np.empty((0, 0), bool)
        )
        return _Sky(
            horizon=scene.horizon,
            skylines=self.view,
            beam=self.service.measurement.beam_cosine * system.ours,
            times=np.ascontiguousarray(self.times),
            tries=self.service.metric.tries(),
            absent=np.ascontiguousarray(absent),
            placement=Placement.at_rates(elements, rates, scene.motion, precision),
            sights=Sights.empty(len(elements), precision),
        )


@inner
def _place(sky: _Sky, this_try: int, delay: float, moving: bool) -> None:
    moment, attempt = divmod(this_try, len(sky.tries))
    place(sky.placement, 0, -1, 0, sky.times[moment] + sky.tries[attempt] + delay, sky.horizon, moving)
    for k in range(sky.absent.shape[1]):
        if sky.absent[moment, k]:
            sky.placement.rough[k // WIDTH * BLOCK + k % WIDTH + X] = np.nan


@inner
def _look(sky: _Sky, tile: int) -> int:
    return look(sky.skylines, tile, sky.placement.orbits, sky.placement.rough, sky.beam, sky.sights)


@compiled(_nrt=False)
def _add_ranges(others: np.ndarray, sky: _Sky, series: tuple | None, own_clock: bool, ours: bool) -> None:
    unit = 1.0 if series is None else 0.0
    for this_try in range(len(sky.times) * len(sky.tries)):
        _place(sky, this_try, 0.0, False)
        for tile in range(others.shape[1]):
            sums = range_sums(sky.sights, _look(sky, tile), series)
            add_sums(others[this_try, tile], 0, sums, own_clock, ours, unit)


@compiled(_nrt=False)
def _add_range_rates(others: np.ndarray, sky: _Sky, epochs: np.ndarray) -> None:
    for this_try in range(len(sky.times) * len(sky.tries)):
        for epoch in range(len(epochs)):
            _place(sky, this_try, epochs[epoch], True)
            for tile in range(others.shape[1]):
                sums = with_range_rates(no_sums(others), sky.sights, _look(sky, tile), sky.placement.orbits)
                add_sums(others[this_try, tile], 0, sums, False, True, 0.0)


@compiled(_nrt=False)
def _add_phases(
    others: np.ndarray, sky: _Sky, epochs: np.ndarray, ranging: Ranging, passes: np.ndarray
) -> None:
    for this_try in range(len(sky.times) * len(sky.tries)):
        for tile in range(others.shape[1]):
            for epoch in range(len(epochs)):
                _place(sky, this_try, epochs[epoch], False)
                add_epoch(others[this_try, tile], passes, ranging, epoch, sky.sights, _look(sky, tile))
            end_passes(others[this_try, tile], passes, ranging.size)
