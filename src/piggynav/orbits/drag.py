"""The Δv that holds an orbit against the air.

Density varies tenfold over the solar cycle. The table is for a high sun, so that the fuel lasts in any year:
studies/data/make_environment.py writes it from NRLMSISE-00.
"""

import json
import math
from pathlib import Path

import numpy as np

from piggynav.compiled import compiled, inlined
from piggynav.orbits.earth import Earth

DRAG_COEFFICIENT = 2.2
_TABLE = json.loads((Path(__file__).parent / "assets" / "density.json").read_text())
_ALTITUDES, _LOG_DENSITIES = np.array(_TABLE["altitude_km"], float), np.log(_TABLE["density_kg_m3"])
_PLACES = 32  # in half an ellipse


@inlined
def density(altitude: float) -> float:
    """In kg/m³. It is exponential between the table's rows, and beyond them."""
    row = 1
    while row < len(_ALTITUDES) - 1 and _ALTITUDES[row] < altitude:
        row += 1
    slope = (_LOG_DENSITIES[row] - _LOG_DENSITIES[row - 1]) / (_ALTITUDES[row] - _ALTITUDES[row - 1])
    return math.exp(_LOG_DENSITIES[row] + slope * (altitude - _ALTITUDES[row]))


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
