"""Where a search spends its time, and how it scales from one core to two.

    python benchmarks/search.py [EFFORT [SEARCH ...]]

Each search runs on the default study's data, once on two dask workers and once in this process. Run
the default study first, or the first pays for the compiling. dask's share is the CPU time of the
process that holds its scheduler and client, and of the workers outside their tasks.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import sys
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

from distributed import default_client
from workload import PAPER77, STUDY, print_table

from piggynav.coverage import evaluator, kernel, sightings, smooth
from piggynav.deployment.offer import Offer
from piggynav.design import landscape
from piggynav.design.demand import Demand, Examiner
from piggynav.design.inclination import search_spaces
from piggynav.design.methods import search
from piggynav.design.trial import Ledger
from piggynav.formats.launches import read_launches
from piggynav.formats.sites import read_sites
from piggynav.parallel import Mapper, serial
from piggynav.settings.designs import SearchedDesign
from piggynav.stages.workers import workers

SPENT: Counter[str] = Counter()
WATCHED = (
    ("the DOP kernel", kernel, "_evaluate"),
    ("the DOP kernel", evaluator, "hottest_first"),
    ("its smooth twin, with gradients", smooth, "_smooth_loss"),
    ("its smooth twin, with gradients", sightings, "_nearly_in_view"),
    ("the deployability check", landscape, "violations"),
)


def timed(part: str, function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        began = time.perf_counter()
        result = function(*arguments)
        SPENT[part] += time.perf_counter() - began
        return result

    return call


def steady_work(demand: Demand) -> float:
    examiner = Examiner(demand)
    examiner.losses(PAPER77[None])
    began = time.perf_counter()
    examiner.losses(PAPER77[None].repeat(1000, axis=0))
    return time.perf_counter() - began


def outside_tasks() -> float:
    """The CPU time of the workers' own threads: dask runs this in the one that does their talking."""
    return sum(default_client().run(time.thread_time).values())


def compare(name: str, run: Callable[[Mapper, Ledger], object], demand: Demand) -> tuple[str, ...]:
    """Print the profile, and return a row of times."""
    began, before, on_two, on_one = time.perf_counter(), time.process_time(), Ledger(), Ledger()
    with workers(2) as mapper:
        run(mapper, on_two)
        two, dask = time.perf_counter() - began, time.process_time() - before + outside_tasks()
        together = max(mapper(steady_work, [(demand,)] * 2))
    ceiling = 2.0 * steady_work(demand) / together
    SPENT.clear()
    began = time.perf_counter()
    run(serial, on_one)
    one = time.perf_counter() - began
    if [x.elements.tolist() for x in on_one.trials] != [x.elements.tolist() for x in on_two.trials]:
        sys.exit("one core and two found different designs")
    SPENT["the rest: Python, NumPy, L-BFGS, the manifest"] = one - SPENT.total()
    SPENT["dask, with its start"] = dask
    print_table((name, "share"), [(part, f"{s / SPENT.total():.1%}") for part, s in SPENT.most_common()])
    return name, f"{one:.0f}", f"{two:.0f}", f"{one / two:.2f}", f"{ceiling:.2f}"


def main(effort: str = "standard", *names: str) -> None:
    flight, demand = STUDY.to_flight(), Demand(read_sites(STUDY.sites), STUDY.to_service())
    offer = Offer.of(read_launches(STUDY.launches, flight, 8, 0.2), flight, STUDY.to_market(), "least_fuel")
    spaces = search_spaces(demand, offer, STUDY.search_space)
    for part, module, name in WATCHED:
        setattr(module, name, timed(part, getattr(module, name)))
    designs = {
        **STUDY.designs,
        "DE at one size": SearchedDesign(method="search", size={"planes": 7, "slots": 10}),
    }
    rows = [
        compare(name, partial(search, designs[name], demand, offer, spaces, STUDY.seed, effort), demand)
        for name in names or designs
    ]
    print_table(("search", "one core, s", "two, s", "times as fast", "two kernels that share nothing"), rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
