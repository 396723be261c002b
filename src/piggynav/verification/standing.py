"""How designs rank, and what is said of one that misses. Both work on a verdict as it is stored."""

from collections.abc import Mapping
from typing import Any

_MOST_NAMED = 5  # sites in a sentence


def meets_requirement(verdict: Mapping[str, Any]) -> bool:
    """A verdict stored by release 0.1.0 judged only the score."""
    return bool(verdict.get("meets_requirement", verdict["score"] >= verdict["full_score"]))


def rank(verdict: Mapping[str, Any]) -> tuple[Any, ...]:
    """Valid designs first; then those that meet the requirement, or else serve the most weight; then the
    cheapest. Over a life, the worst site decides between misses before the cost does."""
    meets = meets_requirement(verdict)
    worst = verdict["worst_site_availability"] if not meets and verdict.get("availability_error") else 0.0
    served = 0.0 if meets else verdict.get("weight_served", verdict["score"])
    return not verdict["valid"], not meets, -served, -worst, verdict["cost"]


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


def _percent(share: float, shortfall: float) -> str:
    """With enough digits to show the shortfall."""
    digits = next((count for count in range(2, 7) if 100.0 * shortfall >= 10.0**-count), 7)
    return f"{100.0 * share:.{digits}f}"
