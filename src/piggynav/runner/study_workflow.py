"""The Snakefile's view of a study: its paths, and what each rule is given."""

import contextlib
import csv
import functools
import hashlib
import json
import math
import os
import re
import shlex
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from piggynav.errors import InputError
from piggynav.formats.stored.layout import ResultsLayout, is_of_a_design
from piggynav.locations import PACKAGE
from piggynav.runner.course import Course, stop
from piggynav.runner.engine import STATE, Engine, PlannedJob
from piggynav.runner.launcher import ADDRESS_VARIABLE
from piggynav.runner.machine import usable_cores
from piggynav.runner.prepared import prepare
from piggynav.runner.request import requested_layers
from piggynav.runner.stamps import Stamp, stage_fingerprint
from piggynav.settings.sources import URL_VARIABLE
from piggynav.settings.stages import STAGES

_WITH_RULES_OF_THEIR_OWN = ("plan_manifest", "write_report")


class StudyWorkflow:
    plain_stages = tuple(name for name in STAGES if name not in _WITH_RULES_OF_THEIR_OWN)

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self.engine = Engine(workflow)
        try:
            if command_line := self.engine.command_line(config):
                layers = requested_layers(*command_line, "the command line")
            else:
                layers = requested_layers([], config, "the workflow's config")
            self.study, self.pipeline, folder, self._files = prepare(layers, self.engine.prefixed)
        except InputError as error:
            stop(str(error), error.exit_code)
        self.layout = ResultsLayout(Path(self.study.results_dir))  # as the rules name it
        self.course = Course(self.engine, folder, self.pipeline.designs)

    # Paths

    def file(self, kind: str) -> str:
        return str(self.layout.file(kind))

    def inputs(self, stage: str) -> list[str]:
        """Apart from the transfers and the user's files."""
        return self._paths(STAGES[stage].reads, _wildcard(stage))

    def outputs(self, stage: str) -> list[str]:
        if stage == "plan_transfer":
            return [str(self.layout.transfer("{design}", "{satellite}"))]
        kinds, subject = STAGES[stage].writes, _wildcard(stage)
        return self._paths(kinds, subject) if subject else list(map(self.file, kinds))

    def all_results(self) -> list[str]:
        return self._paths(list(dict.fromkeys(kind for stage in STAGES.values() for kind in stage.writes)))

    def _paths(self, kinds: Sequence[str], subject: str = "") -> list[str]:
        return list(map(str, self.pipeline.paths(kinds, self.layout, subject)))

    def marker(self, kind: str) -> str:
        """Stands for figures/ or tables/. As outputs, Snakemake would delete them with the user's files."""
        return str(self.layout.file(kind) / ".drawn")

    def copy(self, kind: str) -> str:
        """Of our figures or tables, for Snakemake's own report."""
        return str(self.layout.file("copies") / kind)

    def transfers(self, design: str, manifest_csv: str) -> list[str]:
        with Path(manifest_csv).open(encoding="utf-8", newline="") as file:
            climbing = [row for row in csv.DictReader(file) if row.get("role") != "spare"]
        return [str(self.layout.transfer(design, row["satellite"])) for row in climbing]

    def log(self, stage: str) -> str:
        return str(self.layout.log(stage, *_wildcards(stage)))

    def benchmark(self, stage: str) -> str:
        return str(self.layout.benchmark(stage, *_wildcards(stage)))

    def named(self, stage: str) -> str:
        """A pattern that matches the designs for which this stage runs."""
        return "|".join(map(re.escape, self.pipeline.subjects(stage))) or "(?!)"

    # The user's files

    def user_files(self, stage: str) -> Callable[[Any], list[str]]:
        """Their checksums decide what reruns. Only the date of another design's result counts."""

        def paths(wildcards: Any) -> list[str]:
            files = self.pipeline.files_of(stage, _subject(wildcards)[0])
            return [self._near(x.path) if x.made_here else ancient(self._near(x.path)) for x in files]

        return paths

    def downloads(self) -> dict[str, dict[str, str]]:
        """The settings for each file to fetch. One that is there gets no rule, so it is never replaced."""
        wanted = {self._near(file.path): file.download for file in self._files if file.download}
        for source in wanted.values():  # a URL may hold a secret, and Snakemake records every param
            os.environ[URL_VARIABLE + source["sha256"]] = source["url"]
        return {path: {"sha256": source["sha256"]} for path, source in wanted.items()}

    def _near(self, path: Path) -> str:
        """Relative to the working folder if it lies there, so that moving a study reruns nothing."""
        prefixed = self.engine.prefixed(Path("input")) != Path("input")  # as in a module with a `prefix`
        return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) and not prefixed else path)

    # Params

    def params(self, stage: str) -> dict[str, Any]:
        """A rule's params: the settings that it reads, the hash of its code, and the command that runs it."""

        def settings(wildcards: Any) -> str:
            return self.pipeline.settings_of(stage, _subject(wildcards)[0])

        return self._params(stage, settings, stage_fingerprint(stage))

    def download_params(self, source: Mapping[str, str]) -> dict[str, Any]:
        """A file that is there is never fetched again, whatever code fetched it."""
        return self._params("retrieve_input", lambda wildcards: json.dumps(source), "")

    def _params(self, stage: str, settings: Callable[[Any], str], code: str) -> dict[str, Any]:
        # Snakemake reruns nothing for a param that is derived from `threads`.
        def command(wildcards: Any, threads: int) -> str:
            design, satellite = _subject(wildcards)
            context = {"design": design, "satellite": satellite, "threads": threads, "code": code}
            context |= {"results_dir": str(self.course.layout.root), "parent": os.getpid()}
            context |= {key: self.pipeline.settings[key] for key in ("seed", "cluster")}
            arguments = ["-P", "-m", "piggynav.runner", stage, "--context", json.dumps(context)]
            return f"{self._interpreter()} {shlex.join(arguments)}"

        return {"stage": stage, "settings": settings, "code": code, "command": command}

    def threads(self, stage: str) -> Callable[[Any], int]:
        """Snakemake's cores for a job. Where it was promised more cores than this machine has, each job takes
        its share of the surplus, so that no more run than fit."""

        def threads(wildcards: Any) -> int:  # a function, for the executor is chosen after the rules are read
            cores, most = self.engine.local_cores, self._width(stage)
            return min(cores, most * math.ceil(cores / usable_cores())) if cores else most

        return threads

    def _width(self, stage: str) -> int:
        width, cores, cluster = STAGES[stage].width, self.engine.local_cores, self.study.cluster
        if stage == "run_case":  # many small searches use the cores better than one wide one
            shared = min(width, cores, usable_cores()) if cores else width
            return max(1, shared // max(1, len(self.pipeline.cases)))
        only_waits = stage == "search_design" and (cluster.scheduler_address or cluster.slurm)
        return 1 if only_waits else width

    # The course of a run

    def ready(self) -> None:
        """For the end of the Snakefile, when every rule is known."""
        self.engine.on_each_job(self._enter)

    def _enter(self, job: PlannedJob) -> None:
        stage, code = job.param("stage"), job.param("code")
        self.course.plan(stage)
        if code and self.engine.is_main_process:
            design, satellite = _subject(job.wildcards)
            settings = job.param("settings")(job.wildcards)
            stamp = Stamp(self.course.layout, stage, design, satellite, settings, code)
            if stamp.differs():
                # Snakemake compares no settings while a checkpoint that the job reads has yet to run.
                manifests = (self.course.layout.file("manifest_csv", name) for name in self.pipeline.designs)
                unchecked = stage == "summarise_study" and not all(path.exists() for path in manifests)
                job.force_unless_recorded_since(math.inf if unchecked else stamp.path.stat().st_mtime)

    def _interpreter(self) -> str:
        """The words that start Python on a stage."""
        if self.engine.uses_conda:
            return f"PYTHONPATH={_package_alone()} exec python"
        return f"{ADDRESS_VARIABLE}={self.course.launcher} exec {shlex.quote(sys.executable)}"


def _wildcard(stage: str) -> str:
    """That which stands for the subject of the stage's jobs, if they have one."""
    kind = STAGES[stage].writes[0] if stage in STAGES else ""
    return "{case}" if kind == "case" else "{design}" if is_of_a_design(kind) else ""


def _wildcards(stage: str) -> tuple[str, str]:
    """For the subject and for the satellite."""
    return _wildcard(stage), "{satellite}" if stage == "plan_transfer" else ""


def _subject(wildcards: Any) -> tuple[str, int]:
    """A job's design or case, and its satellite, where it has them."""
    return wildcards.get("design") or wildcards.get("case") or "", int(wildcards.get("satellite") or 0)


@functools.cache
def _package_alone() -> Path:
    """A folder in which conda's Python finds this piggynav, and none of the packages beside it."""
    folder = STATE / f"piggynav-{hashlib.sha256(os.fsencode(PACKAGE)).hexdigest()[:16]}"
    folder.mkdir(parents=True, exist_ok=True)
    with contextlib.suppress(FileExistsError):
        (folder / "piggynav").symlink_to(PACKAGE)
    return folder
