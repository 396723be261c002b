"""The rules on spares, and what a fleet's failures are expected to come to."""

from collections.abc import Iterator, Sequence

import numpy as np

from piggynav.fleet.histories import Histories
from piggynav.fleet.rides import replacement_prices
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Plan
from piggynav.mission.rules import Flight, Market
from piggynav.verification.rides import Ride
from piggynav.verification.verdict import Fault, Losses, Rule


def spare_faults(plan: Plan, rides: Sequence[Ride], flight: Flight) -> Iterator[Fault]:
    """A design that launches nothing has no spares."""
    failures, on_board = flight.mission.failures, flight.spacecraft.delta_v
    wanted = failures.spares if failures and rides else 0
    if (found := sum(ride.task.spares for ride in rides)) != wanted:
        yield Fault(
            Rule.SPARES, f"the launches carry {found} spares, and mission.failures.spares is {wanted}"
        )
    lines = {ride.launch: ride.task.line for ride in rides}
    for spare in plan.spares:
        assert spare.launch and spare.budget
        if not spare.budget.total <= on_board:
            cause = (
                f"the spare needs {1000.0 * spare.budget.total:.7g} m/s for the nearest slot "
                f"({spare.budget.in_words()}), and the fuel gives {1000.0 * on_board:.7g} m/s"
            )
            yield Fault(Rule.SPARE_FUEL, cause, spare.number, lines[spare.launch])


def expected_losses(
    histories: Histories, plan: Plan, launches: Sequence[Launch], market: Market, flight: Flight
) -> Losses:
    return Losses(
        failures=histories.expected_failures,
        replacements=float(np.sum(histories.expected_replacements)),
        stranded=histories.expected_stranded,
        cost=histories.renewal_cost(replacement_prices(plan, launches, market, flight)),
    )
