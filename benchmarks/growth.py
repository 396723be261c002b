"""Each stage's CPU time and peak memory with ten times the sites, satellites, launches or life.

    python benchmarks/growth.py [--everything] [sites] [satellites] [launches] [life]

Each study runs whole, on a Walker pattern. A stage's time is the sum of its jobs', from their logs, and
launch risk is counted by the launch that is flown. A search is counted by the evaluation, with no early exit,
and the closest approach by the pair.

Satellites fail and are replaced. With `--everything`, the sites are also in streets beside two other systems,
and the requirement is an accuracy, a Doppler fix and PPP all at once. Each sample then takes far longer, so
the base is smaller.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from workload import BARE_PHYSICS, job_usage, print_table, walker

from piggynav.coverage.separation import least_separations
from piggynav.deployment.offer import Offer
from piggynav.design.counter import Counter
from piggynav.design.demand import Demand
from piggynav.design.objective import Objective
from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.stored import netcdf
from piggynav.formats.stored.inputs import stored_sites, stored_systems
from piggynav.formats.stored.orbits import stored_launches

BASE = {"sites": 100, "satellites": 100, "launches": 20, "life": 1}
SMALL_BASE = BASE | {"sites": 4, "satellites": 50}
RADIUS, INCLINATION, PLANES = 7578.0, 55.0, 10
FAILURES = {"percent_a_year": 3, "early_percent": 2, "replacement_days": 180}
REQUIREMENT = {
    "accuracy": {"horizontal_m": 5},
    "doppler": {"horizontal_m": 50, "window_s": 900},
    "convergence": {"horizontal_m": 0.15, "window_s": 300},
    "availability_percent": 95,
}
SYSTEMS = [
    {"name": name, "file": "bundled:synthetic_gnss.csv", "match": f"^SYNTHETIC {name}", "synthetic": True}
    for name in "AB"
]


def write_study(
    folder: Path, sites: int, satellites: int, launches: int, life: int, everything: bool
) -> None:
    places = np.random.default_rng(0).uniform([20, 90], [45, 125], (sites, 2))
    rides = [(1000, INCLINATION, node, satellites // 5) for node in np.arange(launches) * 360 / launches]
    tables = {"sites": ("lat_deg,lon_deg", places), "rides": ("altitude_km,i_deg,raan_deg,seats", rides)}
    if everything:
        streets = np.column_stack([places, np.arange(sites) * 37 % 180, np.tile([40, 12], (sites, 1))])
        tables["sites"] = ("lat_deg,lon_deg,street_azimuth_deg,street_width_m,wall_m", streets)
    for name, (header, rows) in tables.items():
        np.savetxt(folder / f"{name}.csv", rows, "%.6f", ",", header=header, comments="")
    pattern = {"walker": f"{INCLINATION}: {satellites}/{PLANES}/1", "radius_km": RADIUS}
    study = {
        "sites": "sites.csv",
        "launches": {"file": "rides.csv", "synthetic": True},
        "schedule": {"construction_start": "2028-01-01", "service_start": "2028-07-01"},
        "mission": {"life_years": life, "failures": FAILURES},
        "costs": {"budget": 1000},
        "designs": {"walker": {"method": "given", "pattern": "walker_delta", "parameters": pattern}},
    }
    if everything:
        study |= {"requirement": REQUIREMENT, "existing": SYSTEMS}
    (folder / "study.yaml").write_text(json.dumps(study))


def least_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def search_figures(folder: Path, satellites: int) -> dict[str, tuple[float, float]]:
    study = load_study([BARE_PHYSICS, folder / "study.yaml"])
    sites, launches, existing = (
        netcdf.read(folder / f"results/{x}.nc") for x in ("sites", "launches", "existing")
    )
    offer = Offer.of(stored_launches(launches), study.to_flight(), study.to_market(), "least_fuel")
    counter = Counter(Demand.of(stored_sites(sites), study.to_service(), stored_systems(existing), offer))
    batch = np.array([walker(RADIUS, INCLINATION, satellites, PLANES, k) for k in range(PLANES)])
    objective = Objective({"phasing": (0, PLANES)}, frozenset(), lambda _: batch, counter, offer, 1000.0)
    evaluation = least_seconds(lambda: objective.fitness(np.zeros((PLANES, 1))))
    pairs = least_seconds(lambda: least_separations(batch, batch[0, :0], offer.flight.earth))
    pair = pairs / (PLANES * satellites * (satellites - 1) / 2)
    return {"an evaluation": (evaluation / PLANES, np.nan), "a pair": (pair, np.nan)}


def measure(size: dict[str, int], everything: bool) -> dict[str, np.ndarray]:
    """Seconds and MB, by stage."""
    with tempfile.TemporaryDirectory() as name:
        write_study(folder := Path(name), **size, everything=everything)
        run = subprocess.Popen(
            [sys.executable, "-m", "piggynav", "run", "--configfile", BARE_PHYSICS, "study.yaml"],
            cwd=folder,
            stderr=subprocess.DEVNULL,
        )
        usage = os.wait4(run.pid, 0)[2]
        jobs = {stage: np.array(each) for stage, each in job_usage(folder / "results").items()}
        if "pack_archive" not in jobs:
            sys.exit(f"the study of {size} did not finish")
        flown = len((folder / "results/walker/launch_risk.csv").read_text().splitlines()) - 1
        jobs["assess_launch_risk"][:, 0] /= flown
        figures = {stage: (each[:, 0].sum(), each[:, 1].max()) for stage, each in jobs.items()}
        figures["Snakemake"] = (usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 976.6)
        figures |= search_figures(folder, size["satellites"])
    return {stage: np.array(each) for stage, each in figures.items()}


def main(*words: str) -> None:
    everything, axes = "--everything" in words, [x for x in BASE if x in words] or list(BASE)
    size = SMALL_BASE if everything else BASE
    measure(size | {"sites": 1, "satellites": 2 * PLANES}, everything)  # fills the cache
    base, grown = measure(size, everything), []
    for axis in axes:
        grown.append(measure(size | {axis: 10 * size[axis]}, everything))
        for column, what in enumerate(("time", "memory")):
            ratios = {stage: np.nan_to_num(grown[-1][stage][column] / base[stage][column]) for stage in base}
            worst = max(ratios, key=ratios.get)
            print(
                f"Ten times the {axis}: at most {ratios[worst]:.1f} times the {what}, in {worst}.", flush=True
            )

    def cell(stage: str, figures: np.ndarray) -> str:
        return f"{figures[0] / base[stage][0]:.1f} ({figures[1]:.0f})".removesuffix(" (nan)")

    rows = [
        (
            x,
            "{:.2g} s ({:.0f})".format(*base[x]).removesuffix(" (nan)"),
            *(cell(x, each[x]) for each in grown),
        )
        for x in sorted(base)
    ]
    print_table(("times the time (peak MB)", "base", *(f"ten times the {axis}" for axis in axes)), rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
