"""A satellite's way from its launch to the start of service, as stretches that give its state at any time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.earth import Earth
from piggynav.orbits.secular import drift, rates
from piggynav.orbits.short_period import handover_state, mean_elements
from piggynav.orbits.time import DAY
from piggynav.verification.track import stretch_states, stretches


@dataclass(frozen=True)
class Stretch:
    start: float  # MJD2000
    seconds: float
    period: float  # s, of the argument of latitude
    states: Callable[[np.ndarray], np.ndarray]  # at times in s from the start


def journey_of(
    ride: tuple[Launch, Transfer], epoch: float, slot: np.ndarray, flight: Flight
) -> Iterator[Stretch]:
    """Parked, on each coast or spiral, then in its slot until service starts."""
    (launch, transfer), earth = ride, flight.earth
    yield on_mean_orbit(launch.epoch, launch.elements, launch.on_orbit(flight), transfer.epochs[0], earth)
    for stretch in stretches(transfer, transfer.campaigns):
        start, stop = transfer.epochs[list(stretch)]
        period = _period(mean_elements(transfer.states_after()[stretch[0]], earth), earth)
        yield Stretch(
            start, (stop - start) * DAY, period, partial(stretch_states, transfer, stretch, flight=flight)
        )
    yield on_mean_orbit(epoch, slot, transfer.epochs[-1], flight.end, earth)


def on_mean_orbit(epoch: float, elements: np.ndarray, start: float, stop: float, earth: Earth) -> Stretch:
    def states(times: np.ndarray) -> np.ndarray:
        since = times + (start - epoch) * DAY
        return np.array([handover_state(drift(elements, each, earth), earth) for each in since])

    return Stretch(start, (stop - start) * DAY, _period(elements, earth), states)


def _period(elements: np.ndarray, earth: Earth) -> float:
    _, perigee, anomaly = rates(elements[0], elements[1], elements[2], earth)
    return 2.0 * math.pi / (perigee + anomaly)
