"""How the satellites of a station-kept system move: each class of orbit as one rigid pattern."""

import math

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import INCLINATION, A, E

# Neighbours within all of these are of one class. GPS's inclinations span 3°, in steps of far less.
_LIKE_SIZE, _LIKE_ECCENTRICITY, _LIKE_INCLINATION = 0.004, 0.05, math.radians(3.0)
_SYNCHRONOUS = 0.01  # the share by which a geosynchronous orbit's rate may differ from the Earth's


def held_rates(elements: np.ndarray, own_rates: np.ndarray, earth: Earth) -> np.ndarray:
    """The rates [satellite, (RAAN, argument of perigee, mean anomaly)] that keep every satellite in its slot.

    A class shares the median of its members' own rates. A geosynchronous one keeps its longitudes and its
    perigees.
    """
    rates, classes = np.empty_like(own_rates), _classes(elements)
    for number in np.unique(classes):
        members = own_rates[classes == number]
        node, perigee = np.median(members[:, :2], axis=0)
        latitude = np.median(members[:, 1:].sum(axis=1))
        if abs((node + latitude) / earth.spin - 1.0) < _SYNCHRONOUS:
            perigee, latitude = 0.0, earth.spin - node
        rates[classes == number] = node, perigee, latitude - perigee
    return rates


def _classes(elements: np.ndarray) -> np.ndarray:
    scaled = np.column_stack(
        [
            np.log(elements[:, A]) / _LIKE_SIZE,
            elements[:, E] / _LIKE_ECCENTRICITY,
            elements[:, INCLINATION] / _LIKE_INCLINATION,
        ]
    )
    # Rounded, so that a catalogue of thousands is a few hundred distinct orbits.
    distinct, orbit = np.unique(scaled.round(1), axis=0, return_inverse=True)
    if len(distinct) < 2:
        return np.zeros(len(scaled), int)
    return fcluster(linkage(distinct, "single", "chebyshev"), 1.0, "distance")[orbit]
