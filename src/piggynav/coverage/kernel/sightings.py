"""Lays scattered samples out for `coverage.smooth`, sixteen to a block, with the satellites near each.

A sighting is one satellite at one time. Several samples share it, so it is placed only once.
"""

from typing import NamedTuple

import numpy as np

from piggynav.compiled import compiled
from piggynav.coverage.kernel.dop import Scene
from piggynav.coverage.kernel.evaluator import Evaluator
from piggynav.coverage.kernel.measurement import is_seen
from piggynav.coverage.kernel.placing import BLOCK, Placement, X, Y, Z, place, prepare
from piggynav.lanes.instructions import WIDTH
from piggynav.lanes.operations import aligned_empty, bits, inverse_sqrt, load, lowest_bit


class SampleBlocks(NamedTuple):
    """A block has one slot for each satellite of its fullest sample. Spare samples weigh nothing."""

    sites: np.ndarray  # [block, (x, y, z, zenith x, y, z, sin mask, weight), lane]
    others: np.ndarray  # [block, row, lane], as in the kernel; or empty
    first: np.ndarray  # [block + 1]: where each block's slots start
    sightings: np.ndarray  # [slot, lane]; a spare one is len(times)
    times: np.ndarray  # [sighting], by satellite, each one's padded to whole lanes
    starts: np.ndarray  # [satellite + 1]: where each one's sightings start

    @classmethod
    def of(
        cls,
        evaluator: Evaluator,
        sites: np.ndarray,
        moments: np.ndarray,
        weights: np.ndarray,
        elements: np.ndarray,
        below: float,
        raised: np.ndarray | float = 0.0,
    ) -> "SampleBlocks":
        """Each sample gets the satellites that are at most `below` under its mask, in the sine of elevation.

        `sites` and `moments` are the evaluator's rows. Those of one moment should come together. Each
        sample's mask is `raised` by so much, in the same measure.
        """
        scene, (rows, others) = evaluator.scene, evaluator.sample_terms(sites, moments)
        rows[:, 6] += raised
        placement = Placement.empty(len(elements), len(scene.times), np.float64)
        first, satellites = _nearly_in_view(scene, placement, elements, moments, rows, below)
        times, starts, sightings = _number(scene.times, moments, first, satellites, len(elements))
        # SampleBlocks with like numbers of satellites share a block, so that few slots are spare.
        order = np.argsort(-np.diff(first), kind="stable")
        padded = np.resize(order, -(-len(order) // WIDTH) * WIDTH)
        columns = _in_blocks(np.column_stack([rows, weights])[padded])
        columns[-1:, 7, len(order) % WIDTH or WIDTH :] = 0.0
        others = _in_blocks(others[padded] if len(others) else others)
        first, sightings = _slots(padded, first, sightings, len(times))
        return cls(columns, others, first, sightings, times, starts)


def _in_blocks(rows: np.ndarray) -> np.ndarray:
    blocks = aligned_empty((len(rows) // WIDTH, rows.shape[1], WIDTH), np.float64)
    blocks[:] = rows.reshape(len(blocks), WIDTH, rows.shape[1]).swapaxes(1, 2)
    return blocks


@compiled
def _nearly_in_view(
    scene: Scene,
    placement: Placement,
    elements: np.ndarray,
    moments: np.ndarray,
    sites: np.ndarray,
    below: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Where each sample's satellites start in the list, and the list."""
    alike, ellipses = prepare(elements, scene.motion, scene.times, scene.horizon, placement)
    orbits, count = placement.orbits, len(elements)
    first, satellites = np.zeros(len(moments) + 1, np.int64), np.empty(len(moments) * count, np.int32)
    found = 0
    for s, moment in enumerate(moments):
        if s == 0 or moment != moments[s - 1]:
            place(placement, alike, ellipses, moment, scene.times[moment], scene.horizon, False)
        for k in range(0, count, WIDTH):
            block = k // WIDTH * BLOCK
            x, y = load(orbits, block + X) - sites[s, 0], load(orbits, block + Y) - sites[s, 1]
            z = load(orbits, block + Z) - sites[s, 2]
            sine = (x * sites[s, 3] + y * sites[s, 4] + z * sites[s, 5]) * inverse_sqrt(x * x + y * y + z * z)
            near = bits(is_seen(sine, sites[s, 6] - below))
            while near:
                satellites[found] = k + lowest_bit(near)
                near &= near - 1
                found += 1
        first[s + 1] = found
    return first, satellites[:found]


@compiled
def _number(
    clock: np.ndarray, moments: np.ndarray, first: np.ndarray, satellites: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """`SampleBlocks.times` and `SampleBlocks.starts`, and the sighting of each entry in `satellites`."""
    seen, latest = np.zeros(count, np.int64), np.full(count, -1)
    sightings = np.empty(len(satellites), np.uint32)
    for s, moment in enumerate(moments):
        for entry in range(first[s], first[s + 1]):
            k = satellites[entry]
            seen[k] += latest[k] != moment
            latest[k], sightings[entry] = moment, seen[k] - 1
    starts = np.zeros(count + 1, np.int64)
    for k in range(count):
        starts[k + 1] = starts[k] + -(-seen[k] // WIDTH) * WIDTH
    times = np.zeros(starts[-1])
    for s, moment in enumerate(moments):
        for entry in range(first[s], first[s + 1]):
            sightings[entry] += starts[satellites[entry]]
            times[sightings[entry]] = clock[moment]
    return times, starts, sightings


@compiled
def _slots(
    order: np.ndarray, first: np.ndarray, sightings: np.ndarray, spare: int
) -> tuple[np.ndarray, np.ndarray]:
    """`SampleBlocks.first` and `SampleBlocks.sightings`, for the samples in this order."""
    starts = np.zeros(len(order) // WIDTH + 1, np.int64)
    for rank, s in enumerate(order):
        block = rank // WIDTH
        starts[block + 1] = max(starts[block + 1], starts[block] + first[s + 1] - first[s])
    slots = np.full((starts[-1], WIDTH), spare, np.uint32)
    for rank, s in enumerate(order):
        for k in range(first[s + 1] - first[s]):
            slots[starts[rank // WIDTH] + k, rank % WIDTH] = sightings[first[s] + k]
    return starts, slots
