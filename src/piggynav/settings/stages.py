"""The table of stages, in the order in which they can run. Each has a module in `stages/`, of its name.

The workflow's rules, the fingerprints, the archive and a run in one process all follow from it. Every job
imports this module, so it imports nothing heavy.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

# The sections of a study that each of its records is made from.
EARTH = ("physics", "earth")
FLIGHT = (*EARTH, "schedule", "spacecraft", "mission")
MARKET = ("costs", "rides", "spacecraft")
SERVICE = (*EARTH, "schedule", "sampling", "requirement", "signal", "mission")

# Of `costs`. They change no design, so only the cash flow reads them.
OVERHEADS = ("development", "ground", "operations_a_year", "insurance_percent", "discount_percent")

EVERY = ("*",)  # section that can change a result, or file of the user's
SEARCH_WIDTH = 32


class Stage(NamedTuple):
    """`reads` and `writes` are kinds of file in `formats/stored/layout.py`. A stage that writes a design's
    file runs for each design. One that runs once for the study reads those files of every design."""

    sections: tuple[str, ...]  # of the study. Reading any other fails
    reads: tuple[str, ...]
    writes: tuple[str, ...]
    user_files: tuple[str, ...] = ()  # the settings that name them; `designs` is the job's own design
    width: int = 1  # the cores that it can keep busy
    priority: int = 0  # 1 for a long job on one core, which starts early so that others can run beside it


_INPUTS = ("sites", "launches", "existing")
_COVERAGE = ("design", "sites", "existing")
_PLAN = ("plan", "manifest", "transfer")
_ALL_RULES = (*SERVICE, *FLIGHT, *MARKET)
_OF_THE_REPORT = (
    *(*_INPUTS, "search_space", "trades", "summary"),
    *(
        "design",
        "gdop",
        "availability",
        "failures",
        "cash_flow",
        "sooner",
        "front",
        "launch_risk",
        "rollout",
        "timeline",
        *_PLAN,
    ),
)
_TEXTS = (
    "manifest_csv",
    "constellation",
    "transfer_txt",
    "verdict",
    "launch_risk_csv",
    "rollout_csv",
    "front_csv",
    "failures_csv",
    "cash_flow_csv",
    "sooner_csv",
)

UP_TO_THE_VERDICT = {  # all that a case of a trade runs
    "ingest_sites": Stage(("sites",), (), ("sites",), ("sites",)),
    "ingest_launches": Stage(("launches", *FLIGHT), (), ("launches",), ("launches",)),
    "ingest_existing": Stage(("existing", *FLIGHT), (), ("existing",), ("existing", "mission.in_orbit")),
    "reduce_search_space": Stage(("search_space", *_ALL_RULES), _INPUTS, ("search_space",)),
    "place_design": Stage(("designs", "schedule", *EARTH), ("existing",), ("design",)),
    "search_design": Stage(
        ("designs", "search_space", "seed", "effort", *_ALL_RULES),
        (*_INPUTS, "search_space"),
        ("design",),
        width=SEARCH_WIDTH,
    ),
    "ingest_design": Stage(("designs", "tolerances", *FLIGHT), ("existing",), ("design",), ("designs",)),
    "plan_manifest": Stage(
        (*FLIGHT, *MARKET),
        ("design", "launches", "existing"),
        ("manifest_csv", "manifest"),
        width=32,
    ),
    "plan_transfer": Stage(FLIGHT, ("manifest",), ("transfer",)),
    "assemble_plan": Stage(FLIGHT, ("manifest", "transfer", "existing"), ("plan",)),
    "write_submission": Stage(FLIGHT, _PLAN, ("constellation", "transfer_txt")),
    "verify_submission": Stage(
        ("tolerances", *_ALL_RULES), ("constellation", "transfer_txt", *_INPUTS), ("verdict",), width=8
    ),
}
STAGES = UP_TO_THE_VERDICT | {
    "compute_gdop": Stage(SERVICE, _COVERAGE, ("gdop",)),
    "measure_availability": Stage((*SERVICE, *FLIGHT), _COVERAGE, ("availability",), width=8),
    "assess_failures": Stage(
        _ALL_RULES, ("plan", "manifest", *_INPUTS), ("failures", "failures_csv"), width=8
    ),
    "count_costs": Stage(
        (*FLIGHT, *MARKET), ("plan", "manifest", "launches"), ("cash_flow", "cash_flow_csv")
    ),
    "price_sooner": Stage((*FLIGHT, *MARKET), ("manifest", "launches"), ("sooner", "sooner_csv"), priority=1),
    "assess_front": Stage(_ALL_RULES, ("design", "manifest", *_INPUTS), ("front", "front_csv"), width=8),
    "assess_launch_risk": Stage(
        _ALL_RULES, ("plan", "manifest", *_INPUTS), ("launch_risk", "launch_risk_csv"), priority=1
    ),
    "measure_rollout": Stage(
        (*SERVICE, *FLIGHT),
        (*_PLAN, "sites", "existing"),
        ("rollout", "rollout_csv", "timeline"),
    ),
    "export_design": Stage(FLIGHT, (*_PLAN, "sites"), ("burns", "omm", "czml", "fleet")),
    "export_trajectories": Stage(FLIGHT, _PLAN, ("oem",), width=8),
    "run_case": Stage(EVERY, (), ("case",), EVERY, SEARCH_WIDTH),
    "summarise_trades": Stage(("trades",), ("case",), ("trades", "trades_csv")),
    "summarise_study": Stage(
        ("seed", *SERVICE, *MARKET),
        (
            *_INPUTS,
            "search_space",
            "design",
            "availability",
            "failures",
            "cash_flow",
            "plan",
            "manifest",
            "verdict",
            "transfer",
        ),
        ("summary",),
    ),
    "write_report": Stage(("report",), _OF_THE_REPORT, ("report",), width=16),
    "pack_archive": Stage(EVERY, (*_OF_THE_REPORT, "report", "trades_csv", *_TEXTS), ("archive",), EVERY),
}
ARCHIVED = STAGES["pack_archive"].reads


def design_stage(design: Mapping[str, Any]) -> str:
    """The stage that makes a design with these settings."""
    if design["method"] != "given":
        return "search_design"
    return "ingest_design" if design["file"] else "place_design"
