"""`piggynav sites` on one site and on 54,000, in turn with an earlier commit. The times are CPU seconds.

    python benchmarks/readers.py COMMIT [PYTHON]

PYTHON runs the earlier commit, if that needs other packages.
"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from workload import checkout, print_table

from piggynav.locations import WORKFLOW

ROUNDS = 7
SITES = 54_000


def made_up_files(folder: Path) -> dict[str, Path]:
    places = np.random.default_rng(1).uniform((-80, -180, 1), (80, 180, 900), (SITES, 3))
    rows = [f"Place {k},{lat:.5f},{lon:.5f},{weight:.0f}\n" for k, (lat, lon, weight) in enumerate(places)]
    gazetteer = [
        f"{k}\tPlacé {k}\tPlace {k}\tAlder,北京\t{lat:.5f}\t{lon:.5f}\tP\tPPL\tZZ\t\t01\t\t\t\t21000\t\t"
        f"{height:.0f}\tEtc/UTC\t2024-05-06\n"
        for k, (lat, lon, height) in enumerate(places)
    ]
    header = "name,lat,lon,weight\n"
    texts = {"one site": [header, rows[0]], "CSV": [header, *rows], "GeoNames' layout": gazetteer}
    for name, lines in texts.items():
        (folder / name).write_text("".join(lines), encoding="utf-8")
    return {name: folder / name for name in texts}


def seconds(python: str, source: Path, file: Path) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command, variables = [python, "-m", "piggynav", "sites", file], {"PYTHONPATH": str(source)}
    subprocess.run(command, env=os.environ | variables, capture_output=True, check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main(commit: str, python: str = sys.executable) -> None:
    with tempfile.TemporaryDirectory() as folder:
        versions = [(python, checkout(commit, Path(folder))), (sys.executable, WORKFLOW / "src")]
        least = {
            name: np.min([[seconds(*version, file) for version in versions] for _ in range(ROUNDS)], axis=0)
            for name, file in made_up_files(Path(folder)).items()
        }
    start = least.pop("one site")
    works = {"start": start} | {f"{name}, beyond the start": times - start for name, times in least.items()}
    rows = [(name, f"{then:.2f}", f"{now:.2f}", f"{then / now:.2f}") for name, (then, now) in works.items()]
    print_table(("work", f"{commit}, s", "now, s", "times as fast"), rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
