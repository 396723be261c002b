"""What a programme pays in each calendar year."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from piggynav.fleet.histories import Histories
from piggynav.mission.plan import Plan
from piggynav.mission.rules import Flight, Overheads
from piggynav.orbits.time import DAY, YEAR, to_epochs, to_times


class CashFlow(NamedTuple):
    year: np.ndarray
    items: dict[str, np.ndarray]  # each kind of cost, [year]
    discount: float

    @property
    def total(self) -> np.ndarray:
        return np.sum([*self.items.values()], axis=0)

    @property
    def present_value(self) -> np.ndarray:
        """Each year's total, discounted to the year in which construction starts."""
        return self.total / (1.0 + self.discount) ** (self.year - self.year[0])


def cash_flow(
    plan: Plan,
    flight: Flight,
    price: float,
    overheads: Overheads,
    replacements: tuple[Histories, np.ndarray] | None = None,
) -> CashFlow:
    """`price` is a satellite's. `replacements` are the histories, and the price of one for each slot.

    A launch and its satellites are paid for on its date, and a replacement when it arrives.
    """
    end = flight.end + flight.mission.life / DAY
    first, last = to_times(np.array([flight.start, end - 1e-6])).astype("datetime64[Y]")
    calendar = np.arange(first, last + 2)
    edges = to_epochs(calendar.astype("datetime64[us]"))

    def by_year(epochs: np.ndarray, amounts: np.ndarray) -> np.ndarray:
        return np.histogram(epochs.clip(edges[0], edges[-1]), edges, weights=amounts.astype(float))[0]

    riders = Counter(each.launch for each in plan.satellites if each.launch)
    dates = np.array([launch.epoch for launch in riders])
    satellites = by_year(dates, price * np.array([*riders.values()]))
    launches = by_year(dates, np.array([launch.cost(count) for launch, count in riders.items()]))
    operating = np.diff(edges.clip(dates.min() if riders else flight.start, end)) * DAY / YEAR
    renewals, at_the_start = np.zeros(len(operating)), np.arange(len(operating)) == 0
    if replacements:
        histories, prices = replacements
        gaps = histories.gaps[histories.gaps["replaced"] == 1.0]
        renewals = by_year(flight.end + gaps["end"] / DAY, prices[gaps["slot"].astype(int)] / histories.count)
    items = {
        "development": overheads.development * at_the_start,
        "ground": overheads.ground * at_the_start,
        "satellites": satellites,
        "launches": launches,
        "insurance": overheads.insurance * (satellites + launches),
        "operations": overheads.operations * operating,
        "replacements": renewals,
    }
    return CashFlow(calendar[:-1].astype(int) + 1970, items, overheads.discount)
