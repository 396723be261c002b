"""A transfer's states between its nodes, for those who want to draw or export it."""

from itertools import pairwise

import numpy as np

from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.time import DAY
from piggynav.verification.integrator import COASTING, Thruster, fly


def stretches(transfer: Transfer, arcs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The first and last node of each stretch between impulses, and the ends of these arcs."""
    switches = [node for arc in arcs for node in arc]
    ends = sorted({0, *transfer.burn_nodes.tolist(), *switches, len(transfer.epochs) - 1})
    return [(first, last) for first, last in pairwise(ends) if transfer.epochs[last] > transfer.epochs[first]]


def stretch_states(
    transfer: Transfer, stretch: tuple[int, int], times: np.ndarray, flight: Flight
) -> np.ndarray:
    """States [time, 6] at ascending `times`, in s from its start, each flown from the node before."""
    first, last = stretch
    starts = (transfer.epochs[first:last] - transfer.epochs[first]) * DAY
    pieces = np.split(times, np.searchsorted(times, starts[1:]))
    states = transfer.states_after()
    return np.concatenate(
        [
            fly(states[node], piece - start, flight.earth, _engine(transfer, node, flight))[0]
            for node, start, piece in zip(range(first, last), starts, pieces, strict=True)
        ]
    )


def _engine(transfer: Transfer, node: int, flight: Flight) -> Thruster:
    if transfer.thrusting is None:
        return COASTING
    force, steering, _ = transfer.thrusting
    return Thruster.of(force[node], transfer.masses[node], flight.spacecraft.exhaust_speed, steering[node])
