"""Spares stay on their launcher's orbit, whose node drifts past the planes of the slots."""

from collections.abc import Sequence

import numpy as np

from piggynav.fleet.rides import LaterRides
from piggynav.mission.budget import Budget
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Role, Satellite
from piggynav.mission.rules import Flight
from piggynav.orbits.elements import RAAN, TURN
from piggynav.orbits.secular import drift
from piggynav.orbits.time import DAY

# A chance for a spare to fill a slot. Times are in s from the start of service.
PASS = np.dtype([("leaves", float), ("arrives", float), ("spare", np.int64), ("slot", np.int64)])


def parked_spares(launches: Sequence[Launch], slots: Constellation, flight: Flight) -> list[Satellite]:
    """Numbered on from the slots. Each has its budget for the dearest slot that it reaches or, if it reaches
    none, for the nearest."""
    if not (launches and len(slots)):
        return []
    budgets = LaterRides.of(launches, flight).spare_budgets(slots.elements)
    totals = budgets.sum(axis=2)
    rows = np.where(totals <= flight.spacecraft.delta_v, totals, -totals).argmax(axis=0)
    return [
        Satellite(
            int(slots.numbers.max()) + 1 + k,
            Role.SPARE,
            _at_service_start(launch, flight),
            flight.end_of_life,
            launch,
            budget=Budget(*budgets[rows[k], k].tolist()),
        )
        for k, launch in enumerate(launches)
    ]


def _at_service_start(launch: Launch, flight: Flight) -> np.ndarray:
    return drift(np.array(launch.elements, float), (flight.end - launch.epoch) * DAY, flight.earth)


def spare_passes(launches: Sequence[Launch], slots: np.ndarray, flight: Flight) -> np.ndarray:
    """Of spares on these launches, past the slots that their fuel reaches."""
    if not launches:
        return np.empty(0, PASS)
    rides = LaterRides.of(launches, flight)
    ahead = slots[:, RAAN, None] - np.array([_at_service_start(each, flight)[RAAN] for each in launches])
    climbs = np.where(rides.spare_loads(slots) <= 1.0, rides.climb_times(slots), np.inf)
    ready = rides.table["launched"] + flight.spacecraft.checkout
    return passes(ahead, rides.drift_rates(slots), climbs, ready, flight.mission.life)


def passes(
    ahead: np.ndarray, gains: np.ndarray, climbs: np.ndarray, ready: np.ndarray, life: float
) -> np.ndarray:
    """In order of time. The first three are [slot, spare]: the rad by which the slot's node leads at the
    start of service, the rate at which the spare's gains on it, and the s of the climb, or inf.

    The gain fades to nothing in the climb, so a spare leaves half a climb before the nodes would meet.
    """
    slot, spare = np.nonzero(np.isfinite(climbs) & (gains != 0.0))
    gain, climb = gains[slot, spare], climbs[slot, spare]
    lap = TURN / np.abs(gain)
    first = ready[spare] + (ahead[slot, spare] / gain - 0.5 * climb - ready[spare]) % lap
    counts = np.ceil((life - climb - first) / lap).clip(0).astype(int)
    pair = np.repeat(np.arange(len(counts)), counts)
    laps = np.arange(len(pair)) - (np.cumsum(counts) - counts)[pair]
    found = np.empty(len(pair), PASS)
    found["leaves"] = first[pair] + laps * lap[pair]
    found["arrives"] = found["leaves"] + climb[pair]
    found["spare"], found["slot"] = spare[pair], slot[pair]
    return np.sort(found, order=("leaves", "spare", "slot"))
