"""The Snakefile's view of a study: its paths, and what each rule is told."""

import csv
import hashlib
import json
import math
import os
import re
import shlex
import shutil
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from piggynav.errors import InputError
from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.runner.console import Console, stop
from piggynav.runner.launcher import start_launcher
from piggynav.runner.machine import usable_cores
from piggynav.runner.recovery import join_runs, remove_scratch
from piggynav.runner.running import CONTEXT_VARIABLE
from piggynav.runner.stamps import stage_fingerprint, watch_stamps
from piggynav.settings.inputs import Source
from piggynav.settings.study import Study

ANY_DESIGN, ANY_SATELLITE = "{design}", "{satellite}"
_SEARCH_WIDTH = 32


def study_from(files: Sequence[Path], overrides: Mapping[str, Any]) -> Study:
    """The study of a Snakemake command line, its input files checked. `study=FILE` is one more file."""
    overrides = dict(overrides)
    study = load_study(
        [*([Path(str(overrides.pop("study")))] if "study" in overrides else []), *files], overrides
    )
    for key, source in _sources(study):
        if source.file and not source.download and not Path(source.file).is_file():
            cause = "is a folder" if Path(source.file).is_dir() else "no such file"
            raise InputError(source.file, None, f"{cause}; check {key}.file and data_dir")
        if source.file and re.search("[{}]", source.file):
            raise InputError(source.file, None, "Snakemake reads { and } in a path as a wildcard; rename it")
    return study


def _sources(study: Study) -> list[tuple[str, Source]]:
    return [("sites", study.sites), ("launches", study.launches), *(("existing", x) for x in study.existing)]


class Plan:
    def __init__(self, workflow: Any) -> None:
        self.workflow = workflow
        try:
            self.study = study_from(workflow.overwrite_configfiles, workflow.config_settings.config)
        except InputError as error:
            stop(str(error), error.exit_code)
        self.layout = ResultsLayout(Path(self.study.results_dir))
        self.settings = self.study.model_dump(mode="json")
        self.designs = list(self.study.designs)
        # A file's folder is no setting of the result: the rule's input says where it is.
        for source in (self.settings["sites"], self.settings["launches"], *self.settings["existing"]):
            source["file"] = source["file"] and Path(source["file"]).name
        # Stages get this from the environment, which Snakemake does not track.
        self._context = {key: self.settings[key] for key in ("results_dir", "seed", "cluster")}
        self._context |= {"code": {}, "parent": os.getpid()}
        python = shlex.quote(sys.executable)
        self.prologue = f'set -euo pipefail; stage() {{{{ exec {python} -P -m piggynav.runner "$@"; }}}}; '
        self.console = Console(workflow, self.layout)
        self._alone = join_runs(self.layout.root)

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
        return [_near(source.file) for name, source in _sources(self.study) if name in keys and source.file]

    def downloads(self) -> dict[str, str]:
        """The settings for each file to fetch. One that is there gets no rule, so it is never replaced."""
        return {
            _near(source.file): source.download.model_dump_json()
            for _, source in _sources(self.study)
            if source.file and source.download and not Path(source.file).exists()
        }

    def named(self, *methods: str) -> str:
        """A pattern that matches the designs of these methods, or of any."""
        names = [
            name for name, design in self.study.designs.items() if not methods or design.method in methods
        ]
        return "|".join(map(re.escape, names)) or "(?!)"

    # Params

    def settings_for(self, *keys: str, **more: Any) -> Callable[[Any], str]:
        """The settings of a rule, as JSON with sorted keys. A callable in `more` is given the design's."""

        def settings(wildcards: Any) -> str:
            name = wildcards.get("design")
            design = self.settings["designs"].get(name)
            chosen = {
                key: {name: design} if key == "designs" and name else self.settings[key] for key in keys
            }
            chosen |= {key: value(design) if callable(value) else value for key, value in more.items()}
            return json.dumps(chosen, sort_keys=True, ensure_ascii=False)

        return settings

    def code(self, stage: str) -> str:
        self._context["code"][stage] = stage_fingerprint(stage)
        return self._context["code"][stage]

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
            cores = self.workflow.resource_settings.cores
            if not self.workflow.is_main_process or self.workflow.non_local_exec or not cores:
                return most
            return min(cores, most * math.ceil(cores / usable_cores()))

        return threads

    @property
    def search_width(self) -> int:
        """The cores that a search asks of Snakemake. One whose workers are elsewhere only waits for them."""
        cluster = self.study.cluster
        return 1 if cluster.scheduler_address or cluster.slurm else _SEARCH_WIDTH

    # The course of a run

    def ready(self) -> None:
        """For the end of the Snakefile, when every rule is known."""
        os.environ[CONTEXT_VARIABLE] = json.dumps(self._context)
        watch_stamps(self.workflow, self.layout)

    def begin(self) -> None:
        if self._alone:
            remove_scratch(self.layout.root)
        if not self.workflow.non_local_exec:
            start_launcher()

    def finish(self) -> None:
        """Checkpoints go only now: Snakemake repeats a job that was killed after its last write."""
        for job in self.workflow.dag.jobs:
            if job.rule.name == "search_design":
                shutil.rmtree(self.layout.file("checkpoint", job.wildcards.design), ignore_errors=True)
        self.console.conclude()


def _checksum(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        stop(f"{path}: {error.strerror}", InputError.exit_code)


def _near(file: str) -> str:
    """Relative to the working folder if it lies there, so that moving a study reruns nothing."""
    return str(Path(file).relative_to(Path.cwd())) if Path(file).is_relative_to(Path.cwd()) else file
