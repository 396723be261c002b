"""What rides can do for the years after the first launches: carry a spare, or price a replacement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from piggynav.compiled import compiled
from piggynav.fleet.upkeep import Upkeep, coming_down, parked_drag, slot_drag
from piggynav.mission.budget import Budget
from piggynav.mission.launch import Launch, first_flight
from piggynav.mission.plan import Plan, Role
from piggynav.mission.rules import LONGEST_BURN, Flight, Market, Vehicle
from piggynav.orbits.climb import impulsive_climb, spiral_climb
from piggynav.orbits.earth import Earth
from piggynav.orbits.edelbaum import thrust_time
from piggynav.orbits.elements import INCLINATION, A, E
from piggynav.orbits.secular import rates
from piggynav.orbits.shadow import shadow_share
from piggynav.orbits.time import DAY

# A spare's climb is not flown, so its Δv has this much added for meeting its slot's phase.
_IMPULSIVE_ALLOWANCE, _SPIRAL_ALLOWANCE = 0.01, 0.05
_PHASING_TIME = 2.0 * DAY
_ITEMS = len(Budget._fields)
_TRANSFER, _DISPOSAL, _MARGIN = map(Budget._fields.index, ("transfer", "disposal", "margin"))
_RIDE = np.dtype(
    [
        ("a", float),
        ("e", float),
        ("lowest_inclination", float),  # a vehicle flies to the one that is nearest the slot's
        ("highest_inclination", float),
        ("launched", float),  # s from the start of service
        ("drag", float),  # km/s for each second that a satellite stays parked
        ("seats", np.int64),
        ("seat_price", float),
    ]
)


@dataclass(frozen=True, eq=False)
class LaterRides:
    """Each method takes mean elements [slot, 6], and gives an array [slot, ride] unless it says otherwise."""

    table: np.ndarray
    flight: Flight

    @classmethod
    def of(
        cls, launches: Sequence[Launch], flight: Flight, ranges: Sequence[tuple[float, float]] = ()
    ) -> "LaterRides":
        """`ranges` are the inclinations of the last so many, which are vehicles."""
        fixed = [(x.elements[INCLINATION],) * 2 for x in launches[: len(launches) - len(ranges)]]
        rows = [
            (
                *launch.elements[:INCLINATION],
                *inclinations,
                flight.from_service(launch.on_orbit(flight)),
                parked_drag(launch, flight),
                launch.seats,
                launch.price / max(launch.seats, 1),
            )
            for launch, inclinations in zip(launches, [*fixed, *ranges], strict=True)
        ]
        return cls(np.array(rows, _RIDE), flight)

    @classmethod
    def on_offer(
        cls, launches: Sequence[Launch], vehicles: Sequence[Vehicle], flight: Flight
    ) -> "LaterRides":
        usable = [launch for launch in launches if not launch.unusable_because(flight)]
        flying = [x for x in vehicles if x.most and not first_flight(x, flight).unusable_because(flight)]
        firsts = [first_flight(vehicle, flight) for vehicle in flying]
        return cls.of([*usable, *firsts], flight, [vehicle.inclinations for vehicle in flying])

    def spare_budgets(self, slots: np.ndarray) -> np.ndarray:
        """[slot, ride, item of a `Budget`], for a spare that climbs at the dearest time."""
        slots = np.ascontiguousarray(slots)
        return _budgets(self.table, slots, Upkeep.of(self.flight), self.flight.earth, self._allowance)

    def spare_loads(self, slots: np.ndarray) -> np.ndarray:
        """The share of its fuel that such a spare needs."""
        return self.spare_budgets(slots).sum(axis=2) / self.flight.spacecraft.delta_v

    def reaching(self, slots: np.ndarray) -> np.ndarray:
        """Whether the fuel covers the bare climb, the disposal and the margin. Where no ride's does, all are
        taken to reach the slot."""
        budgets = self.spare_budgets(slots)
        climbs = budgets[..., _TRANSFER] / (1.0 + self._allowance)
        reached = climbs + budgets[..., _DISPOSAL] + budgets[..., _MARGIN] <= self.flight.spacecraft.delta_v
        return reached | ~reached.any(axis=1, keepdims=True)

    def cheapest_seats(self, slots: np.ndarray) -> np.ndarray:
        """[slot]: the least price of a seat that reaches it; 0 if nothing is on offer."""
        prices = np.where(self.reaching(slots), self.table["seat_price"], np.inf)
        return prices.min(axis=1) if len(self.table) else np.zeros(len(slots))

    def drift_rates(self, slots: np.ndarray) -> np.ndarray:
        """The rad/s at which a parked satellite's node gains on the slot's."""
        return _drift_rates(self.table, np.ascontiguousarray(slots), self.flight.earth)

    def climb_times(self, slots: np.ndarray) -> np.ndarray:
        """In s; inf where the drag is more than the thrust."""
        craft, climbs = self.flight.spacecraft, self.spare_budgets(slots)[..., _TRANSFER]
        if not craft.thrust:
            burning = 1e3 * climbs * craft.wet_mass / (craft.burn_thrust or math.inf)
            return _PHASING_TIME + burning / LONGEST_BURN
        times = np.full(climbs.shape, np.inf)
        for (slot, ride), delta_v in np.ndenumerate(climbs):
            lit = 1.0 - craft.needs_sunlight * shadow_share(self.table["a"][ride], 0.0, self.flight.earth)
            if (net := 1e-3 * lit * craft.thrust / craft.wet_mass - self.table["drag"][ride]) > 0.0:
                times[slot, ride] = _PHASING_TIME + thrust_time(delta_v, net, craft.exhaust_speed)
        return times

    @property
    def _allowance(self) -> float:
        return _SPIRAL_ALLOWANCE if self.flight.spacecraft.planner else _IMPULSIVE_ALLOWANCE


def replacement_prices(plan: Plan, launches: Sequence[Launch], market: Market, flight: Flight) -> np.ndarray:
    """For each slot, of a satellite and the cheapest seat on offer that reaches it."""
    slots = plan.slots(Role.NEW, Role.IN_ORBIT)
    return market.satellite_price + LaterRides.on_offer(launches, market.vehicles, flight).cheapest_seats(
        slots
    )


@compiled
def _budgets(
    rides: np.ndarray, slots: np.ndarray, upkeep: Upkeep, earth: Earth, allowance: float
) -> np.ndarray:
    """A spare may stay parked until the life ends, or climb at once. It must afford the dearer."""
    budgets = np.empty((len(slots), len(rides), _ITEMS))
    for row in range(len(slots)):
        slot = (slots[row, A], slots[row, E], slots[row, INCLINATION])
        in_slot = slot_drag(slot[0], slot[1], upkeep, earth)
        down = coming_down(slot[0], slot[1], upkeep, earth)
        for column in range(len(rides)):
            ride = rides[column]
            parked = (ride.a, ride.e, min(max(slot[2], ride.lowest_inclination), ride.highest_inclination))
            if upkeep.electric:
                climb = math.inf if slot[1] else spiral_climb(parked, slot, earth.mu)
            else:
                climb = impulsive_climb(parked, slot, earth.mu)
            drag, keeping = in_slot, upkeep.station_keeping
            if ride.drag > drag + keeping:
                drag, keeping = ride.drag, 0.0
            holding = (-drag * ride.launched, drag * upkeep.life, keeping * (upkeep.life - ride.launched))
            for item, delta_v in enumerate((climb * (1.0 + allowance), *holding, down, upkeep.margin)):
                budgets[row, column, item] = delta_v
    return budgets


@compiled
def _drift_rates(rides: np.ndarray, slots: np.ndarray, earth: Earth) -> np.ndarray:
    gains = np.empty((len(slots), len(rides)))
    for row in range(len(slots)):
        own = rates(slots[row, A], slots[row, E], slots[row, INCLINATION], earth)[0]
        for column in range(len(rides)):
            ride = rides[column]
            tilt = min(max(slots[row, INCLINATION], ride.lowest_inclination), ride.highest_inclination)
            gains[row, column] = rates(ride.a, ride.e, tilt, earth)[0] - own
    return gains
