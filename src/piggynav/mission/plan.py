"""The programme's own record of its satellites. The competition's two files are an export of it, and
the verifier imports it from them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np

from piggynav.mission.budget import Budget
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer


class Role(StrEnum):
    NEW = auto()
    IN_ORBIT = auto()
    SPARE = auto()


@dataclass(frozen=True, eq=False)
class Satellite:
    """One that is in orbit already has none of the last four. A spare has its launch and its dearest budget,
    and its `slot` is where it is parked."""

    number: int
    role: Role
    slot: np.ndarray  # mean elements at the start of service
    end: float  # MJD2000 of the end of its service; NaN where the study sets no life
    launch: Launch | None = None
    arrival: float = math.nan  # MJD2000, in its slot
    budget: Budget | None = None
    transfer: Transfer | None = None  # where the plan was read with its transfers


@dataclass(frozen=True, eq=False)
class Plan:
    """The new satellites come first, in the order of the design, and the spares last."""

    start: float  # MJD2000 of the start of service
    satellites: tuple[Satellite, ...]

    @classmethod
    def of(
        cls, new: Sequence[Satellite], flying: np.ndarray, flight: Flight, spares: Sequence[Satellite] = ()
    ) -> "Plan":
        """Those in orbit already are numbered after the rest."""
        first = 1 + max((each.number for each in (*new, *spares)), default=0)
        in_orbit = [
            Satellite(k, Role.IN_ORBIT, slot, flight.end_of_life) for k, slot in enumerate(flying, first)
        ]
        return cls(flight.end, (*new, *in_orbit, *spares))

    @property
    def new(self) -> list[Satellite]:
        return [each for each in self.satellites if each.role is Role.NEW]

    @property
    def spares(self) -> list[Satellite]:
        return [each for each in self.satellites if each.role is Role.SPARE]

    @property
    def spare_rides(self) -> list[Launch]:
        return [each.launch for each in self.spares if each.launch]

    def slots(self, *roles: Role) -> np.ndarray:
        return np.reshape([each.slot for each in self.satellites if each.role in roles], (-1, 6))

    def launches(self) -> tuple[list[Launch], np.ndarray]:
        """In the order of their first satellites; and each new satellite's place among them."""
        rides = [each.launch for each in self.new if each.launch]
        launches = list(dict.fromkeys(rides))
        return launches, np.array([launches.index(each) for each in rides], int)

    @property
    def budgets(self) -> list[Budget]:
        return [each.budget for each in self.new if each.budget]

    @property
    def constellation(self) -> Constellation:
        """Of the new satellites, as the exports take it."""
        return Constellation(self.start, self.slots(Role.NEW))

    @property
    def rides(self) -> list[tuple[Launch, Transfer]]:
        """Likewise."""
        return [(each.launch, each.transfer) for each in self.new if each.launch and each.transfer]
