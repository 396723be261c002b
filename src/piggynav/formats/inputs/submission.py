"""Reads the competition's two files, constellation.txt and transfer.txt.

It refuses only what cannot be parsed. Whether that is true is for the verifier to say.
"""

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.text import read_bytes, read_text
from piggynav.formats.submission import LAUNCH_ID, LEAVING_HEADING, PARKING_HEADING, SPARES
from piggynav.mission.constellation import Constellation
from piggynav.orbits.earth import Earth
from piggynav.settings.rules import MOST_SPARES
from piggynav.verification.final_orbits import not_an_orbit, perigee_altitude
from piggynav.verification.submitted import (
    Coast,
    Impulse,
    Point,
    SubmittedConstellation,
    SubTask,
    Task,
    Thrust,
)

_HIGHEST_NUMBER = 199_999
_ELEMENTS = ("a", "e", "i", "RAAN", "argument of perigee", "mean anomaly")
_STATE = ("x", "y", "z", "vx", "vy", "vz")
_STEERING = tuple(f"{axis} {term}" for axis in ("radial", "along", "normal") for term in ("1", "cos", "sin"))
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?", re.ASCII | re.IGNORECASE)


def read_submission(
    constellation: Path, transfer: Path, may_be_empty: bool = False, gaps: bool = False
) -> tuple[SubmittedConstellation, tuple[Task, ...]]:
    """Where something is in orbit already, two empty files say that nothing is launched."""
    if may_be_empty and not any(read_bytes(path).strip() for path in (constellation, transfer)):
        return SubmittedConstellation(0.0, np.empty((0, 6)), np.empty(0), ()), ()
    return read_constellation(constellation, gaps), read_transfer(transfer)


def read_constellation(path: Path, gaps: bool = False) -> SubmittedConstellation:
    """The satellites in the order of their indices, whatever their orbits. The competition allows no
    `gaps`."""
    lines = _Lines(path)
    highest = _HIGHEST_NUMBER if gaps else len(lines)
    rows: dict[int, tuple[int, np.ndarray]] = {}
    while not lines.ended():
        values = lines.numbers("a satellite", ("index", "epoch", *_ELEMENTS))
        index = int(values[0])
        if index != values[0] or not 1 <= index <= highest:
            raise lines.error(f"the index is {values[0]:g}, and should be from 1 to {highest}, one a line")
        if index in rows:
            raise lines.error(f"satellite {index} is already on line {rows[index][0]}")
        rows[index] = lines.number, values
    places, table = zip(*(rows[index] for index in sorted(rows)), strict=True)
    columns = np.array(table)
    return SubmittedConstellation(
        float(columns[0, 1]),
        columns[:, 2:].copy(),
        columns[:, 1].copy(),
        places,
        numbers=np.array(sorted(rows)),
    )


def read_orbiting_constellation(path: Path, earth: Earth) -> Constellation:
    """For uses other than judging: refuses a file whose satellites cannot be propagated together."""
    stated = read_constellation(path, gaps=True)
    for line, epoch, elements in zip(stated.lines, stated.epochs, stated.elements, strict=True):
        cause = not_an_orbit(elements)
        if not cause and (altitude := perigee_altitude(elements, earth)) <= 0.0:
            cause = f"the perigee is {-altitude:.1f} km under the ground; a is in km from the Earth's centre"
        if not cause and not abs(epoch) <= 73050.0:
            cause = f"the epoch is {epoch:.13g}, and should be in days from 2000-01-01, within 200 years"
        if not cause and epoch != stated.epoch:
            first = f"satellite {stated.numbers[0]}, {stated.epoch:.13g}"
            cause = f"the epoch is {epoch:.13g}, and should be that of {first}"
        if cause:
            raise InputError(path, f"line {line}", cause)
    return Constellation(stated.epoch, stated.elements, numbers=stated.numbers)


def read_transfer(path: Path) -> tuple[Task, ...]:
    lines = _Lines(path)
    tasks = []
    while not lines.ended():
        tasks.append(_read_task(lines))
    return tuple(tasks)


def _read_task(lines: "_Lines") -> Task:
    lines.labelled_count("Task")
    dedicated = lines.keyword("Type Launch", "Type Carry") == "Type Launch"
    launch_id = (
        lines.labelled_text(LAUNCH_ID) if not lines.ended() and lines.next_starts_with(LAUNCH_ID) else ""
    )
    lines.keyword(PARKING_HEADING)
    parking = lines.numbers("the parking orbit", ("epoch", *_ELEMENTS, "mass"))
    line = lines.number
    spares = 0
    if not lines.ended() and lines.next_starts_with(SPARES):
        spares = lines.labelled_count(SPARES)
        if not 1 <= spares <= MOST_SPARES:
            raise lines.error(f"a launch has {spares} spares, and should have from 1 to {MOST_SPARES}")
    subtasks = [] if spares else [_read_subtask(lines)]
    while not lines.ended() and not lines.next_starts_with("Task"):
        subtasks.append(_read_subtask(lines))
    return Task(
        line,
        dedicated,
        float(parking[0]),
        parking[1:7],
        float(parking[7]),
        tuple(subtasks),
        launch_id,
        spares,
    )


def _read_subtask(lines: "_Lines") -> SubTask:
    lines.labelled_count("From SubTask")
    satellite = lines.labelled_count("To ConsIndex")
    line = lines.number
    lines.keyword(LEAVING_HEADING)
    departure = _read_point(lines, "the leaving state")
    blocks: list[Impulse | Coast | Thrust] = []
    while (keyword := lines.keyword("Impulse", "Coast", "Thrust", "Injection")) != "Injection":
        if keyword == "Coast":
            blocks.append(Coast(_read_point(lines, "a coast's start"), _read_point(lines, "a coast's end")))
        elif keyword == "Thrust":
            start = _read_point(lines, "a thrust arc's start")
            values = lines.numbers("a thrust arc's engine", ("thrust", *_STEERING))
            engine = (lines.number, float(values[0]) / 1000.0, values[1:].reshape(3, 3))
            blocks.append(Thrust(start, *engine, _read_point(lines, "a thrust arc's end")))
        else:
            values = lines.numbers("an impulse", ("time", *_STATE, "dvx", "dvy", "dvz", "mass"))
            blocks.append(
                Impulse(lines.number, float(values[0]), values[1:7], values[7:10], float(values[10]))
            )
    return SubTask(line, satellite, departure, tuple(blocks), _read_point(lines, "the injection"))


def _read_point(lines: "_Lines", what: str) -> Point:
    values = lines.numbers(what, ("time", *_STATE, "mass"))
    return Point(lines.number, float(values[0]), values[1:7], float(values[7]))


class _Lines:
    """A file's lines that are not blank, taken one at a time. Spacing and letter case do not count."""

    def __init__(self, path: Path) -> None:
        self.path = path
        numbered = enumerate(read_text(Path(path)).split("\n"), 1)
        self._lines = [(number, line) for number, line in numbered if line.strip()]
        self._taken = 0
        self.number = 0  # in the file, of the line last taken
        if not self._lines:
            raise InputError(path, None, "the file is empty")

    def __len__(self) -> int:
        return len(self._lines)

    def ended(self) -> bool:
        return self._taken == len(self._lines)

    def error(self, cause: str) -> InputError:
        return InputError(self.path, f"line {self.number}", cause)

    def next_starts_with(self, word: str) -> bool:
        return self._lines[self._taken][1].split()[0].lower() == word.lower()

    def keyword(self, *choices: str) -> str:
        wanted = " or ".join(map(repr, choices))
        found = " ".join(self._take(wanted))
        for choice in choices:
            if found.lower() == choice.lower():
                return choice
        raise self.error(f"expected {wanted}, found {_quoted(found)}")

    def labelled_count(self, label: str) -> int:
        wanted = f"{label!r} and a whole number"
        words = self._take(wanted)
        if " ".join(words[:-1]).lower() != label.lower() or not re.fullmatch(r"[+-]?[0-9]{1,18}", words[-1]):
            raise self.error(f"expected {wanted}, found {_quoted(' '.join(words))}")
        return int(words[-1])

    def labelled_text(self, label: str) -> str:
        text = " ".join(self._take(label)[1:])
        if not text:
            raise self.error(f"expected a launch's id after {label!r}")
        return text

    def numbers(self, what: str, names: Sequence[str]) -> np.ndarray:
        words = self._take(f"the numbers of {what}")
        if len(words) != len(names):
            raise self.error(
                f"{what} takes {len(names)} numbers ({', '.join(names)}), "
                f"found {len(words)} in {_quoted(' '.join(words))}"
            )
        values = []
        for name, word in zip(names, words, strict=True):
            # Fortran writes its exponents with a D.
            value = float(word.lower().replace("d", "e")) if _NUMBER.fullmatch(word) else math.nan
            if not math.isfinite(value):
                hint = " with a decimal point" if "," in word else ""
                raise self.error(f"{name} of {what} is {_quoted(word)}, and should be a finite number{hint}")
            values.append(value)
        return np.array(values)

    def _take(self, wanted: str) -> list[str]:
        if self.ended():
            raise self.error(f"the file is cut off here: {wanted} should follow")
        self.number, line = self._lines[self._taken]
        self._taken += 1
        return line.split()


def _quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:40]}...")
