"""The programme's own record of its satellites. The competition's two files are an export of it."""

from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np

from piggynav.mission.budget import Budget
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.transfer import Transfer


class Role(StrEnum):
    NEW = auto()
    IN_ORBIT = auto()


@dataclass(frozen=True, eq=False)
class Deployment:
    """How a new satellite comes to its slot."""

    launch: Launch
    transfer: Transfer
    budget: Budget

    @property
    def arrival(self) -> float:
        return float(self.transfer.epochs[-1])


@dataclass(frozen=True, eq=False)
class Satellite:
    number: int
    slot: np.ndarray  # mean elements at the start of service
    end: float  # MJD2000 of the end of its service; NaN where the study sets no life
    deployment: Deployment | None = None  # None for one that is in orbit already

    @property
    def role(self) -> Role:
        return Role.NEW if self.deployment else Role.IN_ORBIT


@dataclass(frozen=True, eq=False)
class Plan:
    """The new satellites come first, in the order of the design."""

    start: float  # MJD2000 of the start of service
    satellites: tuple[Satellite, ...]

    def slots(self, role: Role) -> np.ndarray:
        return np.reshape([each.slot for each in self.satellites if each.role is role], (-1, 6))

    @property
    def deployments(self) -> list[Deployment]:
        return [each.deployment for each in self.satellites if each.deployment]

    @property
    def constellation(self) -> Constellation:
        """Of the new satellites, as the exports take it."""
        return Constellation(self.start, self.slots(Role.NEW))

    @property
    def rides(self) -> list[tuple[Launch, Transfer]]:
        """Likewise."""
        return [(each.launch, each.transfer) for each in self.deployments]
