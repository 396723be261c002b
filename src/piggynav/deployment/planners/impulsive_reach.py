"""What impulses reach from a launch: Hohmann's Δv (paper, 3.2), and the drift window (3.3)."""

import math

import numpy as np

from piggynav.compiled import compiled, inlined
from piggynav.deployment.options import UNKNOWN, Fuel, Parking, reserved
from piggynav.deployment.planners.drift_orbit import drift_orbit
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import INCLINATION, RAAN, TURN, A, period, wrap
from piggynav.orbits.hohmann import hohmann_speeds
from piggynav.orbits.secular import rates

_OFF_PERIGEE = 25.0  # how much dearer a tilt is, per unit of eccentricity
_EARLY_TURNS, _LATE_TURNS = 2.0, 5.0  # parking revolutions that a planner needs at each end of construction
_MOST_OFF_PERIGEE = 0.05  # the eccentricity beyond which a tilt grows no dearer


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
    """The Δv in the plane, the Δv of a radian's tilt, and the start and width of the usable window.

    A small tilt, best shared between burns that each go from v to v', takes sqrt(Σ Δv / Σ (Δv/(v v'))) a
    radian. At latitude φ a hand-over is worth U/v, for J2's potential U = μ J2 Re² (3 sin² φ - 1)/(2r³).
    """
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
    lap = period(a, earth.mu)
    early = (_EARLY_TURNS * lap + 0.5 * fuel.burning) / parking.seconds
    late = (_LATE_TURNS * lap + 0.5 * fuel.burning) / parking.seconds
    if early + late > 1.0:
        climb = np.inf
    turns = (start - parking.raan) / TURN
    forward = abs(turns - np.rint(turns)) < 1e-10
    return (
        max(climb, 1e-6),
        turning * fuel.allowance.turning,
        start + width * (late if forward else early),
        width * (1.0 - early - late),
    )


@inlined
def _with_tilt(climb: float, turning: float, tilt: float, e: float) -> float:
    """A tilt adds in quadrature, but it needs burns at the node, which is seldom the perigee."""
    return math.sqrt(climb**2 + (turning * tilt * (1.0 + _OFF_PERIGEE * min(e, _MOST_OFF_PERIGEE))) ** 2)


@inlined
def least_delta_v(parking: Parking, radius: float, inclination: float, fuel: Fuel) -> float:
    climb, turning, _, _ = _climb(parking, radius, inclination, fuel)
    return _with_tilt(climb, turning, inclination - parking.inclination, parking.e)


@compiled
def estimate(parking: Parking, target: np.ndarray, fuel: Fuel) -> float:
    """The Δv to a circular orbit, given by its mean elements at the end of construction. A drift orbit takes
    months of free flight, so it is used only where the direct way does not fit the fuel."""
    direct, available = (
        direct_estimate(parking, target, fuel),
        fuel.on_board - reserved(parking, target[A], 0.0, fuel),
    )
    if direct <= available or not fuel.drifts or parking.node == UNKNOWN:
        return direct
    if least_delta_v(parking, target[A], target[INCLINATION], fuel) > available:
        return direct
    return min(direct, drift_orbit(parking, target, fuel).delta_v)


@compiled
def direct_estimate(parking: Parking, target: np.ndarray, fuel: Fuel) -> float:
    """In one climb.

    The tilt is sqrt(Δi² + 4 sin i₀ sin i₁ sin²(ΔΩ/2)), where ΔΩ is how far the RAAN is outside the window.
    That is the spherical law of cosines, for a small angle between the planes.
    """
    climb, turning, start, width = _climb(parking, target[A], target[INCLINATION], fuel)
    off_middle = math.pi if parking.node == UNKNOWN else abs(wrap(target[RAAN] - start - 0.5 * width))
    outside = max(0.0, off_middle - 0.5 * width)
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
    reserve = reserved(parking, radius, 0.0, fuel)
    available = fuel.on_board - reserve
    if least > available:
        return start + 0.5 * width, 1.0 - (least + reserve) / fuel.on_board
    spare = math.sqrt(available**2 - least**2) / _with_tilt(0.0, turning, 1.0, parking.e)
    chord = 0.5 * spare / math.sqrt(abs(math.sin(inclination) * math.sin(parking.inclination)))
    return start + 0.5 * width, 0.5 * width + (2.0 * math.asin(chord) if chord < 1.0 else math.pi)
