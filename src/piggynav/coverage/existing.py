"""Navigation systems already in orbit, which ours augments."""

from dataclasses import dataclass

import numpy as np
from sgp4.api import WGS72, Satrec, SatrecArray

from piggynav.errors import PiggynavError
from piggynav.mission.rules import Service
from piggynav.orbits.time import DAY, greenwich_angle, to_iso

_SGP4_ORIGIN = -18263.0  # MJD2000 of 1949-12-31
_JULIAN_DATE = 2451544.5  # of MJD2000 0


@dataclass(frozen=True, eq=False)
class System:
    """Satellites that share a clock, as SGP4 element sets."""

    name: str
    satellites: tuple[str, ...]
    # [satellite, (epoch as MJD2000, mean motion in rad/min, e, i, RAAN, perigee, mean anomaly, B*)]
    element_sets: np.ndarray

    def positions(self, service: Service, times: np.ndarray) -> np.ndarray:
        """Earth-fixed positions [time, satellite, 3] at `times`, in s from the start of service."""
        records = SatrecArray([sgp4_record(row) for row in self.element_sets])
        errors, teme, _ = records.sgp4(np.full(len(times), _JULIAN_DATE + service.start), times / DAY)
        if errors.any():
            satellite, when = np.argwhere(errors)[0]
            raise PiggynavError(
                f"SGP4 cannot carry {self.satellites[satellite]} of {self.name} to "
                f"{to_iso(service.epochs(times)[when])}; use elements nearer the service period"
            )
        greenwich = (greenwich_angle(service.start) + service.earth.spin * times)[:, None]
        x, y, z = teme.T
        cos, sin = np.cos(greenwich), np.sin(greenwich)
        return np.stack([cos * x + sin * y, cos * y - sin * x, z], axis=-1)


def sgp4_record(element_set: np.ndarray) -> Satrec:
    """The SGP4 propagator of one row of `System.element_sets`."""
    epoch, motion, e, inclination, raan, perigee, mean, drag = map(float, element_set)
    record = Satrec()
    record.sgp4init(
        WGS72, "i", 0, epoch - _SGP4_ORIGIN, drag, 0.0, 0.0, e, perigee, inclination, mean, motion, raan
    )
    return record
