"""Sets the answer of studies/global.yaml beside the pattern that Xona has published, by `evaluate`.

    python benchmarks/xona.py results/global/best/constellation.txt

Xona's shells are 53°: 192/12/1 and 97°: 66/6/1 at 1,080 km, both taken as Walker deltas. Each design is
evaluated at the study's sites, every two minutes on twenty days spread over the five years.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from workload import print_table

from piggynav.api import evaluate
from piggynav.formats.inputs.study_file import load_study
from piggynav.locations import WORKFLOW

STUDY = WORKFLOW / "studies" / "global.yaml"
SHELLS = ((53.0, 192, 12, 1), (97.0, 66, 6, 1))
ALTITUDE_KM = 1080.0
DAYS = list(range(1, 1826, 96))


def write_xona(path: Path) -> None:
    study, rows = load_study([STUDY]), []
    radius = study.earth.radius_km + ALTITUDE_KM
    for inclination, satellites, planes, phasing in SHELLS:
        for plane, slot in np.ndindex(planes, satellites // planes):
            angles = [
                inclination,
                360.0 * plane / planes,
                0.0,
                360.0 * (slot * planes + phasing * plane) / satellites,
            ]
            rows.append([len(rows) + 1, study.schedule.service_start, radius, 0.0, *np.radians(angles)])
    np.savetxt(path, rows, fmt=["%d"] + ["%.12f"] * 7)


def row(name: str, path: Path) -> tuple[str, ...]:
    cube = evaluate(path, study=STUDY, sampling={"days": DAYS, "service_days": DAYS[-1], "dense_step_s": 600})
    served = (cube["gdop"] <= 10.0).mean("time")
    by_area = float(served.weighted(np.cos(np.radians(cube["lat"]))).mean())
    median = float(cube["gdop"].median())
    count = len(path.read_text().splitlines())
    return name, str(count), f"{float(served.min()):.2%}", f"{by_area:.2%}", f"{median:.2f}"


def main(ours: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_xona(xona := Path(folder) / "constellation.txt")
        rows = [row("ours", Path(ours)), row("Xona's pattern", xona)]
    print_table(("constellation", "satellites", "worst latitude", "mean by area", "median GDOP"), rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
