"""What replacing losses from the ground asks of the launch market."""

import math

import numpy as np

from piggynav.fleet.rides import LaterRides
from piggynav.orbits.elements import INCLINATION, TURN

_ONE_LAUNCH = math.radians(3.0)  # of inclination, within which one launch can serve several shells


def fewest_launches(gaps: np.ndarray, slots: np.ndarray) -> int:
    """For one history's replacements, in order of time. Each launch waits until the first that it carries is
    due, and takes all that are lost by then near its inclination, whatever their planes."""
    launches: list[tuple[float, float]] = []
    for gap in gaps:
        tilt = slots[int(gap["slot"]), INCLINATION]
        if not any(gap["start"] < date and abs(tilt - other) < _ONE_LAUNCH for date, other in launches):
            launches.append((gap["end"], tilt))
    return len(launches)


def drift_time(slots: np.ndarray, rides: LaterRides) -> float:
    """The s in which a satellite that stays parked passes every plane: for the slowest shell, from its
    fastest ride. It is inf if nothing is on offer."""
    gains = np.where(rides.reaching(slots), np.abs(rides.drift_rates(slots)), 0.0).max(axis=1, initial=0.0)
    slowest = float(gains.min(initial=math.inf))
    return TURN / slowest if slowest else math.inf
