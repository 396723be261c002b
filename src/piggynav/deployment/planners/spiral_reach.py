"""What low thrust reaches from a launch. A window holds for every phase, so it allows for the worst."""

import math

import numpy as np

from piggynav.compiled import compiled, inlined
from piggynav.deployment.options import UNKNOWN, Fuel, Parking, reserved
from piggynav.deployment.planners.spiral_route import (
    LONGEST_LAP,
    Spiral,
    drift_rates,
    margin,
    net_acceleration,
    routes,
    spiral,
)
from piggynav.orbits.edelbaum import steered
from piggynav.orbits.elements import INCLINATION, TURN, A
from piggynav.orbits.secular import second_order_node_rate
from piggynav.orbits.time import DAY

_MOST_TILT = math.radians(3.0)  # of a drift orbit, within which its drift is nearly linear
_SURE_SHARE = 0.85  # of the drift that such a tilt buys, to first order
_MOST_THRUSTING = 0.3  # of a wait, the share that may go on reaching a drift orbit and leaving it


@inlined
def _whole(parking: Parking, radius: float, inclination: float, fuel: Fuel) -> tuple[Spiral, float]:
    """The plain spiral, and the seconds that it leaves for waiting."""
    whole = spiral((parking.a, parking.inclination), (radius, inclination), parking.e, 0.0, parking, fuel)
    return whole, parking.seconds - whole.seconds - 2.0 * margin(whole.seconds, parking, fuel)


def days_lacking(parking: Parking, radius: float, inclination: float, fuel: Fuel) -> tuple[float, float]:
    """The days that the spiral takes, and by how many it misses the start of service; negative if none."""
    whole, wait = _whole(parking, radius, inclination, fuel)
    return whole.seconds / DAY, -wait / DAY


@inlined
def drift_window(parking: Parking, radius: float, inclination: float, fuel: Fuel) -> tuple[float, float]:
    """The start and width of the final RAANs, between spiralling at once and at the last."""
    whole, wait = _whole(parking, radius, inclination, fuel)
    return _window(parking, radius, inclination, whole, wait, fuel)


@inlined
def _window(
    parking: Parking, radius: float, inclination: float, whole: Spiral, wait: float, fuel: Fuel
) -> tuple[float, float]:
    """The width is the wait times the difference of the two orbits' nodal rates."""
    parked = drift_rates((parking.a, parking.inclination), parking.e, fuel)[0]
    gaining = drift_rates((radius, inclination), 0.0, fuel)[0] - parked
    last = (
        parking.raan
        + (whole.raan_rate - parked) * whole.seconds
        + gaining * margin(whole.seconds, parking, fuel)
    )
    return (last + min(0.0, gaining * max(wait, 0.0))) % TURN, abs(gaining) * max(wait, 0.0)


@inlined
def _worst_phase(
    parking: Parking, radius: float, inclination: float, whole: Spiral, wait: float, fuel: Fuel
) -> tuple[float, float, float]:
    """The Δv of the worst phase inside the window; that at its edge, by way of a drift orbit; and the RAAN
    that each further km/s buys there. Where time is short, the Δv is more than is on board.

    Over a wait t, a drift orbit whose circular speed differs by δv gains 3 n t δv/v of phase, and one that is
    tilted by δi gains -t δi tan i dΩ/dt of RAAN. Each is paid for twice, to go there and to leave.
    """
    low, high = (parking.a, parking.inclination), (radius, inclination)
    late = fuel.on_board * (1.001 + max(0.0, -wait) / whole.seconds)
    if wait <= 0.0:
        return late, late, 0.0
    parked, slot = drift_rates(low, parking.e, fuel), drift_rates(high, 0.0, fuel)
    speed = math.sqrt(fuel.earth.mu / max(radius, parking.a))
    # The RAAN's rate for each rad of tilt, on the higher orbit. The rate itself goes as the cosine.
    sine = min(math.sin(inclination), math.sin(parking.inclination))
    by_tilt = abs(drift_rates((max(radius, parking.a), 0.0), 0.0, fuel)[0]) * sine
    # Half a lap that is gained by altitude turns the node too, by 7/3 of the ratio of the two rates.
    by_phase = math.pi * 7.0 / 3.0 * max(abs(parked[0] / parked[1]), abs(slot[0] / slot[1]))
    trim = 2.0 * steered(speed * math.pi / (3.0 * min(parked[1], slot[1])), speed * by_phase / by_tilt, 0.0)
    trim /= _SURE_SHARE * wait
    # A drift orbit must also make up for what free flight adds to the node's rate.
    stray = abs(second_order_node_rate(min(radius, parking.a), inclination, fuel.earth))
    steady = 2.0 * steered(0.0, speed * stray / by_tilt, 0.0) / _SURE_SHARE
    has_time = 2.0 * trim + steady < _MOST_THRUSTING * 0.5 * wait * net_acceleration(parking, fuel)
    inside, edge = (late, late)
    if has_time:
        inside, edge = whole.delta_v + steady + 2.0 * trim, whole.delta_v + steady + trim
    lap = TURN / abs(parked[1] - slot[1])
    if lap < min(LONGEST_LAP, 0.5 * wait):
        turned = spiral(low, high, parking.e, (parked[0] - slot[0]) * lap, parking, fuel)
        if turned.seconds - whole.seconds < 0.5 * wait:
            inside = min(inside, turned.delta_v)
    return inside, edge, _SURE_SHARE * by_tilt * wait / (2.0 * steered(0.0, speed, 0.0))


@inlined
def least_delta_v(parking: Parking, radius: float, inclination: float, fuel: Fuel) -> float:
    whole, wait = _whole(parking, radius, inclination, fuel)
    return _worst_phase(parking, radius, inclination, whole, wait, fuel)[0]


@inlined
def _widening(parking: Parking, radius: float, wait: float, buys: float, fuel: Fuel) -> tuple[float, float]:
    """The RAAN that each further km/s buys, once its thrust has shortened the wait; and the most to spend."""
    acceleration = net_acceleration(parking, fuel)
    most = min(
        _MOST_THRUSTING * wait * acceleration, math.pi * math.sqrt(fuel.earth.mu / radius) * _MOST_TILT
    )
    return buys * (1.0 - most / (wait * acceleration)), most


@inlined
def reachable_raans(parking: Parking, radius: float, inclination: float, fuel: Fuel) -> tuple[float, float]:
    """The drift window, widened by the drift that the spare fuel buys as a tilt."""
    whole, wait = _whole(parking, radius, inclination, fuel)
    start, width = _window(parking, radius, inclination, whole, wait, fuel)
    least, edge, buys = _worst_phase(parking, radius, inclination, whole, wait, fuel)
    reserve = reserved(parking, radius, 0.0, fuel)
    if least + reserve > fuel.on_board:
        return start + 0.5 * width, 1.0 - (least + reserve) / fuel.on_board
    buys, most = _widening(parking, radius, wait, buys, fuel)
    return start + 0.5 * width, 0.5 * width + buys * max(0.0, min(most, fuel.on_board - reserve - edge))


@compiled
def estimate(parking: Parking, target: np.ndarray, fuel: Fuel) -> float:
    """That of the route to this very slot or, where the node is unknown, a bound for every node."""
    if parking.node != UNKNOWN:
        return routes(parking, target, fuel)[0].delta_v
    radius, inclination = target[A], target[INCLINATION]
    whole, wait = _whole(parking, radius, inclination, fuel)
    least, edge, buys = _worst_phase(parking, radius, inclination, whole, wait, fuel)
    outside = math.pi - 0.5 * _window(parking, radius, inclination, whole, wait, fuel)[1]
    if outside <= 0.0 or least > fuel.on_board:
        return least if least <= fuel.on_board else np.inf
    buys, most = _widening(parking, radius, wait, buys, fuel)
    return max(least, edge + outside / buys) if outside <= buys * most else np.inf
