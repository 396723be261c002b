"""A trade of 32 small cases on one core and on two, and an estimate for 32 from the jobs' times."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from workload import job_figures, print_table

from piggynav.locations import WORKFLOW

TRADE = """
designs: {found: null}
trades:
  spacecraft.fuel_kg: [40, 42, 44, 46, 48, 50, 52, 54]
  requirement.elevation_mask_deg: [5, 7, 9, 10]
"""


def run(cores: int) -> tuple[float, list[float]]:
    """The whole time, and each case's."""
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name)).joinpath("trade.yaml").write_text(TRADE)
        studies = [WORKFLOW / "studies/tiny/study.yaml", "trade.yaml"]
        command = [sys.executable, "-m", "snakemake", "results/tiny/trades.csv", "-s", WORKFLOW / "Snakefile"]
        began = time.perf_counter()
        subprocess.run([*command, f"--cores={cores}", "--configfile", *studies], cwd=folder, check=True)
        return time.perf_counter() - began, [s for s, _ in job_figures(folder / "results/tiny")["run_case"]]


if __name__ == "__main__":
    (two, _), (one, cases) = run(2), run(1)
    rows = [(1, one), (2, two), ("32, an estimate", one - sum(cases) + max(cases))]
    print_table(("cores", "s", "times as fast"), [(n, f"{s:.0f}", f"{one / s:.1f}") for n, s in rows])
