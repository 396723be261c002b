"""A finished study's job times, and what they imply for more cores.

    python benchmarks/jobs.py RESULTS_DIR

The estimate is the DAG's critical path, or all the work shared out if that takes longer. A search is
taken to use at most 32 cores, a quarter of them wasted on tasks that a success makes needless.
"""

import csv
import json
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
from workload import print_table

# The rules of a design, in the order in which each waits for the one before, and the cores that each can use.
CHAIN = {
    "search_design": 24,
    "plan_manifest": 4,
    "plan_transfer": 1,
    "write_submission": 1,
    "verify_submission": 1,
}
BEFORE, AFTER = (
    ("ingest_launches", "reduce_search_space"),
    ("summarise_study", "write_report", "pack_archive"),
)
YARDSTICK = "import xarray, netCDF4, scipy.optimize, numba"


def job_seconds(root: Path, cores: int) -> dict[tuple[str, str], list[float]]:
    """The core-seconds of each job, by design and rule, for a study that ran on `cores`."""
    jobs = defaultdict(list)
    for path in (root / "benchmarks").rglob("*.tsv"):
        parts = path.relative_to(root / "benchmarks").with_suffix("").parts
        design, rule = parts[:2] if len(parts) > 1 else ("", parts[0])
        with path.open() as file:
            jobs[design, rule].append(
                float(next(csv.DictReader(file, delimiter="\t"))["s"]) * min(cores, CHAIN.get(rule, 1))
            )
    return jobs


def main(root: Path, cores: int = 2) -> None:
    jobs, designs = job_seconds(root, cores), json.loads((root / "summary.json").read_text())["designs"]
    yardstick = []
    for _ in range(5):
        began = time.perf_counter()
        subprocess.run([sys.executable, "-c", YARDSTICK], check=True)
        yardstick.append(time.perf_counter() - began)
    medians = {name: np.median(jobs[name, "plan_transfer"]) for name in designs}
    print_table(
        ("design", "planner", "median transfer job, s", "times the imports"),
        [
            (n, designs[n]["planner"], f"{s:.2f}", f"{s / np.median(yardstick):.2f}")
            for n, s in medians.items()
        ],
    )
    rules = sorted(
        {rule for _, rule in jobs}, key=lambda rule: -sum(sum(v) for k, v in jobs.items() if k[1] == rule)
    )
    print_table(
        ("rule", "core-s"), [(r, f"{sum(sum(v) for k, v in jobs.items() if k[1] == r):.0f}") for r in rules]
    )

    def estimate(count: int) -> float:
        ends = sum(sum(jobs["", rule]) for rule in BEFORE + AFTER)
        paths = [
            sum(max(jobs[name, r], default=0) / min(count, most) for r, most in CHAIN.items())
            for name in designs
        ]
        return ends + max(*paths, (sum(map(sum, jobs.values())) - ends) / count)

    print_table(
        ("cores", "estimated s"), [(count, f"{estimate(count):.0f}") for count in (cores, 8, 32, 256)]
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
