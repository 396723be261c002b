"""The kernel on the work of real missions, beside an earlier commit and kshana, on one core.

    python benchmarks/missions.py COMMIT [PEERS_PYTHON]

Each has a process of its own, and they are timed in turn, round after round, in CPU time.
Their answers are checked against the plain twin's first.
"""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
from workload import BARE_PHYSICS, PAPER77, checkout, plain_sites, print_table, use_one_core, walker

from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.plain import plain_dop
from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.listings import sites_csv
from piggynav.formats.submission import constellation_text
from piggynav.mission.constellation import Constellation
from piggynav.orbits.time import greenwich_angle

HERE, ROUNDS, TIMES = Path(__file__).parent, 9, 120.0 * np.arange(2163)
XONA = np.vstack([walker(6378.137 + 1080.0, *shell) for shell in ((53.0, 192, 12, 1), (97.0, 66, 6, 1))])
CHINA = (18.0, 45.0, 90.0, 126.0, 3.0)  # south, north, west, east and step, in degrees
GLOBE = (-90.0, 90.0, -180.0, 180.0, 10.0)
ROWS = {
    "77 high satellites over China, round Earth": (PAPER77, "competition", CHINA),
    "108 sites over China, 3° apart": (XONA, "real", CHINA),
    "18 sites on a meridian": (XONA, "real", (-90.0, 90.0, 0.0, 10.0, 10.0)),
    "648 sites over the globe, 10° apart": (XONA, "real", GLOBE),
}
AGREEMENT = {"float64": (1.0, 1e-9), "float32": (0.99, 1e-3)}  # this share of the samples is within so much
EARTHS = {"real": "WGS84", "competition": "round"}  # by physics
DAYS = (3, 27)  # of 721 times each, for `evaluate`


def ask(process: subprocess.Popen, name: str) -> dict:
    print(name, file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())


def write_work(row: str, folder: Path) -> tuple[np.ndarray, np.ndarray]:
    """Returns the twin's DOP at every fiftieth time, and each site's mean on kshana's Earth."""
    elements, physics, box = ROWS[row]
    south, north, west, east, step = box
    angles = np.radians(np.mgrid[south:north:step, west:east:step].reshape(2, -1) + step / 2)
    service, sites = load_study([BARE_PHYSICS], {"physics": physics}).to_service(), plain_sites(*angles)
    constellation = Constellation(service.start, elements)
    more = {"mask": service.measurement.mask, "greenwich": greenwich_angle(service.start), "physics": physics}
    np.savez(folder / "work.npz", elements=elements, angles=angles.T, box=box, times=TIMES, **more)
    (folder / "sites.csv").write_text(sites_csv(sites))
    (folder / "constellation.txt").write_text(constellation_text(constellation))
    earth = service.earth._replace(mu=398600.4418, radius=6378.137, j2=0.0, flattening=0.0)
    cube = Evaluator(sites, replace(service, earth=earth), TIMES).dop(elements)
    return plain_dop(constellation, sites, service, TIMES[::50]), np.ma.masked_invalid(cube).mean(axis=1).data


def check(process: subprocess.Popen, name: str, truth: np.ndarray, means: np.ndarray) -> None:
    answers = np.array(ask(process, name)["answers"], float)
    ratios = answers / means if name == "kshana" else answers[truth < 100.0] / truth[truth < 100.0]
    share, tolerance = AGREEMENT.get(name, (0.5, 1e-3))
    if not np.quantile(np.abs(ratios - 1.0), share) <= tolerance:
        sys.exit(f"{name} differs from the plain twin")


def timed(runs: list[tuple[subprocess.Popen, str]]) -> np.ndarray:
    """[run, round], without a first round that warms them."""
    return np.array([[ask(*run)["seconds"] for run in runs] for _ in range(ROUNDS + 1)])[1:].T


def measure(row: str, earlier: Path, peers: str | None, folder: Path) -> list[str]:
    truth, means = write_work(row, folder)
    with ExitStack() as stack:

        def start(python: str, script: str, **variables: str) -> subprocess.Popen:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            command = [python, HERE / script, folder / "work.npz"]
            return stack.enter_context(subprocess.Popen(command, env=os.environ | variables, **pipes))

        both = start(sys.executable, "cubes.py"), start(sys.executable, "cubes.py", PYTHONPATH=str(earlier))
        runs = [(process, name) for process in both for name in AGREEMENT]
        runs += [(start(peers, "peers.py"), "kshana")] if peers else []
        for run in runs:
            check(*run, truth, means)
        seconds = timed(runs)
        for physics, earth in EARTHS.items() if ROWS[row][2] == GLOBE else ():
            whole = timed([(process, f"evaluate {days} {physics}") for process in both for days in DAYS])
            now, then = 1e9 * (whole[1::2] - whole[::2]) / (721 * np.ptp(DAYS) * len(means))
            print(
                f"On the globe ({earth}), a sample more costs `evaluate --json` {np.median(now):.0f} ns, ",
                end="",
            )
            print(f"which is {np.median(now / then):.2f} of the earlier commit's.")
            for kshana in 1e9 * np.median(seconds[4:], axis=1) / (len(TIMES) * len(means)):
                print(f"That is {kshana / np.median(now):.1f} times as fast as kshana.\n")
    ours = seconds[:2]
    figures = [1e9 * ours / (len(TIMES) * len(means)), seconds[2:4] / ours, *(x / ours for x in seconds[4:])]
    return [row, *("{:.3g} ({:.3g})".format(*np.median(each, axis=1)) for each in figures)]


def main(commit: str, peers: str | None = None) -> None:
    use_one_core()
    with tempfile.TemporaryDirectory() as folder:
        earlier = checkout(commit, Path(folder))
        rows = [measure(row, earlier, peers, Path(folder)) for row in ROWS]
    header = ("float64 (float32)", "ns a sample", f"times as fast as {commit}", "times as fast as kshana")
    print_table(header[: len(rows[0])], rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
