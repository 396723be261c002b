"""A design in the making. NaN marks what is still to be chosen."""

import math
from typing import NamedTuple

import numpy as np

from piggynav.mission.shell import Plane, Shell

_OPEN = math.nan


class Part(NamedTuple):
    family: int  # its place in the supply
    shell: Shell
    in_step: bool = False  # whether it goes round at the first shell's rate, which then sets its size


class Draft(NamedTuple):
    parts: tuple[Part, ...]
    # Whether each shell's planes are evenly spaced in RAAN and phase. Such a shell lists all its satellites
    # in one open plane until its pattern is chosen.
    regular: bool

    @property
    def shells(self) -> tuple[Shell, ...]:
        return tuple(part.shell for part in self.parts)

    @property
    def mix(self) -> dict[int, int]:
        return {part.family: part.shell.satellites for part in self.parts}

    @property
    def planes(self) -> list[Plane]:
        return [plane for shell in self.shells for plane in shell.planes]

    @property
    def slots(self) -> int:
        return max(plane.satellites for plane in self.planes)

    @property
    def blank(self) -> bool:
        return all(math.isnan(plane.phase) for plane in self.planes)

    @property
    def pattern(self) -> str:
        """Its name, once every value is chosen."""
        if not self.regular:
            return "free_planes"
        return "walker_delta" if all(_is_delta(shell) for shell in self.shells) else "quasi_walker"

    def with_planes(self, number: int, planes: tuple[Plane, ...]) -> "Draft":
        """This part's planes replaced. With none, the part goes."""
        part = self.parts[number]
        changed = (part._replace(shell=part.shell._replace(planes=planes)),) if planes else ()
        return self._replace(parts=self.parts[:number] + changed + self.parts[number + 1 :])


def _is_delta(shell: Shell) -> bool:
    raans = [plane.raan for plane in shell.planes]
    return len(raans) == 1 or abs(np.exp(1j * np.array(raans)).sum()) < 1e-6


def open_shell(planes: tuple[Plane, ...]) -> Shell:
    return Shell(_OPEN, _OPEN, _OPEN, _OPEN, planes)


def open_planes(satellites: int, slots: int) -> tuple[Plane, ...]:
    return tuple(Plane(min(slots, satellites - first), _OPEN, _OPEN) for first in range(0, satellites, slots))


def open_pattern(family: int, satellites: int) -> Draft:
    """One regular shell, of which nothing is chosen yet."""
    return Draft((Part(family, open_shell(open_planes(satellites, satellites))),), regular=True)
