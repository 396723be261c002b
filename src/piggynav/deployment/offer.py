"""The launches on offer, as one planner can use them."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from piggynav.deployment.options import Fuel, LaunchOption, Parking, parking_table, vehicle_flights
from piggynav.deployment.packing import violations
from piggynav.deployment.planners import PLANNERS, Planner
from piggynav.deployment.reach import lateness, planner_reach, window_table
from piggynav.fleet.rides import LaterRides
from piggynav.mission.budget import Budget
from piggynav.mission.launch import Launch, rides_in_words
from piggynav.mission.rules import Flight, Market
from piggynav.orbits.elements import INCLINATION, RAAN, TURN, A, E
from piggynav.settings.designs import MOST_SATELLITES

_BAND_KM = 1000.0  # inside an avoided band, that count as lacking a whole tank
_LAUNCHES_PER_SATELLITE = 4  # a lower bound weighs only so many launches, those with the cheapest seats


@dataclass(frozen=True, eq=False)
class Offer:
    launches: tuple[Launch, ...]  # usable piggybacks
    flight: Flight
    market: Market
    planner_name: str
    spares: int = 0  # that are bought and seated with any constellation

    @classmethod
    def of(cls, launches: list[Launch], flight: Flight, market: Market, planner: str) -> "Offer":
        """Only the usable launches, in an order that does not depend on the file's."""
        usable = [launch for launch in launches if not launch.unusable_because(flight)]
        usable.sort(key=lambda launch: (*launch.elements[:RAAN], launch.epoch, launch.price, launch.id))
        spares = flight.mission.failures.spares if flight.mission.failures else 0
        return cls(tuple(usable), flight, market, planner, spares)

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

    @cached_property
    def rides(self) -> LaterRides:
        """The piggybacks, and then the vehicles' flights."""
        flights = self.vehicle_flights
        ranges = [option.inclinations for option in flights if option.inclinations]
        return LaterRides.of([*self.launches, *(option.launch for option in flights)], self.flight, ranges)

    def spare_rows(self, satellites: int) -> np.ndarray:
        """For each spare, the row of a satellite whose shell it is bought for. They are spread evenly."""
        return (2 * np.arange(self.spares) + 1) * satellites // (2 * max(self.spares, 1))

    def bought(self, satellites: int) -> int:
        """For so many slots."""
        return satellites and satellites + self.spares

    def hardware_cost(self, satellites: int) -> float:
        return self.bought(satellites) * self.market.satellite_price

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

    def reach(self, parking: Parking, inclination: float) -> float:
        """The highest radius that the mission allows and this launch attains, or NaN."""
        return self.flight.allowed_under(planner_reach(parking, inclination, self.fuel))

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
        orbit_of, middles, halves = window_table(batch, self._every_option, self.fuel)
        if self.flight.mission.avoided and len(batch):
            depths = self.flight.in_a_band(*_orbits(batch, orbit_of)[:, [A, E]].T)[:, None]
            halves = np.where(depths > 0.0, np.minimum(halves, 0.0) - depths / _BAND_KM, halves)
        if self.spares and len(batch):
            # A spare's window is the whole turn or, where its fuel is short, minus the share that it lacks.
            orbits = _orbits(batch, orbit_of)
            loads = self.rides.spare_loads(orbits)
            orbit_of = np.hstack([orbit_of, len(orbits) + orbit_of[:, self.spare_rows(batch.shape[1])]])
            middles = np.r_[middles, np.zeros_like(middles)]
            halves = np.r_[halves, np.where(loads <= 1.0, TURN, 1.0 - loads.clip(None, 1e3))]
        return violations(
            batch, self._every_option, (np.ascontiguousarray(orbit_of), middles, halves), budget
        )

    def least_launch_cost(
        self, satellites: int, among: np.ndarray | None = None, dedicated: bool = True
    ) -> float:
        """The least that seats for so many slots cost, wherever they go. `among` selects piggybacks."""
        satellites = self.bought(satellites)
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
        return round(self.hardware_cost(satellites) + seats, 9)

    def most_satellites(self, cost: float, dedicated: bool = True) -> int:
        """The largest constellation that could be had for `cost`."""
        counts = range(1, min(int(cost / self.market.satellite_price), MOST_SATELLITES) + 1)
        return bisect.bisect_right(counts, cost + 1e-9, key=lambda count: self.least_cost(count, dedicated))


def _orbits(batch: np.ndarray, orbit_of: np.ndarray) -> np.ndarray:
    """The mean elements of the first satellite on each orbit."""
    return batch.reshape(-1, 6)[np.unique(orbit_of, return_index=True)[1]]


def nothing_to_ride(launches: Sequence[Launch], offer: Offer) -> str:
    """Why not one satellite can be launched, or no spare; or an empty string. `launches` are all that are
    listed."""
    if offer.launches or offer.vehicle_flights:
        return _no_ride_for_spares(offer) if offer.spares else ""
    rides = rides_in_words({launch.id: launch.unusable_because(offer.flight) for launch in launches})
    return (
        f"the study is impossible: no launch is usable, and it has no dedicated launcher that can fly. "
        f"{rides} Change the rides or the schedule, or price a launcher under rides.vehicles"
    )


def _no_ride_for_spares(offer: Offer) -> str:
    seats = int(offer.parking.seats.sum()) + offer.dedicated_seats
    if offer.spares >= seats:
        return (
            f"the study is impossible: mission.failures.spares is {offer.spares}, and the launches seat only "
            f"{seats} in all. Ask for fewer spares, or add launches"
        )
    table = offer.rides.table
    nearest = np.zeros((len(table), 6))  # the allowed orbit that is easiest from each ride
    nearest[:, A] = table["a"].clip(*offer.flight.final_radii)
    nearest[:, INCLINATION] = table["lowest_inclination"]
    cause = spare_lacks_fuel(nearest, offer)
    return cause and f"the study is impossible: {cause}"


def spare_lacks_fuel(slots: np.ndarray, offer: Offer) -> str:
    """Why no ride can carry a spare for any of these slots, or an empty string."""
    budgets = offer.rides.spare_budgets(slots).reshape(-1, len(Budget._fields))
    least, on_board = Budget(*budgets[budgets.sum(axis=1).argmin()]), offer.fuel.on_board
    if least.total <= on_board:
        return ""
    return (
        f"no ride can carry the spares of mission.failures.spares. One may stay parked until the life ends, "
        f"so from the best ride it needs {1e3 * least.total:,.0f} m/s ({least.in_words()}), and the fuel "
        f"gives {1e3 * on_board:,.0f} m/s. Add fuel or a higher ride, or do without spares"
    )
