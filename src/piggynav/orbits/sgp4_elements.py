"""SGP4's propagator from its elements, and its elements from a state.

An element set is (epoch as MJD2000, mean motion in rad/min, e, i, RAAN, perigee, mean anomaly, B*).
"""

import math
from collections.abc import Iterator

import numpy as np
from sgp4.api import WGS72, Satrec
from sgp4.earth_gravity import wgs72

from piggynav.orbits.earth import Earth

_ORIGIN = -18263.0  # MJD2000 of 1949-12-31, from which SGP4 counts
FIT_KM = 0.05  # SGP4 raises an eccentricity under 1e-6 to that, so some states are metres out of reach
_CIRCLE = 0.005  # the eccentricity up to which an orbit counts as one
_LOST = 1e6  # km, the miss of elements that SGP4 refuses
_LUNISOLAR_TILT = 5e-4  # rad, about the most that the Sun and the Moon add to a high orbit's inclination


def sgp4_record(element_set: np.ndarray) -> Satrec:
    epoch, motion, e, inclination, raan, perigee, mean, drag = map(float, element_set)
    record = Satrec()
    record.sgp4init(
        WGS72, "i", 0, epoch - _ORIGIN, drag, 0.0, 0.0, e, perigee, inclination, mean, motion, raan
    )
    return record


def fitted_sgp4(state: np.ndarray, epoch: float) -> np.ndarray | None:
    """The element set, with no drag, with which SGP4 starts from `state`; None if there is none.

    SGP4 cannot put a high orbit in some planes that are within 0.03° of the equator's. Those get the nearest.
    """
    tried = []
    for candidate in _candidates(state, epoch):
        if miss_in_km(candidate, state) < FIT_KM:
            return candidate
        tried.append(candidate)
    nearest = min(tried, key=lambda candidate: miss_in_km(candidate, state))
    equatorial = math.sin(tried[0][3]) < 4.0 * _LUNISOLAR_TILT
    return (
        nearest
        if equatorial and miss_in_km(nearest, state) < _LUNISOLAR_TILT * math.hypot(*state[:3])
        else None
    )


def sgp4_in_step(element_set: np.ndarray, mean: np.ndarray, earth: Earth) -> np.ndarray:
    """The element set, with the mean motion at which SGP4 keeps pace with these J2 mean elements.

    A fit to one state does not give that. SGP4's short-period terms leave out the eccentricity's, so near the
    perigee of an ellipse its orbit is the wrong size: by 90 km for a Molniya.
    """
    kept = element_set.copy()
    for _ in range(3):  # each step gains a factor of J2
        kept[1] *= _pace(mean, earth) / _sgp4_pace(kept)
        kept[2] = _with_its_perigee(element_set[2], (element_set[1] / kept[1]) ** (2.0 / 3.0))
    return kept


def mean_in_step(mean: np.ndarray, element_set: np.ndarray, earth: Earth) -> np.ndarray:
    """The mirror of `sgp4_in_step`: the J2 mean elements, with the size at which they keep pace with SGP4."""
    kept, wanted = mean.copy(), _sgp4_pace(element_set)
    for _ in range(3):
        kept[0] *= (_pace(kept, earth) / wanted) ** (2.0 / 3.0)
        kept[1] = _with_its_perigee(mean[1], kept[0] / mean[0])
    return kept


def _with_its_perigee(e: float, growth: float) -> float:
    """The eccentricity that keeps the perigee as the orbit grows, for there the state was right.

    As a (1 - e) is held, it is 1 - (1 - e)/growth. A near-circle keeps its own.
    """
    return 1.0 - (1.0 - e) / growth if e > _CIRCLE else e


def _pace(mean: np.ndarray, earth: Earth) -> float:
    """The secular rate along the track, dM/dt + dω/dt + cos i dΩ/dt, in rad/s."""
    from piggynav.orbits.secular import rates  # loads numba, which reading a file does not need

    node, perigee, anomaly = rates(mean[0], mean[1], mean[2], earth)
    return anomaly + perigee + node * math.cos(mean[2])


def _sgp4_pace(element_set: np.ndarray) -> float:
    record = sgp4_record(element_set)
    return (record.mdot + record.argpdot + record.nodedot * math.cos(record.inclo)) / 60.0


def miss_in_km(element_set: np.ndarray, state: np.ndarray) -> float:
    return float(np.linalg.norm(_scaled_miss(element_set, state)))


def _candidates(state: np.ndarray, epoch: float) -> Iterator[np.ndarray]:
    """First the guess is corrected as a Cartesian state, which circular and equatorial orbits do not upset.

    But for a high orbit SGP4 adds the Sun's and the Moon's terms in a way that leaps near the equator and at
    0.2 rad. There the elements may have quite another node than the state, so each is tried.
    """
    guess, tried = state.copy(), []
    for _ in range(20):
        tried.append(_as_elements(guess, epoch))
        guess += _miss(tried[-1], state)
    yield min(tried, key=lambda each: miss_in_km(each, state))
    _, motion, e, inclination, raan, perigee, mean, _ = tried[0]
    if not motion > 0.0:
        return
    from scipy.optimize import least_squares

    side = 1.0 if inclination < math.pi / 2 else -1.0  # the sense in which the node adds to the longitude
    apse = perigee + side * raan

    def element_set(x: np.ndarray) -> np.ndarray:
        scale, ex, ey, tilt, node, longitude = x
        turned = math.atan2(ey, ex)
        angles = np.array([node, turned - side * node, longitude - turned]) % math.tau
        return np.array([epoch, motion * scale, math.hypot(ex, ey), math.acos(math.cos(tilt)), *angles, 0.0])

    for node in raan + np.arange(12) * math.tau / 12:
        for tilt in inclination + _LUNISOLAR_TILT * np.array([1.0, -1.0, 0.2]):
            start = [1.0, e * math.cos(apse), e * math.sin(apse), tilt, node, apse + mean]
            fit = least_squares(
                lambda x: _scaled_miss(element_set(x), state), start, x_scale="jac", max_nfev=40
            )
            yield element_set(fit.x)


def _as_elements(state: np.ndarray, epoch: float) -> np.ndarray:
    from piggynav.orbits.elements import to_elements  # loads numba, which reading a file does not need

    a, *shape = to_elements(state, wgs72.mu)
    return np.array([epoch, 60.0 * math.sqrt(wgs72.mu / a**3) if a > 0.0 else math.nan, *shape, 0.0])


def _miss(element_set: np.ndarray, state: np.ndarray) -> np.ndarray:
    error, position, velocity = sgp4_record(element_set).sgp4_tsince(0.0)
    reached = np.array([*position, *velocity])
    return np.full(6, _LOST) if error or not np.isfinite(reached).all() else state - reached


def _scaled_miss(element_set: np.ndarray, state: np.ndarray) -> np.ndarray:
    """A velocity counts by the distance that it makes in a radian of the orbit."""
    return _miss(element_set, state) * np.repeat([1.0, math.sqrt(math.hypot(*state[:3]) ** 3 / wgs72.mu)], 3)
