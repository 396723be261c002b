"""Reads a constellation from any form in which one is given."""

import math
import os
import re
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from piggynav.design.patterns import given_elements
from piggynav.errors import InputError
from piggynav.formats.inputs.own_satellites import read_listed
from piggynav.mission.constellation import Constellation
from piggynav.mission.service import Service
from piggynav.orbits.slots import in_step
from piggynav.orbits.time import DAY
from piggynav.settings.designs import MOST_SATELLITES, GivenDesign
from piggynav.settings.inputs import OrbitSource
from piggynav.settings.study import Study

_NOTATION = re.compile(r"\s*\d(.*:|\d*\s*/\s*\d+\s*/\s*\d+\s*($|[@+]))")  # with or without its inclination
_LONGEST_UNKEPT = 45.0 * DAY  # over a longer life, tracked satellites are held in their slots


def service_from(study: Study, constellation: Constellation) -> Service:
    """The study's. If that has no date, it starts at the date of the elements: for a pattern, 2000-01-01."""
    service = study.to_service()
    return service.changed(start=constellation.epoch) if math.isnan(service.start) else service


def read_any_constellation(
    given: str | Path,
    service: Service,
    radius_km: float | None = None,
    star: bool = False,
    match: str | None = None,
) -> Constellation:
    """Shells in Walker notation, or a file of any kind, of whose satellites those that `match` are kept."""
    if isinstance(given, str) and _NOTATION.match(given) and not os.path.exists(given):  # noqa: PTH110
        if match is not None:
            raise InputError(given, None, "a match applies only to TLE and OMM files, and others with names")
        return _shells(given, service, radius_km, star)
    if radius_km is not None or star:
        raise InputError(given, None, "a radius, an altitude or a star applies only to Walker notation")
    try:
        source = OrbitSource(file=str(given), match=match)
    except ValidationError as error:
        raise InputError(given, "match" if match else None, _cause(error)) from None
    listed, tracked = read_listed(source, "", service.earth, service.start)
    if tracked and service.sampling.life > _LONGEST_UNKEPT:
        return Constellation(listed.epoch, in_step(listed.elements, service.earth), numbers=listed.numbers)
    return listed


def _shells(notation: str, service: Service, radius_km: float | None, star: bool) -> Constellation:
    """As "53: 192/12/1 @1080 + 97: 66/6/1 @1080". `radius_km` is that of any shell with no altitude."""
    shells = [shell.partition("@") for shell in notation.split("+")]
    if radius_km is not None and all(at for _, at, _ in shells):
        raise InputError(notation, None, "every shell has its altitude after @, so give no other")
    elements = []
    for pattern, at, altitude in shells:
        if at and not (found := re.fullmatch(r"\s*(\d+(?:\.\d*)?)\s*(?:km)?\s*", altitude, re.ASCII)):
            raise InputError(notation, f"@{altitude.strip()}", "should be an altitude in km, such as @1080")
        radius = service.earth.radius + float(found[1]) if at and found else radius_km
        elements.append(_walker(pattern.strip(), service, radius, star))
    if (count := sum(map(len, elements))) > MOST_SATELLITES:
        raise InputError(notation, None, f"it has {count:,} satellites, and the most is {MOST_SATELLITES:,}")
    return Constellation(0.0 if math.isnan(service.start) else service.start, np.concatenate(elements))


def _cause(error: ValidationError) -> str:
    return error.errors()[0]["msg"].removeprefix("Value error, ")


def _walker(notation: str, service: Service, radius_km: float | None, star: bool) -> np.ndarray:
    if radius_km is None or not service.earth.radius < radius_km < math.inf:
        cause = "Walker notation needs an orbit above the ground: add @ALTITUDE, --altitude-km or --radius-km"
        raise InputError(notation, None, cause)
    pattern, parameters = (
        "walker_star" if star else "walker_delta",
        {"walker": notation, "radius_km": radius_km},
    )
    try:
        design = GivenDesign.model_validate({"method": "given", "pattern": pattern, "parameters": parameters})
    except ValidationError as error:
        problem = error.errors()[0]
        place = str(problem["loc"][1]) if len(problem["loc"]) > 1 else None
        raise InputError(notation, place, _cause(error)) from None
    return given_elements(design, service.earth)
