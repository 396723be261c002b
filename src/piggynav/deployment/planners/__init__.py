"""The table of transfer planners."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from piggynav.deployment.options import Allowance, Fuel, parking_table
from piggynav.deployment.planners import finite_burns, five_impulse, least_fuel, low_thrust
from piggynav.deployment.planners.drifting import by_a_drift_orbit
from piggynav.deployment.planners.impulsive_reach import direct_estimate, estimate
from piggynav.deployment.planners.trip import Trip
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.elements import E
from piggynav.settings.methods import FiveImpulseSettings, LeastFuelSettings, NewtonSettings

_GUESSES_A_LEG = (1, 3)  # the first is nearly always as good as any


@dataclass(frozen=True)
class Planner:
    plan: Callable[[Trip, Any], Iterator[Transfer]]  # yields transfers, whether or not they fit the fuel
    settings: type
    allowance: Allowance
    stops_at_a_fit: bool = False  # so that on default settings its trial is its cheapest too

    def fuel(self, flight: Flight) -> Fuel:
        return Fuel.of(flight, self.allowance)

    def _transfers(self, trip: Trip, settings: Any) -> Iterator[Transfer]:
        """Where one climb is too dear by its estimate, a chemical engine goes by way of a drift orbit."""
        fuel = self.fuel(trip.flight)
        if (direct := _direct_if_dearer(trip, fuel)) is not None:
            for guesses in _GUESSES_A_LEG:
                if transfer := by_a_drift_orbit(trip, fuel, partial(self._climb, settings, guesses)):
                    yield transfer
                    if trip.affords(transfer):
                        return
            if direct > fuel.on_board:
                return
        yield from self.plan(trip, settings)

    def _climb(self, settings: Any, guesses: int, leg: Trip) -> Transfer | None:
        return min(islice(self.plan(leg, settings), guesses), key=lambda each: each.delta_v, default=None)

    def trial(self, trip: Trip) -> Transfer | None:
        """The first transfer on default settings that fits the budget."""
        return next(filter(trip.affords, self._transfers(trip, self.settings())), None)

    def cheapest(self, trip: Trip, settings: Any) -> Transfer | None:
        """The cheapest transfer found. A manifest is proved on the default settings, so those are the
        fallback where the study's own find nothing that fits the fuel."""
        found = list(self._transfers(trip, settings))
        if settings != self.settings() and not any(map(trip.affords, found)):
            found += self._transfers(trip, self.settings())
        return min(found, key=trip.needs, default=None)


def _direct_if_dearer(trip: Trip, fuel: Fuel) -> float | None:
    """The estimate of one climb, where a drift orbit costs less."""
    if not fuel.drifts or fuel.spirals or trip.target[E]:
        return None
    (parking,) = parking_table([trip.launch], trip.flight)
    direct = direct_estimate(parking, trip.target, fuel)
    return direct if estimate(parking, trip.target, fuel) < direct else None


PLANNERS = {
    "five_impulse": Planner(five_impulse.plan, FiveImpulseSettings, five_impulse.ALLOWANCE),
    "least_fuel": Planner(least_fuel.plan, LeastFuelSettings, least_fuel.ALLOWANCE),
    "low_thrust": Planner(low_thrust.plan, NewtonSettings, low_thrust.ALLOWANCE, stops_at_a_fit=True),
    "finite_burns": Planner(finite_burns.plan, NewtonSettings, finite_burns.ALLOWANCE, stops_at_a_fit=True),
}
