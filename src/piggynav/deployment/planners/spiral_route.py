"""When a low-thrust transfer thrusts and by which orbits, from mean elements alone.

One spiral is enough where the planes come into line by themselves: the satellite leaves in the lap that
brings it to its slot, and steers out what is left of the RAAN. Otherwise it stops on a drift orbit, whose
size sets the phase and whose tilt sets the RAAN. Times are in s before the end of construction.
"""

import math
from typing import NamedTuple

import numpy as np

from piggynav.compiled import compiled, inlined
from piggynav.deployment.options import Fuel, Parking
from piggynav.deployment.planners.drift_orbit import WORTH_A_DRIFT, drift_drag, drift_radii
from piggynav.orbits.edelbaum import steered, thrust_time
from piggynav.orbits.elements import ANOMALY, INCLINATION, PERIGEE, RAAN, TURN, A, E, period, wrap
from piggynav.orbits.secular import rates, second_order_node_rate
from piggynav.orbits.time import DAY

# A spiral is given a little longer than full thrust needs, which leaves room to trim its phase.
_SLACK, _SLACK_TURNS = 1.01, 5.0
_MARGIN, _MARGIN_TURNS = 0.005, 1.0  # of a spiral's time, and revolutions: how far its start may yet move
LONGEST_LAP = 20.0 * DAY  # a satellite that laps its slot more slowly needs a drift orbit
_ONE_SPIRAL_BIAS = 1.02  # one spiral is simpler to fly, so it may cost this much more than two
_RAAN_GOAL, _PHASE_GOAL = 1e-3, 0.3  # rad

Circle = tuple[float, float]  # a radius and an inclination


class Spiral(NamedTuple):
    delta_v: float
    seconds: float
    raan_rate: float  # the means along it
    latitude_rate: float


class Route(NamedTuple):
    """With one spiral, the drift orbit is the final one, and `coast` and `second` are zero."""

    delta_v: float  # inf if there is no such route
    start: float
    first: float  # s of the first spiral
    coast: float
    second: float
    radius: float  # of the drift orbit
    inclination: float
    turn: float  # rad of RAAN that the thrust itself turns
    main_first: bool  # whether the first spiral does most of the work


@inlined
def drift_rates(orbit: Circle, e: float, fuel: Fuel) -> tuple[float, float]:
    """Of the RAAN and of the argument of latitude."""
    node, perigee, anomaly = rates(orbit[0], e, orbit[1], fuel.earth)
    return node, perigee + anomaly


@inlined
def _flown_rates(orbit: Circle, e: float, fuel: Fuel) -> tuple[float, float]:
    """The same in free flight. A launcher's orbit and a slot keep to the first-order rates."""
    node, latitude = drift_rates(orbit, e, fuel)
    return node + second_order_node_rate(orbit[0], orbit[1], fuel.earth), latitude


@inlined
def margin(seconds: float, parking: Parking, fuel: Fuel) -> float:
    return _MARGIN * seconds + _MARGIN_TURNS * period(parking.a, fuel.earth.mu)


@inlined
def net_acceleration(parking: Parking, fuel: Fuel) -> float:
    """What is left of the thrust after the shadow, and after holding the satellite up against the air."""
    return max(parking.sunlit * fuel.acceleration - parking.drag, 1e-6 * fuel.acceleration)


@inlined
def spiral(start: Circle, end: Circle, e: float, turn: float, parking: Parking, fuel: Fuel) -> Spiral:
    """It also removes an eccentricity of `e`, and turns the node by `turn`.

    The Δv is `steered`'s, at the speed sqrt(v₀ v₁) and for a tilt of sqrt(Δi² + (ΔΩ sin i)²).
    """
    leaving, arriving = math.sqrt(fuel.earth.mu / start[0]), math.sqrt(fuel.earth.mu / end[0])
    speed, halfway = math.sqrt(leaving * arriving), 0.5 * (start[1] + end[1])
    tilt = math.hypot(end[1] - start[1], math.sin(halfway) * turn)
    delta_v = steered(leaving - arriving, speed * tilt, speed * e)
    seconds = _SLACK * thrust_time(delta_v, net_acceleration(parking, fuel), fuel.exhaust_speed)
    first, last = _flown_rates(start, e, fuel), _flown_rates(end, 0.0, fuel)
    middle = _flown_rates((fuel.earth.mu / (0.5 * (leaving + arriving)) ** 2, halfway), 0.5 * e, fuel)
    # Simpson's rule in Δv. The time that each part takes falls with the mass.
    mass = math.exp(-0.5 * delta_v / fuel.exhaust_speed)
    total = 1.0 + 4.0 * mass + mass * mass
    return Spiral(
        delta_v,
        seconds + _SLACK_TURNS * period(start[0], fuel.earth.mu),
        (first[0] + 4.0 * mass * middle[0] + mass * mass * last[0]) / total,
        (first[1] + 4.0 * mass * middle[1] + mass * mass * last[1]) / total,
    )


@inlined
def _gaps(
    parking: Parking, target: np.ndarray, start: float, first: Spiral, fuel: Fuel
) -> tuple[float, float]:
    """How far the satellite leads its slot after a spiral from `start`, in RAAN and in phase."""
    parked = drift_rates((parking.a, parking.inclination), parking.e, fuel)
    slot, end = drift_rates((target[A], target[INCLINATION]), target[E], fuel), start + first.seconds
    raan = parking.raan + parked[0] * start + first.raan_rate * first.seconds
    latitude = parking.latitude + parked[1] * start + first.latitude_rate * first.seconds
    return raan - target[RAAN] - slot[0] * end, latitude - target[PERIGEE] - target[ANOMALY] - slot[1] * end


@inlined
def _aligned_start(parking: Parking, target: np.ndarray, whole: Spiral, fuel: Fuel) -> float:
    """The first start from which the spiral ends in the right plane, or else the nearest miss."""
    room = margin(whole.seconds, parking, fuel)
    earliest, latest = room - parking.seconds, -whole.seconds - room
    early = _gaps(parking, target, earliest, whole, fuel)[0]
    late = _gaps(parking, target, latest, whole, fuel)[0]
    ahead = (-early if late > early else early) % TURN
    if ahead < abs(late - early):
        return earliest + (latest - earliest) * ahead / abs(late - early)
    return earliest if abs(wrap(early)) < abs(wrap(late)) else latest


@compiled
def one_spiral(parking: Parking, target: np.ndarray, fuel: Fuel) -> Route:
    low, high = (parking.a, parking.inclination), (target[A], target[INCLINATION])
    best = Route(np.inf, 0.0, 0.0, 0.0, 0.0, high[0], high[1], 0.0, True)
    lapping = drift_rates(low, parking.e, fuel)[1] - drift_rates(high, target[E], fuel)[1]
    if abs(lapping) * LONGEST_LAP < TURN:
        return best
    whole = spiral(low, high, parking.e, 0.0, parking, fuel)
    aligned = _aligned_start(parking, target, whole, fuel)
    laps = np.floor(_gaps(parking, target, aligned, whole, fuel)[1] / TURN)
    for lap in (laps, laps + 1.0):
        start, turn, flown = aligned, 0.0, whole
        for _ in range(4):
            phase = _gaps(parking, target, start, flown, fuel)[1] - math.cos(high[1]) * turn
            start -= (phase - TURN * lap) / lapping
            turn = -wrap(_gaps(parking, target, start, flown, fuel)[0])
            flown = spiral(low, high, parking.e, turn, parking, fuel)
        room = 0.5 * margin(flown.seconds, parking, fuel)
        if room - parking.seconds <= start <= -flown.seconds - room and flown.delta_v < best.delta_v:
            best = Route(flown.delta_v, start, flown.seconds, 0.0, 0.0, high[0], high[1], turn, True)
    return best


@compiled
def _by_way_of(
    orbit: Circle,
    parking: Parking,
    target: np.ndarray,
    span: tuple[float, float],
    main_first: bool,
    fuel: Fuel,
) -> tuple[Route, float, float]:
    """The route over this span of time through this drift orbit, and its gaps in RAAN and in phase."""
    high, kept = (target[A], target[INCLINATION]), 0.0 if main_first else parking.e
    first = spiral((parking.a, parking.inclination), orbit, parking.e - kept, 0.0, parking, fuel)
    second = spiral(orbit, high, kept, 0.0, parking, fuel)
    coast = span[1] - span[0] - first.seconds - second.seconds
    drifting, slot = _flown_rates(orbit, kept, fuel), drift_rates(high, target[E], fuel)
    raan, phase = _gaps(parking, target, span[0], first, fuel)
    raan += (drifting[0] - slot[0]) * coast + (second.raan_rate - slot[0]) * second.seconds
    phase += (drifting[1] - slot[1]) * coast + (second.latitude_rate - slot[1]) * second.seconds
    delta_v = first.delta_v + second.delta_v
    route = Route(delta_v, span[0], first.seconds, coast, second.seconds, orbit[0], orbit[1], 0.0, main_first)
    return route, raan, phase


@compiled
def two_spirals(parking: Parking, target: np.ndarray, fuel: Fuel) -> Route:
    """The main spiral keeps its date. The drift orbit takes the longer of the waits before and after it."""
    low, high = (parking.a, parking.inclination), (target[A], target[INCLINATION])
    whole = spiral(low, high, parking.e, 0.0, parking, fuel)
    aligned = _aligned_start(parking, target, whole, fuel)
    main_first = aligned + parking.seconds < -aligned - whole.seconds
    span = (aligned, -1.0) if main_first else (1.0 - parking.seconds, aligned + whole.seconds)
    return _closed(high if main_first else low, parking, target, span, main_first, fuel)


@compiled
def far_drift(parking: Parking, target: np.ndarray, fuel: Fuel) -> Route:
    """Through a drift orbit of any height, for the whole time. At each height, the secant method finds the
    tilts that bring the node round to the slot's from either side."""
    span, best, orbit, main_first = (
        (1.0 - parking.seconds, -1.0),
        np.inf,
        (target[A], target[INCLINATION]),
        True,
    )
    for radius in drift_radii(parking, target, fuel):
        first = abs(radius - parking.a) > abs(radius - target[A])
        level = 0.5 * (parking.inclination + target[INCLINATION])
        gap = _by_way_of((radius, level), parking, target, span, first, fuel)[1]
        for goal in (TURN * np.floor(gap / TURN), TURN * np.ceil(gap / TURN)):
            before, was, tilt = level, gap, level + 1e-3
            for _ in range(6):
                route, now, _ = _by_way_of((radius, tilt), parking, target, span, first, fuel)
                if not (route.coast > 0.0 and 0.0 < tilt < math.pi):
                    break
                if abs(now - goal) < _RAAN_GOAL:
                    cost = route.delta_v + drift_drag(radius, route.coast, parking, target, fuel)
                    if cost < best:
                        best, orbit, main_first = cost, (radius, tilt), first
                    break
                before, was, tilt = tilt, now, tilt - (now - goal) * (tilt - before) / (now - was)
    if best > fuel.on_board:
        return Route(np.inf, 0.0, 0.0, 0.0, 0.0, orbit[0], orbit[1], 0.0, True)
    route = _closed(orbit, parking, target, span, main_first, fuel)
    delta_v = route.delta_v + drift_drag(route.radius, route.coast, parking, target, fuel)
    return Route(
        delta_v,
        span[0],
        route.first,
        route.coast,
        route.second,
        route.radius,
        route.inclination,
        0.0,
        main_first,
    )


@compiled
def _closed(
    orbit: Circle,
    parking: Parking,
    target: np.ndarray,
    span: tuple[float, float],
    main_first: bool,
    fuel: Fuel,
) -> Route:
    """Newton's method moves this drift orbit until it closes the gaps in RAAN and in phase."""
    (radius, inclination), high = orbit, (target[A], target[INCLINATION])
    for step in range(12):
        route, raan, phase = _by_way_of((radius, inclination), parking, target, span, main_first, fuel)
        if step and abs(wrap(raan)) < _RAAN_GOAL and abs(wrap(phase)) < _PHASE_GOAL and route.coast > 0.0:
            return route
        _, raan_up, phase_up = _by_way_of(
            (radius + 1e-2, inclination), parking, target, span, main_first, fuel
        )
        _, raan_over, phase_over = _by_way_of(
            (radius, inclination + 1e-6), parking, target, span, main_first, fuel
        )
        a, b, c, d = raan_up - raan, raan_over - raan, phase_up - phase, phase_over - phase
        radius -= 1e-2 * (d * wrap(raan) - b * wrap(phase)) / (a * d - b * c)
        inclination -= 1e-6 * (a * wrap(phase) - c * wrap(raan)) / (a * d - b * c)
        if not (radius > fuel.earth.radius and 0.0 < inclination < math.pi):
            break
    return Route(np.inf, 0.0, 0.0, 0.0, 0.0, high[0], high[1], 0.0, True)


@compiled
def routes(parking: Parking, target: np.ndarray, fuel: Fuel) -> tuple[Route, Route]:
    """The best two. A far drift orbit is tried where the others leave the node dear to turn."""
    one, two = one_spiral(parking, target, fuel), two_spirals(parking, target, fuel)
    best, other = (one, two) if one.delta_v <= _ONE_SPIRAL_BIAS * two.delta_v else (two, one)
    plain = spiral(
        (parking.a, parking.inclination), (target[A], target[INCLINATION]), parking.e, 0.0, parking, fuel
    )
    if fuel.drifts and plain.delta_v < fuel.on_board and best.delta_v > plain.delta_v + WORTH_A_DRIFT:
        far = far_drift(parking, target, fuel)
        if _ONE_SPIRAL_BIAS * far.delta_v < best.delta_v:
            return far, best
    return best, other
