"""Reads our own satellites from a file: a design to keep, or those that are in orbit already."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from piggynav.coverage.existing import Existing, Flying, flying_age, flying_elements
from piggynav.errors import InputError
from piggynav.formats.inputs.element_sets import (
    NamedConstellation,
    holds_satellites,
    read_satellites,
    read_system,
)
from piggynav.formats.inputs.submission import read_orbiting_constellation
from piggynav.formats.inputs.tables.document import Document
from piggynav.formats.inputs.tables.findings import without_nameless_settings
from piggynav.formats.number_ranges import ranges
from piggynav.formats.stored import netcdf
from piggynav.formats.stored.orbits import stored_constellation
from piggynav.formats.submission import as_printed
from piggynav.mission.constellation import Constellation
from piggynav.mission.rules import Flight
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import INCLINATION, A, E
from piggynav.orbits.frames import carried
from piggynav.orbits.secular import CRITICAL_INCLINATION
from piggynav.orbits.slots import empty_slots, in_shells
from piggynav.orbits.time import DAY
from piggynav.settings.designs import MOST_SATELLITES
from piggynav.settings.inputs import OrbitSource, OwnSource
from piggynav.settings.study import Study

_TRACKED_KM = 1.0  # to which element sets tell a shell's size


def read_existing(study: Study) -> list[Existing]:
    """All that is in orbit already."""
    existing: list[Existing] = [
        read_system(source, study.schedule.service_start) for source in study.existing
    ]
    if source := study.mission.in_orbit:
        flight = study.to_flight()
        every, tracked = _read_own(source, "mission.in_orbit", flight)
        working = _working(every, source)
        listed = Constellation(every.epoch, every.elements[working], numbers=every.numbers[working])
        # Real satellites are kept in their slots, whatever kind of file lists them.
        elements = _at_service_start(listed, tracked or flight.real, flight)
        # A design that joins one of their shells is judged as printed, and must then match it exactly.
        age, numbers = (flight.end - listed.epoch) * DAY, tuple(listed.numbers.tolist())
        existing.append(Flying(as_printed(elements), age, numbers, int(every.numbers.max())))
    return existing


def _working(listed: Constellation, source: OwnSource) -> np.ndarray:
    """Which are not lost. A satellite's own number goes before a name, or a number in a catalogue."""
    working = np.ones(len(listed), bool)
    names = listed.names if isinstance(listed, NamedConstellation) else [()] * len(listed)
    for lost in source.lost:
        wanted = " ".join(lost.split()).casefold()
        rows = (
            np.flatnonzero(listed.numbers == int(wanted)).tolist()
            if re.fullmatch(r"[0-9]{1,9}", wanted)
            else []
        )
        rows = rows or [row for row, own in enumerate(names) if wanted in map(str.casefold, own)]
        if len(rows) != 1:
            known = f"its numbers are {ranges(np.sort(listed.numbers), ', ')}"
            known += f", and its first name is {names[0][0]!r}" if names[0] else ""
            cause = f"which fits {len(rows)} of its satellites" if rows else f"which is not in it; {known}"
            raise InputError(source.file or "", None, f"mission.in_orbit.lost has {lost!r}, {cause}")
        working[rows] = False
    if not working.any():
        raise InputError(source.file or "", None, "all of its satellites are lost; remove mission.in_orbit")
    return working


def read_listed(
    source: OrbitSource, section: str, earth: Earth, epoch: float, held: bool = True
) -> tuple[Constellation, bool]:
    """A constellation.txt, a design.nc, a table or element sets; and whether they are as tracked.

    `read_satellites` explains the last two arguments. The first two kinds keep their own date.
    """
    path = Path(source.file or "")
    try:
        if path.suffix.lower() != ".nc" and holds_satellites(document := Document(source, section)):
            return read_satellites(document, source, earth, epoch, held)
    except InputError as error:
        raise InputError(path, error.place, without_nameless_settings(error.cause)) from None
    if source.match is not None:
        raise InputError(
            path,
            None,
            "it has no names to match; a match applies only to TLE and OMM files, and others with names",
        )
    if path.suffix.lower() != ".nc":
        return read_orbiting_constellation(path, earth), False
    stored = netcdf.read(path)
    if not {"epoch", "satellite", "a"} <= stored.values.keys():
        raise InputError(path, None, "it holds no constellation; give a design.nc")
    return stored_constellation(stored), False


def read_design(
    path: Path, flight: Flight, existing: Sequence[Existing], off_critical: float
) -> tuple[np.ndarray, int, np.ndarray]:
    """The mean elements of the satellites that are still to be launched, at the start of service; how many
    of those in orbit are in slots of the design; and the numbers of all that it lists."""
    listed, tracked = _read_own(OrbitSource(file=str(path)), "", flight)
    elements = _at_service_start(listed, tracked, flight)
    tilts = np.abs(
        np.minimum(elements[:, INCLINATION], np.pi - elements[:, INCLINATION]) - CRITICAL_INCLINATION
    )
    for row in np.flatnonzero((elements[:, E] != 0.0) & (tilts > off_critical))[:1]:
        cause = f"the eccentricity is {elements[row, E]:.6g}, and should be 0 off the critical inclination"
        raise InputError(path, f"satellite {listed.numbers[row]}", cause)
    # Tracked elements do not tell the rates well enough to be carried to the date of the others.
    age = (flight.end - listed.epoch) * DAY if tracked else flying_age(existing)
    return *empty_slots(elements, flying_elements(existing), age, flight.earth), listed.numbers


def _read_own(source: OrbitSource, section: str, flight: Flight) -> tuple[Constellation, bool]:
    """At the date of the elements."""
    listed, tracked = read_listed(source, section, flight.earth, flight.end, held=False)
    if len(listed) > MOST_SATELLITES:
        raise InputError(
            source.file or "", None, f"it has {len(listed):,} satellites, and the most is {MOST_SATELLITES:,}"
        )
    return listed, tracked


def _at_service_start(listed: Constellation, scattered: bool, flight: Flight) -> np.ndarray:
    """Elements of that date stay exactly as they are, unless they are `scattered` about their shells."""
    elements = in_shells(listed.elements) if scattered else listed.elements.copy()
    if scattered:
        allowed = np.array(list(map(flight.allowed_under, np.clip(elements[:, A], *flight.final_radii))))
        elements[:, A] = np.where(np.abs(allowed - elements[:, A]) < _TRACKED_KM, allowed, elements[:, A])
    return carried(elements, (flight.end - listed.epoch) * DAY, flight.earth)
