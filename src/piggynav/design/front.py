"""The designs that no other beats on both cost and weighted availability."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from piggynav.coverage.availability import Survey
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
    shares = survey.shares([elements[:0], elements, *(x for _, x in cheaper)], survey.judged_times)
    weighted, worst = survey.sites.weighted_mean(shares).tolist(), shares.min(axis=1).tolist()
    last = FrontDesign(elements, manifest, weighted[1], worst[1])

    seated, most = [last], weighted[0]
    for row in sorted(range(len(cheaper)), key=lambda row: (cheaper[row][0], -weighted[row + 2])):
        if weighted[row + 2] > most:  # a manifest is slow, so one that is beaten already gets none
            try:
                found = cheapest_manifest(cheaper[row][1], offer)
            except UndeployableError:
                continue
            seated.append(FrontDesign(cheaper[row][1], found, weighted[row + 2], worst[row + 2]))
            most = weighted[row + 2]
    front = [
        x for x in seated[1:] if x.manifest.cost <= manifest.cost and not any(_beats(y, x) for y in seated)
    ]
    return [*sorted(front, key=lambda each: each.manifest.cost), last]


def _beats(one: FrontDesign, other: FrontDesign) -> bool:
    no_worse = (
        one.manifest.cost <= other.manifest.cost and one.weighted_availability >= other.weighted_availability
    )
    return no_worse and one is not other
