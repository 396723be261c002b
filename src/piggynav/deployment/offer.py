"""The launches on offer, as one planner can use them."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from piggynav.deployment.options import Fuel, LaunchOption, parking_table, vehicle_flights
from piggynav.deployment.packing import violations
from piggynav.deployment.planners import PLANNERS, Planner
from piggynav.deployment.reach import lateness, window_table
from piggynav.mission.launch import Launch, rides_in_words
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

    @cached_property
    def vehicle_flights(self) -> list[LaunchOption]:
        """Vehicle by vehicle, from the one with the cheapest seats, and then by date."""
        vehicles = sorted(self.market.vehicles, key=lambda each: (each.price / max(each.seats, 1), each.name))
        return [option for vehicle in vehicles for option in vehicle_flights(vehicle, self.flight)]

    @cached_property
    def _every_option(self) -> np.recarray:
        return parking_table([*self.launches, *self.vehicle_flights], self.flight)

    @property
    def dedicated_seats(self) -> int:
        return sum(option.most * option.launch.seats for option in self.vehicle_flights)

    @cached_property
    def spending_limit(self) -> float:
        """The most that a search may spend: the budget or, with none, the cost of filling every seat."""
        if self.market.budget < math.inf:
            return self.market.budget
        seats = min(int(self.parking.seats.sum()) + self.dedicated_seats, MOST_SATELLITES)
        vehicles = sum(min(option.most, seats) * option.launch.price for option in self.vehicle_flights)
        return seats * self.market.satellite_price + float(self.parking.price.sum()) + vehicles

    def first_flights(self, inclination: float) -> list[Launch]:
        """Each vehicle's first, as near to this inclination as it can fly."""
        return [option.aimed(inclination) for option in self.vehicle_flights if not option.follows]

    def least_late(self, radii: tuple[float, float], inclination: float | None = None) -> tuple[str, str]:
        """The launch whose spiral to these radii misses service by least, and a sentence on it that is empty
        if it is in time. With no inclination, each keeps its own."""
        launches = [
            *self.launches,
            *self.first_flights(0.5 * math.pi if inclination is None else inclination),
        ]
        found = []
        for launch, row in zip(launches, parking_table(launches, self.flight), strict=True):
            final = row.inclination if inclination is None else inclination
            found.append((*lateness(row, np.clip(row.a, *radii), final, self.fuel), launch.id))
        _, cause, name = min(found, default=(0.0, "", ""))
        return name, cause

    def violations(self, batch: np.ndarray, budget: float) -> np.ndarray:
        """Zero for each constellation that launches worth `budget` can deploy; else, how far off it is."""
        return violations(
            batch, self._every_option, window_table(batch, self._every_option, self.fuel), budget
        )

    def least_launch_cost(
        self, satellites: int, among: np.ndarray | None = None, dedicated: bool = True
    ) -> float:
        """The least that so many seats cost, wherever they go. `among` selects the piggybacks."""
        rows = self.parking if among is None else self.parking[among]
        single, rows = rows[rows.by_seat == 1], rows[rows.by_seat == 0]
        seat_prices = np.sort(np.repeat(single.price / single.seats, np.minimum(single.seats, satellites)))
        # The least that k seats or more cost, for each k.
        costs = np.r_[0.0, np.cumsum(seat_prices), np.full(satellites, np.inf)][: satellites + 1]
        cheapest = np.argsort(rows.price / rows.seats, kind="stable")[: _LAUNCHES_PER_SATELLITE * satellites]
        whole = list(zip(rows.seats[cheapest], rows.price[cheapest], strict=True))
        for option in self.vehicle_flights if dedicated else ():
            launch = option.launch
            whole += [(launch.seats, launch.price)] * min(option.most, math.ceil(satellites / launch.seats))
        for seats, price in whole:
            costs = np.minimum(costs, price + costs[np.maximum(np.arange(satellites + 1) - seats, 0)])
        return float(costs[-1])

    def least_cost(self, satellites: int, dedicated: bool = True) -> float:
        seats = self.least_launch_cost(satellites, dedicated=dedicated)
        return round(satellites * self.market.satellite_price + seats, 9)

    def most_satellites(self, cost: float, dedicated: bool = True) -> int:
        """The largest constellation that could be had for `cost`."""
        counts = range(1, min(int(cost / self.market.satellite_price), MOST_SATELLITES) + 1)
        return bisect.bisect_right(counts, cost + 1e-9, key=lambda count: self.least_cost(count, dedicated))


def nothing_to_ride(launches: Sequence[Launch], offer: Offer) -> str:
    """Why not one satellite can be launched, or an empty string. `launches` are all that are listed."""
    if offer.launches or offer.vehicle_flights:
        return ""
    rides = rides_in_words({launch.id: launch.unusable_because(offer.flight) for launch in launches})
    return (
        f"the study is impossible: no launch is usable, and it has no dedicated launcher that can fly. "
        f"{rides} Change the rides or the schedule, or price a launcher under rides.vehicles"
    )
