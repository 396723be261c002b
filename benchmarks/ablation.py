"""What each move of `best` earns: the cost that the search reaches with and without it, over several seeds.

    python benchmarks/ablation.py STUDY.yaml ... [--seeds 1 2 3] [--effort quick] [--without MOVE ...]

With `--mirrored`, each problem is first turned about the pole, mirrored in the equator and shuffled, which
should change nothing. Every answer is flown. The runs share the machine's cores.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import math
import sys
import time
from argparse import ArgumentParser, Namespace
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from workload import print_table

from piggynav.coverage.sites import Sites
from piggynav.deployment.offer import Offer
from piggynav.design.best.tuning import EFFORTS, Tuning
from piggynav.design.demand import Demand
from piggynav.design.history import SearchHistory
from piggynav.design.methods import search_best
from piggynav.formats.inputs.launches import offered_launches
from piggynav.formats.inputs.own_satellites import read_existing
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.inputs.study_file import load_study
from piggynav.mission.launch import Launch
from piggynav.parallel import serial

WITHOUT = {
    "nothing": {},
    "polish": {"polish": ""},
    "deltas": {"deltas": False},
    "removals": {"removals": False},
    "variation": {"afresh": 1.0},
    "restarting": {"restarting": 0.0},
    "whole_launches": {"whole_launches": False},
    "keeping_step": {"in_step": 0.0},
    "crowding": {"crowding": False},
}
TURN = math.radians(68.0)


def mirrored(sites: Sites, launches: list[Launch]) -> tuple[Sites, list[Launch]]:
    rng = np.random.default_rng(0)
    sites = replace(sites, latitude=-sites.latitude, longitude=sites.longitude + TURN)
    shift = np.array([0.0, 0.0, 0.0, math.pi + TURN, math.pi, 0.0])
    launches = [replace(each, elements=each.elements + shift) for each in launches]
    return sites.take(rng.permutation(len(sites))), [launches[k] for k in rng.permutation(len(launches))]


def cost(file: Path, seed: int, without: str, options: Namespace) -> float:
    """inf if the answer misses the requirement."""
    began, study = time.process_time(), load_study([file], assignments=options.set)
    sites, launches, design = read_sites(study.sites), offered_launches(study), study.designs["best"]
    sites, launches = mirrored(sites, launches) if options.mirrored else (sites, launches)
    offer, history = Offer.of(launches, study.to_flight(), study.to_market(), design.planner), SearchHistory()
    demand = Demand.of(sites, study.to_service(), read_existing(study), offer)
    effort = EFFORTS[options.effort]
    effort = effort._replace(evaluations=options.evaluations or effort.evaluations)

    def tuning(*kind: object) -> Tuning:
        return replace(Tuning().adapted(*kind), **WITHOUT[without])

    search_best(design, demand, offer, study.search_space, seed, effort, serial, history, tuning=tuning)
    answer = history.answer(demand, offer, serial)
    found = f"{answer.cost:g} with {answer.satellites}{'' if answer.converged else ', missed'}"
    print(
        f"{file}, seed {seed}, without {without}: {found}, {time.process_time() - began:.0f} s",
        file=sys.stderr,
    )
    return answer.cost if answer.converged else math.inf


def main() -> None:
    parser = ArgumentParser()
    parser.add_argument("studies", nargs="+", type=Path)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--effort", choices=EFFORTS, default="quick")
    parser.add_argument("--evaluations", type=int, help="in place of the effort's own")
    parser.add_argument("--without", nargs="+", choices=WITHOUT, default=list(WITHOUT))
    parser.add_argument("--mirrored", action="store_true")
    parser.add_argument("--set", nargs="+", default=[], metavar="KEY=VALUE")
    parser.add_argument("--cores", type=int)
    options = parser.parse_args()
    with ProcessPoolExecutor(options.cores) as pool:
        runs = {
            (without, file, seed): pool.submit(cost, file, seed, without, options)
            for without, file, seed in product(options.without, options.studies, options.seeds)
        }
    rows = [
        [
            without,
            *(
                ", ".join(f"{runs[without, file, k].result():g}" for k in options.seeds)
                for file in options.studies
            ),
        ]
        for without in options.without
    ]
    print_table(["without", *map(str, options.studies)], rows)


if __name__ == "__main__":
    main()
