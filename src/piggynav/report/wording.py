"""Numbers and names as the report prints them."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from piggynav.mission.metric import ErrorLimit, Metric
from piggynav.orbits.time import DAY, YEAR
from piggynav.verification.standing import Standing

_BUNDLED_CITIES = "china_cities.csv"
_PATTERNS = {
    "listed": "as listed",
    "none": "no satellites",
    "quasi_walker": "quasi-Walker",
    "walker_delta": "Walker delta",
    "walker_star": "Walker star",
    "flower": "Flower",
}


def count(number: float, noun: str) -> str:
    """1 launch, 2 launches."""
    return f"{number:,.0f} {noun}" + ("" if number == 1 else "es" if noun.endswith("ch") else "s")


def listed(words: Sequence[str], most: int = 6) -> str:
    words = [*words[: most - 1], f"{len(words) - most + 1:,} more"] if len(words) > most else words
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def least_slack(launches: np.ndarray, days: np.ndarray) -> str:
    """Every launch that ties is named."""
    tightest = launches[days == days.min()].tolist()
    subject = f"Launch {tightest[0]} has" if len(tightest) == 1 else f"Launches {listed(tightest)} have"
    return f"{subject} the least slack, {count(days.min(), 'day')}"


def cost(value: float) -> str:
    return f"{value:,.2f}" if math.isfinite(value) else "–"


def amount(value: float) -> str:
    """A score or a weight, never with an exponent."""
    return f"{value:,.4f}".rstrip("0").rstrip(".")


def dop(value: float | None) -> str:
    return "no fix" if value is None or not math.isfinite(value) else f"{value:,.2f}"


def percent(share: float) -> str:
    """With two digits of what is missing, so that only all of the time reads 100%."""
    if share >= 1.0 or share <= 0.0:
        return f"{share:.0%}"
    return f"{share:.{max(1, -1 - math.floor(math.log10(1.0 - share)))}%}"


def duration(seconds: float) -> str:
    if seconds == 0.0:
        return "none"
    if seconds < 120.0:
        return f"{seconds:.3g}\u00a0s"
    if seconds < 7200.0:
        return f"{seconds / 60.0:.1f}\u00a0min"
    return f"{seconds / 3600.0:.1f}\u00a0h" if seconds < 172800.0 else f"{seconds / 86400.0:.1f}\u00a0days"


def mass(kg: float | None) -> str:
    return "unknown" if kg is None else f"{kg:z,.3f} kg" if abs(kg) < 1.0 else f"{kg:,.2f} kg"


def moment(time: np.datetime64 | np.ndarray) -> str:
    """To the nearest second."""
    return str((time + np.timedelta64(500, "ms")).astype("datetime64[s]")).replace("T", " ")


def day(time: np.datetime64 | np.ndarray) -> str:
    return moment(time)[:10]


def latitude(degrees: float, digits: str = ".1f") -> str:
    return f"{abs(degrees):{digits}}°{'N' if degrees > 0.0 else 'S' if degrees < 0.0 else ''}"


def longitude(degrees: float, digits: str = ".1f") -> str:
    east = (degrees + 180.0) % 360.0 - 180.0
    return f"{abs(east):{digits}}°{'E' if east > 0.0 else 'W' if -180.0 < east < 0.0 else ''}"


def pattern(name: str) -> str:
    return _PATTERNS.get(name, name.replace("_", " "))


def planner(name: str) -> str:
    return name.replace("_", "-")


def method(design: Mapping[str, Any]) -> str:
    """How a design was come by, from its settings."""
    if design["method"] == "search":
        return f"{design['optimiser'].upper()} search"
    return "given" if design["method"] == "given" else f"{design.get('goal', 'cost')} search"


def asked(metric: Metric) -> str:
    """What a site needs at one time: GDOP at most 10 and at least 2 of our satellites in view."""
    fix = f"{metric.dop.upper()} at most {metric.limit:g}" if metric.limits_dop else ""
    seen = f"at least {metric.in_view} of our satellites in view" if metric.in_view else ""
    conditions = listed([part for part in (fix, seen, *map(error_limit, metric.errors)) if part])
    return f"{conditions}, after a wait of at most {duration(metric.wait)}," if metric.wait else conditions


def error_limit(limit: ErrorLimit) -> str:
    """As in "a horizontal error of at most 50 m by Doppler in 15 min"."""
    bounds = {"horizontal": limit.horizontal, "vertical": limit.vertical}
    errors = [
        f"a {axis} error of at most {bound:g}\u00a0m" for axis, bound in bounds.items() if bound < math.inf
    ]
    return f"{listed(errors)} {way_to_fix(limit)}"


def way_to_fix(limit: ErrorLimit) -> str:
    if limit.kind == "accuracy":
        return "in one fix from ranges"
    method = "by Doppler" if limit.kind == "doppler" else "by PPP"
    return f"{method} in {duration(limit.window)}" if limit.window else f"{method} at its first epoch"


def metres(value: float) -> str:
    return f"{value:,.{1 + (value < 10.0) + (value < 1.0)}f}\u00a0m" if math.isfinite(value) else "no fix"


def site_credit(file: str | None) -> str:
    return "Cities: GeoNames, CC BY 4.0." if file and Path(file).name == _BUNDLED_CITIES else ""


def rides(summary: Standing) -> str:
    """8 piggyback launches; 2 piggyback launches and 1 dedicated launch."""
    kinds = ((summary.piggybacks, "piggyback launch"), (summary.dedicated, "dedicated launch"))
    return listed([count(number, noun) for number, noun in kinds if number]) or "no launch"


def span(seconds: float) -> str:
    """A life: 30 days, 1 year, 7.5 years."""
    number, noun = (seconds / YEAR, "year") if seconds >= YEAR else (seconds / DAY, "day")
    return f"{round(number, 2):g} {noun}{'' if round(number, 2) == 1 else 's'}"


def points(error: float) -> str:
    """The error of a share, in percentage points."""
    return f"{100.0 * error:.{2 if error >= 5e-5 or not error else 4}f}"


def distance(km: float | None) -> str:
    return "none" if km is None else f"{km:,.{1 if km < 100.0 else 0}f}\u00a0km"
