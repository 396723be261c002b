"""How the satellites of a station-kept system move: each class of orbit as one rigid pattern."""

import math

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import ANOMALY, INCLINATION, PERIGEE, RAAN, TURN, A, E
from piggynav.orbits.frames import secular_rates
from piggynav.orbits.secular import CRITICAL_INCLINATION

# Neighbours belong together within all of these: a share of the size, the eccentricity and the inclination.
_ONE_CLASS = (0.004, 0.05, math.radians(3.0))  # GPS's inclinations span 3°, in steps of far less
_ONE_SHELL = (0.0004, 0.005, math.radians(0.2))  # 3 km in low orbit
_ONE_PLANE = math.radians(0.5)  # of RAAN
_ONE_SLOT = math.radians(1.0)  # in RAAN and in argument of latitude
_SYNCHRONOUS = 0.01  # the share by which a geosynchronous orbit's rate may differ from the Earth's


def held_rates(elements: np.ndarray, own_rates: np.ndarray, earth: Earth) -> np.ndarray:
    """The rates [satellite, (RAAN, argument of perigee, mean anomaly)] that keep every satellite in its slot.

    A class shares the median of its members' own rates. A geosynchronous one keeps its longitudes and its
    perigees.
    """
    rates, classes = np.empty_like(own_rates), _classes(elements, _ONE_CLASS)
    for number in np.unique(classes):
        members = own_rates[classes == number]
        node, perigee = np.median(members[:, :2], axis=0)
        latitude = np.median(members[:, 1:].sum(axis=1))
        if abs((node + latitude) / earth.spin - 1.0) < _SYNCHRONOUS:
            perigee, latitude = 0.0, earth.spin - node
        rates[classes == number] = node, perigee, latitude - perigee
    return rates


def in_step(elements: np.ndarray, earth: Earth) -> np.ndarray:
    """With each size changed by the little that makes the satellite go round at its class's rate."""
    held, elements = held_rates(elements, secular_rates(elements, earth), earth), elements.copy()
    for _ in range(3):  # each step gains a factor of J2
        elements[:, A] *= (secular_rates(elements, earth)[:, 1:].sum(axis=1) / held[:, 1:].sum(axis=1)) ** (
            2.0 / 3.0
        )
    return elements


def shell_numbers(elements: np.ndarray) -> np.ndarray:
    """Of each satellite, counted from 0 in the order in which the shells first come."""
    return _in_order(_classes(elements, _ONE_SHELL))


def plane_numbers(elements: np.ndarray, shell: np.ndarray) -> np.ndarray:
    """Likewise, across the shells."""
    plane = np.zeros(len(elements), int)
    for rows in (np.flatnonzero(shell == number) for number in np.unique(shell)):
        rows = rows[np.argsort(elements[rows, RAAN] % TURN, kind="stable")]
        raans = elements[rows, RAAN] % TURN
        opens = np.diff(raans, prepend=raans[-1] - TURN) > _ONE_PLANE
        plane[rows] = plane.max() + 1 + opens.cumsum() % max(opens.sum(), 1)
    return _in_order(plane)


def in_shells(elements: np.ndarray) -> np.ndarray:
    """Tracked orbits as the shells that they are kept in: of one size and tilt, and circles if nearly so."""
    kept, shell = elements.copy(), shell_numbers(elements)
    for rows in (shell == number for number in np.unique(shell)):
        a, e, inclination = np.median(elements[rows, :RAAN], axis=0)
        critical = CRITICAL_INCLINATION if inclination < 0.5 * math.pi else math.pi - CRITICAL_INCLINATION
        if e < _ONE_SHELL[E]:
            e, kept[rows, PERIGEE], kept[rows, ANOMALY] = (
                0.0,
                0.0,
                elements[rows, PERIGEE:].sum(axis=1) % TURN,
            )
        elif abs(inclination - critical) < _ONE_SHELL[INCLINATION]:
            inclination = critical
        kept[rows, :RAAN] = a, e, inclination
    return kept


def empty_slots(slots: np.ndarray, flying: np.ndarray, age: float, earth: Earth) -> tuple[np.ndarray, int]:
    """The slots of a design that no satellite in orbit fills, and how many of those satellites are in one.

    Both are mean elements of one date. They are matched as they stood `age` seconds before it, when they were
    known: a metre in the semi-major axis is a degree along the orbit in three years, and station-keeping does
    not let that happen. From then on, a slot in a shell that flies has that shell's very orbit.
    """
    if not len(flying):
        return slots, 0
    shell = shell_numbers(np.concatenate([flying, slots]))
    together = shell[len(flying) :, None] == shell[: len(flying)]
    joins = together.any(axis=1)
    kept = slots.copy()
    kept[joins, :RAAN] = flying[together.argmax(axis=1)[joins], :RAAN]
    gained = (secular_rates(kept, earth) - secular_rates(slots, earth)) * age
    kept[joins, RAAN:] = (kept[joins, RAAN:] + gained[joins]) % TURN
    circles = joins & (kept[:, E] == 0.0)
    kept[circles, ANOMALY] = (kept[circles, ANOMALY] + kept[circles, PERIGEE]) % TURN
    kept[circles, PERIGEE] = 0.0

    new, old = (np.column_stack([x[:, RAAN], x[:, PERIGEE] + x[:, ANOMALY]]) for x in (kept, flying))
    fills = together & (np.cos(new[:, None] - old) > math.cos(_ONE_SLOT)).all(axis=2)
    return kept[~fills.any(axis=1)], int(fills.any(axis=0).sum())


def _in_order(labels: np.ndarray) -> np.ndarray:
    _, firsts, numbers = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[numbers]


def _classes(elements: np.ndarray, likeness: tuple[float, float, float]) -> np.ndarray:
    scaled = np.column_stack([np.log(elements[:, A]), elements[:, E], elements[:, INCLINATION]]) / likeness
    # Rounded, so that a catalogue of thousands is a few hundred distinct orbits.
    distinct, orbit = np.unique(scaled.round(1), axis=0, return_inverse=True)
    if len(distinct) < 2:
        return np.zeros(len(scaled), int)
    return fcluster(linkage(distinct, "single", "chebyshev"), 1.0, "distance")[orbit]
