"""The work that the benchmarks share, and how they report."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from piggynav.coverage.sites import Sites
from piggynav.design.patterns import given_elements
from piggynav.formats.inputs.study_file import load_study
from piggynav.locations import WORKFLOW

STUDY = load_study()
PAPER77 = given_elements(load_study([WORKFLOW / "studies/ctoc9b.yaml"]).designs["paper77"], STUDY.to_earth())


def plain_sites(latitude: np.ndarray, longitude: np.ndarray) -> Sites:
    count = len(latitude)
    names = tuple(map(str, range(count)))
    return Sites(names, latitude, longitude, np.ones(count), np.zeros(count), np.full(count, np.nan))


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
