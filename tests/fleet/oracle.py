"""Whole histories of a fleet on circles, in NumPy that shares nothing with piggynav. Times are in days."""

import numpy as np

MU, RADIUS, J2, SPIN, FLATTENING = 398600.4418, 6378.137, 1.08262668e-3, 7.2921158553e-5, 1 / 298.257223563
YEAR = 365.25


def node_rate(a, tilt):
    """In rad/s."""
    return -1.5 * np.sqrt(MU / a**3) * J2 * (RADIUS / a) ** 2 * np.cos(tilt)


def positions(epoch, elements, seconds):
    """Earth-fixed, [time, satellite, 3], under J2's secular rates."""
    a, _, tilt, raan, perigee, anomaly = elements.T
    motion, time = np.sqrt(MU / a**3), seconds[:, None]
    k = 1.5 * motion * J2 * (RADIUS / a) ** 2
    greenwich = np.radians(280.46061837 + 360.98564736629 * (epoch - 0.5)) + SPIN * time
    node = raan + node_rate(a, tilt) * time - greenwich
    u = perigee + anomaly + (motion + k * (4.0 * np.cos(tilt) ** 2 - 1.0)) * time
    x, y, z = a * np.cos(u), a * np.sin(u) * np.cos(tilt), a * np.sin(u) * np.sin(tilt)
    return np.stack([x * np.cos(node) - y * np.sin(node), x * np.sin(node) + y * np.cos(node), z], axis=-1)


def within_pdop_6(satellites, latitude, longitude, working=True):
    up = np.array(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
    e2 = FLATTENING * (2.0 - FLATTENING)
    sight = satellites - RADIUS / np.sqrt(1.0 - e2 * up[2] ** 2) * up * [1.0, 1.0, 1.0 - e2]
    sight /= np.sqrt(np.einsum("tkx,tkx->tk", sight, sight))[..., None]
    seen = (sight @ up >= np.sin(np.radians(10.0))) & working
    rows = np.concatenate([sight, np.ones_like(sight[..., :1])], axis=-1) * seen[..., None]
    covariance = np.linalg.inv(rows.swapaxes(1, 2) @ rows + 1e-9 * np.eye(4))
    return (seen.sum(axis=1) >= 4) & (np.trace(covariance[:, :3, :3], axis1=1, axis2=2) <= 36.0)


def working_at(days, elements, launched, rng, percent=3.0, early=0.0, delay=np.inf, spares=()):
    """[history, slot]: each history is run up to its own day of service. A spare is its launch day,
    radius, inclination and node at the start of service. It arrives two days after it leaves."""

    def lifetimes(shape):
        return rng.exponential(YEAR / -np.log(1.0 - percent / 100.0), shape) * (rng.random(shape) >= early)

    dies = launched + lifetimes((len(days), len(elements)))
    arrives = np.full(dies.shape, -np.inf)
    while (renewed := dies + delay <= days[:, None]).any():
        dies[renewed] += delay + lifetimes(renewed.sum())

    passes = []
    for spare, (first, a, tilt, node) in enumerate(spares):
        gains = 86400.0 * (node_rate(a, tilt) - node_rate(elements[:, 0], elements[:, 2]))
        for turns in range(-20, 21):
            leaves = (elements[:, 3] - node + 2.0 * np.pi * turns) / gains - 1.0
            passes += [(day, spare, slot) for slot, day in enumerate(leaves) if first <= day <= days.max()]
    spare_dies = np.array([each[0] for each in spares]) + lifetimes((len(days), len(spares)))
    for day, spare, slot in sorted(passes):
        goes = (day <= days) & (dies[:, slot] <= day) & (spare_dies[:, spare] > day)
        dies[goes, slot], arrives[goes, slot] = spare_dies[goes, spare], day + 2.0
        spare_dies[goes, spare] = -np.inf
    return (arrives <= days[:, None]) & (days[:, None] < dies)


def availability_in(year, count, epoch, elements, sites, launched, **failures):
    """At each site, from so many histories that each give one time of that year."""
    rng = np.random.default_rng(year)
    days = YEAR * rng.uniform(year - 1, year, count)
    working, passed = working_at(days, elements, launched, rng, **failures), []
    for rows in np.array_split(np.arange(count), count // 500):
        places = positions(epoch, elements, 86400.0 * days[rows])
        passed.append([within_pdop_6(places, *site, working[rows]).sum() for site in sites])
    return np.sum(passed, axis=0) / count
