"""Sets a design beside every Walker pattern of its size that the same rides can deploy.

    python benchmarks/walkers.py STUDY.yaml results/NAME/constellation.txt

The patterns are the deltas and stars at every whole degree of inclination, each as high as some launch
reaches and turned to every fifteenth degree of RAAN. All are screened on 4,000 times, and the best few that
the search's packing can seat within the budget are measured as `piggynav evaluate` does.
"""

import sys
from itertools import product
from pathlib import Path

import numpy as np
from workload import print_table

from piggynav.coverage.appraisal import appraise
from piggynav.coverage.kernel import Tally
from piggynav.deployment.offer import Offer
from piggynav.design.counter import Counter
from piggynav.design.demand import Demand
from piggynav.design.patterns import PATTERNS
from piggynav.design.search_space import LaunchesInReach
from piggynav.formats.inputs.constellations import read_any_constellation
from piggynav.formats.inputs.launches import offered_launches
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.inputs.study_file import load_study
from piggynav.mission.constellation import Constellation

MEASURED = 5
RAANS = np.radians(np.arange(0.0, 360.0, 15.0))[:, None]


def main(study_file: Path, design_file: Path) -> None:
    study = load_study([study_file])
    service, flight, sites = study.to_service(), study.to_flight(), read_sites(study.sites)
    launches = offered_launches(study)
    offer = Offer.of(
        launches, flight, study.to_market(), "low_thrust" if flight.spacecraft.thrust else "least_fuel"
    )
    ours, counter = (
        read_any_constellation(design_file, service),
        Counter(Demand(sites, service, time_count=4000), Tally.WEIGHT_OF_SAMPLES),
    )
    size, found = len(ours), []
    money = offer.market.budget - offer.hardware_cost(size)
    shapes = [
        (planes, phasing) for planes in range(1, size + 1) if size % planes == 0 for phasing in range(planes)
    ]
    for degrees in range(181):
        inclination = np.radians(degrees)
        radii = LaunchesInReach(offer, inclination).radii()
        for name, (planes, phasing) in product(("walker_delta", "walker_star"), shapes):
            for radius in radii:  # from the highest down
                given = {
                    "radius": radius - 0.01,
                    "inclination": inclination,
                    "phasing": phasing,
                    "mean_anomaly": 0.0,
                }
                values = {key: np.full_like(RAANS, value) for key, value in given.items()} | {
                    "raan_start": RAANS
                }
                batch = PATTERNS[name].build(values, planes, size // planes, flight.earth)
                if len(seated := batch[offer.violations(batch, money) == 0.0]):
                    label = f"{name} {degrees}: {size}/{planes}/{phasing} @{radius - flight.earth.radius:.0f}"
                    found.append((counter.losses(seated[:1])[0], label, seated[0]))
                    break
    found.sort(key=lambda each: each[0])
    rivals = {label: Constellation(service.start, elements) for _, label, elements in found[:MEASURED]}
    rows = [
        [name, f"{appraise(each, sites, service).figures['weighted_availability']:.2%}"]
        for name, each in {"ours": ours, **rivals}.items()
    ]
    print(f"{len(found):,} patterns can be deployed.")
    print_table(["constellation", "availability by weight"], rows)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
