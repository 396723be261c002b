"""Where satellites on mean elements are, in the frame that turns with the Earth."""

import math

import numpy as np

from piggynav.compiled import compiled
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import eccentric_anomaly
from piggynav.orbits.secular import rates


def secular_rates(elements: np.ndarray, earth: Earth) -> np.ndarray:
    """[satellite, (RAAN, argument of perigee, mean anomaly)], in rad/s."""
    return np.reshape([rates(a, e, inclination, earth) for a, e, inclination, *_ in elements], (-1, 3))


@compiled
def earth_fixed(
    elements: np.ndarray, angle_rates: np.ndarray, seconds: np.ndarray, greenwich: float, spin: float
) -> np.ndarray:
    """Positions [time, satellite, 3], so many seconds after the epoch of the elements and of `greenwich`.

    Each is Rz(Ω - θ) Rx(i) (r cos u, r sin u, 0), with r = a (1 - e cos E), u = ω + f and θ Greenwich's
    sidereal angle. Ω, ω, M and θ grow at constant rates.
    """
    positions = np.empty((len(seconds), len(elements), 3))
    for k in range(len(elements)):
        a, e, inclination, raan, perigee, mean = elements[k]
        node_rate, perigee_rate, mean_rate = angle_rates[k]
        cos_i, sin_i = math.cos(inclination), math.sin(inclination)
        for moment, time in enumerate(seconds):
            radius, anomaly = a, mean + mean_rate * time
            if e:
                eccentric = eccentric_anomaly(anomaly, e)
                radius = a * (1.0 - e * math.cos(eccentric))
                anomaly = math.atan2(math.sqrt(1.0 - e * e) * math.sin(eccentric), math.cos(eccentric) - e)
            latitude, node = (
                perigee + perigee_rate * time + anomaly,
                raan - greenwich + (node_rate - spin) * time,
            )
            along, across = radius * math.cos(latitude), radius * math.sin(latitude)
            cos_node, sin_node = math.cos(node), math.sin(node)
            positions[moment, k, 0] = along * cos_node - across * cos_i * sin_node
            positions[moment, k, 1] = along * sin_node + across * cos_i * cos_node
            positions[moment, k, 2] = across * sin_i
    return positions


def carried(elements: np.ndarray, seconds: float, earth: Earth) -> np.ndarray:
    """Mean elements [satellite, 6], so many seconds later."""
    later = elements.copy()
    if seconds:
        later[:, 3:] = (later[:, 3:] + secular_rates(elements, earth) * seconds) % (2.0 * np.pi)
    return later
