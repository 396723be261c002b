"""The launches that can be bought, and the fuel, as the estimates of reach take them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from piggynav.compiled import inlined
from piggynav.deployment.budget import set_aside
from piggynav.fleet.upkeep import Upkeep, parked_drag
from piggynav.mission.launch import Launch, first_flight
from piggynav.mission.rules import Flight, Vehicle
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import ANOMALY, PERIGEE, TURN
from piggynav.orbits.secular import rates
from piggynav.orbits.shadow import beta_angle, shadow_share
from piggynav.orbits.time import DAY
from piggynav.settings.designs import MOST_SATELLITES

HIGHEST_RADIUS = 50_000.0  # km: no reach is sought beyond this
FIXED, FREE, UNKNOWN = range(3)  # a launch's node is given, is ours to choose, or is not yet known
_BURNING_SHARE = 0.15  # of the time, for two burns an orbit that are seldom as long as they may be
_DRIFT_CLEARANCE = 25.0  # km over the least altitude, for J2 swings the radius
_SUN_STEP = 1.0  # days
_MOST_DATES = 40  # of one vehicle that are weighed, from its first

# A launch option as compiled code takes it.
PARKING = np.dtype(
    [
        ("a", float),
        ("e", float),
        ("inclination", float),
        ("lowest_inclination", float),  # that may be chosen
        ("highest_inclination", float),
        ("node", np.int64),
        ("raan", float),  # at the end of construction
        ("perigee", float),  # its argument then
        ("latitude", float),  # the argument of latitude then
        ("seconds", float),  # from the first departure to the end of construction
        ("seats", np.int64),
        ("price", float),  # with every seat taken
        ("by_seat", np.int64),  # 1 if only the seats taken are paid for
        ("most", np.int64),  # times that it can be bought
        ("follows", np.int64),  # 1 if the row before is an earlier flight of the same vehicle
        ("drag", float),  # km/s for each second that a satellite stays parked
        ("sunlit", float),  # the least share of an orbit in which it can thrust
    ]
)
Parking = Any  # one record of that type


@dataclass(frozen=True, eq=False)
class LaunchOption:
    """A launch that can be bought. A vehicle's flight has a plane to choose."""

    launch: Launch
    inclinations: tuple[float, float] | None = None  # None for a launch whose orbit is settled
    most: int = 1
    follows: bool = False  # whether the vehicle has an earlier flight

    def aimed(self, inclination: float, raan: float = 0.0) -> Launch:
        """A vehicle's launch, as near to this plane as it can fly."""
        assert self.inclinations is not None
        plane = [np.clip(inclination, *self.inclinations), raan % TURN]
        return replace(self.launch, elements=np.array([*self.launch.elements[:2], *plane, 0.0, 0.0]))


def vehicle_flights(vehicle: Vehicle, flight: Flight) -> Iterator[LaunchOption]:
    """Its earliest dates, for those leave the most time to drift. With no cadence, all share the first."""
    first, most = first_flight(vehicle, flight), int(min(vehicle.most, MOST_SATELLITES))
    dates, each = (min(most, _MOST_DATES), 1) if vehicle.days_between else (min(most, 1), most)
    for number in range(dates):
        launch = first.on(first.epoch + number * vehicle.days_between)
        if not launch.unusable_because(flight):
            yield LaunchOption(launch, vehicle.inclinations, each, number > 0)


def parking_table(options: Sequence[Launch | LaunchOption], flight: Flight) -> np.recarray:
    """A `PARKING` record for each."""
    rows = []
    for each in options:
        option = each if isinstance(each, LaunchOption) else LaunchOption(each)
        launch = option.launch
        a, e, inclination, raan = launch.elements[:PERIGEE]
        node_rate, perigee_rate, anomaly_rate = rates(a, e, inclination, flight.earth)
        days = flight.end - launch.epoch
        latitude = (
            launch.elements[PERIGEE] + launch.elements[ANOMALY] + (perigee_rate + anomaly_rate) * days * DAY
        )
        node = FREE if option.inclinations else FIXED if launch.node_known else UNKNOWN
        plane = (inclination, *(option.inclinations or (inclination, inclination)), node)
        perigee = launch.elements[PERIGEE] + perigee_rate * days * DAY
        seconds = (flight.end - launch.first_departure(flight)) * DAY
        place = (raan + node_rate * days * DAY, perigee, latitude, seconds)
        terms = (launch.seats, launch.price, launch.by_seat, option.most, option.follows)
        rows.append(
            (a, e, *plane, *place, *terms, parked_drag(launch, flight), _sunlit(launch, node, flight))
        )
    return np.array(rows, PARKING).view(np.recarray)


def _sunlit(launch: Launch, node: int, flight: Flight) -> float:
    """On its worst day of construction. A node that is not fixed may be the worst."""
    if not flight.spacecraft.needs_sunlight:
        return 1.0
    a, e, inclination, raan = launch.elements[:PERIGEE]
    epochs = np.append(np.arange(launch.on_orbit(flight), flight.end, _SUN_STEP), flight.end)
    raans = raan + rates(a, e, inclination, flight.earth)[0] * (epochs - launch.epoch) * DAY
    beta = np.abs(beta_angle(inclination, raans, epochs)).min() if node == FIXED else 0.0
    return 1.0 - float(shadow_share(min(a, flight.final_radii[1]), beta, flight.earth))


class Allowance(NamedTuple):
    """How an impulsive planner's Δv differs from Hohmann's, measured by benchmarks/planners.py."""

    overhead: float = 0.0  # km/s
    handover: float = 0.0  # the share that it takes of what the competition's hand-overs give; negative loses
    ellipses: bool = False  # whether it flies to them
    turning: float = 1.0  # how much dearer a tilt is
    drifts: bool = False  # whether it can stop on a drift orbit


class Fuel(NamedTuple):
    """All that the estimate of a transfer needs, besides the two orbits."""

    earth: Earth
    on_board: float  # km/s
    allowance: Allowance
    upkeep: Upkeep
    lowest_radius: float  # of a final orbit
    highest_radius: float
    acceleration: float  # km/s² of the mean thrust on the wet mass; 0 for impulses
    exhaust_speed: float
    spirals: bool | None  # None for impulses, and not False: numba then compiles only one kind of estimate
    burning: float  # s that a chemical engine may need for a climb, in short burns
    drifts: bool  # whether spare fuel may go on a drift orbit of any height
    lowest_drift: float  # the least radius of one

    @classmethod
    def of(cls, flight: Flight, allowance: Allowance) -> "Fuel":
        (lowest, highest), craft = flight.final_radii, flight.spacecraft
        engine = (1e-3 * craft.thrust / craft.wet_mass, craft.exhaust_speed)
        spirals = True if craft.thrust else None
        radii = (lowest, min(highest, HIGHEST_RADIUS))
        burning = 1e3 * craft.fuel * craft.exhaust_speed / (craft.burn_thrust or math.inf) / _BURNING_SHARE
        drifting = (
            flight.real and allowance.drifts,
            flight.earth.radius + craft.min_altitude + _DRIFT_CLEARANCE,
        )
        return cls(
            flight.earth,
            craft.delta_v,
            allowance,
            Upkeep.of(flight),
            *radii,
            *engine,
            spirals,
            burning,
            *drifting,
        )


@inlined
def reserved(parking: Parking, a: float, e: float, fuel: Fuel) -> float:
    """The Δv that the transfer from this launch to this orbit must leave unspent."""
    return set_aside(parking.drag, parking.seconds, a, e, fuel.upkeep, fuel.earth)
