"""Random transfers on a chemical engine: split burns against impulses, and drift orbits against their
estimate.

python benchmarks/chemical.py [COUNT] [THRUST_MN]
"""

import sys
import time
from collections.abc import Iterator

import numpy as np
from workload import print_table

from piggynav.deployment.options import parking_table
from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import drift_window, estimate, reserved
from piggynav.formats.inputs.study_file import load_study
from piggynav.locations import WORKFLOW
from piggynav.mission.launch import Launch

STARTER = WORKFLOW / "studies/template/study.yaml"


def cases(count: int, outside: bool) -> Iterator[tuple[Launch, np.ndarray]]:
    """Climbs of 50 to 650 km from rides at 45° and 97.6°, within the drift window or up to 60° outside it."""
    flight, rng = load_study([STARTER]).to_flight(), np.random.default_rng(outside)
    for k in range(count):
        a, tilt = flight.earth.radius + rng.uniform(520.0, 600.0), np.radians((45.0, 97.6)[k % 2])
        elements = np.array([a, rng.uniform(0.0, 0.004), tilt, *rng.uniform(0.0, 2.0 * np.pi, 3)])
        launch = Launch("ride", flight.end - rng.uniform(120.0, 400.0), elements, 1, 1.0)
        slot = np.array(
            [
                a + rng.uniform(50.0, 600.0),
                0.0,
                tilt + rng.normal(0.0, 0.005),
                0.0,
                0.0,
                rng.uniform(0.0, 6.0),
            ]
        )
        (parking,) = parking_table([launch], flight)
        start, width = drift_window(parking, slot[0], slot[2], PLANNERS["least_fuel"].fuel(flight))
        beyond = np.radians(rng.uniform(5.0, 60.0))
        slot[3] = start + (
            rng.choice([-beyond, width + beyond]) if outside else width * rng.uniform(0.15, 0.85)
        )
        yield launch, slot


def main(count: str = "40", thrust: str = "1000") -> None:
    engines, rows = {"least_fuel": [], "finite_burns": [f"spacecraft.thrust_mn={thrust}"]}, []
    for outside in (False, True):
        in_impulses = {}
        for name, assignments in engines.items():
            flight, planner = load_study([STARTER], assignments=assignments).to_flight(), PLANNERS[name]
            fuel, flown, tried = planner.fuel(flight), [], 0
            for k, (launch, slot) in enumerate(cases(int(count), outside)):
                (parking,) = parking_table([launch], flight)
                guess, began = estimate(parking, slot, fuel), time.process_time()
                if guess + reserved(parking, slot[0], 0.0, fuel) <= fuel.on_board:
                    tried += 1
                    if transfer := planner.trial(Trip(launch, slot, flight)):
                        delta_v = transfer.delta_v
                        ratio = delta_v / in_impulses.setdefault(k, delta_v)
                        flown.append((ratio, 1e3 * (delta_v - guess), time.process_time() - began))
            spans = [f"{np.median(x):.3f} ({x.min():.3f} to {x.max():.3f})" for x in np.transpose(flown)]
            rows.append((name, "outside" if outside else "within", f"{len(flown)} of {tried}", *spans))
    print_table(
        ("planner", "the window", "flown", "Δv over impulses'", "m/s over its estimate", "CPU s"), rows
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
