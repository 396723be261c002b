"""Runs the stages of a whole study one after another in this process, as one case of a trade does."""

import importlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from piggynav.formats.stored import netcdf
from piggynav.runner.job import Job
from piggynav.settings.designs import design_stage
from piggynav.settings.sources import file_sources


class InTurn:
    """`job` has every setting of the study, and every file that those name."""

    def __init__(self, job: Job) -> None:
        self.job = job

    def run(
        self, stage: str, design: str = "", satellite: int = 0, files_of: Sequence[str] = (), **more: Any
    ) -> None:
        job, keys = self.job, [key for key, _ in file_sources(self.job.settings)]
        files: tuple[Path, ...] = tuple(
            path for key, path in zip(keys, job.files, strict=True) if key in files_of
        )
        inner = replace(
            job, settings=job.settings | more, design=design, satellite=satellite, files=files, checksums={}
        )
        importlib.import_module(f"piggynav.stages.{stage}").run(inner)

    def read_inputs(self) -> None:
        study = self.job.study
        self.run("ingest_sites", files_of=["sites"])
        self.run(
            "ingest_launches",
            files_of=["launches"],
            seats=study.rides.piggyback_seats,
            price=study.costs.piggyback,
            unit=study.costs.unit,
        )
        self.run("ingest_existing", files_of=["existing", "mission.in_orbit"])
        self.run("reduce_search_space")

    def design_and_verify(self, name: str) -> None:
        design = self.job.settings["designs"][name]
        self.run(design_stage(design), name, files_of=[f"designs.{name}"])
        planner = {"planner": design["planner"], "tuning": self.job.settings["planners"][design["planner"]]}
        self.run("plan_manifest", name, **planner)
        for satellite in netcdf.read(self.job.layout.file("manifest", name))["satellite"].tolist():
            self.run("plan_transfer", name, satellite, **planner)
        self.run("write_submission", name)
        self.run("verify_submission", name)
