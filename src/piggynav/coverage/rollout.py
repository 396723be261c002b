"""How the service grows as the satellites reach their slots."""

from typing import NamedTuple

import numpy as np

from piggynav.coverage.availability import Survey

_MOST_DATES = 120


class Rollout(NamedTuple):
    days: np.ndarray  # [date]: MJD2000 of its start
    satellites: np.ndarray  # [date]: in their slots by its end
    shares: np.ndarray  # [date, site]: the availability that those would give over the whole service


def rollout(survey: Survey, elements: np.ndarray, arrivals: np.ndarray, first_launch: float) -> Rollout:
    """At the first launch, on the days of arrival, and at the start of service. A satellite on its way does
    not count. The whole constellation is counted on all the survey's times, and its parts on fewer."""
    arrived = np.floor(arrivals)
    days = np.unique(arrived)
    days = days[np.linspace(len(days) - 1, 0, min(len(days), _MOST_DATES)).round().astype(int)]
    days = np.unique(np.r_[np.floor([first_launch, survey.service.start]), days])
    counts = (arrived <= days[:, None]).sum(axis=1)
    parts = [elements[arrived <= day] for day in days[counts < len(elements)]]
    shares = np.tile(survey.shares([elements], survey.times), (len(days), 1))
    if parts:
        shares[: len(parts)] = survey.quick_shares(parts)
    return Rollout(days, counts, shares)
