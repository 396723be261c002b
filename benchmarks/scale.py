"""Time and peak memory at ten times the work on each axis, and for a global grid.

The first three axes are the float64 cube, streamed to NetCDF. The launches are the manifest's integer
program. Each case has a process of its own, and is timed once warm.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import dask
import numpy as np
from workload import PAPER77, STUDY, plain_sites, print_table, use_one_core

from piggynav.coverage.cube import dop_cube
from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.offer import Offer
from piggynav.formats.stored.netcdf import Provenance, write_dataset
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch

CASES = {
    "108 sites, 2163 times, 77 satellites": {},
    "ten times the sites": {"sites": 1080},
    "ten times the times": {"times": 21630},
    "ten times the satellites": {"satellites": 770},
    "100 launches": {"launches": 100},
    "ten times the launches": {"launches": 1000},
    "global: 10,000 sites, 1441 times, 1,000 satellites": {
        "sites": 10_000,
        "times": 1441,
        "satellites": 1000,
    },
}
RNG = np.random.default_rng(0)


def cube(folder: Path, sites: int = 108, times: int = 2163, satellites: int = 77) -> Callable[[], object]:
    low, high = ([-1.0, -np.pi], [1.0, np.pi]) if sites == 10_000 else ([0.3, 1.6], [0.7, 2.2])
    sines, longitudes = RNG.uniform(low, high, (sites, 2)).T
    elements = np.resize(PAPER77, (satellites, 6))
    elements[77:, [3, 5]] = RNG.uniform(0.0, 2.0 * np.pi, (satellites - 77, 2))
    service = STUDY.to_service().changed(windows=((0.0, 60.0 * (times - 1)),), step=60.0)
    problem = Constellation(service.start, elements), plain_sites(np.arcsin(sines), longitudes), service
    return lambda: write_dataset(folder / "cube.nc", "benchmark", dop_cube(*problem), Provenance(0, {}))


def manifest(launches: int) -> Callable[[], object]:
    flight = STUDY.to_flight()
    orbits = RNG.uniform([7800, 0, 1.291, 0, 0, 0], [7870, 0.003, 1.292, 6.28, 6.28, 6.28], (launches, 6))
    offered = [Launch(str(k), flight.start, orbit, 8, 0.2) for k, orbit in enumerate(orbits)]
    return lambda: cheapest_manifest(PAPER77, Offer.of(offered, flight, STUDY.to_market(), "least_fuel"))


def measure(case: dict[str, int]) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder, dask.config.set(scheduler="synchronous"):
        (manifest(30) if "launches" in case else cube(Path(folder), times=10))()
        work = manifest(**case) if "launches" in case else cube(Path(folder), **case)
        began = time.process_time()
        work()
        return time.process_time() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


if __name__ == "__main__":
    use_one_core()
    if len(sys.argv) > 1:
        print(json.dumps(measure(CASES[sys.argv[1]])))
    else:
        rows, base = [], 0.0
        for name in CASES:
            seconds, megabytes = json.loads(subprocess.check_output([sys.executable, __file__, name]))
            scaled = name.startswith("ten times")
            base = base if scaled else seconds
            rows.append(
                (name, f"{seconds:.2f}", f"{seconds / base:.1f}" if scaled else "", f"{megabytes:.0f}")
            )
        print_table(("work", "CPU s", "times the base", "peak MB"), rows)
