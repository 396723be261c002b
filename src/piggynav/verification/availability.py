"""The verifier's own count of each site's failures, on far more times than the plain DOP could take.

It inverts the whole normal matrix, with a clock for each system, and shares nothing with the tuned kernel.
"""

import math
from collections.abc import Sequence

import numpy as np

from piggynav.compiled import compiled, inner
from piggynav.coverage.existing import System
from piggynav.coverage.sites import Sites
from piggynav.fleet.histories import Histories
from piggynav.mission.service import Service
from piggynav.orbits.frames import earth_fixed, secular_rates
from piggynav.orbits.time import greenwich_angle
from piggynav.parallel import Mapper, serial

# Which variances each DOP sums: horizontal, vertical, and the clocks'.
_SUMS = {
    "gdop": (1.0, 1.0, 1.0),
    "pdop": (1.0, 1.0, 0.0),
    "hdop": (1.0, 0.0, 0.0),
    "vdop": (0.0, 1.0, 0.0),
    "tdop": (0.0, 0.0, 1.0),
}
_SINGULAR = 1e-11  # a pivot under this gives no fix
_SIGHT_LINES_AT_ONCE = 20_000_000


def count_failures(
    elements: np.ndarray,
    sites: Sites,
    service: Service,
    times: np.ndarray,
    existing: Sequence[System] = (),
    mapper: Mapper = serial,
    histories: Histories | None = None,
) -> np.ndarray:
    """For each site, at how many of the times it is not served. The elements are ours, at the start.

    With `histories`, each time has the state of one of them.
    """
    earth, metric, measurement = service.earth, service.metric, service.measurement
    sizes = [len(elements), *(len(system.satellites) for system in existing)]
    clocks = [0] * len(sizes) if measurement.shared_clock else list(range(len(sizes)))
    systems = np.repeat(clocks, sizes)
    asked = _SUMS[metric.dop], float(metric.limit), metric.in_view
    places = sites.positions(earth), _local_axes(sites), np.sin(measurement.masks(sites.mask))
    rates = secular_rates(elements, earth)
    blocks = math.ceil(len(times) * max(len(sites), 20) * max(len(systems), 1) / _SIGHT_LINES_AT_ONCE)

    def count(block: np.ndarray) -> np.ndarray:
        ours = earth_fixed(elements, rates, block, greenwich_angle(service.start), earth.spin)
        if histories:
            ours[histories.absent(block)] = 0.0  # the Earth's centre, which no site sees
        positions = np.concatenate([ours, *(system.positions(service, block) for system in existing)], axis=1)
        return _failures(positions, len(elements), systems, clocks[-1] + 1, *places, *asked)

    return sum(mapper(count, zip(np.array_split(times, blocks))), np.zeros(len(sites), np.int64))


def _local_axes(sites: Sites) -> np.ndarray:
    """[site, (east, north, up), 3]."""
    up = sites.zeniths()
    east = np.column_stack([-np.sin(sites.longitude), np.cos(sites.longitude), np.zeros(len(sites))])
    return np.stack([east, np.cross(up, east), up], axis=1)


@compiled
def _failures(
    positions: np.ndarray,
    ours: int,
    systems: np.ndarray,
    clocks: int,
    sites: np.ndarray,
    axes: np.ndarray,
    mask_sines: np.ndarray,
    sums: tuple[float, float, float],
    limit: float,
    in_view: int,
) -> np.ndarray:
    failures = np.zeros(len(sites), np.int64)
    normal, line = np.empty((3 + clocks, 3 + clocks)), np.empty(3)
    for moment in range(len(positions)):
        for site in range(len(sites)):
            normal[:], seen = 0.0, 0
            for k in range(len(systems)):
                x = positions[moment, k, 0] - sites[site, 0]
                y = positions[moment, k, 1] - sites[site, 1]
                z = positions[moment, k, 2] - sites[site, 2]
                height = x * axes[site, 2, 0] + y * axes[site, 2, 1] + z * axes[site, 2, 2]
                if height < 0.0:
                    continue
                distance = math.sqrt(x * x + y * y + z * z)
                if height < mask_sines[site] * distance:
                    continue
                seen += k < ours
                for axis in range(3):
                    line[axis] = (
                        x * axes[site, axis, 0] + y * axes[site, axis, 1] + z * axes[site, axis, 2]
                    ) / distance
                _add_row(normal, line, 3 + systems[k])
            failures[site] += seen < in_view or (
                limit < np.inf and not _variance(normal, sums) <= limit * limit
            )
    return failures


@inner
def _add_row(normal: np.ndarray, line: np.ndarray, clock: int) -> None:
    """HᵀH gains a row of H: the unit line of sight, and a 1 for its system's clock."""
    for row in range(3):
        for column in range(3):
            normal[row, column] += line[row] * line[column]
        normal[row, clock] += line[row]
        normal[clock, row] += line[row]
    normal[clock, clock] += 1.0


@inner
def _variance(normal: np.ndarray, sums: tuple[float, float, float]) -> float:
    """DOP², by Gauss-Jordan inversion in place; inf where there is no fix."""
    size = len(normal)
    for pivot in range(size - 1, -1, -1):
        if pivot >= 3 and normal[pivot, pivot] == 0.0:
            continue  # a system with nothing in view has no clock to solve for
        if normal[pivot, pivot] < _SINGULAR:
            return np.inf
        scale, normal[pivot, pivot] = 1.0 / normal[pivot, pivot], 1.0
        for column in range(size):
            normal[pivot, column] *= scale
        for row in range(size):
            if row != pivot:
                factor, normal[row, pivot] = normal[row, pivot], 0.0
                for column in range(size):
                    normal[row, column] -= factor * normal[pivot, column]
    time = 0.0
    for clock in range(3, size):
        time += normal[clock, clock]
    return sums[0] * (normal[0, 0] + normal[1, 1]) + sums[1] * normal[2, 2] + sums[2] * time
