"""Lambert's problem: the velocities that join two positions in a given time, within one revolution."""

import math

import numpy as np
from scipy.optimize import brentq

from piggynav.orbits.cartesian import propagate
from piggynav.orbits.earth import Earth


def lambert(
    start: np.ndarray, end: np.ndarray, seconds: float, mu: float, pole: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The two-body velocities at both ends, in Lancaster and Blanchard's variables.

    The arc turns anticlockwise about `pole`, the long way round if need be. At 180°, where the
    positions span no plane, `pole` also sets the plane.
    """
    r1, r2, chord = np.linalg.norm(start), np.linalg.norm(end), np.linalg.norm(end - start)
    if not seconds > 0.0:
        raise ValueError(f"the flight time must be positive, not {seconds} s")
    out1, out2 = start / r1, end / r2
    normal = np.cross(out1, out2)
    if np.linalg.norm(normal) < 1e-12:
        normal = pole - (pole @ out1) * out1
        if out1 @ out2 > 0.0 or not normal.any():
            raise ValueError("the positions and the pole define no arc")
    normal = normal / math.copysign(np.linalg.norm(normal), normal @ pole)
    angle = math.atan2(np.cross(out1, out2) @ normal, out1 @ out2) % (2.0 * math.pi)
    s = 0.5 * (r1 + r2 + chord)
    q = math.sqrt(r1 * r2) * math.cos(0.5 * angle) / s
    wanted = seconds * math.sqrt(2.0 * mu / s**3)
    high = 1.0
    while _flight_time(high, q) > wanted:
        high *= 2.0
    x = brentq(lambda x: _flight_time(x, q) - wanted, -1.0 + 1e-14, high, xtol=1e-15)
    y = math.sqrt(1.0 - q * q * (1.0 - x * x))
    scale, rho = math.sqrt(0.5 * mu * s), (r1 - r2) / chord
    momentum = scale * 2.0 * math.sqrt(r1 * r2) * math.sin(0.5 * angle) / chord * (y + q * x)
    radial1 = scale * ((q * y - x) - rho * (q * y + x))
    radial2 = -scale * ((q * y - x) + rho * (q * y + x))
    return (
        (radial1 * out1 + momentum * np.cross(normal, out1)) / r1,
        (radial2 * out2 + momentum * np.cross(normal, out2)) / r2,
    )


def _flight_time(x: float, q: float) -> float:
    """The dimensionless time of the arc: x is under 1 on an ellipse and over 1 on a hyperbola.

    T = (ψ/sqrt|1 - x²| - x + q y)/(1 - x²), where y² = 1 - q² (1 - x²), and sin ψ (on a hyperbola, sinh ψ)
    is (y - q x) sqrt|1 - x²|.
    """
    u = 1.0 - x * x
    if x > 0.0 and abs(u) < 1e-6:  # the closed form cancels near the parabola
        return 2.0 / 3.0 * (1.0 - q**3) + 0.2 * (1.0 - q**5) * u
    y, root = math.sqrt(1.0 - q * q * u), math.sqrt(abs(u))
    psi = math.atan2((y - x * q) * root, x * y + q * u) if u > 0.0 else math.asinh((y - x * q) * root)
    return (psi / root - x + q * y) / u


def lambert_j2(
    start: np.ndarray, end: np.ndarray, seconds: float, earth: Earth, pole: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The velocities at both ends under J2, by Newton's method from the two-body arc."""
    state = np.concatenate([start, lambert(start, end, seconds, earth.mu, pole)[0]])
    nudges = 1e-7 * np.eye(6)[3:]
    for _ in range(30):
        arrival = propagate(state, seconds, earth)
        if not np.isfinite(arrival).all():
            break
        if np.linalg.norm(arrival[:3] - end) < 1e-8:
            return state[3:], arrival[3:]
        slope = np.transpose([propagate(state + nudge, seconds, earth)[:3] - arrival[:3] for nudge in nudges])
        state[3:] += np.linalg.lstsq(slope / 1e-7, end - arrival[:3], rcond=1e-7)[0]
    raise ValueError("no arc under J2 lies near the two-body one")
