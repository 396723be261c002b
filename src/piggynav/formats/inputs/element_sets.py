"""Files that list orbits, as navigation systems, constellations or plain orbits."""

import logging
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from piggynav.coverage.existing import System, age_in_words
from piggynav.errors import InputError
from piggynav.formats.inputs.almanac import is_almanac, read_almanac
from piggynav.formats.inputs.element_set import WGS84, ElementSet
from piggynav.formats.inputs.histories import by_object
from piggynav.formats.inputs.omm import is_omm, read_omm
from piggynav.formats.inputs.opm import is_opm, read_opm
from piggynav.formats.inputs.satellite_table import is_satellite_table, read_satellite_table
from piggynav.formats.inputs.tables.columns import Field
from piggynav.formats.inputs.tables.document import Document
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.formats.inputs.tle import is_tle, read_tle
from piggynav.mission.constellation import Constellation
from piggynav.orbits.earth import Earth
from piggynav.orbits.sgp4_elements import fitted_sgp4, mean_in_step, sgp4_in_step, sgp4_record
from piggynav.orbits.time import DAY, to_iso
from piggynav.settings.inputs import ExistingSource, OrbitSource

_FRESH_DAYS = 30.0  # older elements are remarked on
_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class NamedConstellation(Constellation):
    names: tuple[tuple[str, ...], ...]  # of each satellite: its label, and its number in a catalogue


def holds_element_sets(document: Document) -> bool:
    text = document.text
    return _is_tle(document) or is_almanac(text) or is_opm(text) or is_omm(document)


def holds_satellites(document: Document) -> bool:
    return holds_element_sets(document) or is_satellite_table(document)


def read_sets(
    document: Document, source: OrbitSource, more: Mapping[str, Field]
) -> tuple[list[ElementSet], InputTable | None]:
    """With any table that they came from. The caller reads its `more` columns, and finishes it."""
    if _is_tle(document):
        return read_tle(document.text, document.path), None
    if is_almanac(document.text):
        return read_almanac(document, source), None
    if is_opm(document.text):
        return read_opm(document, source), None
    return read_omm(document, source, more)


def read_system(source: ExistingSource, start: float | None = None) -> System:
    """Given the `start` of service, it says how old the elements are."""
    document = Document(source, "existing")
    sets = chosen_sets(_satellites(document, source, WGS84, start or 0.0), source, document)
    rows = []
    for element_set in sets:
        values = None if (state := _state(element_set)) is None else np.array(element_set.values)
        if state is not None and element_set.theory != "sgp4":
            mean, values = mean_orbit(element_set, WGS84), fitted_sgp4(state, element_set.epoch)
            values = None if mean is None or values is None else sgp4_in_step(values, mean, WGS84)
        if values is None:
            remedy = "remove it, or leave it out with existing.match"
            raise InputError(
                document.path, element_set.place, f"SGP4 cannot propagate {element_set.label}; {remedy}"
            )
        rows.append(values)
    system = System(source.system_name, tuple(x.label for x in sets), np.array(rows))
    if source.orbit_clock_m is not None:
        system = replace(system, orbit_clock=source.orbit_clock_m)
    if source.precise_orbit_clock_m is not None:
        system = replace(system, precise_orbit_clock=source.precise_orbit_clock_m)
    if start is not None:
        _note_age(document.path, system.epoch, start)
    return system


def read_satellites(
    document: Document, source: OrbitSource, earth: Earth, epoch: float, carried: bool = True
) -> tuple[Constellation, bool]:
    """Each object's mean elements, from its element set nearest to `epoch`, and whether they are as tracked.

    If `carried`, they are held in their slots until `epoch`. If not, they are of their own median date.
    """
    from piggynav.orbits.frames import secular_rates
    from piggynav.orbits.slots import held_rates

    path, sets = document.path, _satellites(document, source, earth, 0.0 if math.isnan(epoch) else epoch)
    if math.isnan(epoch):  # service has no date
        epoch, carried = max(element_set.epoch for element_set in sets), False
    objects = _matching(chosen_sets(sets, source, document) if source.epochs else sets, source, document)
    if any(len(history) > 1 for history in objects):
        _log.warning(
            "%s: of several element sets for one object, the nearest to %s is used", path, to_iso(epoch)
        )
    rows, epochs, chosen = [], [], []
    for history in objects:
        nearest = min(history, key=lambda element_set: abs(element_set.epoch - epoch))
        elements = mean_orbit(nearest, earth)
        if elements is None:
            raise InputError(path, nearest.place, f"SGP4 cannot propagate {nearest.label}; remove it")
        chosen.append(nearest)
        rows.append(elements)
        epochs.append(nearest.epoch)
    drifted, common = np.array(rows), float(np.median(epochs))
    rates = secular_rates(drifted, earth)
    drifted[:, 3:] += rates * (common - np.array(epochs))[:, None] * DAY
    if carried and epoch != common:
        drifted[:, 3:] += held_rates(drifted, rates, earth) * (epoch - common) * DAY
    _note_age(path, common, epoch)
    drifted[:, 3:] %= math.tau
    names = tuple((" ".join(each.label.split()), each.number) for each in chosen)
    named = NamedConstellation(epoch if carried else common, drifted, names, numbers=_numbers(chosen))
    return named, sets[0].theory != "planned"


def _numbers(sets: list[ElementSet]) -> np.ndarray:
    """Those in which the names end, as in NAVSAT-07, if all differ. Otherwise they are counted from 1."""
    endings = [re.search(r"(?<![0-9])[0-9]{1,5}$", each.name.strip()) for each in sets]
    numbers = [int(found[0]) if found else 0 for found in endings]
    return np.array(numbers if all(numbers) and len(set(numbers)) == len(sets) else range(1, len(sets) + 1))


def mean_orbit(element_set: ElementSet, earth: Earth) -> np.ndarray | None:
    """Our mean elements at the set's epoch; None if there is no such orbit."""
    from piggynav.orbits.short_period import mean_elements

    if element_set.theory in ("almanac", "planned"):
        return element_set.elements(earth.mu)
    state = _state(element_set)
    if state is None:
        return None
    elements = mean_elements(state, earth)
    if not (np.isfinite(elements).all() and elements[0] > 0.0 and elements[1] < 1.0):
        return None
    return (
        mean_in_step(elements, np.array(element_set.values), earth)
        if element_set.theory == "sgp4"
        else elements
    )


def chosen_sets(sets: list[ElementSet], source: OrbitSource, document: Document) -> list[ElementSet]:
    """The sets whose names match, with the epochs that the settings choose."""
    chosen = []
    for history in _matching(sets, source, document):
        if len(history) > 1 and source.epochs is None and history[0].theory != "planned":
            first, second = history[:2]
            choices = (
                "latest or earliest" if isinstance(source, ExistingSource) else "latest, earliest or all"
            )
            cause = f"object {first.number} has {len(history)} element sets (another is on {first.place})"
            raise InputError(
                document.path, second.place, f"{cause}; set {document.section}.epochs to {choices}"
            )
        ordered = sorted(history, key=lambda element_set: element_set.epoch)
        chosen += {"all": ordered, "earliest": ordered[:1]}.get(source.epochs or "", ordered[-1:])
    return chosen


def _satellites(document: Document, source: OrbitSource, earth: Earth, start: float) -> list[ElementSet]:
    if holds_element_sets(document):
        sets, table = read_sets(document, source, {})
        if table is not None:
            table.finish()
        return sets
    if not is_satellite_table(document):
        cause = (
            "no element sets: the file should be TLE, OMM, OPM, a YUMA or SEM almanac, or a table of elements"
        )
        raise InputError(document.path, None, cause)
    return read_satellite_table(document, source, earth, start)


def _note_age(path: Path, epoch: float, start: float) -> None:
    if abs(start - epoch) > _FRESH_DAYS:
        _log.warning(
            "%s: %s, so the satellites are held in their slots of that date", path, age_in_words(epoch, start)
        )


def _matching(sets: list[ElementSet], source: OrbitSource, document: Document) -> list[list[ElementSet]]:
    """The element sets of each object whose name matches."""
    objects = by_object(sets, document.path)
    if source.match is not None:
        wanted = re.compile(source.match, re.IGNORECASE)
        objects = [history for history in objects if any(wanted.search(each.label) for each in history)]
        if not objects:
            names = ", ".join(element_set.label for element_set in sets[:3])
            setting = f"{document.section}.match" if document.section else "the match"
            cause = f"{setting} is {source.match!r}, which fits no name; the first are {names}"
            raise InputError(document.path, None, cause)
    return objects


def _is_tle(document: Document) -> bool:
    # Space-Track's OMM files quote the TLE too, but never at the start of a line.
    return document.json is None and is_tle(document.text)


def _state(element_set: ElementSet) -> np.ndarray | None:
    from piggynav.orbits.elements import to_state
    from piggynav.orbits.short_period import osculating_state

    if element_set.theory in ("almanac", "planned"):
        return osculating_state(element_set.elements(WGS84.mu), WGS84)
    if element_set.theory != "sgp4":
        return to_state(element_set.elements(WGS84.mu), WGS84.mu)
    error, position, velocity = sgp4_record(np.array(element_set.values)).sgp4_tsince(0.0)
    state = np.array(position + velocity)
    return state if error == 0 and np.isfinite(state).all() else None
