"""Whole studies from a cold cache, beside an earlier commit, on every core.

    python benchmarks/studies.py COMMIT STUDY...

A study is named by its path in the checkout, such as studies/template/study.yaml for the starter.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from workload import checkout, print_table

from piggynav.locations import WORKFLOW


def seconds(root: Path, study: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        variables = {"PYTHONPATH": str(root / "src"), "PIGGYNAV_CACHE": f"{folder}/cache"}
        command = [
            sys.executable,
            "-m",
            "piggynav",
            "run",
            root / study,
            "--config",
            f"results_dir={folder}/results",
        ]
        began = time.perf_counter()
        subprocess.run(command, cwd=folder, env=os.environ | variables, check=True)
        return time.perf_counter() - began


def main(commit: str, *studies: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        earlier = checkout(commit, Path(folder)).parent
        times = {study: (seconds(earlier, study), seconds(WORKFLOW, study)) for study in studies}
    rows = [(study, f"{then:.0f}", f"{now:.0f}", f"{now / then:.2f}") for study, (then, now) in times.items()]
    print_table(("study", f"{commit}, s", "now, s", "ratio"), rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
