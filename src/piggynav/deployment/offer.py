"""The launches on offer, as one planner can use them."""

import bisect
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from piggynav.deployment.planners import PLANNERS, Planner
from piggynav.deployment.reach import Fuel, Parking, parking_table
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight, Market
from piggynav.orbits.elements import RAAN
from piggynav.settings.designs import MOST_SATELLITES

_LAUNCHES_PER_SATELLITE = 4  # a lower bound weighs only so many launches, those with the cheapest seats


@dataclass(frozen=True, eq=False)
class Offer:
    launches: tuple[Launch, ...]  # usable piggybacks
    flight: Flight
    market: Market
    planner_name: str

    @classmethod
    def of(cls, launches: list[Launch], flight: Flight, market: Market, planner: str) -> "Offer":
        """Only the usable launches, in an order that does not depend on the file's."""
        usable = [launch for launch in launches if not launch.unusable_because(flight)]
        usable.sort(key=lambda launch: (*launch.elements[:RAAN], launch.epoch, launch.price, launch.id))
        return cls(tuple(usable), flight, market, planner)

    @property
    def planner(self) -> Planner:
        return PLANNERS[self.planner_name]

    @cached_property
    def fuel(self) -> Fuel:
        return self.planner.fuel(self.flight)

    @cached_property
    def parking(self) -> np.recarray:
        return parking_table(self.launches, self.flight)

    def dedicated(self, inclination: float, raan: float = 0.0, name: str = "dedicated") -> Launch:
        """A dedicated launch into this plane, at the start of construction."""
        market, flight = self.market, self.flight
        radius = flight.earth.radius + market.dedicated_altitude
        elements = np.array([radius, 0.0, inclination, raan % (2.0 * math.pi), 0.0, 0.0])
        seats = market.dedicated_seats if market.dedicated_altitude >= flight.spacecraft.min_altitude else 0
        return Launch(name, flight.start, elements, seats, market.dedicated_price, dedicated=True)

    def dedicated_parking(self, inclination: float) -> Parking:
        return parking_table([self.dedicated(inclination)], self.flight)[0]

    def least_launch_cost(
        self, satellites: int, among: np.ndarray | None = None, dedicated: bool = True
    ) -> float:
        """The least that so many seats cost, wherever they go. `among` selects the piggybacks."""
        rows = self.parking if among is None else self.parking[among]
        costs = np.full(satellites + 1, np.inf)  # of at least k seats
        costs[0] = 0.0
        cheapest = np.argsort(rows.price / rows.seats, kind="stable")[: _LAUNCHES_PER_SATELLITE * satellites]
        piggybacks = zip(rows.seats[cheapest], rows.price[cheapest], strict=True)
        spare = self.dedicated(0.0)
        spares = math.ceil(satellites / spare.seats) if dedicated and spare.seats else 0
        for seats, price in [*piggybacks, *[(spare.seats, spare.price)] * spares]:
            costs = np.minimum(costs, price + costs[np.maximum(np.arange(satellites + 1) - seats, 0)])
        return float(costs[-1])

    def least_cost(self, satellites: int, dedicated: bool = True) -> float:
        seats = self.least_launch_cost(satellites, dedicated=dedicated)
        return round(satellites * self.market.satellite_price + seats, 9)

    def most_satellites(self, cost: float, dedicated: bool = True) -> int:
        """The largest constellation that could be had for `cost`."""
        counts = range(1, min(int(cost / self.market.satellite_price), MOST_SATELLITES) + 1)
        return bisect.bisect_right(counts, cost + 1e-9, key=lambda count: self.least_cost(count, dedicated))
