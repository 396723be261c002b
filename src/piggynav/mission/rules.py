"""The limits on building a constellation, on keeping it and on bringing it down."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from piggynav.mission.failures import Failures
from piggynav.orbits.air import USUAL_AREA_TO_MASS
from piggynav.orbits.decay import decay_time, highest_within
from piggynav.orbits.earth import Earth
from piggynav.orbits.time import DAY

_ELECTRIC_EXHAUST_SPEED = 5.0  # km/s: no chemical engine reaches it
LONGEST_BURN = 0.1  # of an orbit, for a chemical engine
_WEAKEST_BURNER = 8e-4  # m/s² on the wet mass, which gives about 0.5 m/s in such a burn
_SPLIT_DISPOSAL = 1.01  # burns of that length lower a perigee by (1 + sinc 18°)/2 of what an impulse does


@dataclass(frozen=True)
class Spacecraft:
    dry_mass: float  # kg
    fuel: float  # kg
    exhaust_speed: float  # km/s
    min_altitude: float  # km above the equatorial radius
    drag_area: float = 0.0  # m²
    thrust: float = 0.0  # N, averaged over the time that it rests, of an engine that spirals; else 0
    design_life: float = math.inf  # s from launch
    burn_thrust: float = 0.0  # N, of a chemical engine whose burns are split; 0 for impulses and spirals
    needs_sunlight: bool = False  # to spiral
    checkout: float = 0.0  # s from launch to the first burn, at least

    @property
    def wet_mass(self) -> float:
        return self.dry_mass + self.fuel

    @property
    def lacks_its_thrust(self) -> bool:
        """Whether it is taken to give impulses, at an exhaust speed that only electric thrusters have."""
        return not self.thrust and self.exhaust_speed >= _ELECTRIC_EXHAUST_SPEED

    @property
    def could_split_burns(self) -> bool:
        """Whether its `thrust` is that of a chemical engine, and climbs in some hundreds of short burns."""
        return self.exhaust_speed < _ELECTRIC_EXHAUST_SPEED and self.thrust >= _WEAKEST_BURNER * self.wet_mass

    @property
    def planner(self) -> str:
        """The only one that suits its engine; or an empty string, for impulses."""
        return "low_thrust" if self.thrust else "finite_burns" if self.burn_thrust else ""

    @property
    def disposal_factor(self) -> float:
        return _SPLIT_DISPOSAL if self.burn_thrust else 1.0

    def seats_in(self, capacity: float, adapter: float = 0.0) -> int:
        """How many fit in so many kg, fuelled and each with its share of the dispenser."""
        return math.floor(capacity / (self.wet_mass + adapter) + 1e-9)

    def fuel_after(self, delta_v: float) -> float:
        """The kg that are left, by the rocket equation."""
        return self.wet_mass * math.exp(-delta_v / self.exhaust_speed) - self.dry_mass

    @property
    def delta_v(self) -> float:
        """All that the fuel buys, in km/s."""
        return self.exhaust_speed * math.log(self.wet_mass / self.dry_mass)


@dataclass(frozen=True)
class Mission:
    """What a life in orbit asks beyond the transfer. The defaults ask nothing."""

    life: float = 0.0  # s for which drag and station-keeping are charged
    lowest_altitude: float = 0.0  # km, of the final orbits
    highest_altitude: float = math.inf
    min_separation: float = 0.0  # km, between any two satellites in service
    disposal_altitude: float | None = None  # km: the perigee to come down to or, on low thrust, the orbit
    margin: float = 0.0  # the share of the Δv on board that is left unused
    station_keeping: float = 0.0  # km/s for each second in the slot
    deorbit_time: float = math.inf  # s, within which an orbit must decay after disposal
    failures: Failures | None = None  # with them, the requirement is judged on the worst year
    avoided: tuple[
        tuple[float, float], ...
    ] = ()  # bands of altitude that no final orbit enters, lowest first


@dataclass(frozen=True)
class Flight:
    """The physics and the calendar within which a satellite is moved to its slot."""

    earth: Earth
    spacecraft: Spacecraft
    start: float  # MJD2000: construction begins
    end: float  # MJD2000: construction ends and service begins
    mission: Mission = field(default_factory=Mission)
    real: bool = False  # if not, it is the competition, in which a launch is an orbit that waits to be used

    @property
    def end_of_life(self) -> float:
        """MJD2000; NaN where the study sets no life."""
        return self.end + self.mission.life / DAY if self.mission.life else math.nan

    @property
    def earliest_launch(self) -> float:
        """MJD2000 before which a satellite would pass its design life in service."""
        return self.end + (self.mission.life - self.spacecraft.design_life) / DAY

    def from_service(self, epoch: Any) -> Any:
        """The s from the start of service to one MJD2000, or to an array of them."""
        return (epoch - self.end) * DAY

    @property
    def has_upkeep(self) -> bool:
        """Whether anything but the transfer is charged to the fuel."""
        mission = self.mission
        charged = (self.spacecraft.drag_area, mission.station_keeping, mission.margin)
        return any(charged) or mission.disposal_altitude is not None

    @property
    def final_radii(self) -> tuple[float, float]:
        """The lowest and the highest that a final orbit may have."""
        lowest = self._floor
        for low, high in self.mission.avoided:
            lowest = high if low < lowest < high else lowest
        return self.earth.radius + lowest, self.allowed_under(self.earth.radius + self.ceiling)

    @property
    def _floor(self) -> float:
        mission = self.mission
        return max(self.spacecraft.min_altitude, mission.lowest_altitude, mission.disposal_altitude or 0.0)

    @property
    def bands_leave_nothing(self) -> bool:
        return self._floor <= self.ceiling and self.final_radii[0] > self.final_radii[1]

    def allowed_under(self, radius: float) -> float:
        """The highest radius, up to this one, that is in no avoided band."""
        for low, high in reversed(self.mission.avoided):
            if self.earth.radius + low < radius < self.earth.radius + high:
                radius = self.earth.radius + low
        return radius

    def in_a_band(self, a: Any, e: Any) -> Any:
        """The km by which one orbit, or each of an array, enters an avoided band; 0 if it enters none."""
        perigee, apogee = (a * (1.0 + sign * e) - self.earth.radius for sign in (-1.0, 1.0))
        depths = [np.minimum(apogee - low, high - perigee) for low, high in self.mission.avoided]
        return np.max([0.0 * perigee, *depths], axis=0).round(6)

    def ready_by(self, deadline: float) -> "Flight":
        """With every satellite in its slot by this earlier date, and the same end of life."""
        life = self.mission.life - self.from_service(deadline)
        return replace(self, end=deadline, mission=replace(self.mission, life=life))

    @cached_property
    def ceiling(self) -> float:
        """The mission's highest altitude, or the lower one from which disposal still ends in time."""
        mission = self.mission
        if mission.deorbit_time == math.inf:
            return mission.highest_altitude
        return highest_within(
            mission.deorbit_time,
            lambda height: self.decay_after_disposal(height, height),
            mission.highest_altitude,
        )

    def timely_disposal(self) -> float | None:
        """The highest disposal altitude that is under every slot and ends in time from the mission's highest.
        None if that one decays in time unaided."""
        mission, top = self.mission, self.mission.highest_altitude
        highest = highest_within(
            mission.deorbit_time, lambda low: self.decay(low, low if self.spacecraft.thrust else top), top
        )
        return (
            None
            if highest == top
            else min(highest, max(self.spacecraft.min_altitude, mission.lowest_altitude))
        )

    def decay(self, perigee: float, apogee: float) -> float:
        """The s to re-entry from these altitudes. One that budgets no drag falls like any other satellite."""
        craft = self.spacecraft
        return decay_time(perigee, apogee, craft.drag_area / craft.dry_mass or USUAL_AREA_TO_MASS, self.earth)

    def decay_after_disposal(self, perigee: float, apogee: float) -> float:
        """The same for a satellite that leaves this slot as the mission says."""
        if (lowest := self.mission.disposal_altitude) is None:
            return self.decay(perigee, apogee)
        return self.decay(min(perigee, lowest), min(apogee, lowest) if self.spacecraft.thrust else apogee)


@dataclass(frozen=True)
class Vehicle:
    """A launcher that is bought whole, and flies to a circular orbit with any node."""

    name: str
    price: float
    seats: int
    altitude: float  # km
    inclinations: tuple[float, float] = (0.0, math.pi)
    first_date: float = -math.inf  # MJD2000
    days_between: float = 0.0
    most: float = math.inf  # flights


@dataclass(frozen=True)
class Market:
    """Prices, and the dedicated launchers. A piggyback carries its own seats and price."""

    satellite_price: float
    budget: float  # inf for no limit
    vehicles: tuple[Vehicle, ...]

    def affords(self, cost: float) -> bool:
        """An infinite cost is that of what cannot be had."""
        return cost < math.inf and cost <= self.budget + 1e-9


@dataclass(frozen=True)
class Overheads:
    """What a programme pays besides its satellites and launches."""

    development: float = 0.0
    ground: float = 0.0
    operations: float = 0.0  # a year
    insurance: float = 0.0  # as a share of the first launches and their satellites
    discount: float = 0.0  # a year, as a share


@dataclass(frozen=True)
class Tolerances:
    position: float  # km
    velocity: float  # km/s
    mass: float  # kg
    time: float  # s
    critical_inclination: float  # rad
