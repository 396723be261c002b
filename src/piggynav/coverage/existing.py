"""What is in orbit already: the navigation systems that ours augments, and any satellites of our own.

The systems are station-kept, which SGP4 does not know: carried for years, their slots would drift apart.
So SGP4 only brings the satellites to one epoch, and from there each class of orbit keeps its pattern.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from piggynav.errors import PiggynavError
from piggynav.mission.constellation import Constellation
from piggynav.mission.measurement import Measurement, Signal
from piggynav.mission.service import Service
from piggynav.orbits.sgp4_elements import sgp4_record
from piggynav.orbits.time import DAY, JULIAN_DATE, YEAR, greenwich_angle, to_iso

PRECISE_ORBIT_CLOCK = 0.025  # m: of an existing system that states none


@dataclass(frozen=True, eq=False)
class System:
    """Satellites that share a clock, as SGP4 element sets."""

    name: str
    satellites: tuple[str, ...]
    # [satellite, (epoch as MJD2000, mean motion in rad/min, e, i, RAAN, perigee, mean anomaly, B*)]
    element_sets: np.ndarray
    orbit_clock: float = math.nan  # m; NaN is the same as ours
    precise_orbit_clock: float = PRECISE_ORBIT_CLOCK
    ours: ClassVar[bool] = False

    def signal(self, measurement: Measurement) -> Signal:
        ours = measurement.signal
        orbit_clock = ours.orbit_clock if math.isnan(self.orbit_clock) else self.orbit_clock
        return replace(ours, orbit_clock=orbit_clock, precise_orbit_clock=self.precise_orbit_clock)

    def keeps_our_time(self, measurement: Measurement) -> bool:
        return measurement.keeps_our_time(self.name)

    @property
    def epoch(self) -> float:
        return float(np.median(self.element_sets[:, 0]))

    def motion(self, service: Service) -> tuple[np.ndarray, np.ndarray]:
        """The mean elements at the start of service, and the rates of their three angles."""
        from piggynav.orbits.slots import held_rates  # loads numba, which reading a file does not need

        elements, own_rates = self._at_epoch
        rates, age = held_rates(elements, own_rates, service.earth), (service.start - self.epoch) * DAY
        return np.hstack([elements[:, :3], (elements[:, 3:] + rates * age) % math.tau]), rates

    def positions(self, service: Service, times: np.ndarray) -> np.ndarray:
        """Earth-fixed positions [time, satellite, 3] at `times`, in s from the start of service."""
        from piggynav.orbits.frames import earth_fixed

        greenwich = greenwich_angle(service.start)
        return earth_fixed(*self.motion(service), np.asarray(times, float), greenwich, service.earth.spin)

    @cached_property
    def _at_epoch(self) -> tuple[np.ndarray, np.ndarray]:
        """Each satellite's elements at the common epoch, and SGP4's secular rates of its three angles."""
        from piggynav.orbits.elements import to_elements

        elements, rates = [], []
        for name, element_set in zip(self.satellites, self.element_sets, strict=True):
            record = sgp4_record(element_set)
            error, position, velocity = record.sgp4(JULIAN_DATE, self.epoch)
            if error:
                raise PiggynavError(
                    f"SGP4 cannot carry {name} of {self.name} to {to_iso(self.epoch)}, the date of the "
                    "other elements; leave it out with existing.match, or use elements of one date"
                )
            elements.append(to_elements(np.array(position + velocity), record.mu))
            rates.append(np.array([record.nodedot, record.argpdot, record.mdot]) / 60.0)
        return np.reshape(elements, (-1, 6)), np.reshape(rates, (-1, 3))


@dataclass(frozen=True, eq=False)
class Flying:
    """Our own satellites that are in orbit already. They keep our time, and count as ours in view."""

    elements: np.ndarray  # mean, at the start of service
    age: float = 0.0  # s from the date of the elements as they were given, to the start of service
    numbers: tuple[int, ...] = ()  # if none are given, they run from 1
    highest: int = 0  # of the numbers, those of the lost included
    absent: Callable[[np.ndarray], np.ndarray] | None = None  # from times, [time, satellite] that have failed
    ours: ClassVar[bool] = True

    def signal(self, measurement: Measurement) -> Signal:
        return measurement.signal

    def keeps_our_time(self, measurement: Measurement) -> bool:
        return True

    def motion(self, service: Service) -> tuple[np.ndarray, np.ndarray]:
        from piggynav.orbits.frames import secular_rates

        return self.elements, secular_rates(self.elements, service.earth)


Existing = System | Flying


def flying_elements(existing: Sequence[Existing]) -> np.ndarray:
    return np.concatenate([np.empty((0, 6)), *(x.elements for x in existing if isinstance(x, Flying))])


def flying_fleet(existing: Sequence[Existing], start: float) -> Constellation:
    numbers = [number for each in existing if isinstance(each, Flying) for number in each.numbers]
    return Constellation(start, flying_elements(existing), numbers=np.array(numbers, int))


def highest_number(existing: Sequence[Existing]) -> int:
    return next((each.highest for each in existing if isinstance(each, Flying)), 0)


def flying_age(existing: Sequence[Existing]) -> float:
    return next((each.age for each in existing if isinstance(each, Flying)), 0.0)


def other_systems(existing: Sequence[Existing]) -> list[System]:
    return [each for each in existing if isinstance(each, System)]


def age_in_words(epoch: float, start: float) -> str:
    days = abs(start - epoch)
    age = f"{days * DAY / YEAR:.1f} years" if days > 365.0 else f"{days:.0f} days"
    order = "before" if epoch <= start else "after"
    return f"the elements are of {to_iso(epoch)[:10]}, {age} {order} service starts"
