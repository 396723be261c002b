"""Keplerian elements and Cartesian states.

Elements are the array (a, e, i, RAAN, argument of perigee, mean anomaly); a state is (x, y, z, vx, vy, vz).
"""

import math

import numpy as np

from piggynav.compiled import compiled

TURN = 2.0 * math.pi
A, E, INCLINATION, RAAN, PERIGEE, ANOMALY = range(6)  # the columns of an array of elements


@compiled
def wrap(angle: float) -> float:
    """The same angle in [-π, π)."""
    return (angle + math.pi) % TURN - math.pi


@compiled
def eccentric_anomaly(mean: float, e: float) -> float:
    """Solve Kepler's equation by Newton's method from Danby's start. The result is in [-π, π]."""
    mean = wrap(mean)
    anomaly = mean + math.copysign(0.85 * e, mean)
    for _ in range(50):
        step = (anomaly - e * math.sin(anomaly) - mean) / (1.0 - e * math.cos(anomaly))
        anomaly -= step
        if abs(step) < 1e-14:
            break
    return anomaly


@compiled
def mean_anomaly(true_anomaly: float, e: float) -> float:
    """M = E - e sin E, in [-π, π], where tan E = sqrt(1 - e²) sin f / (e + cos f)."""
    anomaly = math.atan2(math.sqrt(1.0 - e * e) * math.sin(true_anomaly), e + math.cos(true_anomaly))
    return anomaly - e * math.sin(anomaly)


@compiled
def polar_to_state(
    r: float, latitude: float, raan: float, radial: float, momentum: float, inclination: float
) -> np.ndarray:
    """The state from radius, argument of latitude, RAAN, radial speed, angular momentum and inclination.

    The position is r R and the velocity ṙ R + (h/r) T. R and T are the x and y axes turned by
    Rz(Ω) Rx(i) Rz(u).
    """
    cu, su = math.cos(latitude), math.sin(latitude)
    cn, sn = math.cos(raan), math.sin(raan)
    ci, si = math.cos(inclination), math.sin(inclination)
    up = (cn * cu - sn * su * ci, sn * cu + cn * su * ci, su * si)
    along = (-cn * su - sn * cu * ci, -sn * su + cn * cu * ci, cu * si)
    state = np.empty(6)
    for axis in range(3):
        state[axis] = r * up[axis]
        state[axis + 3] = radial * up[axis] + momentum / r * along[axis]
    return state


@compiled
def state_to_polar(state: np.ndarray) -> tuple[float, float, float, float, float, float]:
    """The inverse of `polar_to_state`. An equatorial orbit has its node on the x axis."""
    x, y, z, vx, vy, vz = state[0], state[1], state[2], state[3], state[4], state[5]
    hx, hy, hz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
    tilt = math.hypot(hx, hy)
    inclination = math.atan2(tilt, hz)
    raan = math.atan2(hx, -hy) if tilt > 0.0 else 0.0
    cn, sn = math.cos(raan), math.sin(raan)
    across = (y * cn - x * sn) * math.cos(inclination) + z * math.sin(inclination)
    r = math.sqrt(x * x + y * y + z * z)
    radial = (x * vx + y * vy + z * vz) / r
    return r, math.atan2(across, x * cn + y * sn), raan, radial, math.hypot(tilt, hz), inclination


@compiled
def to_state(elements: np.ndarray, mu: float) -> np.ndarray:
    """The two-body state: r = a (1 - e cos E), ṙ = sqrt(μa) e sin E / r and h = sqrt(μa (1 - e²))."""
    a, e = elements[0], elements[1]
    anomaly = eccentric_anomaly(elements[5], e)
    eta = math.sqrt(1.0 - e * e)
    r = a * (1.0 - e * math.cos(anomaly))
    true_anomaly = math.atan2(eta * math.sin(anomaly), math.cos(anomaly) - e)
    root = math.sqrt(mu * a)
    radial = root * e * math.sin(anomaly) / r
    return polar_to_state(r, elements[4] + true_anomaly, elements[3], radial, root * eta, elements[2])


@compiled
def to_elements(state: np.ndarray, mu: float) -> np.ndarray:
    """Osculating elements. Near a circle, only the sum of perigee and anomaly means anything.

    With p = h²/μ, e cos f = p/r - 1, e sin f = p ṙ/h and a = p/(1 - e²).
    """
    r, latitude, raan, radial, momentum, inclination = state_to_polar(state)
    p = momentum * momentum / mu
    e_cos, e_sin = p / r - 1.0, p * radial / momentum
    e = math.hypot(e_cos, e_sin)
    true_anomaly = math.atan2(e_sin, e_cos)
    elements = np.empty(6)
    elements[0], elements[1], elements[2] = p / (1.0 - e * e), e, inclination
    elements[3] = raan % TURN
    elements[4] = (latitude - true_anomaly) % TURN
    elements[5] = mean_anomaly(true_anomaly, e) % TURN
    return elements


@compiled
def period(a: float, mu: float) -> float:
    """Kepler's third law: T = 2π sqrt(|a|³/μ)."""
    return TURN * math.sqrt(abs(a) ** 3 / mu)
