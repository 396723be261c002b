"""What it costs to fill the same slots by an earlier date."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.logbook import Logbook
from piggynav.deployment.manifest import Manifest, cheapest_manifest, proved_manifest
from piggynav.deployment.offer import Offer
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.orbits.frames import carried
from piggynav.parallel import Mapper

_DATES = 8  # that are priced evenly, besides those on the way to the earliest
_NEAR = 0.02  # of the construction, within which the earliest is found
_SURE = 0.97  # of the fuel: a transfer that is estimated under it is not flown for the earliest date
_any_cheapest = partial(cheapest_manifest, easiest=False)


def sooner(slots: np.ndarray, launches: Sequence[Launch], offer: Offer) -> dict[float, Manifest]:
    """By date, from the earliest that the budget allows. Each is a study of its own, whose life starts
    then."""
    flight = offer.flight

    def study(date: float) -> tuple[np.ndarray, Offer]:
        return carried(slots, flight.from_service(date), flight.earth), Offer.of(
            list(launches), replace(flight, end=date), offer.market, offer.planner_name
        )

    priced = {}

    @cache
    def can(date: float) -> bool:
        if manifest := _affordable(_any_cheapest, *study(date)):
            priced[date] = manifest
        return date in priced

    earliest = _earliest(can, flight)
    for date in _backing_off(earliest, flight):
        priced.pop(date, None)
        if manifest := _affordable(partial(proved_manifest, sure=_SURE), *study(date)):
            later = np.unique(np.floor(np.linspace(date, flight.end, _DATES + 1)[1:-1]))
            found, least = {date: manifest}, manifest.cost
            for each in sorted(x for x in {*priced, *later} if x > date):
                # An earlier date would do as well, so a later one is listed only if it costs less.
                if least > offer.least_cost(len(slots)) + 1e-9 and can(each) and priced[each].cost < least:
                    found[each], least = priced[each], priced[each].cost
            return found
    return {}


def soonest_manifest(
    slots: np.ndarray, offer: Offer, mapper: Mapper, logbook: Logbook
) -> tuple[Manifest, float]:
    """Of the proved manifests that cost least, one that fills the slots soonest; and the date by which it
    does."""
    flight, latest = offer.flight, proved_manifest(slots, offer, mapper, logbook)
    if not len(slots):
        return latest, flight.end

    def by(deadline: float) -> tuple[np.ndarray, Offer]:
        market = replace(offer.market, budget=latest.cost)
        hurried = Offer.of(list(offer.launches), flight.ready_by(deadline), market, offer.planner_name)
        return carried(slots, flight.from_service(deadline), flight.earth), hurried

    earliest = _earliest(lambda date: bool(_affordable(_any_cheapest, *by(date))), flight)
    for deadline in _backing_off(earliest, flight):
        if manifest := _affordable(partial(proved_manifest, mapper=mapper, logbook=logbook), *by(deadline)):
            return manifest, deadline
    return latest, flight.end


def _affordable(
    seat: Callable[[np.ndarray, Offer], Manifest], slots: np.ndarray, offer: Offer
) -> Manifest | None:
    if not offer.market.affords(offer.least_cost(len(slots))):
        return None
    try:
        manifest = seat(slots, offer)
    except UndeployableError:
        return None
    return manifest if offer.market.affords(manifest.cost) else None


def _earliest(can: Callable[[float], bool], flight: Flight) -> float:
    """A whole day, by bisection; the start of service if no earlier one will do."""
    early, late = flight.start + 1.0, flight.end
    while late - early > max(2.0, _NEAR * (flight.end - flight.start)):
        middle = float(math.floor(0.5 * (early + late)))
        early, late = (early, middle) if can(middle) else (middle, late)
    return late


def _backing_off(earliest: float, flight: Flight) -> list[float]:
    """At the earliest date some tank is nearly empty, and a trial flight may find it short."""
    step = math.ceil(_NEAR * (flight.end - flight.start))
    return [date for steps in (0, 1, 3, 7, 15) if (date := earliest + steps * step) < flight.end]
