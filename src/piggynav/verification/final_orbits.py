"""The rules on the constellation's own orbits."""

import math
from collections.abc import Iterator

import numpy as np

from piggynav.mission.constellation import Constellation
from piggynav.mission.rules import Flight, Tolerances
from piggynav.orbits.earth import Earth
from piggynav.orbits.secular import CRITICAL_INCLINATION
from piggynav.orbits.time import DAY, YEAR
from piggynav.verification.submitted import SubmittedConstellation
from piggynav.verification.verdict import Fault, Rule

_FARTHEST = 1.5e6  # km: the Earth's Hill sphere


def not_an_orbit(elements: np.ndarray) -> str:
    """Why these elements are no closed orbit of the Earth, or an empty string."""
    a, e, inclination = elements[:3]
    if not np.isfinite(elements).all():
        return "an element is not a finite number"
    if not 0.0 < a <= _FARTHEST:
        return f"the semi-major axis is {a:.9g} km, and should be over 0 and at most {_FARTHEST:.0f} km"
    if not 0.0 <= e < 1.0:
        return f"the eccentricity is {e:.9g}, and should be at least 0 and under 1"
    if not 0.0 <= inclination <= math.pi:
        return f"the inclination is {inclination:.9g} rad, and should be from 0 to pi"
    return ""


def perigee_altitude(elements: np.ndarray, earth: Earth) -> float:
    return float(elements[0] * (1.0 - elements[1]) - earth.radius)


def stated_epochs(constellation: Constellation) -> np.ndarray:
    """The epoch of each satellite's elements."""
    if isinstance(constellation, SubmittedConstellation):
        return constellation.epochs
    return np.full(len(constellation), constellation.epoch)


def final_orbit_faults(constellation: Constellation, flight: Flight, tolerances: Tolerances) -> list[Fault]:
    lines = constellation.lines if isinstance(constellation, SubmittedConstellation) else None
    return [
        Fault(rule, sentence, int(constellation.numbers[row]), lines[row] if lines else None, "constellation")
        for row, epoch in enumerate(stated_epochs(constellation))
        for rule, sentence in _broken(epoch, constellation.elements[row], flight, tolerances)
    ]


def _broken(
    epoch: float, elements: np.ndarray, flight: Flight, tolerances: Tolerances
) -> Iterator[tuple[Rule, str]]:
    if not abs(epoch - flight.end) * DAY <= tolerances.time:
        yield (
            Rule.CONSTELLATION_EPOCH,
            f"the epoch is {epoch:.13g}, and should be the start of service, {flight.end:.13g}",
        )
    if cause := not_an_orbit(elements):
        yield Rule.FINAL_ORBIT, cause
        return
    e, inclination = elements[1:3]
    off_critical = abs(min(inclination, math.pi - inclination) - CRITICAL_INCLINATION)
    if e != 0.0 and off_critical > tolerances.critical_inclination:
        yield (
            Rule.FINAL_ECCENTRICITY,
            f"the eccentricity is {e:.6g} at {off_critical:.3g} rad from the critical inclination; "
            f"it must be exactly 0 beyond {tolerances.critical_inclination:g} rad",
        )
    altitude, floor = perigee_altitude(elements, flight.earth), flight.spacecraft.min_altitude
    if altitude < floor - tolerances.position:
        yield Rule.FINAL_ALTITUDE, f"the perigee altitude is {altitude:.3f} km, and the least is {floor:g} km"
    mission, apogee = flight.mission, elements[0] * (1.0 + e) - flight.earth.radius
    lowest, highest = mission.lowest_altitude, mission.highest_altitude
    if (lowest and altitude < lowest - tolerances.position) or apogee > highest + tolerances.position:
        found = f"{altitude:.3f} to {apogee:.3f}" if e else f"{altitude:.3f}"
        yield (
            Rule.MISSION_ALTITUDE,
            f"the altitude is {found} km, and should be from {lowest:g} to {highest:g} km",
        )
    for low, high in mission.avoided:
        if apogee > low + tolerances.position and altitude < high - tolerances.position:
            found = f"{altitude:.3f} to {apogee:.3f}" if e else f"{altitude:.3f}"
            yield (
                Rule.AVOIDED_ALTITUDE,
                f"the altitude is {found} km, which enters the band from {low:g} to {high:g} km",
            )
    if mission.disposal_altitude is not None and altitude < mission.disposal_altitude - tolerances.position:
        yield (
            Rule.DISPOSAL_ALTITUDE,
            f"the perigee altitude is {altitude:.3f} km, under the {mission.disposal_altitude:g} km of "
            "disposal",
        )
    if (
        mission.deorbit_time < math.inf
        and (seconds := decay_times(elements, flight)[0]) > mission.deorbit_time
    ):
        yield (
            Rule.DEORBIT_TIME,
            f"after disposal it takes {seconds / YEAR:,.2f} years to re-enter, and the most is "
            f"{mission.deorbit_time / YEAR:g}",
        )


def decay_times(elements: np.ndarray, flight: Flight) -> tuple[float, float]:
    """The s to re-entry after disposal, and for a satellite that dies in this slot."""
    perigee = perigee_altitude(elements, flight.earth)
    apogee = perigee + 2.0 * float(elements[0] * elements[1])
    return flight.decay_after_disposal(perigee, apogee), flight.decay(perigee, apogee)
