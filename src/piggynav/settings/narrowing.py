"""The settings that only some stages are given with the rest of their section, so that the others do not
run again when those change."""

from collections.abc import Mapping
from typing import Any

from piggynav.settings.stages import OVERHEADS, STAGES, design_stage

_WHOLE = ("pack_archive", "run_case")
_BUDGETLESS = {"plan_manifest", "assess_launch_risk", "assess_failures", "count_costs"}
_FAILING = (
    "search_design",
    "verify_submission",
    "assess_failures",
    "count_costs",
    "assess_front",
    "summarise_study",
)
_READ_ONLY_BY = {
    ("requirement", "range_error_m"): ("summarise_study", "pack_archive"),
    ("mission", "in_orbit"): ("ingest_existing", *_WHOLE),
    ("mission", "failures"): (*_FAILING, *_WHOLE),
    ("costs", "budget"): tuple(STAGES.keys() - _BUDGETLESS),
    **{("costs", name): ("count_costs", *_WHOLE) for name in OVERHEADS},
}
# Of the failures, these know only the spares, and whether a loss is replaced.
_UP_TO_THE_SLOTS = (
    "reduce_search_space",
    "plan_manifest",
    "assemble_plan",
    "price_sooner",
    "assess_launch_risk",
)


def narrowed(
    sections: Mapping[str, Any], stage: str, settings: Mapping[str, Any], design: str
) -> dict[str, Any]:
    """A stage's `sections` of the study's `settings`, less what it does not read."""
    if stage == "ingest_existing" and not settings["mission"].get("in_orbit"):  # then no orbit is ours
        return {"existing": settings["existing"], "schedule": settings["schedule"], "mission": {}}
    chosen = dict(sections)
    for section, name in (key for key in _READ_ONLY_BY if key[0] in chosen):
        if not _reads(stage, (section, name), settings, design):
            chosen[section] = {key: value for key, value in chosen[section].items() if key != name}
    if stage in _UP_TO_THE_SLOTS:
        chosen["mission"] = {"failures": _outline(settings["mission"]["failures"])} | chosen["mission"]
    return chosen


def _reads(stage: str, setting: tuple[str, str], settings: Mapping[str, Any], design: str) -> bool:
    """Whether this stage reads a setting of `_READ_ONLY_BY`. Some do so only in some studies."""
    match setting[1], stage:
        case "range_error_m", _ if settings["requirement"]["accuracy"]:  # then it shapes the answer
            return True
        case "failures", "reduce_search_space":  # for what is in orbit already
            return bool(settings["mission"].get("in_orbit"))
        case "failures", "measure_availability":  # for the sizes that a search tried
            return design_stage(settings["designs"][design]) == "search_design"
    return stage in _READ_ONLY_BY[setting]


def _outline(failures: Mapping[str, Any] | None) -> dict[str, Any] | None:
    if not failures:
        return None
    return {
        "spares": failures["spares"],
        "replacement_days": None if failures["replacement_days"] is None else 0.0,
    }
