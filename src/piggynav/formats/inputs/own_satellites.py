"""Reads our own satellites from a file: a design to keep, or those that are in orbit already."""

import logging
from pathlib import Path

import numpy as np

from piggynav.coverage.existing import Existing, Flying
from piggynav.errors import InfeasibleError, InputError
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
from piggynav.orbits.elements import ANOMALY, INCLINATION, PERIGEE, RAAN, TURN, A, E
from piggynav.orbits.frames import secular_rates
from piggynav.orbits.secular import CRITICAL_INCLINATION
from piggynav.orbits.slots import in_shells, shell_numbers
from piggynav.orbits.time import DAY
from piggynav.settings.designs import MOST_SATELLITES
from piggynav.settings.inputs import OrbitSource
from piggynav.settings.study import Study

_TRACKED_KM = 1.0  # to which element sets tell a shell's size
_SAME_SLOT = np.radians(1.0)  # in RAAN and in argument of latitude

_log = logging.getLogger(__name__)


def read_existing(study: Study) -> list[Existing]:
    """All that is in orbit already."""
    existing: list[Existing] = [
        read_system(source, study.schedule.service_start) for source in study.existing
    ]
    if source := study.mission.in_orbit:
        # A design that joins one of their shells is judged as printed, and must then match it exactly.
        existing.append(Flying(as_printed(_own_elements(source, "mission.in_orbit", study.to_flight()))))
    return existing


def read_listed(source: OrbitSource, section: str, earth: Earth, epoch: float) -> tuple[Constellation, bool]:
    """A constellation.txt, a design.nc, a table or element sets; and whether they are as tracked."""
    path = Path(source.file or "")
    try:
        if path.suffix.lower() != ".nc" and holds_satellites(document := Document(source, section)):
            return read_satellites(document, source, earth, epoch)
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


def read_design(path: Path, flight: Flight, flying: np.ndarray, off_critical: float) -> np.ndarray:
    """The mean elements of the satellites that are still to be launched, at the start of service."""
    elements = _own_elements(OrbitSource(file=str(path)), "", flight)
    tilts = np.abs(
        np.minimum(elements[:, INCLINATION], np.pi - elements[:, INCLINATION]) - CRITICAL_INCLINATION
    )
    for row in np.flatnonzero((elements[:, E] != 0.0) & (tilts > off_critical))[:1]:
        cause = f"the eccentricity is {elements[row, E]:.6g}, and should be 0 off the critical inclination"
        raise InputError(path, f"satellite {row + 1}", cause)
    return _beside(elements, flying, path) if len(flying) else elements


def _own_elements(source: OrbitSource, section: str, flight: Flight) -> np.ndarray:
    """At the start of service. Elements of that date stay exactly as they are, unless they were tracked."""
    listed, tracked = read_listed(source, section, flight.earth, flight.end)
    if len(listed) > MOST_SATELLITES:
        raise InputError(
            source.file or "", None, f"it has {len(listed):,} satellites, and the most is {MOST_SATELLITES:,}"
        )
    elements = in_shells(listed.elements) if tracked else listed.elements.copy()
    if tracked:
        allowed = np.clip(elements[:, A], *flight.final_radii)
        elements[:, A] = np.where(np.abs(allowed - elements[:, A]) < _TRACKED_KM, allowed, elements[:, A])
    if seconds := (flight.end - listed.epoch) * DAY:
        elements[:, RAAN:] = (elements[:, RAAN:] + secular_rates(elements, flight.earth) * seconds) % TURN
    return elements


def _beside(elements: np.ndarray, flying: np.ndarray, path: Path) -> np.ndarray:
    """A satellite in a shell that flies takes its very orbit, and is left out if its slot is filled."""
    shell = shell_numbers(np.concatenate([flying, elements]))
    together = shell[len(flying) :, None] == shell[: len(flying)]
    joins = together.any(axis=1)
    elements[joins, :RAAN] = flying[together.argmax(axis=1)[joins], :RAAN]
    new, old = (np.column_stack([x[:, RAAN], x[:, PERIGEE] + x[:, ANOMALY]]) for x in (elements, flying))
    same_slot = (np.cos(new[:, None] - old) > np.cos(_SAME_SLOT)).all(axis=2)
    filled = (together & same_slot).any(axis=1)
    if filled.all():
        raise InfeasibleError(
            f"every satellite of {path.name} is in mission.in_orbit, so none is left to launch"
        )
    if filled.any():
        note = "%s: %d of its %d satellites are in mission.in_orbit already, so only the others are launched"
        _log.warning(note, path.name, filled.sum(), len(filled))
    return elements[~filled]
