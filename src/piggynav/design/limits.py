"""Says which limit holds a study back, and what would help."""

import math
from collections.abc import Sequence

import numpy as np

from piggynav.coverage.separation import least_separations
from piggynav.deployment.budget import budget_before_transfer
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import parking_table
from piggynav.deployment.reach import planner_reach
from piggynav.design.search_space import Range, SearchSpace
from piggynav.mission.rules import Flight
from piggynav.mission.service import Service
from piggynav.orbits.hohmann import hohmann
from piggynav.settings.designs import MOST_SATELLITES

_AT_CEILING = 1.0  # km under it
_NEARLY_FULL = 0.9  # of the most satellites that can be had
_NO_NODES = (
    "no ride's node is known, and none is early enough to reach every plane. Give their RAAN or LTAN, or "
    "start service later"
)


def height_limit(radius: float, flight: Flight) -> str:
    """What keeps the orbits from going above this radius, where each satellite would see more."""
    altitude = radius - flight.earth.radius
    if radius >= flight.final_radii[1] - _AT_CEILING:
        if flight.final_radii[1] < flight.earth.radius + flight.ceiling:
            return (
                f"mission.avoid_altitude_km holds the orbits to {altitude:,.0f} km, so easing it would help"
            )
        if flight.ceiling < flight.mission.highest_altitude:
            remedy = "a lower mission.disposal_altitude_km would help"
            return f"mission.deorbit_years holds the orbits to {altitude:,.0f} km, so {remedy}"
        return f"mission.altitude_km holds the orbits to {altitude:,.0f} km, so raising it would help"
    remedy = "more spacecraft.fuel_kg or higher launches would help"
    if flight.spacecraft.thrust:
        return f"fuel or time to climb holds the orbits to {altitude:,.0f} km, so more of either would help"
    return f"the fuel holds the orbits to {altitude:,.0f} km, so {remedy}"


def never_certain(service: Service, flight: Flight) -> str:
    """Why no search can meet a requirement of 100%, or an empty string."""
    failures = flight.mission.failures
    if service.availability < 1.0 or not (failures and failures.leaves_gaps):
        return ""
    return (
        "the study is impossible: requirement.availability_percent is 100, which satellites that can fail "
        "never give. Ask for less, such as 99.9, or set mission.failures to null"
    )


def short_of_time(offer: Offer, radii: Range | None = None) -> str:
    """Why no spiral reaches an orbit that is allowed, within these radii if given; or an empty string."""
    allowed = offer.flight.final_radii
    lowest, highest = np.clip(radii or allowed, *allowed)
    name, cause = offer.least_late((lowest, highest))
    return cause and f"the time binds. From launch {name} to the nearest orbit allowed, {cause}"


def short_of_fuel(offer: Offer) -> str:
    """Why no launch reaches any orbit that the mission allows; or an empty string, if one does."""
    flight, launches = offer.flight, [*offer.launches, *offer.first_flights(0.5 * math.pi)]
    parking = parking_table(launches, flight)
    if not launches or any(planner_reach(each, each.inclination, offer.fuel) > 0.0 for each in parking):
        return ""
    radii = np.clip(parking.a, *flight.final_radii)
    budgets = [
        budget_before_transfer(launch, radius, flight)._replace(
            transfer=hohmann(each.a, each.e, radius, flight.earth.mu)
        )
        for launch, each, radius in zip(launches, parking, radii, strict=True)
    ]
    k = int(np.argmin([budget.total for budget in budgets]))
    if budgets[k].total < 0.9 * flight.spacecraft.delta_v:
        return "" if any(launch.node_known for launch in launches) else _NO_NODES
    return (
        f"the fuel binds. The easiest orbit allowed, {radii[k] - flight.earth.radius:,.0f} km up from launch "
        f"{launches[k].id}, needs {1e3 * budgets[k].total:,.0f} m/s ({budgets[k].in_words()}), and "
        f"{1e3 * flight.spacecraft.delta_v:,.0f} m/s is on board. Raise spacecraft.fuel_kg or isp_s, or ease "
        "the largest of those items under `mission`"
    )


def too_near(tried: Sequence[np.ndarray], flying: np.ndarray, flight: Flight) -> str:
    """Why no constellation was found, if none of those tried keeps its satellites apart."""
    widest = max(
        (least_separations(elements[None], flying, flight.earth)[0] for elements in tried), default=math.inf
    )
    if widest >= flight.mission.min_separation:
        return ""
    return (
        f"mission.min_separation_km binds: it is {flight.mission.min_separation:g}, and no constellation "
        f"that was tried keeps its satellites more than {widest:,.0f} km apart. Lower it"
    )


def binding_limits(largest: int, offer: Offer, space: SearchSpace) -> str:
    """For a search at one inclination that missed the requirement with up to `largest` satellites."""
    narrowed, launches = (
        space.narrow(offer),
        f"The launches to {math.degrees(space.nominal_inclination):.0f}°",
    )
    return _binding(largest, narrowed, space.has_dedicated(narrowed), launches, space.radius[1])


def limits_of_a_mix(largest: int, offer: Offer, radius: float) -> str:
    """The same for a search over all launches, which went no higher than this."""
    return _binding(largest, offer, True, "The launches", radius)


def limit_of_the_service(most: int | None, offer: Offer) -> str:
    """For a design with `goal: service` and at most so many satellites."""
    limits = [f"{most:,} satellite{'s' if most > 1 else ''}"] if most else []
    limits += [f"a budget of {offer.market.budget:g}"] if offer.market.budget < math.inf else []
    return f"Its goal is the best service within {' and '.join(limits)}."


def _binding(largest: int, offer: Offer, dedicated: bool, launches: str, radius: float) -> str:
    budget = offer.market.budget
    affordable = offer.most_satellites(offer.spending_limit, dedicated)
    seats = min(MOST_SATELLITES, int(offer.parking.seats.sum()) + (offer.dedicated_seats if dedicated else 0))
    if offer.bought(affordable) >= seats or (
        budget == math.inf and offer.bought(largest) >= _NEARLY_FULL * seats
    ):
        size = f"{launches} seat only {seats}, so more seats would help"
    elif largest >= _NEARLY_FULL * affordable:
        size = f"costs.budget, {budget:g}, buys at most {affordable} satellites, so raising it would help"
    else:
        size = (
            f"No more than {largest} satellites could be deployed where they are needed, so more launches "
            f"or a longer construction{', or a higher costs.budget,' if budget < math.inf else ''} would help"
        )
    failures = offer.flight.mission.failures
    losses = (
        ", or fewer or shorter losses under mission.failures" if failures and failures.leaves_gaps else ""
    )
    return f"{size}. Also, {height_limit(radius, offer.flight)}. So would an easier requirement{losses}."
