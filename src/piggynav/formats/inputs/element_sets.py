"""TLE and OMM files as navigation systems, constellations or plain orbits."""

import logging
import math
import re
from pathlib import Path

import numpy as np

from piggynav.coverage.existing import System, age_in_words, sgp4_record
from piggynav.errors import InputError
from piggynav.formats.inputs.omm import is_omm, read_omm
from piggynav.formats.inputs.tables.document import Document
from piggynav.formats.inputs.tle import ElementSet, is_tle, read_tle
from piggynav.mission.constellation import Constellation
from piggynav.orbits.earth import Earth
from piggynav.orbits.time import DAY, to_iso
from piggynav.settings.inputs import ExistingSource, OrbitSource

_PLACEHOLDERS = ("", "0", "99999")  # catalogue numbers of objects that have none yet
_FRESH_DAYS = 30.0  # older elements are remarked on
_log = logging.getLogger(__name__)


def is_element_set_file(source: OrbitSource, section: str = "") -> bool:
    """Whether the file is TLE or OMM. One that cannot be read at all raises InputError."""
    return holds_element_sets(Document(source, section))


def holds_element_sets(document: Document) -> bool:
    return _is_tle(document) or is_omm(document)


def read_system(source: ExistingSource, start: float | None = None) -> System:
    """Given the `start` of service, it says how old the elements are."""
    document = Document(source, "existing")
    sets = read_element_sets(document, source)
    for element_set in sets:
        if _state(element_set) is None:
            cause = (
                f"SGP4 cannot propagate {_label(element_set)}; remove it, or leave it out with existing.match"
            )
            raise InputError(document.path, element_set.place, cause)
    values = np.array([element_set.values for element_set in sets])
    system = System(source.name or document.path.stem, tuple(map(_label, sets)), values)
    if start is not None:
        _note_age(document.path, system.epoch, start)
    return system


def _note_age(path: Path, epoch: float, start: float) -> None:
    if abs(start - epoch) > _FRESH_DAYS:
        _log.warning(
            "%s: %s, so the satellites are held in their slots of that date", path, age_in_words(epoch, start)
        )


def read_constellation_from_element_sets(
    source: OrbitSource, section: str, earth: Earth, epoch: float
) -> Constellation:
    """Each object's mean elements, from its element set that is nearest to `epoch`, and held in its slot.

    `section` is that of the source's settings, and empty if the user has none to give.
    """
    from piggynav.orbits.frames import secular_rates
    from piggynav.orbits.slots import held_rates

    path = Path(source.file or "")
    try:
        document = Document(source, section)
        sets = _read(document, source)
        objects = (
            _by_object(_select(sets, source, document))
            if source.epochs
            else _matching(sets, source, document)
        )
    except InputError as error:  # where no setting reaches the file, the message should offer none
        raise InputError(path, error.place, error.cause.partition("; set .")[0]) from None
    if any(len(history) > 1 for history in objects):
        _log.warning(
            "%s: of several element sets for one object, the nearest to %s is used", path, to_iso(epoch)
        )
    rows, epochs = [], []
    for history in objects:
        nearest = min(history, key=lambda element_set: abs(element_set.values[0] - epoch))
        elements = mean_orbit(nearest, earth)
        if elements is None:
            raise InputError(path, nearest.place, f"SGP4 cannot propagate {_label(nearest)}; remove it")
        rows.append(elements)
        epochs.append(nearest.values[0])
    drifted, common = np.array(rows), float(np.median(epochs))
    rates = secular_rates(drifted, earth)
    drifted[:, 3:] += rates * (common - np.array(epochs))[:, None] * DAY
    drifted[:, 3:] += held_rates(drifted, rates, earth) * (epoch - common) * DAY
    _note_age(path, common, epoch)
    drifted[:, 3:] %= math.tau
    return Constellation(epoch, drifted)


def read_element_sets(document: Document, source: OrbitSource) -> list[ElementSet]:
    return _select(_read(document, source), source, document)


def mean_orbit(element_set: ElementSet, earth: Earth) -> np.ndarray | None:
    """Our mean elements at the set's epoch, by way of SGP4's state; None if there is no such orbit."""
    from piggynav.orbits.short_period import mean_elements  # loads numba, which tables do not need

    state = _state(element_set)
    if state is None:
        return None
    elements = mean_elements(state, earth)
    return elements if np.isfinite(elements).all() and elements[0] > 0.0 and elements[1] < 1.0 else None


def _matching(sets: list[ElementSet], source: OrbitSource, document: Document) -> list[list[ElementSet]]:
    """The element sets of each object whose name matches."""
    objects = _by_object(sets)
    if source.match is not None:
        wanted = re.compile(source.match, re.IGNORECASE)
        objects = [history for history in objects if any(wanted.search(_label(s)) for s in history)]
        if not objects:
            names = ", ".join(_label(element_set) for element_set in sets[:3])
            setting = f"{document.section}.match" if document.section else "the match"
            cause = f"{setting} is {source.match!r}, which fits no name; the first are {names}"
            raise InputError(document.path, None, cause)
    return objects


def _select(sets: list[ElementSet], source: OrbitSource, document: Document) -> list[ElementSet]:
    """The sets whose names match, with the epochs that the settings choose."""
    chosen = []
    for history in _matching(sets, source, document):
        if len(history) > 1 and source.epochs is None:
            first, second = history[:2]
            choices = (
                "latest or earliest" if isinstance(source, ExistingSource) else "latest, earliest or all"
            )
            cause = f"object {first.number} has {len(history)} element sets (another is on {first.place})"
            raise InputError(
                document.path, second.place, f"{cause}; set {document.section}.epochs to {choices}"
            )
        ordered = sorted(history, key=lambda element_set: element_set.values[0])
        chosen += {"all": ordered, "earliest": ordered[:1]}.get(source.epochs or "", ordered[-1:])
    return chosen


def _is_tle(document: Document) -> bool:
    # Space-Track's OMM files quote the TLE too, but never at the start of a line.
    return document.json is None and is_tle(document.text)


def _read(document: Document, source: OrbitSource) -> list[ElementSet]:
    if _is_tle(document):
        return read_tle(document.text, document.path)
    if not is_omm(document):
        cause = "no element sets: the file should be TLE, or OMM as CSV, JSON, KVN or XML"
        raise InputError(document.path, None, cause)
    return read_omm(document, source)


def _by_object(sets: list[ElementSet]) -> list[list[ElementSet]]:
    """Each object's element sets. A set that is listed twice counts once."""
    objects: dict[str | int, dict[tuple[float, ...], ElementSet]] = {}
    for position, element_set in enumerate(sets):
        key = position if element_set.number in _PLACEHOLDERS else element_set.number
        objects.setdefault(key, {}).setdefault(element_set.values, element_set)
    return [list(history.values()) for history in objects.values()]


def _label(element_set: ElementSet) -> str:
    return element_set.name or element_set.number or element_set.place


def _state(element_set: ElementSet) -> np.ndarray | None:
    error, position, velocity = sgp4_record(np.array(element_set.values)).sgp4_tsince(0.0)
    state = np.array(position + velocity)
    return state if error == 0 and np.isfinite(state).all() else None
