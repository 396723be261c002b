"""What a search assumes of a candidate's failures, before it has a manifest.

A shell fills the earliest rides that reach it, and all its satellites have their mean age. So have its
spares, whose node passes its slots in an even order. Candidates of one size share their histories.
"""

import math
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from piggynav.deployment.offer import Offer
from piggynav.fleet.exposure import Exposure
from piggynav.fleet.histories import Histories, WeakestYear
from piggynav.fleet.spares import passes
from piggynav.mission.failures import Failures
from piggynav.mission.sampling import Stream
from piggynav.orbits.elements import RAAN, TURN
from piggynav.orbits.time import DAY

HISTORIES = 4096
_GOLDEN_ANGLE = 0.5 * (3.0 - math.sqrt(5.0)) * TURN  # whose multiples spread evenly, however many are taken
_MONTH = 30.0 * DAY
_STEP = 0.2  # in the log of a spare's drift and of its climb, within which candidates count as alike


class _Shell(NamedTuple):
    satellites: int
    launched: float  # s from the start of service
    spares: int = 0
    gain: float = 0.0  # rad/s of the spares' node on the slots'
    climb: float = math.inf  # s


def assumed_year(elements: np.ndarray, offer: Offer) -> WeakestYear:
    mission = offer.flight.mission
    return _weakest_year(_shells(elements, offer), mission.failures, mission.life)


def renewal_cost(elements: np.ndarray, offer: Offer) -> float:
    """Of the replacements that these satellites are expected to need."""
    if not offer.flight.mission.failures:
        return 0.0
    prices = offer.market.satellite_price + offer.rides.cheapest_seats(elements)
    return assumed_year(elements, offer).histories.renewal_cost(prices)


def _shells(elements: np.ndarray, offer: Offer) -> tuple[_Shell, ...]:
    firsts = np.flatnonzero(np.append(True, (elements[1:, :RAAN] != elements[:-1, :RAAN]).any(axis=1)))
    orbits, rides = elements[firsts], offer.rides
    sizes = np.diff(firsts, append=len(elements)).tolist()
    shells = list(map(_Shell, sizes, map(partial(_mean_launch, offer), rides.reaching(orbits), sizes)))
    if not offer.spares:
        return tuple(shells)
    spares = np.diff(np.searchsorted(offer.spare_rows(len(elements)), firsts), append=offer.spares)
    easiest = np.arange(len(orbits)), rides.spare_loads(orbits).argmin(axis=1)
    gains, climbs = np.abs(rides.drift_rates(orbits)[easiest]), rides.climb_times(orbits)[easiest]
    rounded = np.exp(_STEP * np.rint(np.log([gains + 1e-30, climbs]) / _STEP)).T.tolist()
    return tuple(_Shell(*shell[:2], int(spares[k]), *rounded[k]) for k, shell in enumerate(shells))


def _mean_launch(offer: Offer, reaching: np.ndarray, satellites: int) -> float:
    """What the piggybacks cannot seat goes on the first launch of all."""
    launched, count = offer.rides.table["launched"], len(offer.launches)
    rows = np.flatnonzero(reaching[:count])
    rows = rows[np.argsort(launched[rows], kind="stable")]
    taken = np.diff(np.cumsum(offer.rides.table["seats"][rows]).clip(None, satellites), prepend=0)
    total = taken @ launched[rows] + (satellites - taken.sum()) * launched[reaching].min(initial=0.0)
    return _MONTH * math.floor(total / satellites / _MONTH)


@lru_cache(maxsize=32)
def _weakest_year(shells: tuple[_Shell, ...], failures: Failures, life: float) -> WeakestYear:
    satellites, launched, spares, gains, climbs = map(np.array, zip(*shells, strict=True))
    of_slot, of_spare = (np.repeat(np.arange(len(shells)), counts) for counts in (satellites, spares))
    own = of_slot[:, None] == of_spare
    ahead = _GOLDEN_ANGLE * np.arange(len(of_slot))[:, None] * own
    chances = passes(
        ahead, own * gains[of_spare], np.where(own, climbs[of_spare], np.inf), launched[of_spare], life
    )
    exposure = Exposure(failures, life, launched[of_slot], launched[of_slot], 0, launched[of_spare], chances)
    return WeakestYear(Histories(exposure, Stream.SEARCH, HISTORIES))
