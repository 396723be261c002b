"""One design's satellites, planes, launches and transfers, as the library's records."""

from dataclasses import dataclass

import numpy as np

from piggynav.deployment.budget import fuel_on_arrival
from piggynav.formats.stored.results import DesignResults
from piggynav.mission.budget import Budget
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Role, Satellite
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.half_turn import two_burn_delta_v


@dataclass(frozen=True, eq=False)
class Fleet:
    name: str
    numbers: np.ndarray  # [satellite]
    elements: np.ndarray  # [satellite, 6]
    shell: np.ndarray  # [satellite], counted from 0
    plane: np.ndarray  # likewise
    launches: list[Launch]  # in the order of their first satellites
    ride: np.ndarray  # [satellite]: its place in `launches`
    transfers: list[Transfer]
    budgets: list[Budget]
    delta_v: np.ndarray  # [satellite], m/s
    hohmann: np.ndarray  # [satellite], m/s
    fuel_on_arrival: np.ndarray  # [satellite], kg
    spares: list[Satellite]

    @classmethod
    def of(cls, design: DesignResults, flight: Flight) -> "Fleet":
        plan, mu = design.plan, flight.earth.mu
        return cls(
            design.name,
            plan.constellation.numbers,
            plan.slots(Role.NEW),
            design.record.shell - 1,
            design.record.plane - 1,
            *plan.launches(),
            [transfer for _, transfer in plan.rides],
            plan.budgets,
            np.array([1e3 * transfer.delta_v for _, transfer in plan.rides]),
            np.array([1e3 * two_burn_delta_v(x.launch.elements, x.slot, mu) for x in plan.new if x.launch]),
            np.array([fuel_on_arrival(x, flight) for x in plan.new]),
            plan.spares,
        )

    def __len__(self) -> int:
        return len(self.elements)

    @property
    def planes(self) -> int:
        return int(self.plane.max()) + 1

    @property
    def shares_planes(self) -> bool:
        """False for a Flower, in which each satellite has a plane to itself."""
        return self.planes < len(self)

    @property
    def hardest(self) -> int:
        """The row of the satellite that burns the most."""
        return int(np.argmax(self.delta_v))

    def plane_raans(self) -> np.ndarray:
        """The mean RAAN of each plane, in degrees."""
        nodes = self.elements[:, 3]
        sums = (np.bincount(self.plane, wave(nodes)) for wave in (np.sin, np.cos))
        return np.degrees(np.arctan2(*sums)) % 360.0
