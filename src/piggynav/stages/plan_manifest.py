"""Assigns each satellite to a launch, and proves that each can fly from there."""

import logging
from collections.abc import Callable, Generator, Iterable
from typing import Any

import numpy as np

from piggynav.deployment.manifest import proved_manifest
from piggynav.deployment.offer import Offer, nothing_to_ride
from piggynav.errors import InfeasibleError
from piggynav.formats.csv_text import to_csv
from piggynav.formats.stored.orbits import manifest_variables, stored_constellation
from piggynav.orbits.elements import PERIGEE, E
from piggynav.orbits.time import to_iso
from piggynav.runner.checkpoints import KeptLogbook
from piggynav.runner.job import Job
from piggynav.runner.workers import workers

_HEADER = ("satellite", "launch", "type", "launch_date", "radius_km", "inclination_deg", "raan_deg")
_SPIRALS_PER_WORKER, _IMPULSIVE_PER_WORKER = 32, 250  # fewer would not repay a worker's start


def run(job: Job) -> None:
    study, constellation = job.study, stored_constellation(job.read("design"))
    launches = job.read_launches()
    offer = Offer.of(launches, study.to_flight(), study.to_market(), job.settings["planner"])
    if len(constellation) and (cause := nothing_to_ride(launches, offer)):
        raise InfeasibleError(cause)
    share = _SPIRALS_PER_WORKER if offer.flight.spacecraft.thrust else _IMPULSIVE_PER_WORKER

    def mapper(function: Callable[..., Any], tasks: Iterable[tuple]) -> Generator[Any, None, None]:
        """After a search there is nothing left to fly, and no worker is started."""
        trips = list(tasks)
        with workers(max(1, min(job.threads, len(trips) // share))) as pool:
            yield from pool(function, trips)

    manifest = proved_manifest(constellation.elements, offer, mapper, KeptLogbook(job.path("checkpoint")))
    logging.getLogger(__name__).info(
        "cost %g, most Δv %.1f m/s", manifest.cost, 1e3 * manifest.delta_v.max(initial=0.0)
    )
    variables = manifest_variables(constellation, manifest.rides, manifest.delta_v)
    job.write("manifest", "Manifest", variables, cost=manifest.cost, planner=offer.planner_name)
    rows = [
        (
            k,
            x.id,
            "dedicated" if x.dedicated else "piggyback",
            to_iso(x.epoch),
            *np.round([a, *np.degrees(plane)], 6),
        )
        for k, (x, (a, *plane)) in enumerate(
            zip(manifest.rides, constellation.elements[:, [0, 2, 3]], strict=True), 1
        )
    ]
    header: tuple[str, ...] = _HEADER
    if constellation.elements[:, E].any():  # the radius is then the semi-major axis
        header += ("eccentricity", "argp_deg")
        shapes = [
            (round(e, 9), round(np.degrees(perigee), 6))
            for e, perigee in constellation.elements[:, [E, PERIGEE]]
        ]
        rows = [(*row, *shape) for row, shape in zip(rows, shapes, strict=True)]
    if not all(launch.node_known for launch in manifest.rides):
        header += ("assumed_launch_raan_deg",)
        assumed = [None if x.node_known else round(np.degrees(x.elements[3]), 6) for x in manifest.rides]
        rows = [(*row, raan) for row, raan in zip(rows, assumed, strict=True)]
    job.write_text("manifest_csv", to_csv(header, rows))
