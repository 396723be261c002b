"""Reads the launches on offer."""

import logging
import math
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.element_sets import holds_element_sets, mean_orbit, read_element_sets
from piggynav.formats.inputs.launch_table import LAUNCHES, table_launches
from piggynav.formats.inputs.tables.document import Document
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.orbits.earth import Earth
from piggynav.settings.inputs import LaunchSource

_log = logging.getLogger(__name__)


def read_launches(source: LaunchSource | None, flight: Flight, seats: int, price: float) -> list[Launch]:
    """Every launch in a table, TLE or OMM file, usable or not. `seats` and `price` are the defaults."""
    if source is None:
        return []
    document = Document(source, "launches")
    if holds_element_sets(document):
        launches = _from_element_sets(document, source, flight.earth, seats, price)
    else:
        launches = table_launches(document.table(LAUNCHES), source, flight, seats, price)
        if source.match is not None:
            launches = [one for one in launches if re.search(source.match, one.name or one.id, re.IGNORECASE)]
            if not launches:
                raise InputError(
                    document.path, None, f"launches.match is {source.match!r}, which fits no name"
                )
    if unknown := [launch.id for launch in launches if not launch.node_known]:
        note = "%s: no RAAN, LTAN or LTDN for %.200s. Such a ride is used only where it reaches every plane"
        _log.warning(
            note, document.path, ("launch " if len(unknown) == 1 else "launches ") + ", ".join(unknown)
        )
    if source.redate is None:
        return launches
    return [replace(launch, keeps_local_time=True).on(source.redate) for launch in launches]


def _from_element_sets(
    document: Document, source: LaunchSource, earth: Earth, seats: int, price: float
) -> list[Launch]:
    sets = read_element_sets(document, source)
    labels = [element_set.number or str(position) for position, element_set in enumerate(sets, 1)]
    repeats, seen = Counter(labels), Counter[str]()
    launches, lost = [], []
    for label, element_set in zip(labels, sets, strict=True):
        seen[label] += 1
        label = f"{label}-{seen[label]}" if repeats[label] > 1 else label
        epoch, motion, *rest, _ = element_set.values
        own_seats = seats if math.isnan(element_set.seats) else int(element_set.seats)
        own_price = price if math.isnan(element_set.price) else float(element_set.price)
        elements = mean_orbit(element_set, earth)
        if elements is None:  # kept with SGP4's own elements, to be listed but never ridden
            elements, own_seats = np.array([math.cbrt(earth.mu / (motion / 60.0) ** 2), *rest]), 0
            lost.append(label)
        launches.append(
            Launch(label, epoch, elements, own_seats, own_price, name=element_set.name, keeps_local_time=True)
        )
    if lost:
        note = "%s: SGP4 cannot propagate %d of the objects, which are given no seats: %.200s"
        _log.warning(note, document.path, len(lost), ", ".join(lost))
    return launches
