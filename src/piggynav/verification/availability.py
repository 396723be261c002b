"""The verifier's own count of each site's failures, on far more times than plain NumPy could take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from piggynav.coverage.existing import System
from piggynav.coverage.sites import Sites
from piggynav.fleet.histories import Histories
from piggynav.mission.measurement import Signal
from piggynav.mission.metric import ErrorLimit
from piggynav.mission.service import Service
from piggynav.orbits.frames import earth_fixed, secular_rates
from piggynav.orbits.time import greenwich_angle
from piggynav.parallel import Mapper, serial
from piggynav.verification.witness import MOMENT, PHASES, RANGE_RATES, RANGES, Ground, Satellites, solve

# Which variances each DOP sums: horizontal, vertical, and the clocks'.
_SUMS = {"gdop": [0, 1, 2], "pdop": [0, 1], "hdop": [0], "vdop": [1], "tdop": [2]}
_KINDS = {"accuracy": RANGES, "doppler": RANGE_RATES, "convergence": PHASES}
_ELEVATIONS = np.linspace(0.0, 0.5 * np.pi, 90_001)  # at which a range's variance is tabled
_POSITIONS_AT_ONCE, _SAMPLES_AT_ONCE = 1_000_000, 250_000


@dataclass(frozen=True, eq=False)
class Witness:
    """The elements are ours, at the start of service. With `histories`, each time has the state of one of
    them."""

    elements: np.ndarray
    sites: Sites
    service: Service
    existing: Sequence[System] = ()
    histories: Histories | None = None

    def count_failures(self, times: np.ndarray, mapper: Mapper = serial) -> np.ndarray:
        """For each site, at how many of the times it is not served."""
        epochs = max((2 * len(each.epochs()[0]) for each in self.service.metric.errors), default=1)
        positions = len(times) * epochs * len(self._satellites.clocks)
        blocks = math.ceil(
            max(positions / _POSITIONS_AT_ONCE, len(times) * len(self.sites) / _SAMPLES_AT_ONCE)
        )
        counts = mapper(lambda block: self.failing(block).sum(axis=1), zip(np.array_split(times, blocks)))
        return sum(counts, np.zeros(len(self.sites), np.int64))

    def failing(self, times: np.ndarray) -> np.ndarray:
        """[site, time]."""
        fails, absent = np.ones((len(self.sites), len(times)), bool), self._absent(times)
        for delay in self.service.metric.tries():
            open_ = fails.any(axis=0)
            fails[:, open_] &= ~self._met(times[open_] + delay, absent[open_])
        return fails

    def errors(self, limit: ErrorLimit, times: np.ndarray, absent: np.ndarray | None = None) -> np.ndarray:
        """In m, [(horizontal, vertical), site, time]."""
        kind, epochs, existing = _KINDS[limit.kind], limit.epochs()[0], self.existing
        if kind == RANGE_RATES:
            epochs, existing = np.add.outer(epochs, [-MOMENT, MOMENT]).ravel(), ()
        positions = self._positions(
            times, epochs, existing, self._absent(times) if absent is None else absent
        )
        precise = (
            np.array([each.precise_orbit_clock**2 for each in self._signals]) if kind == PHASES else None
        )
        return np.sqrt(np.abs(solve(kind, positions, self._ground, self._satellites, precise)[:2]))

    def _met(self, times: np.ndarray, absent: np.ndarray) -> np.ndarray:
        metric, met = self.service.metric, np.ones((len(self.sites), len(times)), bool)
        if metric.limits_dop or metric.in_view:
            unweighted = self._satellites._replace(variances=np.ones((1, 1)))
            found = solve(
                RANGES,
                self._positions(times, np.zeros(1), self.existing, absent),
                self._ground,
                unweighted,
                None,
            )
            met &= (found[_SUMS[metric.dop]].sum(axis=0) <= metric.limit**2) & (found[3] >= metric.in_view)
        for limit in metric.errors:
            horizontal, vertical = self.errors(limit, times, absent)
            met &= (horizontal <= limit.horizontal) & (vertical <= limit.vertical)
        return met

    def _absent(self, times: np.ndarray) -> np.ndarray:
        return (
            self.histories.absent(times)
            if self.histories
            else np.zeros((len(times), len(self.elements)), bool)
        )

    def _positions(
        self, times: np.ndarray, epochs: np.ndarray, existing: Sequence[System], absent: np.ndarray
    ) -> np.ndarray:
        """[time, epoch, satellite, 3]."""
        service, seconds = self.service, np.add.outer(times, epochs).ravel()
        rates = secular_rates(self.elements, service.earth)
        ours = earth_fixed(self.elements, rates, seconds, greenwich_angle(service.start), service.earth.spin)
        ours[np.repeat(absent, len(epochs), axis=0)] = 0.0  # the Earth's centre, which no site sees
        positions = np.concatenate([ours, *(each.positions(service, seconds) for each in existing)], axis=1)
        return positions.reshape(len(times), len(epochs), *positions.shape[1:])

    @cached_property
    def _ground(self) -> Ground:
        sites, (profiles, own) = self.sites, self.sites.profiles()
        ends = np.cumsum([0, *(len(each.azimuths) for each in profiles)])
        return Ground(
            positions=sites.positions(self.service.earth),
            axes=sites.local_axes(),
            mask_sines=np.sin(self.service.measurement.masks(sites.mask)),
            streets=sites.streets(),
            points=np.column_stack([ends[own], ends[own + 1]]) * (own >= 0)[:, None],
            azimuths=np.concatenate([[], *(each.azimuths for each in profiles)]),
            elevations=np.concatenate([[], *(each.elevations for each in profiles)]),
        )

    @property
    def _signals(self) -> list[Signal]:
        return [self.service.measurement.signal, *(x.signal(self.service.measurement) for x in self.existing)]

    @cached_property
    def _satellites(self) -> Satellites:
        measurement = self.service.measurement
        # With no satellite at all, one that is never placed still names a clock.
        sizes = [
            len(self.elements) or int(not self.existing),
            *(len(each.satellites) for each in self.existing),
        ]
        return Satellites(
            ours=len(self.elements),
            beam_cosine=measurement.beam_cosine,
            clocks=np.repeat(measurement.clock_numbers([each.name for each in self.existing]), sizes),
            systems=np.repeat(np.arange(len(sizes)), sizes),
            variances=np.array([each.range_variance(_ELEVATIONS) for each in self._signals]),
            range_rate=measurement.signal.range_rate,
        )
