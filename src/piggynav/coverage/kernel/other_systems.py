"""What the existing systems add to each sample. No search changes it, so it is worked out once."""

import numpy as np

from piggynav.compiled import compiled
from piggynav.coverage.kernel.lanes import WIDTH

_UPPER = ((0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2))


@compiled(fastmath={"contract"})
def add_system(others: np.ndarray, positions: np.ndarray, sites: np.ndarray) -> None:
    """Add what one system, its clock eliminated, gives each sample: see `kernel.Scene.others`."""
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
            if rise >= 0.0 and rise * rise >= sites[tile, lane, 6] ** 2 * length:
                n += 1
                for axis in range(3):
                    total[axis] += line[axis] / np.sqrt(length)
                for entry, (row, column) in enumerate(_UPPER):
                    scatter[entry] += line[row] * line[column] / length
        if n:
            for entry, (row, column) in enumerate(_UPPER):
                outer = total[row] * total[column] / (n * n)
                others[moment, tile, entry, lane] += scatter[entry] - n * outer
                others[moment, tile, 6 + entry, lane] += outer
            others[moment, tile, 12, lane] += 1.0 / n
            others[moment, tile, 13, lane] += n - 1
