"""How designs rank, and what is said of one that misses. Both work on a verdict as it is stored."""

from collections.abc import Mapping
from typing import Any

_MOST_NAMED = 5  # sites in a sentence


def meets_requirement(verdict: Mapping[str, Any]) -> bool:
    """A verdict stored by release 0.1.0 judged only the score."""
    return bool(verdict.get("meets_requirement", verdict["score"] >= verdict["full_score"]))


def ranked(verdicts: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """The designs' names, the best first. An entry may add its design's `goal` to the verdict."""
    by_service = any(verdict.get("goal") == "service" for verdict in verdicts.values())
    return sorted(verdicts, key=lambda name: _rank(verdicts[name], by_service))


def _rank(verdict: Mapping[str, Any], by_service: bool) -> tuple[Any, ...]:
    """Valid designs first; then the cheapest that meet the requirement. The rest go by their weighted
    availability if that is some design's goal. If not, they go by the weight that they serve and then, over a
    life, by their worst site."""
    if meets_requirement(verdict):
        merits = (0.0, 0.0)
    elif by_service:
        merits = (verdict["weighted_availability"], 0.0)
    else:
        worst = verdict["worst_site_availability"] if verdict.get("availability_error") else 0.0
        merits = (verdict.get("weight_served", verdict["score"]), worst)
    return not verdict["valid"], not meets_requirement(verdict), -merits[0], -merits[1], verdict["cost"]


def miss_in_words(verdict: Mapping[str, Any]) -> str:
    """It follows a design's name, and is empty if no site falls short."""
    if not (shortfalls := verdict.get("shortfalls")):
        return ""
    missed = verdict["sites"] - verdict["sites_served"]
    named = [
        f"{each['site']} has {_percent(each['availability'], each['short_by'])}%, "
        f"{_percent(each['short_by'], each['short_by'])} points short"
        for each in shortfalls[:_MOST_NAMED]
    ]
    named += [f"and {missed - len(named):,} more"] if missed > len(named) else []
    return (
        f"misses the requirement of {100.0 * verdict['required_availability']:g}% at {missed:,} of "
        f"{verdict['sites']:,} site{'s' if verdict['sites'] > 1 else ''}: {'; '.join(named)}."
    )


def matched_in_words(matched: int, in_orbit: int) -> str:
    """How many of our satellites in orbit were found in the slots of a design."""
    outcome = "and those are not launched again" if matched else "so it is launched whole"
    return f"{matched:,} of the {in_orbit:,} satellites in orbit matched a slot, {outcome}."


def _percent(share: float, shortfall: float) -> str:
    """With enough digits to show the shortfall."""
    digits = next((count for count in range(2, 7) if 100.0 * shortfall >= 10.0**-count), 7)
    return f"{100.0 * share:.{digits}f}"
