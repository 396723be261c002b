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
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from piggynav.errors import InputError
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.locations import PACKAGE
from piggynav.runner.course import Course, stop
from piggynav.runner.engine import STATE, Engine, PlannedJob
from piggynav.runner.launcher import ADDRESS_VARIABLE
from piggynav.runner.machine import usable_cores
from piggynav.runner.request import requested_study
from piggynav.runner.stamps import Stamp, stage_fingerprint
from piggynav.settings.inputs import Source
from piggynav.settings.study import Study

ANY_DESIGN, ANY_SATELLITE = "{design}", "{satellite}"
_SEARCH_WIDTH = 32


def _check_files(study: Study) -> None:
    for key, source in _sources(study):
        if source.file and not source.download and not Path(source.file).is_file():
            cause = "is a folder" if Path(source.file).is_dir() else "no such file"
            raise InputError(source.file, None, f"{cause}; check {key}.file and data_dir")
        if source.file and re.search("[{}]", source.file):
            raise InputError(source.file, None, "Snakemake reads { and } in a path as a wildcard; rename it")


def _sources(study: Study) -> list[tuple[str, Source]]:
    named = [("sites", study.sites), ("launches", study.launches), *(("existing", x) for x in study.existing)]
    return [(key, source) for key, source in named if source is not None]


class StudyWorkflow:
    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self.engine = Engine(workflow)
        try:
            if command_line := self.engine.command_line(config):
                self.study = requested_study(*command_line, "the command line")
            else:
                self.study = requested_study([], config, "the workflow's config")
            _check_files(self.study)
        except InputError as error:
            stop(str(error), error.exit_code)
        self.layout = ResultsLayout(Path(self.study.results_dir))  # as the rules name it
        self.settings = self.study.model_dump(mode="json")
        self.designs = list(self.study.designs)
        # A file's folder is no setting of the result: the rule's input says where it is.
        for source in filter(
            None, (self.settings["sites"], self.settings["launches"], *self.settings["existing"])
        ):
            source["file"] = source["file"] and Path(source["file"]).name
        self.course = Course(self.engine, ResultsLayout(self.engine.prefixed(self.layout.root)), self.designs)

    # Paths

    def file(self, kind: str, design: str = ANY_DESIGN) -> str:
        return str(self.layout.file(kind, design))

    def files(self, *kinds: str) -> list[str]:
        return [self.file(kind) for kind in kinds]

    def of_every_design(self, *kinds: str) -> list[str]:
        return [self.file(kind, design) for design in self.designs for kind in kinds]

    def transfer(self) -> str:
        return str(self.layout.transfer(ANY_DESIGN, ANY_SATELLITE))

    def transfers(self, design: str, manifest_csv: str) -> list[str]:
        with Path(manifest_csv).open(encoding="utf-8", newline="") as file:
            return [str(self.layout.transfer(design, row["satellite"])) for row in csv.DictReader(file)]

    def log(self, *parts: str) -> str:
        return str(self.layout.root.joinpath("logs", *parts)) + ".log"

    def benchmark(self, *parts: str) -> str:
        return str(self.layout.root.joinpath("benchmarks", *parts)) + ".tsv"

    def user_files(self, *keys: str) -> list[str]:
        return [
            self._near(source.file) for name, source in _sources(self.study) if name in keys and source.file
        ]

    def downloads(self) -> dict[str, dict[str, str]]:
        """The settings for each file to fetch. One that is there gets no rule, so it is never replaced."""
        return {
            self._near(source.file): source.download.model_dump()
            for _, source in _sources(self.study)
            if source.file and source.download and not Path(source.file).exists()
        }

    def named(self, *methods: str) -> str:
        """A pattern that matches the designs of these methods, or of any."""
        names = [
            name for name, design in self.study.designs.items() if not methods or design.method in methods
        ]
        return "|".join(map(re.escape, names)) or "(?!)"

    def _near(self, file: str) -> str:
        """Relative to the working folder if it lies there, so that moving a study reruns nothing."""
        prefixed = self.engine.prefixed(Path("input")) != Path("input")  # as in a module with a `prefix`
        near = Path(file).is_relative_to(Path.cwd()) and not prefixed
        return str(Path(file).relative_to(Path.cwd())) if near else file

    # Params

    def params(self, stage: str, *keys: str, **more: Any) -> dict[str, Any]:
        """A rule's params: the settings that it reads, the hash of its code, and the command that runs it.

        `keys` are sections of the study. A callable in `more` is given the settings of the job's design.
        """
        # A file that is there is never fetched again, whatever code fetched it.
        code = "" if stage == "retrieve_input" else stage_fingerprint(stage)

        def settings(wildcards: Any) -> str:
            name = wildcards.get("design")
            design = self.settings["designs"].get(name)
            chosen = {
                key: {name: design} if key == "designs" and name else self.settings[key] for key in keys
            }
            chosen |= {key: value(design) if callable(value) else value for key, value in more.items()}
            return json.dumps(chosen, sort_keys=True, ensure_ascii=False)

        # Snakemake reruns nothing for a param that is derived from `threads`.
        def command(wildcards: Any, threads: int) -> str:
            design, satellite = _subject(wildcards)
            context = {"design": design, "satellite": satellite, "threads": threads, "code": code}
            context |= {"results_dir": str(self.course.layout.root), "parent": os.getpid()}
            context |= {key: self.settings[key] for key in ("seed", "cluster")}
            arguments = ["-P", "-m", "piggynav.runner", stage, "--context", json.dumps(context)]
            return f"{self._interpreter()} {shlex.join(arguments)}"

        return {"stage": stage, "settings": settings, "code": code, "command": command}

    def checksums(self, key: str) -> list[str]:
        """Those of the users' files. Dates would not do: a file put in another's place may be the older."""
        return [
            source.download.sha256
            if source.download and not Path(source.file).exists()
            else _checksum(Path(source.file))
            for name, source in _sources(self.study)
            if name == key and source.file
        ]

    def threads(self, most: int = 1) -> Callable[[Any], int]:
        """Snakemake's cores for a job that can keep `most` busy. Where it was promised more cores than
        this machine has, each job takes its share of the surplus, so that no more run than fit."""

        def threads(wildcards: Any) -> int:  # a function, for the executor is chosen after the rules are read
            cores = self.engine.local_cores
            return min(cores, most * math.ceil(cores / usable_cores())) if cores else most

        return threads

    @property
    def search_width(self) -> int:
        """The cores that a search asks of Snakemake. One whose workers are elsewhere only waits for them."""
        cluster = self.study.cluster
        return 1 if cluster.scheduler_address or cluster.slurm else _SEARCH_WIDTH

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
                job.force_unless_recorded_since(stamp.path.stat().st_mtime)

    def _interpreter(self) -> str:
        """The words that start Python on a stage."""
        if self.engine.uses_conda:
            return f"PYTHONPATH={_package_alone()} exec python"
        return f"{ADDRESS_VARIABLE}={self.course.launcher} exec {shlex.quote(sys.executable)}"


def _subject(wildcards: Any) -> tuple[str, int]:
    """A job's design and satellite, where it has them."""
    return wildcards.get("design") or "", int(wildcards.get("satellite") or 0)


@functools.cache
def _package_alone() -> Path:
    """A folder in which conda's Python finds this piggynav, and none of the packages beside it."""
    folder = STATE / f"piggynav-{hashlib.sha256(os.fsencode(PACKAGE)).hexdigest()[:16]}"
    folder.mkdir(parents=True, exist_ok=True)
    with contextlib.suppress(FileExistsError):
        (folder / "piggynav").symlink_to(PACKAGE)
    return folder


def _checksum(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        stop(f"{path}: {error.strerror}", InputError.exit_code)
