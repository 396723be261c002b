"""An earlier commit's studies, run by that commit and by this checkout, from a cold cache and a warm one.

    python benchmarks/studies.py COMMIT STUDY... [KEY=VALUE...]

A study is named by its path in the commit, such as studies/template/study.yaml for the starter. The settings
go to this checkout alone, to turn off what the commit lacks, as `mission.failures=null` does.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from workload import checkout, job_usage, print_table

from piggynav.locations import WORKFLOW


class Run(NamedTuple):
    seconds: float
    cost: float
    cpu_by_stage: dict[str, float]


def run(source: Path, study: Path, settings: list[str], cache: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        variables = {"PYTHONPATH": str(source), "PIGGYNAV_CACHE": cache}
        command = [sys.executable, "-m", "piggynav", "run", study, "--config", "results_dir=out", *settings]
        began = time.perf_counter()
        subprocess.run(command, cwd=folder, env=os.environ | variables, check=True)
        seconds = time.perf_counter() - began
        results = Path(folder, "out")
        summary = json.loads((results / "summary.json").read_text(encoding="utf-8"))
        cpu = {stage: sum(used for used, _ in jobs) for stage, jobs in job_usage(results).items()}
    return Run(seconds, summary["designs"][summary["best"]]["cost"], cpu)


def compare(earlier: Path, study: Path, settings: list[str]) -> None:
    with tempfile.TemporaryDirectory() as their_cache, tempfile.TemporaryDirectory() as our_cache:
        runs = {
            f"{cache}, {who}": run(source, study, changes, folder)
            for cache in ("cold", "warm")
            for who, source, changes, folder in (
                ("then", earlier, [], their_cache),
                ("now", WORKFLOW / "src", settings, our_cache),
            )
        }
    rows = [
        ("wall time, s", *(f"{each.seconds:.0f}" for each in runs.values())),
        ("cost", *(f"{each.cost:.2f}" for each in runs.values())),
    ]
    stages = runs["cold, now"].cpu_by_stage
    for stage in sorted(stages, key=stages.get, reverse=True):
        used = (each.cpu_by_stage.get(stage, 0.0) for each in runs.values())
        rows.append((f"{stage}, CPU s", *(f"{each:.1f}" for each in used)))
    print_table((study.name, *runs), rows)
    for cache in ("cold", "warm"):
        share = runs[f"{cache}, now"].seconds / runs[f"{cache}, then"].seconds
        print(f"From a {cache} cache, this checkout takes {share:.2f} of the commit's time.")


def main(commit: str, *arguments: str) -> None:
    settings = [each for each in arguments if "=" in each]
    with tempfile.TemporaryDirectory() as folder:
        earlier = checkout(commit, Path(folder))
        for study in arguments:
            if study not in settings:
                compare(earlier, earlier.parent / study, settings)


if __name__ == "__main__":
    main(*sys.argv[1:])
