"""The share of an orbit that lies in the Earth's shadow, which is taken to be a cylinder."""

from typing import Any

import numpy as np

from piggynav.orbits.earth import Earth


def sun_direction(epoch: Any) -> tuple[Any, Any, Any]:
    """A unit vector in the equator of date, to 0.01°, by the Astronomical Almanac's short formula."""
    days = epoch - 0.5
    anomaly = np.radians(357.529 + 0.98560028 * days)
    longitude = np.radians(
        280.459 + 0.98564736 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2.0 * anomaly)
    )
    obliquity = np.radians(23.439 - 3.6e-7 * days)
    return np.cos(longitude), np.cos(obliquity) * np.sin(longitude), np.sin(obliquity) * np.sin(longitude)


def beta_angle(inclination: Any, raan: Any, epoch: Any) -> Any:
    """Of the Sun from an orbit's plane."""
    x, y, z = sun_direction(epoch)
    along_normal = np.sin(inclination) * (x * np.sin(raan) - y * np.cos(raan)) + z * np.cos(inclination)
    return np.arcsin(np.clip(along_normal, -1.0, 1.0))


def shadow_share(radius: Any, beta: Any, earth: Earth) -> Any:
    """Of a circle at height h: acos(sqrt(h² + 2Rh) / ((R + h) cos β)) / π, or 0 where that has no value."""
    tangent = np.sqrt(np.maximum(radius * radius - earth.radius**2, 0.0))
    return np.arccos(np.minimum(tangent / (radius * np.cos(beta)), 1.0)) / np.pi
