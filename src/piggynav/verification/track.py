"""A transfer's states between its nodes, for those who want to draw or export it."""

from itertools import pairwise

import numpy as np

from piggynav.mission.transfer import Transfer
from piggynav.orbits.earth import Earth
from piggynav.orbits.time import DAY
from piggynav.verification.integrator import fly


def coasts(transfer: Transfer) -> list[tuple[int, int]]:
    """The first and last node of each stretch from one burn to the next."""
    ends = sorted({0, *transfer.burn_nodes.tolist(), len(transfer.epochs) - 1})
    return [(first, last) for first, last in pairwise(ends) if transfer.epochs[last] > transfer.epochs[first]]


def coast_states(transfer: Transfer, coast: tuple[int, int], times: np.ndarray, earth: Earth) -> np.ndarray:
    """States [time, 6] at ascending `times`, in s from the coast's start, each flown from the node before."""
    first, last = coast
    starts = (transfer.epochs[first:last] - transfer.epochs[first]) * DAY
    pieces = np.split(times, np.searchsorted(times, starts[1:]))
    nodes = zip(transfer.states_after()[first:last], starts, pieces, strict=True)
    return np.concatenate([fly(state, piece - start, earth)[0] for state, start, piece in nodes])
