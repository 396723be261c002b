"""The work that the benchmarks share, and how they report."""

import compileall
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from piggynav.coverage.sites import Sites
from piggynav.design.patterns import given_elements
from piggynav.formats.inputs.study_file import load_study
from piggynav.locations import WORKFLOW

BARE_PHYSICS = WORKFLOW / "tests" / "bare_physics.yaml"
STUDY = load_study()
PAPER77 = given_elements(load_study([WORKFLOW / "studies/ctoc9b.yaml"]).designs["paper77"], STUDY.to_earth())


def plain_sites(latitude: np.ndarray, longitude: np.ndarray) -> Sites:
    count = len(latitude)
    names = tuple(map(str, range(count)))
    return Sites(names, latitude, longitude, np.ones(count), np.zeros(count), np.full(count, np.nan))


def walker(radius: float, inclination_deg: float, total: int, planes: int, phasing: int) -> np.ndarray:
    plane, slot = np.divmod(np.arange(total), total // planes)
    elements = np.tile([radius, 0.0, np.radians(inclination_deg), 0.0, 0.0, 0.0], (total, 1))
    elements[:, 3], elements[:, 5] = (
        2 * np.pi * plane / planes,
        2 * np.pi * (slot * planes + phasing * plane) / total,
    )
    return elements


def checkout(commit: str, folder: Path) -> Path:
    """The source of an earlier commit, for PYTHONPATH, with the packages that only it pins."""
    archive = subprocess.check_output(["git", "-C", WORKFLOW, "archive", commit])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    theirs, ours = (set((root / "envs/requirements.txt").read_text().split()) for root in (folder, WORKFLOW))
    if missing := theirs - ours:
        install = ["install", "--quiet", "--no-deps", "--target", folder / "src", *missing]
        subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    compileall.compile_dir(folder / "src", quiet=1)  # as `make setup` does
    return folder / "src"


def job_usage(results: Path) -> dict[str, list[tuple[float, float]]]:
    """Each job's CPU seconds and peak MB, by stage, from the last line of its log."""
    usage: dict[str, list[tuple[float, float]]] = {}
    for path in (results / "logs").rglob("*.log"):
        if found := re.search(
            r"^used (\S+) s of CPU time, and at most (\d+) MB", path.read_text(), re.MULTILINE
        ):
            stage = path.parent.name if path.stem.isdigit() else path.stem
            usage.setdefault(stage, []).append((float(found[1]), float(found[2])))
    return usage


def use_one_core() -> None:
    """For this process and those that it starts."""
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "RAYON")})
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, then the hardware."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    about = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    model = re.search(r"model name\s*: (.*)", about)
    vectors = next((name for name in ("avx512f", "avx2", "asimd") if name in about), "")
    print(f"\n{model[1] if model else platform.machine()} {vectors}, Python {platform.python_version()}\n")
