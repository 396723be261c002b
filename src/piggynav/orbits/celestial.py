"""Between our frame and clock, TEME and UTC, and those of other tools, by ERFA.

The precession is IAU-76 and the nutation IAU-80, as TEME is defined. Polar motion, UT1 - UTC and the frame
bias between EME2000 and ICRF, which is under a metre in low orbit, are left out.
"""

import warnings

import erfa
import numpy as np

from piggynav.orbits.time import DAY, JULIAN_DATE, greenwich_angle, to_datetime

FRAMES = ("TEME", "EME2000", "J2000", "GCRF", "ICRF", "TOD", "ITRF")
CLOCKS = {"UTC": None, "TAI": 0.0, "GPS": -19.0, "TT": 32.184}  # s ahead of TAI
_TT_AHEAD = 69.184 / DAY  # of UTC since 2017; a minute's error moves the frame by 3 mm in low orbit
_NUTATION_STEP = 1.0 / 16.0  # days; a straight line between such points errs by a millimetre there


def to_eme2000(vectors: np.ndarray, epochs: np.ndarray) -> np.ndarray:
    """Positions or states [time, 3 or 6] in TEME, at ascending epochs."""
    knots = np.arange(epochs[0], epochs[-1] + 2.0 * _NUTATION_STEP, _NUTATION_STEP)
    if len(knots) < len(epochs):  # the nutation is a series of a hundred terms
        turns = np.column_stack([np.interp(epochs, knots, x) for x in _from_eme2000(knots).reshape(-1, 9).T])
    else:
        turns = _from_eme2000(epochs)
    return (vectors.reshape(len(epochs), -1, 3) @ turns.reshape(-1, 3, 3)).reshape(vectors.shape)


def to_teme(state: np.ndarray, epoch: float, frame: str, spin: float) -> np.ndarray:
    """A state in one of `FRAMES`."""
    position, velocity = state[:3], state[3:]
    if frame == "ITRF":
        turn, velocity = (
            erfa.rz(-greenwich_angle(epoch), np.eye(3)),
            velocity + np.cross((0, 0, spin), position),
        )
    elif frame == "TOD":
        turn = erfa.rz(erfa.eqeq94(JULIAN_DATE, epoch + _TT_AHEAD), np.eye(3))
    else:
        turn = np.eye(3) if frame == "TEME" else _from_eme2000(np.array(epoch))
    return np.concatenate([turn @ position, turn @ velocity])


def to_utc(epoch: float, clock: str) -> float:
    """MJD2000 of a date on one of `CLOCKS`."""
    if (ahead := CLOCKS[clock]) is None:
        return epoch
    with warnings.catch_warnings(action="ignore"):  # that leap seconds to come are unknown
        leap_seconds = erfa.dat(*to_datetime(epoch).timetuple()[:3], 0.0)
    return float(epoch - (ahead + leap_seconds) / DAY)


def _from_eme2000(epochs: np.ndarray) -> np.ndarray:
    """The rotations to TEME: to the true equator and equinox, then by the equation of the equinoxes."""
    date = JULIAN_DATE, epochs + _TT_AHEAD
    return np.asarray(erfa.rz(erfa.eqeq94(*date), erfa.pnm80(*date)))
