"""Runs a study's jobs one after another in this process: for a case of a trade, and for `run_study`."""

import importlib
import json
from collections.abc import Collection
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from typing import Any

from piggynav.formats.stored import netcdf
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.runner.job import Job
from piggynav.runner.pipeline import Pipeline
from piggynav.runner.stamps import Stamp, stage_fingerprint
from piggynav.settings.stages import STAGES, UP_TO_THE_VERDICT


@dataclass(frozen=True)
class InTurn:
    pipeline: Pipeline
    layout: ResultsLayout
    cores: int = 1
    cluster: dict[str, Any] = field(default_factory=dict)
    stamped: bool = False  # so that the workflow can tell whether the results are current

    def run_all(self, stages: Collection[str]) -> None:
        """Design by design. One that is kept from another's results comes after that."""
        makers = {
            file.key.removeprefix("designs."): file.path.parent.name
            for file in self.pipeline.files
            if file.made_here
        }
        designs = TopologicalSorter(
            {name: [makers[name]] if name in makers else [] for name in self.pipeline.designs}
        )
        first = [name for name in stages if name in UP_TO_THE_VERDICT]
        self.run(first)
        for design in designs.static_order():
            self.run(stages, design)
        for subject in (*self.pipeline.cases, ""):
            self.run([name for name in stages if name not in first], subject)

    def run(self, stages: Collection[str], subject: str = "") -> None:
        """Those of their jobs that are of this design or case, or else of the whole study."""
        for stage in (stage for stage in stages if subject in self.pipeline.subjects(stage)):
            for satellite in self._satellites(subject) if stage == "plan_transfer" else [0]:
                self._run_job(stage, subject, satellite)

    def _satellites(self, design: str) -> list[int]:
        return netcdf.read(self.layout.file("manifest", design))["satellite"].tolist()

    def _run_job(self, stage: str, subject: str, satellite: int) -> None:
        settings = self.pipeline.settings_of(stage, subject)
        if self.stamped:
            Stamp(self.layout, stage, subject, satellite, settings, stage_fingerprint(stage)).write()
        files = tuple(file.path for file in self.pipeline.files_of(stage, subject))
        seed, threads = self.pipeline.settings["seed"], min(self.cores, STAGES[stage].width)
        job = Job(self.layout, json.loads(settings), seed, subject, satellite, threads, files, self.cluster)
        importlib.import_module(f"piggynav.stages.{stage}").run(job)
