"""A trade of 32 small cases on one core and on two, and an estimate for 32 from the jobs' times.

The estimate is the longest case, plus all the time that the run on one core spent outside the cases.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from workload import print_table

from piggynav.locations import WORKFLOW

TRADE = """
trades:
  spacecraft.fuel_kg: [40, 42, 44, 46, 48, 50, 52, 54]
  requirement.elevation_mask_deg: [5, 7, 9, 10]
"""


def run(cores: int, trade: str = TRADE) -> tuple[float, list[float]]:
    """The whole time, and each case's."""
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name)).joinpath("trade.yaml").write_text(trade)
        studies = [WORKFLOW / "studies/tiny/study.yaml", "trade.yaml"]
        command = [sys.executable, "-m", "snakemake", "results/tiny/trades.csv", "-s", WORKFLOW / "Snakefile"]
        began = time.perf_counter()
        subprocess.run([*command, f"--cores={cores}", "--configfile", *studies], cwd=folder, check=True)
        seconds, files = (
            time.perf_counter() - began,
            (folder / "results/tiny/benchmarks").rglob("run_case.tsv"),
        )
        return seconds, [float(path.read_text().splitlines()[1].split()[0]) for path in files]


if __name__ == "__main__":
    run(2, "trades: {seed: [1]}")  # fills the cache
    (two, _), (one, cases) = run(2), run(1)
    print(f"{len(cases)} cases, of {min(cases):.1f} to {max(cases):.1f} s\n")
    rows = [(1, one), (2, two), ("32, an estimate", one - sum(cases) + max(cases))]
    print_table(("cores", "s", "times as fast"), [(n, f"{s:.0f}", f"{one / s:.1f}") for n, s in rows])
