"""The table of transfer planners."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from piggynav.deployment.planners import five_impulse, least_fuel
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import Allowance, Fuel
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.settings.methods import FiveImpulseSettings, LeastFuelSettings


@dataclass(frozen=True)
class Planner:
    plan: Callable[[Trip, Any], Iterator[Transfer]]  # yields transfers, whether or not they fit the fuel
    settings: type
    allowance: Allowance

    def fuel(self, flight: Flight) -> Fuel:
        return Fuel(flight.earth, flight.spacecraft.delta_v, self.allowance)

    def trial_delta_v(self, trip: Trip) -> float:
        """The Δv of the first transfer that fits the fuel on default settings; failing that, the least."""
        least = float("inf")
        for transfer in self.plan(trip, self.settings()):
            least = min(least, transfer.delta_v)
            if least <= trip.flight.spacecraft.delta_v:
                break
        return least

    def cheapest(self, trip: Trip, settings: Any) -> Transfer | None:
        """The cheapest transfer found. A manifest is proved on the default settings, so those are the
        fallback where the study's own find nothing that fits the fuel."""
        found = list(self.plan(trip, settings))
        if settings != self.settings() and all(t.delta_v > trip.flight.spacecraft.delta_v for t in found):
            found += self.plan(trip, self.settings())
        return min(found, key=lambda transfer: transfer.delta_v, default=None)


PLANNERS = {
    "five_impulse": Planner(five_impulse.plan, FiveImpulseSettings, five_impulse.ALLOWANCE),
    "least_fuel": Planner(least_fuel.plan, LeastFuelSettings, least_fuel.ALLOWANCE),
}
