"""Plans and verifies 100 seeded low-thrust transfers, and compares them with Edelbaum and the estimate."""

import tempfile
import time
from pathlib import Path

import numpy as np
from workload import BARE_PHYSICS

from piggynav.deployment.options import parking_table
from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import drift_window, estimate
from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.inputs.submission import read_transfer
from piggynav.formats.submission import transfer_text
from piggynav.mission.launch import Launch
from piggynav.mission.transfer import Transfer
from piggynav.orbits.edelbaum import edelbaum
from piggynav.verification.flight_check import FlightCheck

CRAFT = {"thrust_mn": 15, "isp_s": 1500, "dry_mass_kg": 135, "fuel_kg": 15}
DATES = {"construction_start": "2028-01-01", "service_start": "2029-01-01"}
STUDY = load_study([BARE_PHYSICS], {"spacecraft": CRAFT, "schedule": DATES})
FLIGHT, PLANNER = STUDY.to_flight(), PLANNERS["low_thrust"]
FUEL = PLANNER.fuel(FLIGHT)


def drawn(number: int, rng: np.random.Generator) -> Trip:
    """A quarter descend, and two in three tilt. The RAAN is in the drift window, or up to 5% outside it."""
    radii = FLIGHT.earth.radius + 550.0 + np.array([0.0, rng.uniform(20.0, 900.0)])
    start, end = radii[::-1] if number % 4 == 3 else radii
    inclination = np.radians(rng.choice([45.0, 97.6]))
    tilted = inclination + np.radians(rng.uniform(-3.0, 3.0) if number % 3 else 0.0)
    elements = np.array([start, rng.uniform(0.0, 0.002), inclination, *rng.uniform(0.0, 2 * np.pi, 3)])
    launch = Launch(str(number), FLIGHT.start + rng.uniform(0.0, 60.0), elements, 1, 1.0)
    first, width = drift_window(parking_table([launch], FLIGHT)[0], end, tilted, FUEL)
    raan = first + width * rng.uniform(-0.05, 1.05)
    return Trip(launch, np.array([end, 0.0, tilted, raan, 0.0, rng.uniform(0.0, 2 * np.pi)]), FLIGHT)


def is_valid(trip: Trip, transfer: Transfer) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "transfer.txt"
        path.write_text(transfer_text([(trip.launch, transfer)], FLIGHT), encoding="utf-8")
        check = FlightCheck(read_transfer(path)[0].subtasks[0], FLIGHT, STUDY.to_tolerances())
    check.depart(trip.launch)
    check.transfer()
    check.inject(FLIGHT.end, trip.target)
    return not check.faults


def main() -> None:
    rng, rows, admitted = np.random.default_rng(0), [], 0
    for trip in (drawn(number, rng) for number in range(100)):
        expected = estimate(parking_table([trip.launch], FLIGHT)[0], trip.target, FUEL)
        if expected > FUEL.on_board:
            continue
        admitted, began = admitted + 1, time.process_time()
        transfer = PLANNER.cheapest(trip, PLANNER.settings())
        seconds = time.process_time() - began
        if transfer is not None and is_valid(trip, transfer):
            (start, _, inclination, *_), (end, _, tilted, *_) = trip.launch.elements, trip.target
            textbook = edelbaum(start, end, tilted - inclination, FLIGHT.earth.mu)
            rows.append((transfer.delta_v / textbook, expected / transfer.delta_v, seconds))
    print(f"{admitted} of 100 admitted by the estimate, {len(rows)} flown and verified")
    for name, values in zip(
        ("flown / Edelbaum", "estimate / flown", "CPU seconds"), np.transpose(rows), strict=True
    ):
        print(f"{name}: median {np.median(values):.3f}, from {values.min():.3f} to {values.max():.3f}")


if __name__ == "__main__":
    main()
