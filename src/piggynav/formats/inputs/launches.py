"""Reads the launches on offer."""

import logging
import re
from collections import Counter
from dataclasses import replace

from piggynav.errors import InputError
from piggynav.formats.inputs.element_set import ElementSet
from piggynav.formats.inputs.element_sets import chosen_sets, holds_element_sets, mean_orbit, read_sets
from piggynav.formats.inputs.launch_table import LAUNCHES, table_launches
from piggynav.formats.inputs.launch_terms import TERMS, RideTerms, Terms, terms
from piggynav.formats.inputs.tables.document import Document
from piggynav.formats.inputs.tables.findings import some_of
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.settings.inputs import LaunchSource
from piggynav.settings.study import Study

_log = logging.getLogger(__name__)


def offered_launches(study: Study) -> list[Launch]:
    costs = study.costs
    usual = study.rides.piggyback_seats, costs.piggyback, costs.unit, study.rides.adapter_kg or 0.0
    return read_launches(study.launches, study.to_flight(), *usual)


def read_launches(
    source: LaunchSource | None,
    flight: Flight,
    seats: int,
    price: float | None,
    unit: str | None = None,
    adapter: float = 0.0,
) -> list[Launch]:
    """Every launch in a file, usable or not. `seats` and `price`, in the study's `unit`, are the defaults."""
    if source is None:
        return []
    document, usual = Document(source, "launches"), Terms(seats, price, unit, adapter)
    if holds_element_sets(document):
        launches = _from_element_sets(document, source, flight, usual)
    else:
        launches = table_launches(document.table(LAUNCHES), source, flight, usual)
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
    document: Document, source: LaunchSource, flight: Flight, usual: Terms
) -> list[Launch]:
    every, table = read_sets(document, source, TERMS)
    offers = [RideTerms.usual(usual)] * len(every)
    if table is not None:
        offers = terms(table, flight, usual)
        table.finish()
    offered = {id(element_set): offer for element_set, offer in zip(every, offers, strict=True)}
    sets = _by_launch(chosen_sets(every, source, document), source.one_per_launch, flight.real, document)
    labels = [element_set.number or str(position) for position, element_set in enumerate(sets, 1)]
    repeats, seen = Counter(labels), Counter[str]()
    launches, lost = [], []
    for label, element_set in zip(labels, sets, strict=True):
        seen[label] += 1
        label = f"{label}-{seen[label]}" if repeats[label] > 1 else label
        offer = offered[id(element_set)]
        elements = mean_orbit(element_set, flight.earth)
        if elements is None:  # kept with its own elements, to be listed but never ridden
            elements, offer = element_set.elements(flight.earth.mu), offer._replace(seats=0)
            lost.append(label)
        launches.append(
            Launch(
                label,
                element_set.epoch,
                elements,
                **offer._asdict(),
                name=element_set.name,
                keeps_local_time=True,
            )
        )
    if lost:
        note = "%s: SGP4 cannot propagate %d of the objects, which are given no seats: %.200s"
        _log.warning(note, document.path, len(lost), ", ".join(lost))
    return launches


def _by_launch(
    sets: list[ElementSet], merged: bool | None, real: bool, document: Document
) -> list[ElementSet]:
    """A catalogue lists every object that a launch left, and a real mission cannot buy that launch twice."""
    objects: dict[str, dict[str, None]] = {}
    for element_set in sets:
        objects.setdefault(element_set.launch, {})[element_set.number] = None
    shared = {launch: list(numbers) for launch, numbers in objects.items() if launch and len(numbers) > 1}
    if merged or (merged is None and (real or sets[0].theory == "osculating")):
        return [x for x in sets if x.launch not in shared or x.number == shared[x.launch][0]]
    if shared and merged is None:
        which = some_of(
            [f"{len(numbers)} objects share launch {launch}" for launch, numbers in shared.items()]
        )
        note = "%s: %s, yet each is a ride of its own. To make them one, set launches.one_per_launch to true"
        _log.warning(note, document.path, which)
    return sets
