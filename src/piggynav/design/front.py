"""The designs that no other beats on both cost and weighted availability."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from piggynav.coverage.availability import Survey
from piggynav.coverage.existing import flying_elements
from piggynav.coverage.expected import FleetSurvey
from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import Manifest, cheapest_manifest
from piggynav.deployment.offer import Offer


class FrontDesign(NamedTuple):
    elements: np.ndarray
    manifest: Manifest
    weighted_availability: float
    worst_site_availability: float


def judged_front(
    candidates: Sequence[tuple[float, np.ndarray]],
    delivered: tuple[np.ndarray, Manifest],
    survey: Survey,
    offer: Offer,
) -> list[FrontDesign]:
    """From the cheapest to the one that is delivered, each on the verifier's times.

    A candidate is its elements and a cost within which the search has seated it. One that adds nothing to
    what is in orbit is left out.
    """
    elements, manifest = delivered
    cheaper = [
        (cost, x)
        for cost, x in candidates
        if cost <= manifest.cost + 1e-9 and not np.array_equal(x, elements)
    ]
    sites, flight, flying = survey.sites, offer.flight, flying_elements(survey.existing)
    failing = FleetSurvey(sites, survey.service, survey.existing, survey.mapper)
    every = [elements[:0], elements, *(x for _, x in cheaper)]
    shares = (
        failing.rough(every, flight) if flight.mission.failures else survey.shares(every, survey.judged_times)
    )
    weighted = sites.weighted_mean(shares).tolist()

    def judged(row: int, seats: Manifest) -> FrontDesign:
        """Where satellites fail, their launches' dates count."""
        own = shares[row]
        if flight.mission.failures:
            own = failing.worst_year(every[row], seats.exposure(np.r_[every[row], flying], flight))
        return FrontDesign(every[row], seats, float(sites.weighted_mean(own)), float(own.min()))

    last = judged(1, manifest)
    seated, most = [last], weighted[0]
    for row in sorted(range(2, len(every)), key=lambda row: (cheaper[row - 2][0], -weighted[row])):
        if weighted[row] > most:  # a manifest is slow, so one that is beaten already gets none
            with suppress(UndeployableError):
                seated.append(judged(row, cheapest_manifest(every[row], offer)))
                most = weighted[row]
    front = [
        x for x in seated[1:] if x.manifest.cost <= manifest.cost and not any(_beats(y, x) for y in seated)
    ]
    return [*sorted(front, key=lambda each: each.manifest.cost), last]


def _beats(one: FrontDesign, other: FrontDesign) -> bool:
    no_worse = (
        one.manifest.cost <= other.manifest.cost and one.weighted_availability >= other.weighted_availability
    )
    return no_worse and one is not other
