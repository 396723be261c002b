"""summary.json as typed records, whose fields are its keys."""

import json
from pathlib import Path
from typing import Any

from piggynav.errors import InputError
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.formats.stored.migration import current_summary
from piggynav.settings.defaults import USUAL_PERCENT_A_YEAR
from piggynav.settings.rules import FailureSettings
from piggynav.verification.standing import Figure, Standing, StoredRecord


class AvailabilitySummary(StoredRecord):
    """On the grids that time the outages, or over the life."""

    availability: float  # the mean over the sites
    worst_site: str | None  # None if no site ever fails
    worst_site_availability: float
    longest_outage_s: float
    satellite: int | None = None  # the one that is taken to be lost, if any


class DesignSummary(Standing):
    method: str
    pattern: str
    planes: int
    planner: str
    launches: list[str]
    matched_in_orbit: int | None  # None unless the design was given
    radius_km: Figure
    altitude_km: Figure
    inclination_deg: Figure
    median_delta_v_m_s: Figure
    median_over_hohmann: Figure
    dense: AvailabilitySummary
    dense_one_lost: AvailabilitySummary
    existing_alone: AvailabilitySummary | None = None
    worst_site_availability_at_3_percent: float | None = None  # in its worst year, under real physics
    worst_year_median: float | None = None  # of the worst site, over single histories of the failures
    worst_year_p10: float | None = None
    programme_cost: float | None = None  # under real physics, like the next two
    present_value: float | None = None
    closest_approach_in_deployment_km: float | None = None


class Summary(StoredRecord):
    piggynav_version: str
    seed: int
    physics: str
    judged_on: str  # samples, continuous or life
    synthetic: list[str]
    cost_unit: str | None
    range_error_m: float | None
    trades: list[str]
    defaults: dict[str, Any]
    turned_off: list[str]
    rides_in_words: str
    failures: FailureSettings | None
    in_orbit: int
    already_met: bool
    existing_in_slots: bool = True  # whether the existing systems were held in their slots
    designs: dict[str, DesignSummary]

    def if_satellites_fail(self, design: DesignSummary) -> str:
        """What the usual rate would leave of a design for which none fails in service; or an empty string."""
        left = design.worst_site_availability_at_3_percent
        if left is None or "mission.failures" not in self.turned_off:
            return ""
        replaced = self.failures and self.failures.replacement_days is not None
        return (
            f"No satellite is taken to fail in service. With {USUAL_PERCENT_A_YEAR:g}% lost a year"
            f"{'' if replaced else ' and none replaced'}, the worst site would have {left:.1%} in its worst "
            "year."
        )


def read_summary(layout: ResultsLayout) -> dict[str, Any]:
    """As it is stored, with what an earlier release left out."""
    return current_summary(_stored(layout.file("summary")), layout)


def _stored(path: Path) -> dict[str, Any]:
    try:
        summary = json.loads(path.read_text(encoding="utf-8"))
    except OSError as error:
        raise InputError(path, None, f"{error.strerror}; is this a finished study's results_dir?") from None
    except ValueError as error:
        raise InputError(path, None, f"it is damaged ({error}); delete it and run again") from None
    if not isinstance(summary, dict) or "designs" not in summary:
        raise InputError(path, None, "this is not a piggynav summary")
    return summary
