"""One satellite's way from its launch to its slot."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Transfer:
    """A Cartesian flight under J2, as nodes at most a day apart.

    The first node is the departure and the last is the injection; both have a burn. A node with no
    burn only divides a long coast.
    """

    epochs: np.ndarray  # [node], MJD2000
    states: np.ndarray  # [node, 6], before the node's burn
    burns: np.ndarray  # [node, 3], km/s
    masses: np.ndarray  # [node], kg after the node's burn

    @property
    def burn_nodes(self) -> np.ndarray:
        return np.flatnonzero(np.any(self.burns != 0.0, axis=1))

    @property
    def delta_v(self) -> float:
        return float(np.linalg.norm(self.burns, axis=1).sum())

    def states_after(self) -> np.ndarray:
        """The states just after each node's burn."""
        return self.states + np.hstack([np.zeros_like(self.burns), self.burns])
