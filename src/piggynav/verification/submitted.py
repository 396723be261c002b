"""A submission as its files state it, true or not, with the line that each claim stands on."""

from dataclasses import dataclass

import numpy as np

from piggynav.mission.constellation import Constellation


@dataclass(frozen=True, eq=False)
class SubmittedConstellation(Constellation):
    """A file gives each satellite an epoch of its own; `epoch` is the first satellite's."""

    epochs: np.ndarray
    lines: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Point:
    line: int
    epoch: float  # MJD2000
    state: np.ndarray
    mass: float  # kg


@dataclass(frozen=True, eq=False)
class Impulse:
    line: int
    epoch: float
    state: np.ndarray  # before the burn
    burn: np.ndarray  # km/s
    mass: float  # after the burn


@dataclass(frozen=True, eq=False)
class Coast:
    start: Point
    end: Point


@dataclass(frozen=True, eq=False)
class Thrust:
    start: Point
    line: int  # of the force and the steering
    force: float  # N
    steering: np.ndarray  # [3, 3], as in `Thrusting`
    end: Point


@dataclass(frozen=True, eq=False)
class SubTask:
    """One satellite's flight."""

    line: int  # of its ConsIndex
    satellite: int  # counted from 1
    departure: Point
    blocks: tuple[Impulse | Coast | Thrust, ...]
    injection: Point


@dataclass(frozen=True, eq=False)
class Task:
    """One launch and the satellites on it."""

    line: int  # of its parking orbit
    dedicated: bool
    epoch: float
    elements: np.ndarray
    mass: float
    subtasks: tuple[SubTask, ...]
    launch_id: str = ""  # where the file gives one
    spares: int = 0  # that stay on the parking orbit

    @property
    def riders(self) -> int:
        return len(self.subtasks) + self.spares
