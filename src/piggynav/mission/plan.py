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
        cls, new: Sequence[Satellite], flying: Constellation, flight: Flight, spares: Sequence[Satellite] = ()
    ) -> "Plan":
        """Those in orbit keep their numbers. Where the new have taken them, as a submission to the
        competition must, they are numbered after the rest."""
        taken, numbers = [each.number for each in (*new, *spares)], flying.numbers
        if np.isin(numbers, taken).any():
            numbers = max(taken) + 1 + np.arange(len(flying))
        in_orbit = [
            Satellite(number, Role.IN_ORBIT, slot, flight.end_of_life)
            for number, slot in zip(numbers.tolist(), flying.elements, strict=True)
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
        return self._constellation(self.new)

    @property
    def in_service(self) -> Constellation:
        """With those that are in orbit already, by number."""
        working = [each for each in self.satellites if each.role is not Role.SPARE]
        return self._constellation(sorted(working, key=lambda each: each.number))

    def _constellation(self, satellites: Sequence[Satellite]) -> Constellation:
        slots = np.reshape([each.slot for each in satellites], (-1, 6))
        return Constellation(self.start, slots, numbers=np.array([each.number for each in satellites], int))

    @property
    def rides(self) -> list[tuple[Launch, Transfer]]:
        """Of the new satellites."""
        return [(each.launch, each.transfer) for each in self.new if each.launch and each.transfer]
