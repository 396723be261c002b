"""What skylines, weights and windows cost, on one core: beside the plain DOP, and beside their NumPy twins.

python benchmarks/service.py
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from workload import plain_sites, print_table, walker

from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.plain_errors import plain_errors
from piggynav.coverage.sites import Sites
from piggynav.coverage.skyline import Profile, Street
from piggynav.formats.inputs.own_satellites import read_existing
from piggynav.formats.inputs.study_file import load_study
from piggynav.locations import WORKFLOW
from piggynav.mission.constellation import Constellation
from piggynav.mission.metric import ErrorLimit, Metric

ROUNDS = 9
STUDY = load_study([WORKFLOW / "studies/ppp.yaml"])
SERVICE = replace(STUDY.to_service(), metric=Metric("pdop", 6.0))
SITES = plain_sites(*np.radians(np.mgrid[20:44:3, 100:124:3].reshape(2, -1)))
TIMES = np.random.default_rng(0).uniform(0.0, 1.5e8, 2000)
SHELL = walker(7458.0, 53.0, 192, 12, 1)


def seconds(work: dict[str, Callable[[], object]]) -> dict[str, float]:
    """The median of each, by turns."""
    taken = np.zeros((ROUNDS + 1, len(work)))
    for row, column in np.ndindex(taken.shape):
        began = time.process_time()
        list(work.values())[column]()
        taken[row, column] = time.process_time() - began
    return dict(zip(work, np.median(taken[1:], axis=0), strict=True))


def under(skyline: Street | Profile) -> Sites:
    return replace(SITES, skylines=(skyline,) * len(SITES))


def hills(highest_deg: float) -> Profile:
    azimuths = np.linspace(0.0, math.tau, 73)
    return Profile(tuple(azimuths), tuple(np.radians(highest_deg) * np.sin(1.5 * azimuths) ** 2))


def of_a_moment() -> None:
    weighted = replace(SERVICE, metric=Metric("gdop", math.inf, errors=(ErrorLimit("accuracy", 1.0, 3.0),)))
    cases = {
        "a plain DOP": (SITES, SERVICE),
        "a street": (under(Street(0.5, 20.0, 28.5)), SERVICE),
        "hills up to 15°": (under(hills(15.0)), SERVICE),
        "peaks up to 40°": (under(hills(40.0)), SERVICE),
        "a beam": (SITES, SERVICE.changed(beam=math.radians(55.0))),
        "weights": (SITES, weighted),
    }
    columns = []
    for precision in (np.float32, np.float64):
        found = seconds(
            {
                name: partial(Evaluator(*case, TIMES, (), precision).failing, SHELL)
                for name, case in cases.items()
            }
        )
        samples = len(SITES) * len(TIMES)
        columns.append(
            [f"{1e9 * each / samples:.1f} ({each / found['a plain DOP']:.2f})" for each in found.values()]
        )
    print_table(["ns a sample, and times the first", "float32", "float64"], zip(cases, *columns, strict=True))


def of_a_window() -> None:
    rows, sites = [], SITES.take(np.arange(16))
    for limit, elements, systems in (
        (ErrorLimit("doppler", 50.0, math.inf, 900.0), walker(7578.0, 45.0, 30, 10, 3), []),
        (
            ErrorLimit("convergence", 0.15, math.inf, 300.0),
            walker(7578.0, 45.0, 72, 12, 5),
            read_existing(STUDY),
        ),
    ):
        service = replace(SERVICE, metric=Metric("gdop", math.inf, errors=(limit,)))
        evaluator, ours = Evaluator(sites, service, TIMES, systems), Constellation(service.start, elements)
        found = seconds(
            {
                "twin": partial(plain_errors, limit, ours, sites, service, TIMES[:5], systems),
                "kernel": partial(evaluator.failing, elements),
                "in orbit": partial(evaluator.at, TIMES, systems),
            }
        )
        twin, kernel = found["twin"] / 5, (found["kernel"] + found["in orbit"]) / len(TIMES)
        again = found["kernel"] / len(TIMES)
        rows.append(
            [
                limit.kind,
                *(f"{1e6 * x / len(sites):,.2f}" for x in (twin, kernel, again)),
                f"{twin / kernel:.0f}",
            ]
        )
    print_table(
        ["µs a window, in float64", "twin", "kernel", "a further constellation", "times as fast"], rows
    )


if __name__ == "__main__":
    of_a_moment()
    of_a_window()
