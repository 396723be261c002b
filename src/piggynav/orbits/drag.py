"""The Δv that holds an orbit against the air, under a high sun."""

import math

from piggynav.compiled import compiled, inlined
from piggynav.orbits.air import ALTITUDES, DRAG_COEFFICIENT, LOG_DENSITIES
from piggynav.orbits.earth import Earth

_PLACES = 32  # in half an ellipse


@inlined
def density(altitude: float) -> float:
    """In kg/m³. It is exponential between the table's rows, and beyond them."""
    row = 1
    while row < len(ALTITUDES) - 1 and ALTITUDES[row] < altitude:
        row += 1
    slope = (LOG_DENSITIES[row] - LOG_DENSITIES[row - 1]) / (ALTITUDES[row] - ALTITUDES[row - 1])
    return math.exp(LOG_DENSITIES[row] + slope * (altitude - ALTITUDES[row]))


@inlined
def deceleration(air: float, speed: float, area_to_mass: float) -> float:
    """½ ρ C_D (A/m) v² in km/s², from kg/m³, km/s and m²/kg."""
    return 0.5 * air * DRAG_COEFFICIENT * area_to_mass * speed * speed * 1000.0


@inlined
def circular_drag(radius: float, area_to_mass: float, earth: Earth) -> float:
    """In km/s for each second."""
    return deceleration(density(radius - earth.radius), math.sqrt(earth.mu / radius), area_to_mass)


@compiled
def mean_drag(a: float, e: float, area_to_mass: float, earth: Earth) -> float:
    """The same over an ellipse, averaged in time: (1/π) ∫ D r/a dE from 0 to π, for a deceleration D."""
    total = 0.0
    for place in range(_PLACES if area_to_mass else 0):
        radius = a * (1.0 - e * math.cos(math.pi * (place + 0.5) / _PLACES))  # evenly in eccentric anomaly
        speed = math.sqrt(earth.mu * (2.0 / radius - 1.0 / a))
        total += deceleration(density(radius - earth.radius), speed, area_to_mass) * radius / a
    return total / _PLACES
