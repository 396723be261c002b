"""What impulses reach from a launch, when the final orbit is an ellipse at the critical inclination.

One burn near the final perigee raises the apogee and turns the plane; a second, half a revolution later,
sets the perigee. The turn is cheapest at a node and the climb at the perigee, so the first burn's place is a
compromise. Away from the node it moves the RAAN too, which shifts the drift window.
"""

import math

import numpy as np

from piggynav.compiled import compiled, inlined
from piggynav.deployment.options import UNKNOWN, Fuel, Parking, reserved
from piggynav.orbits.elements import INCLINATION, PERIGEE, RAAN, A, E, period, wrap
from piggynav.orbits.half_turn import HalfTurn, half_turn
from piggynav.orbits.secular import rates

_FARTHEST_PLACE = math.radians(60.0)  # from the final perigee, at which the first burn is tried
_PLACES, _HALVINGS = 7, 4  # of that scan, and of its step about the best
_EARLY_TURNS, _LATE_TURNS = (
    3.0,
    16.0,
)  # parking revolutions that the planner needs at each end of construction
_OVER_FLOOR = 20.0  # km that a perigee keeps over the lowest allowed, for J2 swings the radius of a flight
# km/s that J2's short-period terms may cost. The competition's hand-overs give some of it back.
_OVERHEAD, _COMPETITION_OVERHEAD = 0.006, 0.003
_NO_CROSSING = 10.0  # km/s: the Δv from a place that the parking orbit never comes to


@inlined
def crossing(parked: float, final: float, place: float) -> tuple[float, float, float]:
    """Where planes of these inclinations cross at this argument of latitude of the final one: the argument
    of latitude in the other, the angle between them, and the final RAAN less the other. Else NaN.

    Both planes have the same latitude there, so sin i sin u is the same. In each, the heading from east is
    atan2(sin i cos u, cos i), and the longitude from the node is atan2(cos i sin u, cos u).
    """
    sine = math.sin(final) * math.sin(place) / math.sin(parked)
    if abs(sine) > 1.0:
        return math.nan, math.nan, math.nan
    cosine = math.copysign(math.sqrt(1.0 - sine * sine), math.cos(place))
    heading = math.atan2(math.sin(final) * math.cos(place), math.cos(final))
    turn = wrap(heading - math.atan2(math.sin(parked) * cosine, math.cos(parked)))
    from_node = math.atan2(math.cos(final) * math.sin(place), math.cos(place))
    return math.atan2(sine, cosine), turn, wrap(math.atan2(math.cos(parked) * sine, cosine) - from_node)


@inlined
def burns_at(
    place: float, a: float, e: float, inclination: float, perigee: float, target: np.ndarray, mu: float
) -> HalfTurn:
    """From this parking orbit, with the first burn at this argument of latitude of the target."""
    parked, turn, _ = crossing(inclination, target[INCLINATION], place)
    if math.isnan(turn):
        return HalfTurn(_NO_CROSSING + abs(math.sin(place)), (0.0, 0.0, 0.0), (0.0, 0.0, 0.0))
    return half_turn(a, e, parked - perigee, target[A], target[E], place - target[PERIGEE], turn, mu)


@inlined
def best_place(
    a: float, e: float, inclination: float, perigee: float, target: np.ndarray, mu: float
) -> float:
    """The place for `burns_at` that takes the least Δv."""
    step = 2.0 * _FARTHEST_PLACE / (_PLACES - 1)
    best, least = 0.0, np.inf
    for k in range(_PLACES):
        place = target[PERIGEE] - _FARTHEST_PLACE + step * k
        delta_v = burns_at(place, a, e, inclination, perigee, target, mu).delta_v
        if delta_v < least:
            best, least = place, delta_v
    for _ in range(_HALVINGS):
        step *= 0.5
        for place in (best - step, best + step):
            delta_v = burns_at(place, a, e, inclination, perigee, target, mu).delta_v
            if delta_v < least:
                best, least = place, delta_v
    return best


@compiled(_nrt=False)
def window(parking: Parking, target: np.ndarray, fuel: Fuel) -> tuple[float, float, float]:
    """The Δv, and the middle and half-width of the RAANs that it holds for.

    The parking orbit's perigee moves, so the Δv is the dearer of the first departure's and the last one's.

    The half-width is half the time between them, times the difference of the two orbits' nodal rates.
    """
    a, e, inclination, earth = parking.a, parking.e, parking.inclination, fuel.earth
    lap = period(a, earth.mu)
    first, last = _EARLY_TURNS * lap - parking.seconds, -_LATE_TURNS * lap
    tilting = math.sqrt(earth.mu / target[A]) * abs(target[INCLINATION] - inclination)
    if first >= last or not fuel.allowance.ellipses:
        return np.inf, parking.raan, 0.0
    if tilting > 1.5 * fuel.on_board:  # far out of reach
        return tilting + _NO_CROSSING, parking.raan, 0.0
    node_rate, perigee_rate, _ = rates(a, e, inclination, earth)
    perigee = parking.perigee + 0.5 * (first + last) * perigee_rate
    place = best_place(a, e, inclination, perigee, target, earth.mu)
    delta_v = 0.0
    for time in (first, 0.5 * (first + last), last):
        perigee = parking.perigee + time * perigee_rate
        delta_v = max(delta_v, burns_at(place, a, e, inclination, perigee, target, earth.mu).delta_v)
    gain = node_rate - rates(target[A], target[E], target[INCLINATION], earth)[0]
    shift = crossing(inclination, target[INCLINATION], place)[2] if delta_v < _NO_CROSSING else 0.0
    middle = parking.raan + shift + 0.5 * (first + last) * gain
    overhead = fuel.allowance.overhead + (_OVERHEAD if earth.short_period else _COMPETITION_OVERHEAD)
    return delta_v + overhead, middle, 0.5 * abs(gain) * (last - first)


@compiled
def estimate(parking: Parking, target: np.ndarray, fuel: Fuel) -> float:
    """The Δv to an ellipse. A RAAN ΔΩ outside the window is charged as a turn of its own, sqrt(μ/a) ΔΩ."""
    delta_v, middle, half = window(parking, target, fuel)
    off_middle = math.pi if parking.node == UNKNOWN else abs(wrap(target[RAAN] - middle))
    return delta_v + math.sqrt(fuel.earth.mu / parking.a) * max(0.0, off_middle - half)


@compiled
def reachable_raans(parking: Parking, target: np.ndarray, fuel: Fuel) -> tuple[float, float]:
    """The middle and half-width of the drift window; or minus the share of fuel lacking. An ellipse that
    leaves the radii allowed lacks as much as would mend it."""
    a, e = target[A], target[E]
    delta_v, middle, half = window(parking, target, fuel)
    beyond = max(fuel.lowest_radius + _OVER_FLOOR - a * (1.0 - e), a * (1.0 + e) - fuel.highest_radius)
    lacking = min(delta_v, 2.0 * _NO_CROSSING) + reserved(parking, a, e, fuel) - fuel.on_board
    lacking = max(lacking, 0.0) + 0.25 * math.sqrt(fuel.earth.mu / a) * max(beyond, 0.0) / a
    return middle, -lacking / fuel.on_board if lacking > 0.0 else half
