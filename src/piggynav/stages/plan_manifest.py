"""Assigns each satellite to a launch, and proves that each can fly from there."""

import logging
import math
from collections.abc import Callable, Generator, Iterable
from typing import Any

import numpy as np

from piggynav.coverage.existing import flying_elements
from piggynav.deployment.manifest import Manifest, proved_manifest
from piggynav.deployment.offer import Offer, nothing_to_ride
from piggynav.deployment.sooner import soonest_manifest
from piggynav.errors import InfeasibleError
from piggynav.fleet.spares import parked_spares
from piggynav.formats.csv_text import to_csv
from piggynav.formats.stored.orbits import manifest_variables, stored_constellation
from piggynav.mission.constellation import Constellation
from piggynav.mission.plan import Role
from piggynav.mission.rules import Flight
from piggynav.orbits.elements import INCLINATION, PERIGEE, RAAN, A, E
from piggynav.orbits.time import to_iso
from piggynav.runner.checkpoints import KeptLogbook
from piggynav.runner.job import Job
from piggynav.runner.workers import workers

_SPIRALS_PER_WORKER, _IMPULSIVE_PER_WORKER = 32, 600  # fewer would not repay a worker's start


def run(job: Job) -> None:
    study, constellation = job.study, stored_constellation(job.read("design"))
    launches = job.read_launches()
    offer = Offer.of(launches, study.to_flight(), study.to_market(), job.settings["planner"])
    if len(constellation) and (cause := nothing_to_ride(launches, offer)):
        raise InfeasibleError(cause)
    share = _SPIRALS_PER_WORKER if offer.flight.spacecraft.planner else _IMPULSIVE_PER_WORKER

    def mapper(function: Callable[..., Any], tasks: Iterable[tuple]) -> Generator[Any, None, None]:
        """After a search there is nothing left to fly, and no worker is started."""
        trips = list(tasks)
        with workers(max(1, min(job.threads, len(trips) // share))) as pool:
            yield from pool(function, trips)

    slots, logbook = constellation.elements, KeptLogbook(job.path("checkpoint"))
    if len(flying_elements(job.read_existing())) and _may_hurry(offer.flight):
        manifest, deadline = soonest_manifest(slots, offer, mapper, logbook)
    else:
        manifest, deadline = proved_manifest(slots, offer, mapper, logbook), offer.flight.end
    logging.getLogger(__name__).info(
        "cost %g, most Δv %.1f m/s", manifest.cost, 1e3 * manifest.delta_v.max(initial=0.0)
    )
    variables = manifest_variables(constellation, manifest.rides, manifest.delta_v, manifest.spares)
    job.write(
        "manifest", "Manifest", variables, cost=manifest.cost, planner=offer.planner_name, deadline=deadline
    )
    job.write_text("manifest_csv", _table(manifest, constellation, offer.flight))


def _may_hurry(flight: Flight) -> bool:
    """Users wait for a replenishment. But where losses stay, an earlier launch would leave fewer at the
    end."""
    failures = flight.mission.failures
    return flight.real and not (failures and (failures.spares or failures.delay == math.inf))


def _table(manifest: Manifest, slots: Constellation, flight: Flight) -> str:
    """A spare's orbit is the one on which it is parked when service starts."""
    rides = manifest.rides + manifest.spares
    parked = parked_spares(manifest.spares, slots, flight)
    elements = np.reshape([*slots.elements, *(each.slot for each in parked)], (-1, 6))
    degrees = np.degrees(elements).round(6)
    columns = {
        "satellite": [*slots.numbers.tolist(), *(each.number for each in parked)],
        "launch": [each.id for each in rides],
        "type": ["dedicated" if each.dedicated else "piggyback" for each in rides],
        "launch_date": [to_iso(each.epoch) for each in rides],
        "radius_km": elements[:, A].round(6).tolist(),
        "inclination_deg": degrees[:, INCLINATION].tolist(),
        "raan_deg": degrees[:, RAAN].tolist(),
    }
    if elements[:, E].any():  # the radius is then the semi-major axis
        columns |= {
            "eccentricity": elements[:, E].round(9).tolist(),
            "argp_deg": degrees[:, PERIGEE].tolist(),
        }
    if not all(each.node_known for each in rides):
        assumed = [None if x.node_known else round(math.degrees(x.elements[RAAN]), 6) for x in rides]
        columns["assumed_launch_raan_deg"] = assumed
    if manifest.spares:
        columns["role"] = [Role.NEW.value] * len(slots) + [Role.SPARE.value] * len(parked)
    return to_csv(list(columns), zip(*columns.values(), strict=True))
