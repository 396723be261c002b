"""Where a search spends its time, and how it scales from one core to two.

    python benchmarks/search.py [EFFORT [SEARCH ...]]

Each search runs on the default study's data, by turns on two dask workers and in this process. Run
the default study first, or the first round pays for the compiling. dask's share is the CPU time of the
process that holds its scheduler and client, and of the workers outside their tasks. The cores at useful
work are the CPU time of the tasks that were used, over the time on two cores: a machine whose speed drifts
moves that far less than it moves the ratio of two runs.
"""

import os

from piggynav.design.best.tuning import EFFORTS

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import sys
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from distributed import default_client
from workload import STUDY, print_table

from piggynav.coverage.kernel import dop as kernel
from piggynav.coverage.kernel import evaluator, sightings, smooth
from piggynav.deployment.offer import Offer
from piggynav.design.demand import Demand
from piggynav.design.history import SearchHistory
from piggynav.design.inclination import search_spaces
from piggynav.design.methods import search_best, search_pattern
from piggynav.formats.inputs.launches import read_launches
from piggynav.formats.inputs.sites import read_sites
from piggynav.parallel import Mapper, serial
from piggynav.runner.workers import timed, workers
from piggynav.settings.designs import BestDesign, SearchedDesign

Search = Callable[[Mapper, SearchHistory], object]

ROUNDS = 3
SPENT: Counter[str] = Counter()
WATCHED = (
    ("the DOP kernel", kernel, "_evaluate"),
    ("the DOP kernel", evaluator, "most_failing_first"),
    ("its smooth twin, with gradients", smooth, "_smooth_loss"),
    ("its smooth twin, with gradients", sightings, "_nearly_in_view"),
    ("the deployability check", Offer, "violations"),
)


def charged(part: str, function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        began = time.perf_counter()
        result = function(*arguments)
        SPENT[part] += time.perf_counter() - began
        return result

    return call


def outside_tasks() -> float:
    """The CPU time of the workers' own threads: dask runs this in the one that does their talking."""
    return sum(default_client().run(time.thread_time).values())


def one_round(run: Search) -> tuple[float, float, float, float]:
    """The times on one core and on two, their ratio, and the cores at useful work. It adds to `SPENT`."""
    began, before, on_two, on_one = time.perf_counter(), time.process_time(), SearchHistory(), SearchHistory()
    used: list[float] = []
    with workers(2) as mapper:
        run(timed(mapper, lambda _, tasks, *rest: used.extend(tasks)), on_two)
        two, dask = time.perf_counter() - began, time.process_time() - before + outside_tasks()
    began, watched = time.perf_counter(), SPENT.total()
    run(serial, on_one)
    one = time.perf_counter() - began
    if [x.elements.tolist() for x in on_one.trials] != [x.elements.tolist() for x in on_two.trials]:
        sys.exit("one core and two found different designs")
    SPENT["the rest: Python, NumPy, L-BFGS, the manifest"] += one - (SPENT.total() - watched)
    SPENT["dask, with its start"] += dask
    return one, two, one / two, sum(used) / two


def compare(name: str, run: Search) -> tuple[str, ...]:
    """Print the profile, and return a row of times."""
    SPENT.clear()
    one, two, *ratios = np.transpose([one_round(run) for _ in range(ROUNDS)])
    print_table((name, "share"), [(part, f"{s / SPENT.total():.1%}") for part, s in SPENT.most_common()])
    spreads = (f"{np.median(each):.2f} ({each.min():.2f} to {each.max():.2f})" for each in ratios)
    return name, f"{np.median(one):.0f}", f"{np.median(two):.0f}", *spreads


def main(effort: str = "standard", *names: str) -> None:
    flight, demand = STUDY.to_flight(), Demand(read_sites(STUDY.sites), STUDY.to_service())
    offer = Offer.of(read_launches(STUDY.launches, flight, 8, 0.2), flight, STUDY.to_market(), "least_fuel")
    spaces = search_spaces(demand, offer, STUDY.search_space)
    for part, module, name in WATCHED:
        setattr(module, name, charged(part, getattr(module, name)))
    designs = {
        **STUDY.designs,
        "DE at one size": SearchedDesign(method="search", size={"planes": 7, "slots": 10}),
    }
    rows = []
    for name in names or designs:
        best = isinstance(designs[name], BestDesign)
        search, limits = (search_best, STUDY.search_space) if best else (search_pattern, spaces)
        spent = EFFORTS[effort] if best else effort
        rows.append(compare(name, partial(search, designs[name], demand, offer, limits, STUDY.seed, spent)))
    print_table(("search", "one core, s", "two, s", "times as fast", "cores at useful work"), rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
