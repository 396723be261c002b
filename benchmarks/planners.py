"""Each planner's Δv against Hohmann's and against its estimate, on seeded climbs to 9400 km from the
default study's high launches at 74°. The allowances in deployment/planners.py rest on this."""

import time
from dataclasses import replace

import numpy as np
from workload import STUDY, print_table, use_one_core

from piggynav.deployment.options import parking_table
from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.planners.impulsive_reach import drift_window
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import estimate
from piggynav.formats.inputs.launches import read_launches
from piggynav.mission.rules import Flight
from piggynav.orbits.hohmann import hohmann

TRIPS, RADIUS, INCLINATION = 40, 9400.0, np.radians(74.0)


def measure(name: str, flight: Flight) -> list[str]:
    planner, rng, rows = PLANNERS[name], np.random.default_rng(0), []
    launches = read_launches(STUDY.launches, flight, 8, 0.2)
    family = [x for x in launches if abs(x.elements[2] - INCLINATION) < 0.01 and x.elements[1] < 0.01]
    for launch in rng.choice([x for x in family if x.elements[0] > 7700.0], TRIPS):
        (parking,) = parking_table([launch], flight)
        start, width = drift_window(parking, RADIUS, INCLINATION, flight.earth)
        target = np.array(
            [RADIUS, 0.0, INCLINATION, start + width * rng.random(), 0.0, 2 * np.pi * rng.random()]
        )
        began = time.process_time()
        flown = planner.cheapest(Trip(launch, target, flight), planner.settings()).delta_v
        over = 1e3 * (flown - estimate(parking, target, planner.fuel(flight)))
        rows.append(
            (
                flown / hohmann(parking.a, parking.e, RADIUS, flight.earth.mu),
                over,
                time.process_time() - began,
            )
        )
    low, middle, high = np.quantile(rows, [0.0, 0.5, 1.0], axis=0)
    return [
        f"{middle[0]:.4f} ({low[0]:.4f} to {high[0]:.4f})",
        f"{low[1]:+.1f} to {high[1]:+.1f}",
        f"{middle[2]:.2f}",
    ]


if __name__ == "__main__":
    use_one_core()
    competition = STUDY.to_flight()
    presets = {
        "competition": competition,
        "real": replace(competition, earth=competition.earth._replace(short_period=True)),
    }
    print_table(
        ("planner", "hand-overs", "Δv over Hohmann's", "m/s over its estimate", "CPU s"),
        [
            (name, preset, *measure(name, flight))
            for name in ("five_impulse", "least_fuel")
            for preset, flight in presets.items()
        ],
    )
