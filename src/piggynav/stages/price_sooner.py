"""Writes the least cost of filling a design's slots by each of some earlier dates."""

import numpy as np

from piggynav.deployment.offer import Offer
from piggynav.deployment.sooner import sooner
from piggynav.formats.csv_text import to_csv
from piggynav.formats.stored.measures import SoonerRecord
from piggynav.formats.stored.orbits import stored_elements
from piggynav.formats.stored.search import stored_manifest
from piggynav.orbits.time import to_iso
from piggynav.runner.job import Job


def run(job: Job) -> None:
    stored, launches, study = job.read("manifest"), job.read_launches(), job.study
    offer = Offer.of(launches, study.to_flight(), study.to_market(), stored.attributes["planner"])
    slots = stored_elements(stored)
    manifests = (sooner(slots, launches, offer) if len(slots) else {}) | {
        offer.flight.end: stored_manifest(stored)
    }
    record = SoonerRecord(
        service_start=np.array([*manifests]),
        cost=np.array([each.cost for each in manifests.values()]),
        launches=np.array([len({*each.rides, *each.spares}) for each in manifests.values()]),
        rides=np.array([each.in_words() for each in manifests.values()], object),
    )
    job.store("sooner", "The cost of an earlier start", record)
    dates = [to_iso(date).removesuffix("T00:00:00Z") for date in manifests]
    rows = zip(dates, record.cost.tolist(), record.launches.tolist(), strict=True)
    job.write_text("sooner_csv", to_csv(("service_start", "cost", "launches"), rows))
