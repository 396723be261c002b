"""Dilution of precision in plain float64 NumPy, written as the equations read.

This is the twin that the tuned kernel is tested against, and what the verifier scores with.
"""

from collections.abc import Sequence

import numpy as np

from piggynav.coverage.sites import Sites
from piggynav.mission.constellation import Constellation
from piggynav.mission.service import Service
from piggynav.orbits.secular import rates
from piggynav.orbits.time import DAY, greenwich_angle

SINGULAR = 1e-12  # a normal matrix whose eigenvalues are further apart than this gives no fix
_SIGHT_LINES_AT_ONCE = 200_000


def earth_fixed_positions(constellation: Constellation, service: Service, times: np.ndarray) -> np.ndarray:
    """Positions [time, satellite, 3] at `times`, in s from the start of service.

    Ω, ω and M drift at J2's secular rates, and Kepler's equation M = E - e sin E gives r and f. The position
    is Rz(Ω - θ) Rx(i) (r cos u, r sin u, 0), with u = ω + f and θ Greenwich's sidereal angle.
    """
    a, e, inclination, raan, perigee, mean = constellation.elements.T
    each = [rates(row[0], row[1], row[2], service.earth) for row in constellation.elements]
    node_rate, perigee_rate, mean_rate = np.reshape(each, (-1, 3)).T
    elapsed = times[:, None] + (service.start - constellation.epoch) * DAY
    greenwich = greenwich_angle(service.start) + service.earth.spin * times[:, None]
    node = raan + node_rate * elapsed - greenwich
    mean = (mean + mean_rate * elapsed + np.pi) % (2.0 * np.pi) - np.pi
    anomaly = mean + 0.85 * e * np.sign(mean)
    for _ in range(20 if e.any() else 0):
        anomaly -= (anomaly - e * np.sin(anomaly) - mean) / (1.0 - e * np.cos(anomaly))
    r = a * (1.0 - e * np.cos(anomaly))
    true_anomaly = np.arctan2(np.sqrt(1.0 - e * e) * np.sin(anomaly), np.cos(anomaly) - e)
    latitude = perigee + perigee_rate * elapsed + true_anomaly
    x, y = r * np.cos(latitude), r * np.sin(latitude)
    return np.stack(
        [
            x * np.cos(node) - y * np.cos(inclination) * np.sin(node),
            x * np.sin(node) + y * np.cos(inclination) * np.cos(node),
            y * np.sin(inclination),
        ],
        axis=-1,
    )


def sight_lines(
    positions: np.ndarray, sites: Sites, service: Service, ours: bool = True
) -> tuple[np.ndarray, np.ndarray]:
    """Unit vectors [site, time, satellite, (east, north, up)], and which of them are seen.

    One is seen if it is above the site's mask and skyline. One of ours must also light the site with its
    beam.
    """
    sight = positions[None] - sites.positions(service.earth)[:, None, None]
    sight /= np.linalg.norm(sight, axis=-1, keepdims=True)
    local = sight @ sites.local_axes().swapaxes(1, 2)[:, None]
    east, north, up = np.moveaxis(local, -1, 0)
    azimuth = np.arctan2(east, north) if sites.skylines else east
    seen = up >= np.sin(sites.horizons(azimuth, service.measurement))
    if ours and service.measurement.beam:
        from_nadir = (sight * positions).sum(axis=-1) / np.linalg.norm(positions, axis=-1)
        seen &= from_nadir >= service.measurement.beam_cosine
    return local, seen


def dop_from_positions(
    systems: Sequence[np.ndarray], sites: Sites, service: Service, names: Sequence[str] = ()
) -> np.ndarray:
    """DOP [site, time] from each system's Earth-fixed positions [time, satellite, 3]; inf is no fix.

    Ours come first, and `names` are those of the rest. A row of H is the unit line of sight to a visible
    satellite, then a 1 in its clock's column. GDOP is sqrt(trace((HᵀH)⁻¹)); the other DOPs take parts of it.
    """
    lines = [sight_lines(each, sites, service, ours=not k) for k, each in enumerate(systems)]
    sight, visible = (np.concatenate(parts, axis=2) for parts in zip(*lines, strict=True))
    numbers = service.measurement.clock_numbers(names or [""] * (len(systems) - 1))
    clocks = np.repeat(np.eye(max(numbers) + 1)[numbers], [system.shape[1] for system in systems], axis=0)
    h = np.concatenate([sight, np.broadcast_to(clocks, sight.shape[:2] + clocks.shape)], axis=-1)
    h *= visible[..., None]
    normal = h.swapaxes(-1, -2) @ h

    # A system with nothing in view has no clock to solve for.
    clock = np.arange(3, normal.shape[-1])
    unseen = normal[..., clock, clock] == 0.0
    normal[..., clock, clock] += unseen
    spectrum = np.linalg.eigvalsh(normal)
    fix = spectrum[..., 0] > SINGULAR * spectrum[..., -1]
    normal[~fix] = np.eye(normal.shape[-1])
    covariance = np.linalg.inv(normal)

    position = np.trace(covariance[..., :3, :3], axis1=-2, axis2=-1)
    vertical = covariance[..., 2, 2]
    time = (covariance[..., clock, clock] * ~unseen).sum(axis=-1)
    variance = {
        "gdop": position + time,
        "pdop": position,
        "hdop": position - vertical,
        "vdop": vertical,
        "tdop": time,
    }[service.metric.dop]
    return np.where(fix, np.sqrt(np.abs(variance)), np.inf)


def plain_dop(
    constellation: Constellation,
    sites: Sites,
    service: Service,
    times: np.ndarray,
    existing: Sequence[np.ndarray] = (),
    names: Sequence[str] = (),
) -> np.ndarray:
    """DOP [site, time] of our satellites, with those of `existing` systems if given as positions."""
    satellites = len(constellation) + sum(system.shape[1] for system in existing)
    step = max(1, _SIGHT_LINES_AT_ONCE // (len(sites) * satellites))
    blocks = []
    for first in range(0, len(times), step):
        block = slice(first, first + step)
        ours = earth_fixed_positions(constellation, service, times[block])
        blocks.append(
            dop_from_positions([ours, *(system[block] for system in existing)], sites, service, names)
        )
    return np.concatenate(blocks, axis=1)


def plain_in_view(
    constellation: Constellation, sites: Sites, service: Service, times: np.ndarray
) -> np.ndarray:
    """How many of the satellites are in view, [site, time]."""
    step = max(1, _SIGHT_LINES_AT_ONCE // (len(sites) * len(constellation)))
    blocks = (
        earth_fixed_positions(constellation, service, block)
        for block in np.split(times, range(step, len(times), step))
    )
    return np.concatenate([sight_lines(block, sites, service)[1].sum(axis=-1) for block in blocks], axis=1)
