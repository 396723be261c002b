"""One satellite's way from its launch to its slot."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from piggynav.mission.launch import Launch

_ONE_CAMPAIGN = 0.2  # days between two burns, at most


class Thrusting(NamedTuple):
    """The engine from each node to the next. All is zero on a coast, and at the last node."""

    force: np.ndarray  # [node], N
    # [node, 3, 3]. With u the argument of latitude, it pushes along this matrix times (1, cos u, sin u).
    # The rows are outward, along the track and along the orbit's normal.
    steering: np.ndarray
    delta_v: np.ndarray  # [node], km/s


@dataclass(frozen=True, eq=False)
class Transfer:
    """A Cartesian flight under J2, as nodes at most a day apart.

    The first node is the departure and the last is the injection. A node may have an impulse, and from one
    node to the next the satellite coasts or thrusts.
    """

    epochs: np.ndarray  # [node], MJD2000
    states: np.ndarray  # [node, 6], before the node's impulse
    burns: np.ndarray  # [node, 3], km/s
    masses: np.ndarray  # [node], kg after the node's impulse
    thrusting: Thrusting | None = None
    satellite: int = 0  # its number, once it has been stored

    @property
    def burn_nodes(self) -> np.ndarray:
        return np.flatnonzero(np.any(self.burns != 0.0, axis=1))

    @property
    def thrust_arcs(self) -> list[tuple[int, int]]:
        """The first and last node of each spell of thrust."""
        forces = np.zeros(0) if self.thrusting is None else self.thrusting.force
        runs = [
            list(nodes) for on, nodes in groupby(range(len(forces)), lambda node: forces[node] > 0.0) if on
        ]
        return [(nodes[0], nodes[-1] + 1) for nodes in runs]

    @property
    def campaigns(self) -> list[tuple[int, int]]:
        """The same, with burns on successive orbits taken together."""
        found: list[tuple[int, int]] = []
        for first, last in self.thrust_arcs:
            if found and self.epochs[first] - self.epochs[found[-1][1]] < _ONE_CAMPAIGN:
                first = found.pop()[0]
            found.append((first, last))
        return found

    @property
    def delta_v(self) -> float:
        thrust = 0.0 if self.thrusting is None else self.thrusting.delta_v.sum()
        return float(np.linalg.norm(self.burns, axis=1).sum() + thrust)

    def states_after(self) -> np.ndarray:
        """The states just after each node's impulse."""
        return self.states + np.hstack([np.zeros_like(self.burns), self.burns])


def numbered(rides: Sequence[tuple[Launch, Transfer]]) -> list[tuple[int, tuple[Launch, Transfer]]]:
    """Each ride with its satellite's number. Transfers that have none are counted from 1."""
    return [(ride[1].satellite or row, ride) for row, ride in enumerate(rides, 1)]
