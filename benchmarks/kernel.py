"""The kernel beside its twin and its peers, on one core: 77 satellites, 108 sites, 2163 times.

    python benchmarks/kernel.py [PEERS_PYTHON]

The sites are a 9 x 12 grid over China and the times are unbroken, for kshana takes nothing else.
Answers are checked first. Then everything is timed in turn, round after round, in CPU time.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from workload import PAPER77, STUDY, plain_sites, print_table, use_one_core

from piggynav.coverage.kernel.evaluator import Evaluator
from piggynav.coverage.plain import earth_fixed_positions, plain_dop
from piggynav.mission.constellation import Constellation
from piggynav.orbits.time import greenwich_angle

ROUNDS = 5
BOX = (18.0, 45.0, 90.0, 126.0, 3.0)  # south, north, west, east and step, in degrees
SERVICE, TIMES = STUDY.to_service(), 120.0 * np.arange(2163)
ANGLES = np.radians(np.mgrid[BOX[0] : BOX[1] : BOX[4], BOX[2] : BOX[3] : BOX[4]].reshape(2, -1) + BOX[4] / 2)
SITES, CONSTELLATION = plain_sites(*ANGLES), Constellation(SERVICE.start, PAPER77)
KSHANAS_EARTH = SERVICE.earth._replace(mu=398600.4418, radius=6378.137, j2=0.0)
# The relative difference from our float64 cube that each may have, and of which statistic.
AGREEMENT = {
    "piggynav, float32": (1e-4, "99.99th percentile"),
    "piggynav, float64": (0.0, "largest"),
    "our plain twin": (1e-9, "largest"),
    "NumPy": (1e-9, "largest"),
    "kshana": (1e-4, "largest of the sites' means"),
    "Orekit": (1e-6, "largest"),
    "TAT-C": (1e-2, "median"),
}
Run = Callable[[], tuple[float, np.ndarray]]


def ours(work: Callable[[], np.ndarray], repeats: int) -> tuple[float, np.ndarray]:
    began = time.process_time()
    for _ in range(repeats):
        cube = work()
    return (time.process_time() - began) / repeats, cube


def peer(process: subprocess.Popen, name: str) -> tuple[float, np.ndarray]:
    print(name, file=process.stdin, flush=True)
    reply = json.loads(process.stdout.readline())
    if "error" in reply:
        raise ImportError(reply["error"])
    return reply["seconds"], np.array(reply["answers"])


def difference(name: str, answers: np.ndarray, truth: np.ndarray) -> float:
    if name == "kshana":
        truth = Evaluator(SITES, replace(SERVICE, earth=KSHANAS_EARTH), TIMES).dop(PAPER77)
    ours = truth.mean(axis=1) if answers.ndim == 1 else truth[: len(answers), : answers.shape[1]]
    share = {"median": 0.5, "99.99th percentile": 0.9999}.get(AGREEMENT[name][1], 1.0)
    return float(np.quantile(np.abs(answers / ours - 1.0), share))


def compare(runs: dict[str, Run]) -> None:
    truth, found, samples = runs["piggynav, float64"]()[1], {}, {}
    for name, run in runs.items():
        try:
            answers = run()[1]
        except ImportError as error:
            print(f"{name} is left out: {error}")
            continue
        found[name], samples[name] = (
            difference(name, answers, truth),
            (answers if answers.ndim == 2 else truth).size,
        )
        if not found[name] <= AGREEMENT[name][0]:
            sys.exit(f"{name} differs from us by {found[name]:.1e}")
    rounds = 1e9 * np.array([[runs[name]()[0] / samples[name] for name in found] for _ in range(ROUNDS)])

    def spread(values: np.ndarray) -> str:
        digits = int(np.median(values) < 100)
        return f"{np.median(values):,.{digits}f} ({values.min():,.{digits}f} to {values.max():,.{digits}f})"

    print_table(
        ("evaluator", "ns a sample", "times our float32", "times our float64", "differs by"),
        (
            (
                name,
                *(spread(column / base) for base in (1.0, *rounds.T[:2])),
                f"{found[name]:.0e}, {AGREEMENT[name][1]}",
            )
            for name, column in zip(found, rounds.T, strict=True)
        ),
    )


def main() -> None:
    use_one_core()
    runs: dict[str, Run] = {
        f"piggynav, {kind.__name__}": partial(
            ours, partial(Evaluator(SITES, SERVICE, TIMES, (), kind).dop, PAPER77), 100
        )
        for kind in (np.float32, np.float64)
    }
    runs["our plain twin"] = partial(ours, partial(plain_dop, CONSTELLATION, SITES, SERVICE, TIMES), 1)
    if len(sys.argv) < 2:
        return compare(runs)
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder) / "work.npz"
        np.savez(
            work,
            elements=PAPER77,
            positions=earth_fixed_positions(CONSTELLATION, SERVICE, TIMES),
            sites=SITES.positions(SERVICE.earth),
            angles=ANGLES.T,
            box=BOX,
            times=TIMES,
            mask=SERVICE.measurement.mask,
            epoch=SERVICE.start,
            greenwich=greenwich_angle(SERVICE.start),
        )
        command = [sys.argv[1], Path(__file__).with_name("peers.py"), work]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
            return compare(
                runs | {name: partial(peer, process, name) for name in AGREEMENT if name not in runs}
            )


if __name__ == "__main__":
    main()
