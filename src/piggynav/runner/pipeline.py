"""A study's jobs, and what each is given, as the table of stages has it. It knows nothing of Snakemake."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from piggynav.formats.stored.layout import (
    ResultsLayout,
    is_of_a_design,
    is_of_a_front,
    is_of_a_real_mission,
    is_of_a_trade,
)
from piggynav.runner.user_files import UserFile
from piggynav.settings.narrowing import narrowed
from piggynav.settings.stages import EVERY, STAGES, design_stage
from piggynav.settings.trades import OF_THE_RUN


@dataclass(frozen=True)
class Pipeline:
    """A job's *subject* is its design or its case, and is empty for a job of the whole study."""

    settings: Mapping[str, Any]  # in which each of the user's files has only its name
    files: Sequence[UserFile]
    left_out: Sequence[str] = ()  # the settings that take a default which can shape the answer
    cases: Mapping[str, "Pipeline"] = field(default_factory=dict)

    @property
    def designs(self) -> list[str]:
        return list(self.settings["designs"])

    def subjects(self, stage: str) -> list[str]:
        """Those for which the stage runs."""
        kind = STAGES[stage].writes[0]
        if kind == "design":
            return [
                name for name, design in self.settings["designs"].items() if design_stage(design) == stage
            ]
        if kind == "case":
            return list(self.cases)
        return (
            self._having(kind)
            if is_of_a_design(kind)
            else [""]
            if self.cases or not is_of_a_trade(kind)
            else []
        )

    def _having(self, kind: str) -> list[str]:
        """The designs that have this kind of file."""
        if is_of_a_real_mission(kind) and self.settings["physics"] != "real":
            return []
        designs = self.settings["designs"]
        return [name for name in designs if not is_of_a_front(kind) or designs[name].get("goal") == "front"]

    def paths(self, kinds: Sequence[str], layout: ResultsLayout, subject: str = "") -> list[Path]:
        """Of one subject, or else of all. The transfers are left out, for only a manifest can list them."""
        paths = []
        for kind in kinds:
            if kind == "case":
                paths += [layout.case(name).file(kind) for name in ([subject] if subject else self.cases)]
            elif is_of_a_design(kind) and kind != "transfer":
                paths += [layout.file(kind, name) for name in ([subject] if subject else self._having(kind))]
            elif kind != "transfer" and (self.cases or not is_of_a_trade(kind)):
                paths.append(layout.file(kind))
        return paths

    def files_of(self, stage: str, subject: str = "") -> list[UserFile]:
        if stage == "run_case":
            return list(self.cases[subject].files)
        keys = [f"designs.{subject}" if key == "designs" else key for key in STAGES[stage].user_files]
        return [file for file in self.files if file.key in keys or tuple(keys) == EVERY]

    def settings_of(self, stage: str, subject: str = "") -> str:
        """All that a job is told, as JSON. When any of it changes, the job runs again."""
        source = self.cases[subject].settings if stage == "run_case" else self.settings
        sections = STAGES[stage].sections
        chosen = {
            key: source[key]
            for key in source
            if key in sections or (sections == EVERY and key not in OF_THE_RUN)
        }
        if "designs" in sections:
            chosen["designs"] = {subject: source["designs"][subject]}
        chosen = narrowed(chosen, stage, source, subject)
        if STAGES[stage].user_files and stage != "pack_archive":
            chosen["sha256"] = [file.checksum for file in self.files_of(stage, subject)]
        return json.dumps(chosen | self._single_settings(stage, subject), sort_keys=True, ensure_ascii=False)

    def _single_settings(self, stage: str, subject: str) -> dict[str, Any]:
        """What a stage needs of a section whose other settings should not make it run again."""
        settings = self.settings
        if stage == "ingest_launches":
            costs = settings["costs"]
            return {
                "seats": settings["rides"]["piggyback_seats"],
                "price": costs["piggyback"],
                "unit": costs["unit"],
                "adapter": settings["rides"]["adapter_kg"] or 0.0,
            }
        if stage in ("plan_manifest", "plan_transfer"):
            planner = settings["designs"][subject]["planner"]
            return {"planner": planner} | (
                {"tuning": settings["planners"][planner]} if stage == "plan_transfer" else {}
            )
        if stage == "summarise_study":
            return {
                "names": self.designs,
                "varied": list(settings["trades"]),
                "left_out": list(self.left_out),
            }
        return {}
