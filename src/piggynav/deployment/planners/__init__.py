"""The table of transfer planners."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from piggynav.deployment.options import Allowance, Fuel
from piggynav.deployment.planners import five_impulse, least_fuel, low_thrust
from piggynav.deployment.planners.trip import Trip
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.settings.methods import FiveImpulseSettings, LeastFuelSettings, LowThrustSettings


@dataclass(frozen=True)
class Planner:
    plan: Callable[[Trip, Any], Iterator[Transfer]]  # yields transfers, whether or not they fit the fuel
    settings: type
    allowance: Allowance
    stops_at_a_fit: bool = False  # so that on default settings its trial is its cheapest too

    def fuel(self, flight: Flight) -> Fuel:
        return Fuel.of(flight, self.allowance)

    def trial(self, trip: Trip) -> Transfer | None:
        """The first transfer on default settings that fits the budget."""
        return next(filter(trip.affords, self.plan(trip, self.settings())), None)

    def cheapest(self, trip: Trip, settings: Any) -> Transfer | None:
        """The cheapest transfer found. A manifest is proved on the default settings, so those are the
        fallback where the study's own find nothing that fits the fuel."""
        found = list(self.plan(trip, settings))
        if settings != self.settings() and not any(map(trip.affords, found)):
            found += self.plan(trip, self.settings())
        return min(found, key=trip.needs, default=None)


PLANNERS = {
    "five_impulse": Planner(five_impulse.plan, FiveImpulseSettings, five_impulse.ALLOWANCE),
    "least_fuel": Planner(least_fuel.plan, LeastFuelSettings, least_fuel.ALLOWANCE),
    "low_thrust": Planner(low_thrust.plan, LowThrustSettings, Allowance(), stops_at_a_fit=True),
}
