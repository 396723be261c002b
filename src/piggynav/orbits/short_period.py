"""Hand-overs between mean elements and true states.

The short-period terms are Brouwer's, to first order in J2, in the polar-nodal variables in which
they hold for circular and equatorial orbits too.
"""

import math

import numpy as np

from piggynav.compiled import compiled
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import polar_to_state, state_to_polar, to_elements, to_state, wrap


@compiled
def osculating_state(mean: np.ndarray, earth: Earth) -> np.ndarray:
    """The state that, flown under J2, follows these mean elements."""
    r, latitude, raan, radial, momentum, inclination = state_to_polar(to_state(mean, earth.mu))
    a, e = mean[0], mean[1]
    eta = math.sqrt(1.0 - e * e)
    p = a * eta * eta
    kappa, sigma = p / r - 1.0, p * radial / momentum  # e cos f and e sin f
    centre = wrap(math.atan2(sigma, kappa) - mean[5]) if e > 1e-9 else 0.0  # f - M
    c, s = math.cos(inclination), math.sin(inclination)
    s2, cos2, sin2 = s * s, math.cos(2.0 * latitude), math.sin(2.0 * latitude)
    small = -0.25 * earth.j2 * (earth.radius / p) ** 2
    zonal, near = 2.0 - 3.0 * s2, (1.0 + kappa) ** 2

    r += small * p * (zonal * (kappa / (1.0 + eta) + 2.0 * eta / (1.0 + kappa) + 1.0) - s2 * cos2)
    latitude += small * (
        -3.0 * (4.0 - 5.0 * s2) * centre
        + (3.0 - 3.5 * s2 + 2.0 * zonal * kappa) * sin2
        - 2.0 * sigma * (5.0 - 6.0 * s2 + 0.5 * zonal * (2.0 + kappa) / (1.0 + eta) + (1.0 - 2.0 * s2) * cos2)
    )
    raan += small * c * (6.0 * centre - (3.0 + 4.0 * kappa) * sin2 + 2.0 * sigma * (3.0 + cos2))
    radial += small * momentum / p * (2.0 * near * s2 * sin2 - zonal * sigma * (eta + near / (1.0 + eta)))
    swing = -small * ((3.0 + 4.0 * kappa) * cos2 + 2.0 * sigma * sin2)
    state = polar_to_state(
        r, latitude, raan, radial, momentum * (1.0 + swing * s2), inclination + swing * c * s
    )

    # Matching the energy removes the second-order error in a, which would grow along the track.
    bulge = 0.5 * earth.mu * earth.j2 * earth.radius**2
    energy = -0.5 * earth.mu / a - 0.5 * bulge * zonal / (a * eta) ** 3
    # The secular rates stop at first order. Brouwer's second-order Hamiltonian K adds K to the energy and
    # -10 K/L to the rate along the track; a further -10/3 K of energy takes that rate back out.
    shape = -5.0 + eta * (4.0 + 5.0 * eta) + (10.0 - eta * (24.0 + 18.0 * eta)) * c**2
    shape += (35.0 + eta * (36.0 + 5.0 * eta)) * c**4
    energy += 7.0 / 3.0 * 0.375 * earth.mu / a * small**2 * eta * shape
    potential = -earth.mu / r + bulge / r**3 * (3.0 * (state[2] / r) ** 2 - 1.0)
    scale = math.sqrt(2.0 * (energy - potential) / (state[3] ** 2 + state[4] ** 2 + state[5] ** 2))
    for axis in range(3, 6):
        state[axis] *= scale
    return state


@compiled
def mean_elements(state: np.ndarray, earth: Earth) -> np.ndarray:
    """The inverse of `osculating_state`. Each pass gains a factor of about J2."""
    guess = state.copy()
    for _ in range(5):
        reached = osculating_state(to_elements(guess, earth.mu), earth)
        for axis in range(6):
            guess[axis] += state[axis] - reached[axis]
    return to_elements(guess, earth.mu)


@compiled
def handover_state(mean: np.ndarray, earth: Earth) -> np.ndarray:
    """The state at which a satellite leaves its launcher or joins the constellation.

    The competition reads mean elements as if they were Keplerian; real physics adds J2's terms.
    """
    return osculating_state(mean, earth) if earth.short_period else to_state(mean, earth.mu)
