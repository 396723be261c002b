"""Reads our own satellites from a file: a design to keep, or those that are in orbit already."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from piggynav.coverage.existing import Existing, Flying, flying_age, flying_elements
from piggynav.errors import InputError
from piggynav.formats.inputs.element_sets import (
    holds_satellites,
    read_satellites,
    read_system,
)
from piggynav.formats.inputs.submission import read_orbiting_constellation
from piggynav.formats.inputs.tables.document import Document
from piggynav.formats.inputs.tables.findings import without_nameless_settings
from piggynav.formats.stored import netcdf
from piggynav.formats.stored.orbits import stored_constellation
from piggynav.formats.submission import as_printed
from piggynav.mission.constellation import Constellation
from piggynav.mission.rules import Flight
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import INCLINATION, RAAN, TURN, A, E
from piggynav.orbits.frames import secular_rates
from piggynav.orbits.secular import CRITICAL_INCLINATION
from piggynav.orbits.slots import empty_slots, in_shells
from piggynav.orbits.time import DAY
from piggynav.settings.designs import MOST_SATELLITES
from piggynav.settings.inputs import OrbitSource
from piggynav.settings.study import Study

_TRACKED_KM = 1.0  # to which element sets tell a shell's size


def read_existing(study: Study) -> list[Existing]:
    """All that is in orbit already."""
    existing: list[Existing] = [
        read_system(source, study.schedule.service_start) for source in study.existing
    ]
    if source := study.mission.in_orbit:
        flight = study.to_flight()
        listed, tracked = _read_own(source, "mission.in_orbit", flight)
        # Real satellites are kept in their slots, whatever kind of file lists them.
        elements = _at_service_start(listed, tracked or flight.real, flight)
        # A design that joins one of their shells is judged as printed, and must then match it exactly.
        existing.append(Flying(as_printed(elements), (flight.end - listed.epoch) * DAY))
    return existing


def read_listed(
    source: OrbitSource, section: str, earth: Earth, epoch: float, carried: bool = True
) -> tuple[Constellation, bool]:
    """A constellation.txt, a design.nc, a table or element sets; and whether they are as tracked.

    `read_satellites` explains the last two arguments. The first two kinds keep their own date.
    """
    path = Path(source.file or "")
    try:
        if path.suffix.lower() != ".nc" and holds_satellites(document := Document(source, section)):
            return read_satellites(document, source, earth, epoch, carried)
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
) -> tuple[np.ndarray, int]:
    """The mean elements of the satellites that are still to be launched, at the start of service; and how
    many of those in orbit are in slots of the design."""
    listed, tracked = _read_own(OrbitSource(file=str(path)), "", flight)
    elements = _at_service_start(listed, tracked, flight)
    tilts = np.abs(
        np.minimum(elements[:, INCLINATION], np.pi - elements[:, INCLINATION]) - CRITICAL_INCLINATION
    )
    for row in np.flatnonzero((elements[:, E] != 0.0) & (tilts > off_critical))[:1]:
        cause = f"the eccentricity is {elements[row, E]:.6g}, and should be 0 off the critical inclination"
        raise InputError(path, f"satellite {row + 1}", cause)
    # Tracked elements do not tell the rates well enough to be carried to the date of the others.
    age = (flight.end - listed.epoch) * DAY if tracked else flying_age(existing)
    return empty_slots(elements, flying_elements(existing), age, flight.earth)


def _read_own(source: OrbitSource, section: str, flight: Flight) -> tuple[Constellation, bool]:
    """At the date of the elements."""
    listed, tracked = read_listed(source, section, flight.earth, flight.end, carried=False)
    if len(listed) > MOST_SATELLITES:
        raise InputError(
            source.file or "", None, f"it has {len(listed):,} satellites, and the most is {MOST_SATELLITES:,}"
        )
    return listed, tracked


def _at_service_start(listed: Constellation, scattered: bool, flight: Flight) -> np.ndarray:
    """Elements of that date stay exactly as they are, unless they are `scattered` about their shells."""
    elements = in_shells(listed.elements) if scattered else listed.elements.copy()
    if scattered:
        allowed = np.clip(elements[:, A], *flight.final_radii)
        elements[:, A] = np.where(np.abs(allowed - elements[:, A]) < _TRACKED_KM, allowed, elements[:, A])
    if seconds := (flight.end - listed.epoch) * DAY:
        elements[:, RAAN:] = (elements[:, RAAN:] + secular_rates(elements, flight.earth) * seconds) % TURN
    return elements
