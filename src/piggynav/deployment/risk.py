"""What a slip or a failure of one launch costs a design that is frozen.

The satellites are alike, so in both cases any of them may be sent to any slot that its launch reaches.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import parking_table
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import estimates, raan_window
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Vehicle
from piggynav.orbits.elements import RAAN, TURN

_STRIDE = 5  # days between the slips that are weighed, until one fails
_FLOWN = 4  # of the tightest transfers, which prove a slack
_BACKING_OFF = 0.03  # of the slack, when they do not fly; it doubles each time
_BARRED = 1e9  # the cost of a seat that does not reach a slot


class LaunchRisk(NamedTuple):
    slack_days: int
    cost_to_replace: float  # of new satellites and their rides; NaN if nothing later can deliver them in time
    replaced_by: tuple[str, ...]  # the launches that would then carry more


def launch_risk(
    elements: np.ndarray, launches: Sequence[Launch], ride: np.ndarray, offer: Offer, number: int
) -> LaunchRisk:
    """Of one of a manifest's `launches`. `ride` is each satellite's place among them."""
    seating = _Seating(np.ascontiguousarray(elements), list(launches), ride, offer)
    return LaunchRisk(seating.slack_days(number), *seating.replacement(number))


def without_seats(launch: Launch, taken: int) -> Launch:
    """With so many of its seats gone. Those on a ride that is sold by the seat are paid for."""
    return replace(
        launch, seats=launch.seats - taken, price=launch.price - launch.by_seat * launch.cost(taken)
    )


class _Seating:
    def __init__(self, elements: np.ndarray, launches: list[Launch], ride: np.ndarray, offer: Offer) -> None:
        self.elements, self.launches, self.ride, self.offer = elements, launches, ride, offer
        self.rows, self.taken = np.arange(len(ride)), np.bincount(ride, minlength=len(launches))
        self.loads = self._loads(launches)
        # A transfer that was flown within the fuel may be estimated a little over it.
        self.most_load = np.ones_like(self.loads)
        self.most_load[self.rows, ride] = np.maximum(1.0, self.loads[self.rows, ride] + 1e-9)

    def _loads(self, launches: Sequence[Launch]) -> np.ndarray:
        """[satellite, launch]: the share of the fuel that the ride takes, by the estimates."""
        fuel = self.offer.fuel
        return estimates(parking_table(launches, self.offer.flight), self.elements, fuel) / fuel.on_board

    # A slip

    def slack_days(self, number: int) -> int:
        """The whole days by which it may slip, with the same launches still filling every slot."""
        days = 0
        for step in (_STRIDE, 1):
            while self._seated(self._slipped(number, days + step)) is not None:
                days += step
        back = _BACKING_OFF * days
        while days > 0 and not self._flies(number, days):
            days, back = days - math.ceil(back), 2.0 * back
        return max(days, 0)

    def _slipped(self, number: int, days: int) -> dict[int, Launch]:
        """The launches that move. A vehicle's later flights keep their cadence behind it."""
        late = self.launches[number]
        moved = {number: self._on(number, late.epoch + days)}
        if late.dedicated:
            cadence = next(x.days_between for x in self.offer.market.vehicles if x.name == late.name)
            later = [
                k
                for k, x in enumerate(self.launches)
                if x.dedicated and x.name == late.name and x.epoch > late.epoch
            ]
            for count, k in enumerate(sorted(later, key=lambda k: self.launches[k].epoch), 1):
                if cadence and (ready := late.epoch + days + count * cadence) > self.launches[k].epoch:
                    moved[k] = self._on(k, ready)
        return moved

    def _on(self, number: int, epoch: float) -> Launch:
        """A vehicle is aimed again, so that the middle of its drift window stays where it was."""
        launch = self.launches[number]
        moved, target = launch.on(epoch), self.elements[np.argmax(self.ride == number)]
        if launch.dedicated and self._in_time(moved):
            before, after = (
                raan_window(each, target, self.offer.fuel)[0]
                for each in parking_table([launch, moved], self.offer.flight)
            )
            moved.elements[RAAN] = (moved.elements[RAAN] + np.nan_to_num(before - after)) % TURN
        return moved

    def _in_time(self, launch: Launch) -> bool:
        return launch.first_departure(self.offer.flight) < self.offer.flight.end

    def _loads_with(self, moved: dict[int, Launch]) -> np.ndarray:
        loads = self.loads.copy()
        in_time = [k for k, launch in moved.items() if self._in_time(launch)]
        loads[:, list(moved)] = np.inf
        loads[:, in_time] = self._loads([moved[k] for k in in_time])
        return loads

    def _seated(self, moved: dict[int, Launch]) -> np.ndarray | None:
        """Each satellite's launch, as few as can be changing theirs; None if some slot stays empty."""
        if not all(map(self._in_time, moved.values())):
            return None
        loads = self._loads_with(moved)
        within = loads <= self.most_load
        if within[self.rows, self.ride].all():
            return self.ride
        # Further seats on a ride that is sold by the seat would cost more.
        seats = [
            taken if x.by_seat else min(x.seats, len(self.ride))
            for x, taken in zip(self.launches, self.taken, strict=True)
        ]
        launch_of = np.repeat(np.arange(len(seats)), seats)
        changes = np.arange(len(seats)) != self.ride[:, None]
        costs = np.where(within, changes + loads, _BARRED)[:, launch_of]
        seat = linear_sum_assignment(costs)[1]
        return launch_of[seat] if costs[self.rows, seat].max() < _BARRED else None

    def _flies(self, number: int, days: int) -> bool:
        """Whether the transfers that the slip changes do fit the fuel. Those that fail soonest are flown."""
        moved = self._slipped(number, days)
        if (ride := self._seated(moved)) is None:
            return False
        changed = np.flatnonzero((ride != self.ride) | np.isin(ride, list(moved)))
        later = self._loads_with(self._slipped(number, days + _STRIDE))[changed, ride[changed]]
        trips = (
            Trip(moved.get(ride[k], self.launches[ride[k]]), self.elements[k], self.offer.flight)
            for k in changed[np.argsort(-later, kind="stable")[:_FLOWN]]
        )
        return all(self.offer.planner.trial(trip) is not None for trip in trips)

    # A failure

    def replacement(self, number: int) -> tuple[float, tuple[str, ...]]:
        """Its slots and those of every later launch are manifested again, by the estimates of Δv. What is
        bought already costs nothing more."""
        lost, market = self.launches[number], self.offer.market
        later = [k for k, launch in enumerate(self.launches) if launch.epoch > lost.epoch]
        bought = {self.launches[k].id: int(self.taken[k]) for k in later}
        rides = [_paid_for(self.launches[k], int(self.taken[k])) for k in later]
        for launch in self.offer.launches:
            if launch.epoch > lost.epoch and (launch.id not in bought or launch.by_seat):
                rides.append(without_seats(launch, bought.get(launch.id, 0)))
        vehicles = tuple(self._after(vehicle, lost) for vehicle in market.vehicles)
        offer = Offer.of(
            rides, self.offer.flight, replace(market, vehicles=vehicles), self.offer.planner_name
        )
        offer = replace(offer, spares=0)
        if not offer.launches and not offer.vehicle_flights:
            return math.nan, ()
        slots = self.elements[np.isin(self.ride, [number, *later])]
        try:
            manifest = cheapest_manifest(slots, offer, doubt=self.most_load.max() - 1.0)
        except UndeployableError:
            return math.nan, ()
        riders = Counter((x.name or "dedicated") if x.dedicated else x.id for x in manifest.rides)
        cost = manifest.cost - (len(slots) - self.taken[number]) * market.satellite_price
        return round(float(cost), 9), tuple(sorted(riders - Counter(bought)))

    def _after(self, vehicle: Vehicle, lost: Launch) -> Vehicle:
        """Its flights that can still be bought."""
        dates = [x.epoch for x in self.launches if x.dedicated and x.name == vehicle.name]
        ready = max(dates) + vehicle.days_between if dates and vehicle.days_between else -math.inf
        first_date = max(vehicle.first_date, ready, lost.on_orbit(self.offer.flight) + 1.0)
        return replace(vehicle, first_date=first_date, most=vehicle.most - len(dates))


def _paid_for(launch: Launch, taken: int) -> Launch:
    seats = taken if launch.by_seat else launch.seats
    return replace(launch, seats=seats, price=0.0, by_seat=False, dedicated=False)
