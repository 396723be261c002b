"""Where a satellite must be to see a site: the coverage polygons (paper, 3.3), and what counting demands."""

import numpy as np

from piggynav.coverage.sites import Sites
from piggynav.mission.service import Service
from piggynav.orbits.elements import INCLINATION, PERIGEE, TURN, A, E
from piggynav.orbits.time import greenwich_angle

_PLACES = 180  # round an ellipse


def covered_arcs(
    sites: Sites, service: Service, radius: float, inclination: float, raans: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The middle and half-length [site, RAAN] of the arguments of latitude from which a site is covered
    at the start of service. The half-length is zero where the plane misses the site.

    With (x, y) the site's unit vector projected on the orbit's plane, x towards the node, the middle is
    atan2(y, x). The half-length is acos(cos λ / sqrt(x² + y²)), where λ is the footprint's angular radius.
    """
    apart = (sites.longitude + greenwich_angle(service.start))[:, None] - raans
    ring, rise = np.cos(sites.latitude)[:, None], np.sin(sites.latitude)[:, None]
    x, y = ring * np.cos(apart), ring * np.sin(apart) * np.cos(inclination) + rise * np.sin(inclination)
    cap = service.measurement.footprints(sites.mask, service.earth.radius, radius)[:, None]
    return np.arctan2(y, x), np.arccos(np.minimum(1.0, np.cos(cap) / np.maximum(np.hypot(x, y), 1e-12)))


def share_in_view(sites: Sites, service: Service, radius: float, inclination: float) -> np.ndarray:
    """For each site, the long-run share of the time for which it sees one given satellite.

    It is the mean over RAAN of the covered arc's half-length, divided by π.
    """
    raans = np.linspace(0.0, 2.0 * np.pi, 720, endpoint=False)
    return covered_arcs(sites, service, radius, inclination, raans)[1].mean(axis=1) / np.pi


def ellipse_share_in_view(sites: Sites, service: Service, orbit: np.ndarray) -> np.ndarray:
    """`share_in_view` for mean elements whose perigee stands still.

    By the spherical law of cosines, a footprint of angular radius λ at latitude δ covers a share Δ/π of the
    longitudes at latitude φ, where cos Δ = (cos λ - sin φ sin δ)/(cos φ cos δ). Time goes as r² df.
    """
    a, e, inclination, perigee = orbit[[A, E, INCLINATION, PERIGEE]]
    anomaly = TURN * (np.arange(_PLACES) + 0.5) / _PLACES  # the true one
    radius = a * (1.0 - e * e) / (1.0 + e * np.cos(anomaly))
    rise = np.sin(inclination) * np.sin(perigee + anomaly)
    cap = service.measurement.footprints(sites.mask[:, None], service.earth.radius, radius)
    latitude = sites.latitude[:, None]
    edge = (np.cos(cap) - np.sin(latitude) * rise) / (np.cos(latitude) * np.sqrt(1.0 - rise**2))
    # The share of longitudes within the cap, weighted by the time that is spent at each place.
    return np.average(np.arccos(np.clip(edge, -1.0, 1.0)) / np.pi, axis=1, weights=radius**2)


def spanning_arc(inside: np.ndarray) -> tuple[int, int]:
    """The first index and the length of the shortest circular run that holds every true entry."""
    where = np.flatnonzero(inside)
    if not len(where):
        return 0, 0
    gaps = np.diff(where, append=where[0] + len(inside))
    widest = int(np.argmax(gaps))
    return int(where[(widest + 1) % len(where)]), len(inside) - int(gaps[widest]) + 1
