"""A verdict as it is stored: how designs rank by it, and what is said of one that misses."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict

_MOST_NAMED = 5  # sites in a sentence

# Of the satellites. A design that has none stores null, which is read as NaN.
Figure = Annotated[float, BeforeValidator(lambda value: math.nan if value is None else value)]


class StoredRecord(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Shortfall(StoredRecord):
    site: str
    availability: float
    short_by: float


class Standing(StoredRecord):
    valid: bool
    faults: list[str]
    meets_requirement: bool
    required_availability: float
    sites: int
    sites_served: int
    weight_served: float
    weighted_availability: float
    worst_site: str
    worst_site_availability: float
    availability_error: float
    shortfalls: list[Shortfall]
    score: float
    full_score: float
    cost: float
    life_cycle_cost: float
    satellites: int  # with the spares
    spares: int
    expected_failures: float
    expected_replacements: float
    expected_stranded: float
    piggybacks: int
    dedicated: int
    max_gdop: float | None  # None if some sample has no fix
    closest_approach_km: float | None
    largest_delta_v_m_s: Figure
    least_fuel_margin_kg: Figure
    least_spare_delta_v_m_s: Figure
    decay_years: float | None  # None where it is not known, or never ends
    decay_years_if_dead: float | None
    worst_year: int | None = None  # of the worst site, if the requirement is judged with failures
    goal: str = "cost"  # this and the next are the design's, and not the verifier's
    limits: str = ""  # what would help a design that misses

    @property
    def miss(self) -> str:
        """In words that follow the design's name; empty if no site falls short."""
        if not self.shortfalls:
            return ""
        missed = self.sites - self.sites_served
        named = [
            f"{each.site} has {_percent(each.availability, each.short_by)}%, "
            f"{_percent(each.short_by, each.short_by)} points short"
            for each in self.shortfalls[:_MOST_NAMED]
        ]
        named += [f"and {missed - len(named):,} more"] if missed > len(named) else []
        when = " in the worst year, with failures" if self.worst_year else ""
        return (
            f"misses the requirement of {100.0 * self.required_availability:g}% at {missed:,} of "
            f"{self.sites:,} site{'s' if self.sites > 1 else ''}{when}: {'; '.join(named)}. {self.limits}"
        ).rstrip()


def ranked(standings: Mapping[str, Standing]) -> list[str]:
    """The designs' names, the best first."""
    by_service = any(standing.goal == "service" for standing in standings.values())
    return sorted(standings, key=lambda name: _rank(standings[name], by_service))


def _rank(standing: Standing, by_service: bool) -> tuple[Any, ...]:
    """Valid designs first; then those that meet the requirement, by life-cycle cost. The rest go by their
    weighted availability if that is some design's goal. If not, they go by the weight that they serve and
    then, over a life, by their worst site."""
    if standing.meets_requirement:
        merits = (0.0, 0.0)
    elif by_service:
        merits = (standing.weighted_availability, 0.0)
    else:
        merits = (
            standing.weight_served,
            standing.worst_site_availability if standing.availability_error else 0.0,
        )
    return (
        not standing.valid,
        not standing.meets_requirement,
        -merits[0],
        -merits[1],
        standing.life_cycle_cost,
    )


def matched_in_words(matched: int, in_orbit: int) -> str:
    """How many of our satellites in orbit were found in the slots of a design."""
    outcome = "and those are not launched again" if matched else "so it is launched whole"
    return f"{matched:,} of the {in_orbit:,} satellites in orbit matched a slot, {outcome}."


def _percent(share: float, shortfall: float) -> str:
    """With enough digits to show the shortfall."""
    digits = next((count for count in range(2, 7) if 100.0 * shortfall >= 10.0**-count), 7)
    return f"{100.0 * share:.{digits}f}"
