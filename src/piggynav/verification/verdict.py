"""What the verifier finds."""

import math
import re
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any, NamedTuple

import numpy as np

from piggynav.coverage.sites import Sites
from piggynav.mission.sampling import standard_error
from piggynav.mission.service import Service

_MOST_SHORTFALLS = 100  # sites that a verdict names


class Rule(StrEnum):
    """The rules by their stable names. docs/verification.md states each."""

    CONSTELLATION_EPOCH = auto()
    FINAL_ORBIT = auto()
    FINAL_ECCENTRICITY = auto()
    FINAL_ALTITUDE = auto()
    MISSION_ALTITUDE = auto()
    AVOIDED_ALTITUDE = auto()
    DISPOSAL_ALTITUDE = auto()
    DEORBIT_TIME = auto()
    SEPARATION = auto()
    UNKNOWN_LAUNCH = auto()
    LAUNCH_REUSED = auto()
    PAST_LAUNCH = auto()
    UNPRICED_LAUNCH = auto()
    DESIGN_LIFE = auto()
    DEDICATED_ORBIT = auto()
    VEHICLE_SCHEDULE = auto()
    PARKING_ALTITUDE = auto()
    SEATS = auto()
    SPARES = auto()
    SPARE_FUEL = auto()
    BUDGET = auto()
    UNKNOWN_SATELLITE = auto()
    DELIVERED_TWICE = auto()
    NOT_DELIVERED = auto()
    WET_MASS = auto()
    EARLY_DEPARTURE = auto()
    CHECKOUT = auto()
    DEPARTURE_STATE = auto()
    FIRST_IMPULSE = auto()
    TIME_CONTINUITY = auto()
    STATE_CONTINUITY = auto()
    MASS_CONTINUITY = auto()
    ROCKET_EQUATION = auto()
    FUEL = auto()
    DELTA_V_BUDGET = auto()
    STATION_KEEPING = auto()
    BACKWARD_COAST = auto()
    COAST_DYNAMICS = auto()
    ENGINE = auto()
    THRUST_LIMIT = auto()
    SHADOW = auto()
    BURN_LENGTH = auto()
    THRUST_DYNAMICS = auto()
    TRANSFER_ALTITUDE = auto()
    LATE_INJECTION = auto()
    INJECTION_STATE = auto()


# The release that brought each rule that the first lacked.
_SINCE = dict.fromkeys(
    (Rule.PAST_LAUNCH, Rule.UNPRICED_LAUNCH, Rule.ENGINE, Rule.DEORBIT_TIME, Rule.STATION_KEEPING), (0, 2)
)


def rules_after(version: str) -> list[Rule]:
    """Those that the results of this release were not held to."""
    release = tuple(int(number) for number in re.findall(r"\d+", version))
    return [rule for rule, since in _SINCE.items() if release < since]


@dataclass(frozen=True)
class Fault:
    rule: Rule
    sentence: str  # with the value found and the limit
    satellite: int | None = None
    line: int | None = None
    file: str = "transfer"  # or "constellation": the file that `line` is in

    def __str__(self) -> str:
        places = [] if self.satellite is None else [f"satellite {self.satellite}"]
        places += [] if self.line is None else [f"{self.file} line {self.line}"]
        return ": ".join(filter(None, [self.rule, ", ".join(places), self.sentence]))


@dataclass(frozen=True, eq=False)
class Judgement:
    """How each site fared at the times on which the requirement is judged."""

    sites: Sites
    service: Service
    failures: np.ndarray  # [site]
    times: int
    spread: bool  # whether those times are a sample of the life, and not all that the requirement asks
    worst_years: np.ndarray | None = None  # [site], from 1, if each site is judged on its worst year

    @property
    def served(self) -> np.ndarray:
        return self.service.served(self.failures, self.times)

    def as_dict(self) -> dict[str, Any]:
        shares, worst_first = 1.0 - self.failures / self.times, np.argsort(-self.failures, kind="stable")
        required, worst = self.service.availability, worst_first[0]
        missed = worst_first[~self.served[worst_first]]
        return {
            "meets_requirement": not len(missed),
            "required_availability": _plain(required),
            "sites": len(self.sites),
            "sites_served": int(self.served.sum()),
            "weight_served": _plain(self.sites.weight[self.served].sum()),
            "weighted_availability": _plain(self.sites.weighted_mean(shares)),
            "worst_site": self.sites.names[worst],
            "worst_site_availability": _plain(shares[worst]),
            **({} if self.worst_years is None else {"worst_year": int(self.worst_years[worst])}),
            "availability_error": _plain(standard_error(shares[worst], self.times) if self.spread else 0.0),
            "judged_times": self.times,
            "shortfalls": [
                {
                    "site": self.sites.names[k],
                    "availability": _plain(shares[k]),
                    "short_by": _plain(required - shares[k]),
                }
                for k in missed[:_MOST_SHORTFALLS]
            ],
        }


class Losses(NamedTuple):
    """What is expected from the first launch to the end of the life."""

    failures: float = 0.0
    replacements: float = 0.0  # from the ground
    stranded: float = 0.0  # dead in their slots
    cost: float = 0.0  # of the replacements


@dataclass(frozen=True)
class Verdict:
    """The score and the judgement are those of the constellation as listed, even if it cannot be deployed."""

    score: float
    full_score: float
    cost: float
    satellites: int  # with the spares
    spares: int
    piggybacks: int
    dedicated: int
    max_gdop: float | None  # of the study's DOP; None if some sample has no fix
    largest_delta_v_m_s: float
    least_fuel_margin_kg: float
    lowest_altitude_km: float
    faults: tuple[Fault, ...]
    judgement: Judgement
    closest_approach_km: float
    least_spare_delta_v_m_s: float  # beyond the whole budget, its margin included
    decay_years: float  # after disposal, of the slowest satellite; NaN under the competition's physics
    decay_years_if_dead: float
    losses: Losses

    @property
    def valid(self) -> bool:
        return not self.faults

    def as_dict(self) -> dict[str, Any]:
        """Strict JSON: a figure that is not finite is None."""
        return {
            "valid": self.valid,
            **self.judgement.as_dict(),
            "score": _plain(self.score),
            "full_score": _plain(self.full_score),
            "cost": _plain(self.cost),
            "life_cycle_cost": _plain(self.cost + round(self.losses.cost, 6)),
            "satellites": self.satellites,
            "spares": self.spares,
            "expected_failures": round(self.losses.failures, 3),
            "expected_replacements": round(self.losses.replacements, 3),
            "expected_stranded": round(self.losses.stranded, 3),
            "piggybacks": self.piggybacks,
            "dedicated": self.dedicated,
            "max_gdop": _plain(self.max_gdop),
            "largest_delta_v_m_s": _plain(self.largest_delta_v_m_s),
            "least_fuel_margin_kg": _plain(self.least_fuel_margin_kg),
            "lowest_altitude_km": _plain(self.lowest_altitude_km),
            "least_spare_delta_v_m_s": _plain(self.least_spare_delta_v_m_s),
            "closest_approach_km": _plain(self.closest_approach_km),
            "decay_years": _years(self.decay_years),
            "decay_years_if_dead": _years(self.decay_years_if_dead),
            "faults": [str(fault) for fault in self.faults],
        }


def _years(years: float) -> float | None:
    """The air is known to no more digits."""
    return _plain(float(f"{years:.3g}"))


def _plain(figure: float | None) -> float | None:
    return round(float(figure), 9) if figure is not None and math.isfinite(figure) else None
