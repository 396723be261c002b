"""What failures add to one evaluation of the starter's search, on one core.

python benchmarks/failures.py
"""

import time

import numpy as np
from workload import print_table, walker

from piggynav.deployment.offer import Offer
from piggynav.design.counter import Counter
from piggynav.design.demand import Demand
from piggynav.formats.inputs.launches import offered_launches
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.inputs.study_file import load_study
from piggynav.locations import TEMPLATE

WAYS = {
    "none fails": "null",
    "replaced in 180 days": "{percent_a_year: 3, replacement_days: 180}",
    "never replaced": "{percent_a_year: 3, replacement_days: null}",
    "12 spares": "{percent_a_year: 3, replacement_days: null, spares: 12}",
}
ROUNDS, BATCH = 9, 30  # the batch is a generation of the optimiser


def counter(failures: str) -> Counter:
    study = load_study([TEMPLATE / "study.yaml"], assignments=[f"mission.failures={failures}"])
    offer = Offer.of(offered_launches(study), study.to_flight(), study.to_market(), "least_fuel")
    return Counter(Demand.of(read_sites(study.sites), study.to_service(), (), offer))


def main() -> None:
    counters = {way: counter(failures) for way, failures in WAYS.items()}
    batch = np.array([walker(7570.0, 97.6, 111, 37, phasing) for phasing in range(BATCH)])
    seconds = np.zeros((ROUNDS, len(WAYS)))
    for row, column in np.ndindex(seconds.shape):
        began = time.process_time()
        list(counters.values())[column].losses(batch)
        seconds[row, column] = (time.process_time() - began) / BATCH
    medians = np.median(seconds, axis=0)
    rows = [
        [way, f"{1e3 * each:.2f}", f"{each / medians[0]:.2f}"]
        for way, each in zip(WAYS, medians, strict=True)
    ]
    print_table(["failures", "ms an evaluation", "times that with none"], rows)


if __name__ == "__main__":
    main()
