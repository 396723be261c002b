"""design.nc: besides the elements, a design's shells and planes, and how it was come by."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from piggynav.formats.stored.netcdf import Stored
from piggynav.formats.stored.orbits import stored_elements
from piggynav.formats.stored.record import Record, attribute, column, part
from piggynav.mission.shell import Shell, membership


class Sizes(Record):
    """The best that a search found at each size, and any other design on its front."""

    prefix = "size_"
    pattern: np.ndarray = column("size", "pattern", None)
    planes: np.ndarray = column("size", "planes")
    slots: np.ndarray = column("size", "slots in each plane")
    satellites: np.ndarray = column("size", "satellites")
    loss: np.ndarray = column("size", "least objective; 0 converged, inf was never deployable")
    cost: np.ndarray = column("size", "cost of the best result, by the estimates of Δv")
    runs: np.ndarray = column("size", "runs")
    converged_runs: np.ndarray = column("size", "runs that converged")
    evaluations: np.ndarray = column("size", "constellations evaluated")
    history: np.ndarray = column("size generation", "objective of the best run; NaN if undeployable or over")


def stored_sizes(stored: Stored) -> list[tuple[float, np.ndarray]]:
    """The cost and the elements of each of a design's `Sizes`. One that was given has none."""
    if not (sizes := DesignRecord.of(stored).sizes):
        return []
    padded = zip(sizes.cost.tolist(), stored_elements(stored, sizes.prefix), sizes.satellites, strict=True)
    return [(cost, elements[:count]) for cost, elements, count in padded]


class DesignRecord(Record):
    shell: np.ndarray = column("satellite", "number of the satellite's shell")
    plane: np.ndarray = column("satellite", "number of the satellite's plane, counted across all shells")
    shell_number: np.ndarray = column("shell_number", "shell number")
    shell_a: np.ndarray = column("shell_number", "mean semi-major axis", "km")
    shell_e: np.ndarray = column("shell_number", "mean eccentricity")
    shell_inclination: np.ndarray = column("shell_number", "mean inclination", "rad")
    shell_argp: np.ndarray = column("shell_number", "mean argument of perigee", "rad")
    sizes: Sizes | None = part(Sizes, default=None)
    pattern: str = attribute()
    planes: int = attribute()
    slots: int = attribute()  # of the fullest plane
    method: str = attribute(default="given")
    goal: str = attribute(default="cost")
    objective: str | None = attribute(default=None)
    evaluations: int | None = attribute(default=None)
    limits: str = attribute(default="")  # what would help a design that misses
    option: int | None = attribute(default=None)  # the search space in which one of the paper's searches ran
    matched: int | None = attribute(default=None)  # satellites in orbit that fill slots of a given design

    @classmethod
    def in_shells(cls, shells: Sequence[Shell], pattern: str, **origin: Any) -> Self:
        orbits = np.array([each.orbit for each in shells])
        return cls._of_members(*membership(shells), orbits, pattern=pattern, **origin)

    @classmethod
    def listed(cls, elements: np.ndarray, **origin: Any) -> Self:
        """Of a design that follows no pattern. It may have no satellites."""
        from piggynav.orbits.slots import plane_numbers, shell_numbers  # loads numba, unlike most jobs

        shell = shell_numbers(elements)
        orbits = elements[np.unique(shell, return_index=True)[1]]
        pattern = "listed" if len(elements) else "none"
        return cls._of_members(shell, plane_numbers(elements, shell), orbits, pattern=pattern, **origin)

    @classmethod
    def _of_members(cls, shell: np.ndarray, plane: np.ndarray, orbits: np.ndarray, **origin: Any) -> Self:
        """From each satellite's shell and plane, counted from 0, and each shell's mean elements."""
        a, e, inclination, _, perigee, _ = orbits.T
        return cls(
            shell=shell + 1,
            plane=plane + 1,
            shell_number=np.arange(1, len(orbits) + 1),
            shell_a=a,
            shell_e=e,
            shell_inclination=inclination,
            shell_argp=perigee,
            planes=len(np.bincount(plane)),
            slots=np.bincount(plane).max(initial=0),
            **origin,
        )
