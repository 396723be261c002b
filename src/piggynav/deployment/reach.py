"""What a launch can reach: its radius (paper, 3.2) and its drift window (3.3), without flying it."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from piggynav.compiled import compiled, inlined
from piggynav.deployment.budget import Upkeep, parked_drag, set_aside
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import INCLINATION, PERIGEE, RAAN, TURN, A, wrap
from piggynav.orbits.hohmann import hohmann, hohmann_speeds
from piggynav.orbits.secular import rates
from piggynav.orbits.time import DAY

HIGHEST_RADIUS = 50_000.0  # km: no reach is sought beyond this
_RADII_SCANNED = 64  # for one within reach, where the launch's own is not
_OFF_PERIGEE = 25.0  # how much dearer a tilt is, per unit of eccentricity
_EARLY_TURNS, _LATE_TURNS = 2.0, 5.0  # parking revolutions that a planner needs at each end of construction
_MOST_OFF_PERIGEE = 0.05  # the eccentricity beyond which a tilt grows no dearer

# A launch as compiled code takes it.
PARKING = np.dtype(
    [
        ("a", float),
        ("e", float),
        ("inclination", float),
        ("raan", float),  # at the end of construction
        ("seconds", float),  # from the first departure to the end of construction
        ("seats", np.int64),
        ("price", float),
        ("drag", float),  # km/s for each second that a satellite stays parked
    ]
)
Parking = Any  # one record of that type


class Allowance(NamedTuple):
    """How a planner's Δv differs from Hohmann's, measured by benchmarks/planners.py."""

    overhead: float  # km/s
    handover: float  # the share that it takes of what the competition's hand-overs can give; negative loses


class Fuel(NamedTuple):
    """All that the estimate of a transfer needs, besides the two orbits."""

    earth: Earth
    on_board: float  # km/s
    allowance: Allowance
    upkeep: Upkeep
    lowest_radius: float  # of a final orbit
    highest_radius: float

    @classmethod
    def of(cls, flight: Flight, allowance: Allowance) -> "Fuel":
        lowest, highest = flight.final_radii
        on_board, upkeep = flight.spacecraft.delta_v, Upkeep.of(flight)
        return cls(flight.earth, on_board, allowance, upkeep, lowest, min(highest, HIGHEST_RADIUS))


def parking_table(launches: Sequence[Launch], flight: Flight) -> np.recarray:
    """A `PARKING` record for each launch."""
    rows = []
    for launch in launches:
        a, e, inclination, raan = launch.elements[:PERIGEE]
        raan += rates(a, e, inclination, flight.earth)[0] * (flight.end - launch.epoch) * DAY
        seconds = (flight.end - launch.first_departure(flight)) * DAY
        rows.append(
            (a, e, inclination, raan, seconds, launch.seats, launch.price, parked_drag(launch, flight))
        )
    return np.array(rows, PARKING).view(np.recarray)


def hohmann_reach(launch: Launch, flight: Flight) -> float:
    """The largest circular radius that a Hohmann transfer from perigee attains within the budget, or NaN."""
    (parking,), fuel = parking_table([launch], flight), Fuel.of(flight, Allowance(0.0, 0.0))

    def excess(radius: float) -> float:
        return (
            hohmann(parking.a, parking.e, radius, flight.earth.mu)
            + reserved(parking, radius, fuel)
            - fuel.on_board
        )

    return _largest_root(excess, parking.a * (1.0 + parking.e), HIGHEST_RADIUS)


def planner_reach(parking: Parking, inclination: float, fuel: Fuel) -> float:
    """The largest radius at this inclination that a planner attains and the mission allows, or NaN."""

    def excess(radius: float) -> float:
        climb, turning, _, _ = _climb(parking, radius, inclination, fuel)
        transfer = _with_tilt(climb, turning, inclination - parking.inclination, parking.e)
        return transfer + reserved(parking, radius, fuel) - fuel.on_board

    apogee = parking.a * (1.0 + parking.e)
    return _largest_root(
        excess, min(max(apogee, fuel.lowest_radius), fuel.highest_radius), fuel.highest_radius
    )


def _largest_root(excess: Callable[[float], float], low: float, high: float) -> float:
    """The largest radius from `low` to `high` with no excess. Drag can put the lowest out of reach."""
    if low > high:
        return math.nan
    if excess(high) <= 0.0:
        return high
    radii = low + (high - low) * np.linspace(0.0, 1.0, _RADII_SCANNED) ** 3
    within = next((radius for radius in radii if excess(radius) <= 0.0), None)
    return math.nan if within is None else brentq(excess, within, high, xtol=1e-6)


@inlined
def reserved(parking: Parking, radius: float, fuel: Fuel) -> float:
    """The Δv that the transfer from this launch to this circle must leave unspent."""
    return set_aside(parking.drag, parking.seconds, radius, fuel.upkeep, fuel.earth)


@inlined
def drift_window(parking: Parking, radius: float, inclination: float, earth: Earth) -> tuple[float, float]:
    """The start and width of the final RAANs, between staying low and climbing at once."""
    low = rates(parking.a, parking.e, parking.inclination, earth)[0]
    gain = (rates(radius, 0.0, inclination, earth)[0] - low) * parking.seconds
    start = parking.raan + min(gain, 0.0)
    return start - TURN * np.floor(start / TURN), abs(gain)


@inlined
def _climb(
    parking: Parking, radius: float, inclination: float, fuel: Fuel
) -> tuple[float, float, float, float]:
    """The Δv in the plane, the Δv of a radian's tilt, and the start and width of the usable window."""
    a, e, earth = parking.a, parking.e, fuel.earth
    parked, leaving, arriving, circling = hohmann_speeds(a, a * (1.0 - e), radius, earth.mu)
    first, second = abs(leaving - parked) + 1e-9, abs(circling - arriving) + 1e-9
    turning = math.sqrt((first + second) / (first / (parked * leaving) + second / (arriving * circling)))
    climb = first + second + fuel.allowance.overhead
    if not earth.short_period:
        # J2's potential is highest near the poles, so a satellite that leaves its launcher there and
        # joins the constellation on the equator is given energy by the competition's convention.
        swing = 3.0 * math.sin(inclination) ** 2
        low, high = circling * math.sqrt(radius / a) / a**2, circling / radius**2
        best, worst = (swing - 1.0) * low + high, low + (swing - 1.0) * high
        if radius < a:
            best, worst = worst, best
        share = fuel.allowance.handover
        climb -= 0.5 * earth.j2 * earth.radius**2 * share * (best if share > 0.0 else worst)
    start, width = drift_window(parking, radius, inclination, earth)
    period = TURN * math.sqrt(a**3 / earth.mu)
    early, late = _EARLY_TURNS * period / parking.seconds, _LATE_TURNS * period / parking.seconds
    if early + late > 1.0:
        climb = np.inf
    turns = (start - parking.raan) / TURN
    forward = abs(turns - np.rint(turns)) < 1e-10
    return (
        max(climb, 1e-6),
        turning,
        start + width * (late if forward else early),
        width * (1.0 - early - late),
    )


@inlined
def _with_tilt(climb: float, turning: float, tilt: float, e: float) -> float:
    """A tilt adds in quadrature, but it needs burns at the node, which is seldom the perigee."""
    return math.sqrt(climb**2 + (turning * tilt * (1.0 + _OFF_PERIGEE * min(e, _MOST_OFF_PERIGEE))) ** 2)


@compiled
def estimate(parking: Parking, target: np.ndarray, fuel: Fuel) -> float:
    """The Δv to a circular orbit, given by its mean elements at the end of construction."""
    climb, turning, start, width = _climb(parking, target[A], target[INCLINATION], fuel)
    outside = max(0.0, abs(wrap(target[RAAN] - start - 0.5 * width)) - 0.5 * width)
    sines = math.sin(target[INCLINATION]) * math.sin(parking.inclination)
    tilt = math.sqrt(
        (target[INCLINATION] - parking.inclination) ** 2 + sines * (2.0 * math.sin(0.5 * outside)) ** 2
    )
    return _with_tilt(climb, turning, tilt, parking.e)


@inlined
def reachable_raans(parking: Parking, radius: float, inclination: float, fuel: Fuel) -> tuple[float, float]:
    """The middle and half-width of the RAANs whose `estimate` fits the budget: the drift window, widened by
    what the spare fuel can turn. Where there are none, the half-width is minus the share of fuel lacking."""
    climb, turning, start, width = _climb(parking, radius, inclination, fuel)
    least = _with_tilt(climb, turning, inclination - parking.inclination, parking.e)
    reserve = reserved(parking, radius, fuel)
    available = fuel.on_board - reserve
    if least > available:
        return start + 0.5 * width, 1.0 - (least + reserve) / fuel.on_board
    spare = math.sqrt(available**2 - least**2) / _with_tilt(0.0, turning, 1.0, parking.e)
    chord = 0.5 * spare / math.sqrt(abs(math.sin(inclination) * math.sin(parking.inclination)))
    return start + 0.5 * width, 0.5 * width + (2.0 * math.asin(chord) if chord < 1.0 else math.pi)


@compiled
def estimates(parking: np.ndarray, targets: np.ndarray, fuel: Fuel) -> np.ndarray:
    """For every pair, [target, launch]: the `estimate`, with what must be left after it."""
    table = np.empty((len(targets), len(parking)))
    for target in range(len(targets)):
        for launch in range(len(parking)):
            transfer = estimate(parking[launch], targets[target], fuel)
            table[target, launch] = transfer + reserved(parking[launch], targets[target, A], fuel)
    return table
