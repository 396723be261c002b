"""A finished study's job times, and what they imply for more cores.

    python benchmarks/jobs.py RESULTS_DIR [CORES_IT_RAN_ON]

The estimate is the DAG's critical path, or all the work shared out if that takes longer. A search is
replayed from its log, each task going to the first worker that is free.
"""

import csv
import heapq
import re
import subprocess
import sys
import time
from collections import defaultdict
from functools import cache
from itertools import zip_longest
from pathlib import Path

import numpy as np
from workload import print_table

YARDSTICK = "import xarray, netCDF4, scipy.optimize, numba"
# The verifier and the export do much of their work in Python, and are counted as gaining nothing past two.
THREADS = {
    "search_design": 32,
    "plan_manifest": 32,
    "measure_availability": 8,
    "assess_failures": 8,
    "verify_submission": 2,
    "export_trajectories": 2,
}
# What each rule waits for. One that is not listed waits for nothing.
NEEDS = {
    "reduce_search_space": ("ingest_sites", "ingest_launches", "ingest_existing"),
    "search_design": ("reduce_search_space",),
    **dict.fromkeys(
        ("compute_gdop", "plan_manifest"),
        ("search_design", "place_design", "ingest_design"),
    ),
    **dict.fromkeys(("plan_transfer", "assess_front", "price_sooner"), ("plan_manifest",)),
    **dict.fromkeys(
        ("write_submission", "export_design", "export_trajectories", "measure_rollout"), ("assemble_plan",)
    ),
    **dict.fromkeys(
        ("measure_availability", "assess_launch_risk", "assess_failures", "count_costs"), ("assemble_plan",)
    ),
    "assemble_plan": ("plan_transfer",),
    "verify_submission": ("write_submission",),
    "summarise_study": ("verify_submission", "measure_availability", "assess_failures"),
    "write_report": ("summarise_study", "compute_gdop", "assess_launch_risk", "measure_rollout"),
    "pack_archive": ("write_report",),
}


_WAVE = r"wave of (\S+) s, (\d+) at once; the pauses: (.*); its tasks:(.*)"


def replayed(tasks: list[float], pauses: list[float], window: int, cores: int) -> float:
    """When the last result is taken. Results are taken in order, each with the search's own pause, and a task
    is proposed only when the one that is a window before it has been taken."""
    free, taken = [0.0] * cores, [0.0] * max(window, 1)
    for k, (task, pause) in enumerate(zip_longest(tasks, pauses, fillvalue=0.0)):
        end = max(free[0], taken[k]) + task
        heapq.heapreplace(free, end)
        taken.append(max(taken[-1], end) + pause)
    return taken[-1]


class Run:
    def __init__(self, root: Path, cores: int) -> None:
        self.root, self.cores = root, cores
        self.jobs: dict[tuple[str, str], list[float]] = defaultdict(list)  # s, by design and rule
        for path in (root / "benchmarks").rglob("*.tsv"):
            parts = path.relative_to(root / "benchmarks").with_suffix("").parts
            with path.open() as file:
                seconds = float(next(csv.DictReader(file, delimiter="\t"))["s"])
            self.jobs[parts[:2] if len(parts) > 1 else ("", parts[0])].append(seconds)

    def seconds(self, design: str, rule: str, cores: int) -> float:
        """Of the rule's longest job, with so many cores to itself."""
        measured, most = max(self.jobs[design, rule]), THREADS.get(rule, 1)
        if rule != "search_design":
            start = min(measured, max(self.jobs["", "ingest_sites"]))  # the imports, which are not shared out
            return start + (measured - start) * min(self.cores, most) / min(cores, most)
        log = (self.root / "logs" / design / "search_design.log").read_text(encoding="utf-8")
        for wall, window, pauses, tasks in re.findall(_WAVE, log):
            times = [list(map(float, text.split())) for text in (tasks, pauses)]
            measured += replayed(*times, int(window), min(cores, most)) - float(wall)
        return measured

    def work(self, design: str, rule: str) -> float:
        return self.seconds(design, rule, 1) if rule in THREADS else sum(self.jobs[design, rule])

    def critical_path(self, cores: int) -> tuple[float, tuple[str, ...]]:
        @cache
        def end(design: str, rule: str) -> tuple[float, tuple[str, ...]]:
            needed = [
                (d, r) for d, r in self.jobs if r in NEEDS.get(rule, ()) and (d in ("", design) or not design)
            ]
            before, path = max((end(*job) for job in needed), default=(0.0, ()))
            own = max(self.seconds(design, rule, cores), self.work(design, rule) / cores)
            return before + own, (*path, f"{rule} {own:.0f}")

        return max(end(*job) for job in self.jobs)

    def estimate(self, cores: int) -> float:
        return max(self.critical_path(cores)[0], sum(self.work(*job) for job in self.jobs) / cores)


def import_seconds() -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-c", YARDSTICK], check=True)
    return time.perf_counter() - began


def main(root: str, cores: str = "2") -> None:
    run = Run(Path(root), int(cores))
    designs = [name for name, rule in run.jobs if rule == "plan_transfer"]
    yardstick = np.median([import_seconds() for _ in range(5)])
    medians = {name: np.median(run.jobs[name, "plan_transfer"]) for name in designs}
    print_table(
        ("design", "median transfer job, s", "times the imports"),
        [(n, f"{s:.2f}", f"{s / yardstick:.2f}") for n, s in medians.items()],
    )
    work: dict[str, float] = defaultdict(float)
    for design, rule in run.jobs:
        work[rule] += run.work(design, rule)
    print_table(("rule", "core-s"), [(r, f"{work[r]:.0f}") for r in sorted(work, key=lambda r: -work[r])])
    print_table(("cores", "estimated s"), [(n, f"{run.estimate(n):.0f}") for n in (run.cores, 8, 32, 256)])
    for name in (name for name, rule in run.jobs if rule == "search_design"):
        one, wide = (run.seconds(name, "search_design", n) for n in (1, 32))
        print(f"The search of {name}: {one:.0f} s on one core, and {one / wide:.1f} times as fast on 32.")
    print("The critical path on 32 cores, in s:", ", ".join(run.critical_path(32)[1]))


if __name__ == "__main__":
    main(*sys.argv[1:])
