"""What a launch can reach, without flying it. Each kind of engine has its estimate beside its planners."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from piggynav.compiled import compiled, inlined, inner
from piggynav.deployment.options import (
    FREE,
    HIGHEST_RADIUS,
    PARKING,
    UNKNOWN,
    Allowance,
    Fuel,
    Parking,
    parking_table,
    reserved,
)
from piggynav.deployment.planners import ellipse_reach, impulsive_reach, spiral_reach
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.orbits.elements import INCLINATION, PERIGEE, A, E
from piggynav.orbits.hohmann import hohmann

_RADII_SCANNED = 64  # for one within reach, where the launch's own is not
_SHORT_OF_A_TURN = 0.05  # the share of the fuel that counts as lacking, for each rad that a window lacks


def hohmann_reach(launch: Launch, flight: Flight) -> float:
    """The largest circular radius that a Hohmann transfer from perigee attains within the budget, or NaN."""
    (parking,), fuel = parking_table([launch], flight), Fuel.of(flight, Allowance())

    def excess(radius: float) -> float:
        return (
            hohmann(parking.a, parking.e, radius, flight.earth.mu)
            + reserved(parking, radius, 0.0, fuel)
            - fuel.on_board
        )

    return _largest_root(excess, parking.a * (1.0 + parking.e), HIGHEST_RADIUS)


def planner_reach(parking: Parking, inclination: float, fuel: Fuel) -> float:
    """The largest radius at this inclination that a planner attains and the mission allows, or NaN."""
    least_delta_v = (spiral_reach if fuel.spirals else impulsive_reach).least_delta_v

    def excess(radius: float) -> float:
        return (
            least_delta_v(parking, radius, inclination, fuel)
            + reserved(parking, radius, 0.0, fuel)
            - fuel.on_board
        )

    def short_of_a_turn(radius: float) -> float:
        return -reachable_raans(parking, radius, inclination, fuel)[1]

    lowest = min(max(parking.a * (1.0 + parking.e), fuel.lowest_radius), fuel.highest_radius)
    reach = _largest_root(excess, lowest, fuel.highest_radius)
    if parking.node == UNKNOWN and reach > 0.0:
        return _largest_root(short_of_a_turn, lowest, max(lowest, reach - 1e-3))
    return reach


def _largest_root(excess: Callable[[float], float], low: float, high: float) -> float:
    """The largest radius from `low` to `high` with no excess. Drag can put the lowest out of reach."""
    if low > high:
        return math.nan
    if excess(high) <= 0.0:
        return high
    radii = low + (high - low) * np.linspace(0.0, 1.0, _RADII_SCANNED) ** 3
    within = next((radius for radius in radii if excess(radius) <= 0.0), None)
    return math.nan if within is None else brentq(excess, within, high, xtol=1e-6)


def drift_window(parking: Parking, radius: float, inclination: float, fuel: Fuel) -> tuple[float, float]:
    """The start and width of the final RAANs that cost no fuel, from the first departure to the last."""
    if fuel.spirals:
        return spiral_reach.drift_window(parking, radius, inclination, fuel)
    return impulsive_reach.drift_window(parking, radius, inclination, fuel.earth)


def lateness(parking: Parking, radius: float, inclination: float, fuel: Fuel) -> tuple[float, str]:
    """The days by which a spiral misses service, and a sentence on it; empty if it is in time."""
    days, lacking = spiral_reach.days_lacking(parking, radius, inclination, fuel) if fuel.spirals else (0, 0)
    if lacking <= 0.0:
        return 0.0, ""
    if parking.drag >= parking.sunlit * fuel.acceleration:
        return math.inf, "the drag is more than the thrust. Raise spacecraft.thrust_mn, or take a higher ride"
    return lacking, (
        f"the spiral takes {days:,.0f} days, and lacks {math.ceil(lacking):,} days to finish before service. "
        "Start service later, or raise spacecraft.thrust_mn"
    )


@inlined
def reachable_raans(parking: Parking, radius: float, inclination: float, fuel: Fuel) -> tuple[float, float]:
    """The middle and half-width of the RAANs that fit the budget. Where there are none, the half-width is
    minus the share of fuel lacking. A launch whose node is unknown reaches all of them, or none."""
    middle, half = _circle_raans(parking, radius, inclination, fuel, fuel.spirals)
    return middle, _whatever_the_node(parking, half)


@inner
def _circle_raans(
    parking: Parking, radius: float, inclination: float, fuel: Fuel, spirals: bool | None
) -> tuple[float, float]:
    if spirals is None:
        return impulsive_reach.reachable_raans(parking, radius, inclination, fuel)
    return spiral_reach.reachable_raans(parking, radius, inclination, fuel)


@compiled
def raan_window(parking: Parking, target: np.ndarray, fuel: Fuel) -> tuple[float, float]:
    """`reachable_raans` for the orbit of these mean elements, a circle or an ellipse."""
    if target[E] == 0.0:
        return reachable_raans(parking, target[A], target[INCLINATION], fuel)
    middle, half = ellipse_reach.reachable_raans(parking, target, fuel)
    return middle, _whatever_the_node(parking, half)


@inlined
def _whatever_the_node(parking: Parking, half: float) -> float:
    if parking.node == UNKNOWN and half < math.pi:
        return min(half, 0.0) - _SHORT_OF_A_TURN * (math.pi - max(half, 0.0))
    return half


@compiled
def estimate(parking: Parking, target: np.ndarray, fuel: Fuel) -> float:
    """The Δv to an orbit, given by its mean elements at the end of construction; inf if the planner does not
    fly to ellipses. From a launch whose node is unknown, it is that from the worst node."""
    if target[E] > 0.0:
        return ellipse_reach.estimate(parking, target, fuel)
    return _circle_estimate(parking, target, fuel, fuel.spirals)


@compiled
def _circle_estimate(parking: Parking, target: np.ndarray, fuel: Fuel, spirals: bool | None) -> float:
    if spirals is None:
        return impulsive_reach.estimate(parking, target, fuel)
    return spiral_reach.estimate(parking, target, fuel)


@compiled
def estimates(parking: np.ndarray, targets: np.ndarray, fuel: Fuel) -> np.ndarray:
    """For every pair, [target, launch]: the `estimate`, with what must be left after it."""
    table = np.empty((len(targets), len(parking)))
    for target in range(len(targets)):
        for launch in range(len(parking)):
            transfer = estimate(parking[launch], targets[target], fuel)
            table[target, launch] = transfer + reserved(
                parking[launch], targets[target, A], targets[target, E], fuel
            )
    return table


@compiled
def window_table(
    batch: np.ndarray, parking: np.ndarray, fuel: Fuel
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For constellations [member, satellite, 6]: the number of each satellite's orbit, and the middles and
    half-widths [orbit, launch] of `raan_window`. A vehicle flies to the nearest tilt."""
    orbit_of, firsts = np.empty(batch.shape[:2], np.int64), [(0, 0) for _ in range(0)]
    last = (-1.0, 0.0, 0.0, 0.0)
    for member in range(len(batch)):
        for k in range(batch.shape[1]):
            orbit = (
                batch[member, k, A],
                batch[member, k, E],
                batch[member, k, INCLINATION],
                batch[member, k, PERIGEE],
            )
            if orbit != last:
                firsts.append((member, k))
            orbit_of[member, k], last = len(firsts) - 1, orbit
    middle, half = np.empty((len(firsts), len(parking))), np.empty((len(firsts), len(parking)))
    aimed = np.empty(1, PARKING)
    for number, (member, k) in enumerate(firsts):
        target = batch[member, k]
        for launch in range(len(parking)):
            aimed[0] = parking[launch]
            row = aimed[0]
            if row.node == FREE:
                row.inclination = min(
                    max(target[INCLINATION], row.lowest_inclination), row.highest_inclination
                )
            middle[number, launch], half[number, launch] = raan_window(row, target, fuel)
    return orbit_of, middle, half
