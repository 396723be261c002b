"""A drift orbit, on which a satellite waits for a plane that lies outside its launch's window.

J2 turns a node at -(3/2) n J2 (Re/a)² cos i, so an orbit that is lower, higher or tilted gains on the slot.
Over months that costs far less than turning the plane with the engine.
"""

import math
from typing import NamedTuple

import numpy as np

from piggynav.compiled import compiled, inlined
from piggynav.deployment.options import Fuel, Parking
from piggynav.fleet.upkeep import slot_drag
from piggynav.orbits.climb import impulsive_climb
from piggynav.orbits.elements import INCLINATION, RAAN, TURN, A
from piggynav.orbits.secular import rates, second_order_node_rate
from piggynav.orbits.time import DAY

WORTH_A_DRIFT = 0.03  # km/s that turning the node must cost, before a drift orbit is weighed
# A chemical engine reaches its drift orbit this long after it may leave, and leaves it this long before the
# end. Each planner is given `LEG` for a climb. All three are lengthened where burns are split.
_FIRST, _LAST, LEG = 6.0 * DAY, 3.0 * DAY, 16.0 * DAY
_CLEARANCE = 25.0  # km from the slots, where satellites may be at work
_PHASING = 0.012  # km/s, for a short climb meets its phase only at a cost


class DriftOrbit(NamedTuple):
    delta_v: float  # of both climbs, and of any more drag; inf if there is no such orbit
    radius: float
    inclination: float
    raan: float  # at the end of construction, were it to stay there
    latitude: float  # the argument of latitude then, such that the first climb needs no phasing


@inlined
def drift_radii(parking: Parking, target: np.ndarray, fuel: Fuel) -> tuple[float, ...]:
    """Those that are weighed: from the lowest that is safe to the mission's ceiling, or three times the
    climb."""
    low, high = min(parking.a, target[A]), max(parking.a, target[A])
    bottom, top = min(fuel.lowest_drift, low), min(fuel.highest_radius, high + max(3.0 * (high - low), 600.0))
    near = target[A] + math.copysign(_CLEARANCE, parking.a - target[A])
    above = min(top, high + _CLEARANCE) if top > target[A] + _CLEARANCE else near
    top = top if top > target[A] + _CLEARANCE else near
    own = max(parking.a, bottom + 1.0)
    return (
        bottom,
        0.5 * (bottom + low),
        own + 0.03 * (near - own),
        own + 0.25 * (near - own),
        own + 0.5 * (near - own),
        own + 0.75 * (near - own),
        near,
        above,
        above + 0.15 * (top - above),
        above + 0.35 * (top - above),
        above + 0.65 * (top - above),
        top,
    )


@inlined
def drift_drag(radius: float, seconds: float, parking: Parking, target: np.ndarray, fuel: Fuel) -> float:
    """The Δv of a wait there, beyond what is set aside for any."""
    upkeep, earth = fuel.upkeep, fuel.earth
    set_aside = max(parking.drag, slot_drag(target[A], 0.0, upkeep, earth) + upkeep.station_keeping)
    return max(0.0, slot_drag(radius, 0.0, upkeep, earth) - set_aside) * seconds


@compiled
def drift_orbit(parking: Parking, target: np.ndarray, fuel: Fuel) -> DriftOrbit:
    """The cheapest for a chemical engine. At each height, the node's rate that is needed gives the tilt."""
    best, earth = DriftOrbit(np.inf, 0.0, 0.0, 0.0, 0.0), fuel.earth
    if parking.seconds < 2.0 * (LEG + fuel.burning):
        return best
    parked, slot = (parking.a, parking.e, parking.inclination), (target[A], 0.0, target[INCLINATION])
    joins, leaves = _FIRST + 0.5 * fuel.burning - parking.seconds, -_LAST - 0.5 * fuel.burning
    parked_node, parked_perigee, parked_anomaly = rates(*parked, earth)
    first, slot_rate = parking.raan + parked_node * joins, rates(*slot, earth)[0]
    lead = (target[RAAN] + slot_rate * joins - first) % TURN
    for radius in drift_radii(parking, target, fuel):
        steepest = rates(radius, 0.0, 0.0, earth)[0]
        for gain in (lead, lead - TURN):
            rate = slot_rate + gain / (leaves - joins)
            if not abs(rate / steepest) < 0.99:
                continue
            # A true flight has a rate of the second order too.
            tilt = math.acos(
                (rate - second_order_node_rate(radius, math.acos(rate / steepest), earth)) / steepest
            )
            orbit = (radius, 0.0, tilt)
            climbs = impulsive_climb(parked, orbit, earth.mu) + impulsive_climb(orbit, slot, earth.mu)
            delta_v = climbs * fuel.allowance.turning + 2.0 * fuel.allowance.overhead + _PHASING
            delta_v += drift_drag(radius, leaves - joins, parking, target, fuel)
            if delta_v < best.delta_v:
                node, perigee, anomaly = rates(*orbit, earth)
                latitude = parking.latitude + (parked_perigee + parked_anomaly - perigee - anomaly) * joins
                best = DriftOrbit(delta_v, radius, tilt, first - node * joins, latitude % TURN)
    return best
