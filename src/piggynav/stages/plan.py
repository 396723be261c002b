"""The Snakefile's view of a study: its paths, and what each rule is told."""

import csv
import json
import logging
import math
import re
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from piggynav.errors import InputError
from piggynav.formats.stored.layout import Layout
from piggynav.formats.study_file import load_study
from piggynav.settings.inputs import Source
from piggynav.settings.study import Study
from piggynav.stages.__main__ import FAILURE_MARK
from piggynav.stages.fingerprint import code_fingerprint
from piggynav.stages.machine import usable_cores
from piggynav.stages.results_table import results_table

ANY_DESIGN, ANY_SATELLITE = "{design}", "{satellite}"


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
            _stop(str(error), error.exit_code)
        self.layout = Layout(Path(self.study.results_dir))
        self.settings = self.study.model_dump(mode="json")
        self.designs = list(self.study.designs)
        # A file's folder is no setting of the result: the rule's input says where it is.
        for source in (self.settings["sites"], self.settings["launches"], *self.settings["existing"]):
            source["file"] = source["file"] and Path(source["file"]).name
        context = {key: self.settings[key] for key in ("results_dir", "seed", "cluster")}
        # Snakemake tracks a rule's params and its command's template, but not this.
        self.command = shlex.join([sys.executable, "-m", "piggynav.stages", "--context", json.dumps(context)])
        self._old_logs = self._failures()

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

    def user_files(self, key: str) -> list[str]:
        return [source.file for name, source in _sources(self.study) if name == key and source.file]

    def downloads(self) -> dict[str, str]:
        """The settings for each file to fetch. One that is there gets no rule, so it is never replaced."""
        return {
            source.file: source.download.model_dump_json()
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

    def told(self, *keys: str, **more: Any) -> Callable[[Any], str]:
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

    code = staticmethod(code_fingerprint)

    def threads(self, most: int = 1) -> int:
        """Snakemake's cores for a job that can keep `most` busy. Where it was promised more cores than
        this machine has, each job takes its share of the surplus, so that no more run than fit."""
        cores = self.workflow.resource_settings.cores
        if not self.workflow.is_main_process or self.workflow.non_local_exec or not cores:
            return most
        return min(cores, most * math.ceil(cores / usable_cores()))

    # The end of a run

    def conclude(self) -> None:
        if self.layout.file("summary").exists():
            print(results_table(self.layout), file=sys.stderr)

    def explain_failure(self) -> None:
        """Repeat the causes under Snakemake's own output, and exit with 2 if the input was bad."""
        causes = [cause for key, cause in self._failures().items() if key not in self._old_logs]
        if causes:
            _stop(
                "\npiggynav: ".join(dict.fromkeys(text for _, text in causes)),
                max(code for code, _ in causes),
            )

    def _failures(self) -> dict[tuple[Path, int], tuple[int, str]]:
        found = {}
        logs: Iterable[Path] = (
            (self.layout.root / "logs").rglob("*.log") if self.workflow.is_main_process else ()
        )
        for path in logs:
            if match := re.search(
                rf"^{FAILURE_MARK} (\d): (.*)", path.read_text("utf-8", "replace"), re.MULTILINE
            ):
                found[path, path.stat().st_mtime_ns] = int(match[1]), match[2]
        return found


def _stop(message: str, code: int) -> NoReturn:
    logging.shutdown()
    print(f"piggynav: {message}", file=sys.stderr, flush=True)
    raise SystemExit(code)
