"""All that a fleet's histories are drawn from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from piggynav.fleet.spares import PASS, spare_passes
from piggynav.mission.failures import Failures
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Plan, Role
from piggynav.mission.rules import Flight


@dataclass(frozen=True, eq=False)
class Exposure:
    """The slots are those of the new satellites, and then of those in orbit already. All times are in s from
    the start of service."""

    failures: Failures
    life: float
    launched: np.ndarray  # [slot]: from when its first satellite can fail
    arrived: np.ndarray  # [slot]: from when that one would die in the slot
    flying: int = 0  # of the slots. Their satellites are past any early loss
    spares: np.ndarray = field(default_factory=lambda: np.empty(0))  # their launches
    passes: np.ndarray = field(default_factory=lambda: np.empty(0, PASS))

    @classmethod
    def of(
        cls,
        slots: np.ndarray,
        launched: np.ndarray,
        flight: Flight,
        spares: Sequence[Launch] = (),
        arrived: np.ndarray | None = None,
    ) -> "Exposure":
        """Those in orbit already have no entry in `launched`, and count from the start of construction."""
        first = np.full(len(slots) - len(launched), flight.from_service(flight.start))
        return cls(
            flight.mission.failures or Failures(),
            flight.mission.life,
            np.r_[launched, first],
            np.r_[launched if arrived is None else arrived, first],
            len(first),
            flight.from_service(np.array([each.epoch for each in spares])),
            spare_passes(spares, slots, flight),
        )

    @classmethod
    def of_plan(cls, plan: Plan, flight: Flight) -> "Exposure":
        """A submission may state no date for a satellite, or one outside construction."""
        dates = [(each.launch.epoch if each.launch else math.nan, each.arrival) for each in plan.new]
        epochs = np.nan_to_num(np.reshape(dates, (-1, 2)), nan=flight.start).clip(flight.start, flight.end)
        launched, arrived = flight.from_service(epochs.T)
        return cls.of(plan.slots(Role.NEW, Role.IN_ORBIT), launched, flight, plan.spare_rides, arrived)

    @classmethod
    def unplanned(cls, new: int, flying: int, flight: Flight) -> "Exposure":
        """With no manifest there are no spares, and all are launched as construction starts. Where the study
        has no dates, they are launched as service starts."""
        first = np.full(new + flying, np.nan_to_num(flight.from_service(flight.start)))
        return cls(flight.mission.failures or Failures(), flight.mission.life, first, first, flying)
