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

from snakemake.io import ancient

from piggynav.errors import InputError
from piggynav.formats.inputs.study_file import case_studies, left_out, study_of_layers
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.locations import PACKAGE
from piggynav.runner.course import Course, stop
from piggynav.runner.engine import STATE, Engine, PlannedJob
from piggynav.runner.launcher import ADDRESS_VARIABLE
from piggynav.runner.machine import usable_cores
from piggynav.runner.request import requested_layers
from piggynav.runner.results_folder import ResultsFolder
from piggynav.runner.stamps import Stamp, stage_fingerprint
from piggynav.runner.study_record import StudyRecord
from piggynav.runner.user_files import UserFile, take_files
from piggynav.settings.designs import design_stage
from piggynav.settings.sources import URL_VARIABLE, public_trades
from piggynav.settings.trades import NOT_VARIED, OF_THE_RUN

ANY_DESIGN, ANY_SATELLITE = "{design}", "{satellite}"
_SEARCH_WIDTH = 32
# Settings that only some stages are given with the rest of their section, so that the others do not rerun.
_READ_ONLY_BY = {
    ("requirement", "range_error_m"): ("summarise_study", "pack_archive"),
    ("mission", "in_orbit"): ("ingest_existing", "pack_archive"),
}


class StudyWorkflow:
    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self.engine = Engine(workflow)
        try:
            if command_line := self.engine.command_line(config):
                layers = requested_layers(*command_line, "the command line")
            else:
                layers = requested_layers([], config, "the workflow's config")
            self.study = study_of_layers(layers)
            self.layout = ResultsLayout(Path(self.study.results_dir))  # as the rules name it
            self.settings, self.designs = self.study.model_dump(mode="json"), list(self.study.designs)
            self.settings["trades"] = public_trades(self.settings["trades"])
            self.left_out = left_out(layers)
            results = ResultsLayout(self.engine.prefixed(self.layout.root))
            self.cases = {
                name: case.model_dump(mode="json", exclude=set(NOT_VARIED))
                for name, case in case_studies(layers, self.study).items()
            }
            # By case; the study's own have no case.
            self._files = {
                name: take_files(each, results.root, self.designs, bool(self.cases))
                for name, each in {"": self.settings, **self.cases}.items()
            }
            self._checksums = {file.path: file.checksum for files in self._files.values() for file in files}
        except InputError as error:
            stop(str(error), error.exit_code)
        study_files = [layer.file for layer in layers if layer.file]
        record = StudyRecord.of(next(iter(study_files), None), results, self.settings, self._files[""])
        inputs = [file.path for files in self._files.values() for file in files if not file.made_here]
        folder = ResultsFolder(
            results, record, self.cases, [*study_files, *inputs], self.study.replace_results
        )
        self.course = Course(self.engine, folder, self.designs)

    # Paths

    def file(self, kind: str, design: str = ANY_DESIGN) -> str:
        return str(self.layout.file(kind, design))

    def files(self, *kinds: str) -> list[str]:
        return [self.file(kind) for kind in kinds]

    def marker(self, kind: str) -> str:
        """Stands for figures/ or tables/. As outputs, Snakemake would delete them with the user's files."""
        return str(self.layout.file(kind) / ".drawn")

    def copy(self, kind: str) -> str:
        """Of our figures or tables, for Snakemake's own report."""
        return str(self.layout.file("copies") / kind)

    def of_every_design(self, *kinds: str) -> list[str]:
        return [self.file(kind, design) for design in self.designs for kind in kinds]

    def transfer(self) -> str:
        return str(self.layout.transfer(ANY_DESIGN, ANY_SATELLITE))

    def transfers(self, design: str, manifest_csv: str) -> list[str]:
        with Path(manifest_csv).open(encoding="utf-8", newline="") as file:
            return [str(self.layout.transfer(design, row["satellite"])) for row in csv.DictReader(file)]

    def log(self, *parts: str) -> str:
        return str(self.layout.log(*parts))

    def benchmark(self, *parts: str) -> str:
        return str(self.layout.benchmark(*parts))

    def case_file(self, case: str = "{case}") -> str:
        return str(self.layout.case(case).file("case"))

    def of_the_trade(self, *kinds: str) -> list[str]:
        return self.files(*kinds) if self.cases else []

    def named(self, stage: str = "") -> str:
        """A pattern that matches the designs that this stage makes, or all."""
        designs = self.settings["designs"]
        return (
            "|".join(re.escape(name) for name in designs if stage in ("", design_stage(designs[name])))
            or "(?!)"
        )

    # The user's files

    def user_files(self, *keys: str, case: str = "") -> list[str]:
        """Those of these sections, or of all. Only the date of another design's result counts."""
        files = self._files_of(keys, case)
        return [self._near(x.path) if x.made_here else ancient(self._near(x.path)) for x in files]

    def checksums(self, *keys: str, case: str = "") -> list[str]:
        return [self._checksums[file.path] for file in self._files_of(keys, case)]

    def downloads(self) -> dict[str, dict[str, str]]:
        """The settings for each file to fetch. One that is there gets no rule, so it is never replaced."""
        wanted = {
            self._near(x.path): x.download for files in self._files.values() for x in files if x.download
        }
        for source in wanted.values():  # a URL may hold a secret, and Snakemake records every param
            os.environ[URL_VARIABLE + source["sha256"]] = source["url"]
        return {path: {"sha256": source["sha256"]} for path, source in wanted.items()}

    def _files_of(self, keys: tuple[str, ...], case: str) -> list[UserFile]:
        return [file for file in self._files[case] if file.key in keys or not keys]

    def _near(self, path: Path) -> str:
        """Relative to the working folder if it lies there, so that moving a study reruns nothing."""
        prefixed = self.engine.prefixed(Path("input")) != Path("input")  # as in a module with a `prefix`
        return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) and not prefixed else path)

    # Params

    @property
    def recorded_sections(self) -> list[str]:
        return [key for key in self.settings if key not in OF_THE_RUN]

    def params(self, stage: str, *keys: str, **more: Any) -> dict[str, Any]:
        """A rule's params: the settings that it reads, the hash of its code, and the command that runs it.

        `keys` are sections of the study. A callable in `more` is given the name of the job's design.
        A case of a trade is given all its own settings.
        """
        # A file that is there is never fetched again, whatever code fetched it.
        code = "" if stage == "retrieve_input" else stage_fingerprint(stage)

        def settings(wildcards: Any) -> str:
            name = wildcards.get("design")
            chosen = {key: self._section(key, stage, name) for key in keys}
            chosen |= {key: value(name) if callable(value) else value for key, value in more.items()}
            if case := wildcards.get("case"):
                chosen |= self.cases[case] | {"sha256": self.checksums(case=case)}
                chosen["requirement"] = chosen["requirement"] | {"range_error_m": None}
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

    def _section(self, key: str, stage: str, design: str | None) -> Any:
        if key == "designs" and design:
            return {design: self.settings[key][design]}
        unread = [
            name
            for (section, name), stages in _READ_ONLY_BY.items()
            if section == key and stage not in stages
        ]
        return (
            {name: value for name, value in self.settings[key].items() if name not in unread}
            if unread
            else self.settings[key]
        )

    def threads(self, most: int = 1) -> Callable[[Any], int]:
        """Snakemake's cores for a job that can keep `most` busy. Where it was promised more cores than
        this machine has, each job takes its share of the surplus, so that no more run than fit."""

        def threads(wildcards: Any) -> int:  # a function, for the executor is chosen after the rules are read
            cores = self.engine.local_cores
            return min(cores, most * math.ceil(cores / usable_cores())) if cores else most

        return threads

    def case_threads(self, wildcards: Any) -> int:
        """The cases share the cores, for many small searches use them better than one wide one."""
        cores = min(self.engine.local_cores or _SEARCH_WIDTH, _SEARCH_WIDTH)
        cores = min(cores, usable_cores()) if self.engine.local_cores else cores
        return self.threads(max(1, cores // max(1, len(self.cases))))(wildcards)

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
                # Snakemake compares no settings while a checkpoint that the job reads has yet to run.
                manifests = (self.course.layout.file("manifest_csv", name) for name in self.designs)
                unchecked = stage == "summarise_study" and not all(path.exists() for path in manifests)
                job.force_unless_recorded_since(math.inf if unchecked else stamp.path.stat().st_mtime)

    def _interpreter(self) -> str:
        """The words that start Python on a stage."""
        if self.engine.uses_conda:
            return f"PYTHONPATH={_package_alone()} exec python"
        return f"{ADDRESS_VARIABLE}={self.course.launcher} exec {shlex.quote(sys.executable)}"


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
