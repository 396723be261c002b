"""The verifier's own DOP and errors, from a list of what one site sees. It shares nothing with the tuned
kernel.

It writes out the whole normal matrix in east, north and up. For PPP it keeps every ambiguity as an unknown,
and eliminates the clock epoch by epoch, which is the other way round from the kernel.
"""

import math
from typing import NamedTuple

import numpy as np

from piggynav.compiled import compiled, inner
from piggynav.mission import measurement as model

MOMENT = 0.05  # s before and after an epoch, at which a satellite is placed for its range rate
RANGES, RANGE_RATES, PHASES = range(3)
_SINGULAR = 1e-11  # a pivot under this gives no fix
_RATE_SCALE = 100.0  # s, which brings the rate of a line of sight to about 1
_SIGHTING = np.dtype([("epoch", np.int64), ("satellite", np.int64), ("line", float, 3)])


class Ground(NamedTuple):
    """By site."""

    positions: np.ndarray
    axes: np.ndarray  # [site, (east, north, up), 3]
    mask_sines: np.ndarray
    streets: np.ndarray  # [site, (azimuth, slope)]
    points: np.ndarray  # [site, (first, end)] of its skyline, in the next two
    azimuths: np.ndarray
    elevations: np.ndarray


class Satellites(NamedTuple):
    """By satellite, ours first."""

    ours: int
    beam_cosine: float
    clocks: np.ndarray
    systems: np.ndarray  # its row of the next
    variances: (
        np.ndarray
    )  # [system, step]: of a range, at even steps of elevation from 0 to 90°. One step is a DOP
    range_rate: float


@compiled
def solve(
    kind: int, positions: np.ndarray, ground: Ground, fleet: Satellites, precise: np.ndarray | None
) -> np.ndarray:
    """[(horizontal, vertical and clocks' variance, count of ours seen), site, time]; inf is no fix.

    `precise` is for phases alone: the variance of each system's orbits and clocks, with PPP's corrections.
    `positions` are [time, epoch, satellite, 3]. For range rates each epoch is two, `MOMENT` before and after.
    """
    found = np.empty((4, len(ground.positions), len(positions)))
    seen = np.empty(positions.shape[1] * positions.shape[2], _SIGHTING)
    size = 4 + fleet.clocks.max() if kind == RANGES else 4
    normal = np.empty((size, size))
    for moment in range(len(positions)):
        for site in range(len(ground.positions)):
            count = _sightings(seen, positions[moment], kind == RANGE_RATES, ground, site, fleet)
            if precise is not None:
                _phases(normal, seen[:count], fleet, precise)
            else:
                _rows(normal, seen[:count], kind, fleet)
            fix, clocks, ours = _invert(normal), 0.0, 0
            for clock in range(3, len(normal)):
                clocks += normal[clock, clock]
            for k in range(count):
                ours += seen[k].satellite < fleet.ours
            found[0, site, moment] = normal[0, 0] + normal[1, 1] if fix else np.inf
            found[1, site, moment] = normal[2, 2] if fix else np.inf
            found[2, site, moment], found[3, site, moment] = clocks if fix else np.inf, ours
    return found


@inner
def _local(x: float, y: float, z: float, ground: Ground, site: int) -> tuple[float, float, float]:
    """The unit line of sight to this position, in east, north and up."""
    axes = ground.axes
    x, y, z = x - ground.positions[site, 0], y - ground.positions[site, 1], z - ground.positions[site, 2]
    scale = 1.0 / math.sqrt(x * x + y * y + z * z)
    east = x * axes[site, 0, 0] + y * axes[site, 0, 1] + z * axes[site, 0, 2]
    north = x * axes[site, 1, 0] + y * axes[site, 1, 1] + z * axes[site, 1, 2]
    return (
        east * scale,
        north * scale,
        (x * axes[site, 2, 0] + y * axes[site, 2, 1] + z * axes[site, 2, 2]) * scale,
    )


@inner
def _skyline(azimuth: float, ground: Ground, site: int) -> float:
    first, end = ground.points[site, 0], ground.points[site, 1]
    if first == end:
        return math.atan(ground.streets[site, 1] * abs(math.sin(azimuth - ground.streets[site, 0])))
    azimuths, elevations = ground.azimuths[first:end], ground.elevations[first:end]
    after = max(1, int(np.searchsorted(azimuths, azimuth)))
    share = (azimuth - azimuths[after - 1]) / (azimuths[after] - azimuths[after - 1])
    return (1.0 - share) * elevations[after - 1] + share * elevations[after]


@inner
def _sightings(
    seen: np.ndarray, sky: np.ndarray, in_pairs: bool, ground: Ground, site: int, fleet: Satellites
) -> int:
    """List them by epoch, and return their count. From pairs, a `line` is the rate at which it turns."""
    at_x, at_y, at_z = ground.positions[site, 0], ground.positions[site, 1], ground.positions[site, 2]
    up_x, up_y, up_z = ground.axes[site, 2, 0], ground.axes[site, 2, 1], ground.axes[site, 2, 2]
    count, shaded = 0, ground.streets[site, 1] > 0.0 or ground.points[site, 1] > 0
    for epoch in range(0, len(sky), 1 + in_pairs):
        for k in range(sky.shape[1]):
            x, y, z = sky[epoch, k, 0], sky[epoch, k, 1], sky[epoch, k, 2]
            if (x - at_x) * up_x + (y - at_y) * up_y + (z - at_z) * up_z < 0.0:
                continue
            line = east, north, up = _local(x, y, z, ground, site)
            if in_pairs:
                later = _local(sky[epoch + 1, k, 0], sky[epoch + 1, k, 1], sky[epoch + 1, k, 2], ground, site)
                rate = 0.5 * _RATE_SCALE / MOMENT
                line = (later[0] - east) * rate, (later[1] - north) * rate, (later[2] - up) * rate
                east, north, up = 0.5 * (east + later[0]), 0.5 * (north + later[1]), 0.5 * (up + later[2])
            if up < ground.mask_sines[site]:
                continue
            if shaded and up < math.sin(_skyline(math.atan2(east, north) % math.tau, ground, site)):
                continue
            if fleet.beam_cosine and k < fleet.ours:
                dx, dy, dz = x - at_x, y - at_y, z - at_z
                lengths = math.sqrt((x * x + y * y + z * z) * (dx * dx + dy * dy + dz * dz))
                if x * dx + y * dy + z * dz < fleet.beam_cosine * lengths:
                    continue
            seen[count].epoch, seen[count].satellite = epoch, k
            for axis in range(3):
                seen[count].line[axis] = line[axis]
            count += 1
    return count


@inner
def _rows(normal: np.ndarray, seen: np.ndarray, kind: int, fleet: Satellites) -> None:
    """HᵀWH, where a row of H is a sighting's line, and a 1 for its clock or for the clock's drift."""
    normal[:] = 0.0
    steps = fleet.variances.shape[1] - 1
    for each in seen:
        line, clock, weight = each.line, 3, 1.0
        if kind == RANGE_RATES:
            weight = 1.0 / (_RATE_SCALE * fleet.range_rate) ** 2
        else:
            clock += fleet.clocks[each.satellite]
        if kind == RANGES and steps:
            step = round(math.asin(min(line[2], 1.0)) / (0.5 * math.pi) * steps)
            weight = 1.0 / fleet.variances[fleet.systems[each.satellite], step]
        for row in range(3):
            for column in range(3):
                normal[row, column] += weight * line[row] * line[column]
            normal[row, clock] += weight * line[row]
            normal[clock, row] += weight * line[row]
        normal[clock, clock] += weight


@compiled
def _phases(reduced: np.ndarray, seen: np.ndarray, fleet: Satellites, precise: np.ndarray) -> None:
    """The normal matrix of the position and the wet delay, with the biases and the ambiguities eliminated."""
    size = first_ambiguity = 4 + fleet.clocks.max()
    latest, current = np.full(len(fleet.clocks), -2), np.zeros(len(fleet.clocks), np.int64)
    ambiguities = np.empty(len(seen), np.int64)
    for k, each in enumerate(seen):
        if latest[each.satellite] != each.epoch - 1:
            current[each.satellite], size = size, size + 1
        latest[each.satellite], ambiguities[k] = each.epoch, current[each.satellite]

    normal = np.zeros((size + 1, size + 1))  # the lower triangle. Its last row is the clock of one epoch
    for row in range(size):
        prior = model.BIAS_PRIOR if row < first_ambiguity else model.AMBIGUITY_PRIOR
        prior = model.POSITION_PRIOR if row < 3 else model.WET_DELAY_PRIOR if row == 3 else prior
        normal[row, row] = 1.0 / prior**2
    for k, each in enumerate(seen):
        line, clock, common = (
            each.line,
            fleet.clocks[each.satellite],
            precise[fleet.systems[each.satellite]],
        )
        code, phase = (model.CODE_NOISE / line[2]) ** 2 + common, (model.PHASE_NOISE / line[2]) ** 2 + common
        # The phase, less the part of its noise that the code shows, is independent of the code.
        kept = 1.0 - common / code
        columns = (0, 1, 2, 3, 3 + clock, ambiguities[k], size)
        of_code = (line[0], line[1], line[2], 1.0 / line[2], 1.0 if clock else 0.0, 0.0, 1.0)
        code_weight, phase_weight = 1.0 / code, 1.0 / (phase - common * common / code)
        for i in range(7):
            own = 1.0 if i == 5 else kept * of_code[i]
            for j in range(i + 1):
                other = 1.0 if j == 5 else kept * of_code[j]
                normal[columns[i], columns[j]] += (
                    code_weight * of_code[i] * of_code[j] + phase_weight * own * other
                )
        if k + 1 == len(seen) or seen[k + 1].epoch != each.epoch:
            _eliminate(normal, size)
            normal[size] = 0.0
    for pivot in range(size - 1, 3, -1):
        _eliminate(normal, pivot)
    for row in range(4):
        for column in range(row + 1):
            reduced[row, column] = reduced[column, row] = normal[row, column]


@inner
def _eliminate(normal: np.ndarray, pivot: int) -> None:
    own = normal[pivot]
    for row in range(pivot):
        factor, changed = own[row] / own[pivot], normal[row]
        for column in range(row + 1):
            changed[column] -= factor * own[column]


@inner
def _invert(normal: np.ndarray) -> bool:
    """By Gauss-Jordan, in place. Whether there is a fix."""
    size, largest = len(normal), 0.0
    for pivot in range(size):
        largest = max(largest, normal[pivot, pivot])
    for pivot in range(size - 1, -1, -1):
        if pivot >= 3 and normal[pivot, pivot] == 0.0:
            continue  # a system with nothing in view has no clock to solve for
        if normal[pivot, pivot] <= _SINGULAR * min(largest, 1.0):
            return False
        scale, normal[pivot, pivot] = 1.0 / normal[pivot, pivot], 1.0
        for column in range(size):
            normal[pivot, column] *= scale
        for row in range(size):
            if row != pivot:
                factor, normal[row, pivot] = normal[row, pivot], 0.0
                for column in range(size):
                    normal[row, column] -= factor * normal[pivot, column]
    return True
