"""Where a `best` search spends its time, and how it scales from one core to two.

    python benchmarks/search.py [EFFORT]

It searches on the default study's data, once in this process and once on two dask workers.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import sys
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

from workload import STUDY, print_table

from piggynav.coverage import kernel
from piggynav.deployment.offer import Offer
from piggynav.design import landscape, polish
from piggynav.design.demand import Demand
from piggynav.design.inclination import search_spaces
from piggynav.design.methods import search
from piggynav.design.trial import Ledger
from piggynav.formats.launches import read_launches
from piggynav.formats.sites import read_sites
from piggynav.parallel import Mapper, serial
from piggynav.stages.workers import workers

SPENT: Counter[str] = Counter()
WATCHED = (
    ("the DOP kernel", kernel, "_evaluate"),
    ("its smooth twin, with gradients", polish, "smooth_loss"),
    ("its smooth twin, with gradients", polish, "nearly_in_view"),
    ("the deployability check", landscape, "violations"),
)


def timed(part: str, function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        began = time.perf_counter()
        result = function(*arguments)
        SPENT[part] += time.perf_counter() - began
        return result

    return call


def main(effort: str = "quick") -> None:
    flight, demand = STUDY.to_flight(), Demand(read_sites(STUDY.sites), STUDY.to_service())
    offer = Offer.of(read_launches(STUDY.launches, flight, 8, 0.2), flight, STUDY.to_market(), "least_fuel")
    spaces = search_spaces(demand, offer, STUDY.search_space)

    def run(mapper: Mapper) -> float:
        ledger = Ledger()
        search(STUDY.designs["best"], demand, offer, spaces, STUDY.seed, effort, mapper, ledger)
        return ledger.cheapest.cost

    began = time.perf_counter()
    with workers(2) as mapper:
        cost = run(mapper)
    two = time.perf_counter() - began
    for part, module, name in WATCHED:
        setattr(module, name, timed(part, getattr(module, name)))
    began = time.perf_counter()
    if run(serial) != cost:
        sys.exit("one core and two found different designs")
    one = time.perf_counter() - began
    SPENT["the rest: Python, L-BFGS, the manifest"] = one - SPENT.total()
    print_table(("part", "share of one core's run"), [(part, f"{s / one:.1%}") for part, s in SPENT.items()])
    print(f"Cost {cost:g} in {one:.0f} s on one core and {two:.0f} s on two: {one / two:.2f} times as fast.")


if __name__ == "__main__":
    main(*sys.argv[1:])
