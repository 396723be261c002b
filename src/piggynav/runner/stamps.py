"""A record, kept with the results, of the settings and code that made each of them.

Snakemake keeps its own in the working folder, and takes an output that it has no record of for current.
So it would miss a changed setting once results were copied, or reached from another folder.
"""

import hashlib
from functools import partial
from pathlib import Path
from typing import Any

from piggynav.fingerprint import code_fingerprint
from piggynav.formats.atomic import write_text
from piggynav.formats.stored.layout import ResultsLayout

# These say where work runs and show how it goes. No result depends on them.
_NEUTRAL = (
    "piggynav.fingerprint",
    *(f"piggynav.runner.{name}" for name in ("machine", "progress", "stamps", "workers")),
)


def stage_fingerprint(stage: str) -> str:
    return code_fingerprint(f"piggynav.stages.{stage}", _NEUTRAL)


def _stamp(settings: str, code: str) -> str:
    return hashlib.sha256(f"{code} {settings}".encode()).hexdigest()


def _path(layout: ResultsLayout, stage: str, design: str, satellite: int) -> Path:
    return layout.file("stamps") / f"{stage}.{design}.{satellite}"


def write_stamp(
    layout: ResultsLayout, stage: str, design: str, satellite: int, settings: str, code: str
) -> None:
    """For the start of a job. Its old outputs are gone by then, so any that appear are this stamp's."""
    write_text(_path(layout, stage, design, satellite), _stamp(settings, code))


def watch_stamps(workflow: Any, layout: ResultsLayout) -> None:
    """Give each rule an input function that adds no file, but forces a job whose stamp differs."""
    if workflow.is_main_process:
        for rule in workflow.rules:
            if rule.params.get("code"):
                rule.set_input(partial(_force_if_stale, workflow, layout, rule))


def _force_if_stale(workflow: Any, layout: ResultsLayout, rule: Any, wildcards: Any) -> list[str]:
    path = _path(layout, rule.name, wildcards.get("design") or "", int(wildcards.get("satellite") or 0))
    if not path.exists() or not any(trigger.name == "PARAMS" for trigger in workflow.rerun_triggers):
        return []
    if path.read_bytes() != _stamp(rule.params.settings(wildcards), rule.params.code).encode():
        output = rule.output[0].apply_wildcards(wildcards)
        record = workflow.persistence.metadata(output)
        # A record made since the stamp is Snakemake's to judge by, which keeps --touch working.
        if not record or (record.get("endtime") or 0.0) < path.stat().st_mtime:
            workflow.dag.forcefiles.add(output)
    return []
