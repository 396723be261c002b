"""Each stage's time and peak memory with ten times the sites, satellites, launches or life.

The design is a Walker pattern, so there is no search. The figures are Snakemake's, imports included, and a
rule's time is the sum of its jobs'. Launch risk is counted by the launch that is flown.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from workload import job_figures, print_table

BASE = {"sites": 100, "satellites": 100, "launches": 20, "life": 1}


def write_study(folder: Path, sites: int, satellites: int, launches: int, life: int) -> None:
    rng = np.random.default_rng(0)
    places = rng.uniform([20, 90], [45, 125], (sites, 2))
    np.savetxt(folder / "sites.csv", places, delimiter=",", header="lat_deg,lon_deg", comments="")
    rides = [(1000, 55, node, satellites // 5) for node in np.arange(launches) * 360 / launches]
    np.savetxt(
        folder / "rides.csv", rides, delimiter=",", header="altitude_km,i_deg,raan_deg,seats", comments=""
    )
    pattern = {"walker": f"55: {satellites}/10/1", "radius_km": 7578}
    study = {
        "physics": "real",
        "sites": "sites.csv",
        "launches": {"file": "rides.csv", "synthetic": True},
        "schedule": {"construction_start": "2028-01-01", "service_start": "2028-07-01"},
        "mission": {"life_years": life},
        "costs": {"budget": 1000},
        "designs": {"walker": {"method": "given", "pattern": "walker_delta", "parameters": pattern}},
    }
    (folder / "study.yaml").write_text(json.dumps(study))


def measure(size: dict[str, int]) -> dict[str, np.ndarray]:
    """Seconds and MB, by rule."""
    with tempfile.TemporaryDirectory() as name:
        write_study(folder := Path(name), **size)
        command = [sys.executable, "-m", "piggynav", "run", "study.yaml"]
        subprocess.run(command, cwd=folder, env=os.environ | {"PIGGYNAV_LAUNCHER": "off"}, check=False)
        jobs = {rule: np.array(each) for rule, each in job_figures(folder / "results").items()}
        if "pack_archive" not in jobs:
            sys.exit(f"the study of {size} did not finish")
        flown = len((folder / "results/walker/launch_risk.csv").read_text().splitlines()) - 1
    jobs["assess_launch_risk"][:, 0] /= flown
    return {rule: np.array([each[:, 0].sum(), each[:, 1].max()]) for rule, each in jobs.items()}


def main(axes: list[str]) -> None:
    base, rows = measure(BASE), []
    for axis in axes:
        grown = measure(BASE | {axis: 10 * BASE[axis]})
        slowest = max(base, key=lambda rule: grown[rule][0] / base[rule][0])
        largest = max(base, key=lambda rule: grown[rule][1])
        growth = f"{grown[slowest][0] / base[slowest][0]:.1f} ({slowest})"
        rows.append((axis, growth, f"{grown[largest][1]:.0f} ({largest})", f"{base[largest][1]:.0f}"))
    print_table(("ten times the", "most growth in time", "highest peak, MB", "that stage's before"), rows)


if __name__ == "__main__":
    main(sys.argv[1:] or list(BASE))
