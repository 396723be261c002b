"""A design is a tuple of shells. Its satellites are listed shell by shell, and plane by plane."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Plane(NamedTuple):
    satellites: int
    raan: float  # rad, at the start of service
    phase: float  # the mean anomaly of its first satellite then


class Shell(NamedTuple):
    """Planes on one orbit, which J2 turns alike. An ellipse has the critical inclination."""

    a: float
    e: float
    inclination: float
    perigee: float  # its argument
    planes: tuple[Plane, ...]

    @property
    def satellites(self) -> int:
        return sum(plane.satellites for plane in self.planes)

    @property
    def orbit(self) -> np.ndarray:
        """The mean elements that its satellites share, with RAAN and anomaly at zero."""
        return np.array([self.a, self.e, self.inclination, 0.0, self.perigee, 0.0])

    def elements(self) -> np.ndarray:
        """Those of each satellite, evenly round its plane."""
        elements = np.tile(self.orbit, (self.satellites, 1))
        elements[:, 3] = [plane.raan for plane in self.planes for _ in range(plane.satellites)]
        elements[:, 5] = [
            plane.phase + math.tau * k / plane.satellites
            for plane in self.planes
            for k in range(plane.satellites)
        ]
        return elements

    def with_fewer(self, plane: int, satellites: int) -> "Shell":
        """A plane that has none left goes."""
        planes = [
            x._replace(satellites=x.satellites - satellites * (k == plane)) for k, x in enumerate(self.planes)
        ]
        return self._replace(planes=tuple(each for each in planes if each.satellites > 0))

    @classmethod
    def of(cls, elements: np.ndarray, slots: int) -> "Shell":
        """From the mean elements of a pattern that has so many satellites in every plane."""
        a, e, inclination, _, perigee, _ = elements[0].tolist()
        planes = tuple(Plane(slots, raan, phase) for *_, raan, _, phase in elements[::slots].tolist())
        return cls(a, e, inclination, perigee, planes)


def membership(shells: Sequence[Shell]) -> tuple[np.ndarray, np.ndarray]:
    """The shell and the plane of each satellite, counted from 0. Planes are numbered across the shells."""
    sizes = [plane.satellites for shell in shells for plane in shell.planes]
    shell_of = np.repeat(np.arange(len(shells)), [shell.satellites for shell in shells])
    return shell_of, np.repeat(np.arange(len(sizes)), sizes)
