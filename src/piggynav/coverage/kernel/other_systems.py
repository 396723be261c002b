"""What the satellites already in orbit add to each sample. No search changes it, so it is worked out once."""

import numpy as np

from piggynav.compiled import compiled
from piggynav.coverage.kernel.measurement import is_seen
from piggynav.lanes.instructions import WIDTH

# The rows of `Scene.others`, where u is a line of sight, and n and m are a system's count and mean of them.
SCATTER = 0  # six: Σ u uᵀ, less n m mᵀ for each system with a clock of its own
MEANS = 6  # six: Σ m mᵀ over those systems
CLOCKS = 12  # Σ 1/n over them
SPARE = 13  # Σ (n - 1) over them
ON_OUR_CLOCK = 14  # four: the count and Σ u of the satellites that keep our time
OURS = 18  # the count of our own
OTHER_ROWS = 19

_UPPER = ((0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2))


@compiled(fastmath={"contract"})
def add_system(
    others: np.ndarray, positions: np.ndarray, sites: np.ndarray, own_clock: bool, ours: bool
) -> None:
    """Add what one system gives each sample. A clock of its own is eliminated."""
    line, total, scatter = np.empty(3), np.empty(3), np.empty(6)
    for moment, tile, lane in np.ndindex(len(positions), len(sites), WIDTH):
        n = 0
        total[:], scatter[:] = 0.0, 0.0
        for k in range(positions.shape[1]):
            rise = length = 0.0
            for axis in range(3):
                line[axis] = positions[moment, k, axis] - sites[tile, lane, axis]
                rise += line[axis] * sites[tile, lane, 3 + axis]
                length += line[axis] * line[axis]
            if rise >= 0.0 and is_seen(rise * rise, sites[tile, lane, 6] ** 2 * length):
                n += 1
                for axis in range(3):
                    total[axis] += line[axis] / np.sqrt(length)
                for entry, (row, column) in enumerate(_UPPER):
                    scatter[entry] += line[row] * line[column] / length
        if n and own_clock:
            for entry, (row, column) in enumerate(_UPPER):
                outer = total[row] * total[column] / (n * n)
                others[moment, tile, SCATTER + entry, lane] += scatter[entry] - n * outer
                others[moment, tile, MEANS + entry, lane] += outer
            others[moment, tile, CLOCKS, lane] += 1.0 / n
            others[moment, tile, SPARE, lane] += n - 1
        elif n:
            for entry in range(6):
                others[moment, tile, SCATTER + entry, lane] += scatter[entry]
            others[moment, tile, ON_OUR_CLOCK, lane] += n
            for axis in range(3):
                others[moment, tile, ON_OUR_CLOCK + 1 + axis, lane] += total[axis]
            others[moment, tile, OURS, lane] += n * ours
