"""Epochs as MJD2000, the days since 2000-01-01 00:00 UTC. Leap seconds and UT1 - UTC are ignored."""

from datetime import UTC, datetime, timedelta

import numpy as np

DAY = 86400.0
YEAR = 365.25 * DAY
JULIAN_DATE = 2451544.5  # of MJD2000 0
_ORIGIN = datetime(2000, 1, 1, tzinfo=UTC)
_NUMPY_ORIGIN = np.datetime64("2000-01-01", "us")


def to_mjd2000(moment: datetime) -> float:
    """A moment with no time zone is taken as UTC."""
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _ORIGIN) / timedelta(days=1)


def to_datetime(epoch: float) -> datetime:
    return _ORIGIN + timedelta(days=float(epoch))


def to_iso(epoch: float) -> str:
    """The epoch in UTC to the microsecond, as in 2020-04-01T00:00:00Z."""
    return to_datetime(epoch).isoformat().replace("+00:00", "Z")


def to_epochs(times: np.ndarray) -> np.ndarray:
    """From NumPy's dates."""
    return (times - _NUMPY_ORIGIN) / np.timedelta64(1, "D")


def to_times(epochs: np.ndarray | float) -> np.ndarray:
    fractions, days = np.modf(epochs)
    return _NUMPY_ORIGIN + (
        days.astype(np.int64) * round(1e6 * DAY) + np.rint(1e6 * DAY * fractions).astype(np.int64)
    )


def greenwich_angle(epoch: float) -> float:
    """Greenwich mean sidereal time in rad, by the IAU-82 polynomial."""
    centuries = (epoch - 0.5) / 36525.0
    seconds = 67310.54841 + centuries * (
        876600.0 * 3600.0 + 8640184.812866 + centuries * (0.093104 - 6.2e-6 * centuries)
    )
    return float(2.0 * np.pi * (seconds % DAY) / DAY)


def mean_sun(epoch: float | np.ndarray) -> float | np.ndarray:
    """Right ascension of the mean Sun in rad: sidereal time less the Sun's hour angle at Greenwich."""
    return np.radians(280.46061837 + 0.98564736629 * (epoch - 0.5))
