"""Reads a constellation from any form in which one is given."""

import math
from pathlib import Path

from pydantic import ValidationError

from piggynav.design.patterns import given_elements
from piggynav.errors import InputError
from piggynav.formats.inputs.element_sets import is_element_set_file, read_constellation_from_element_sets
from piggynav.formats.inputs.submission import read_orbiting_constellation
from piggynav.formats.stored import netcdf
from piggynav.formats.stored.orbits import stored_constellation
from piggynav.mission.constellation import Constellation
from piggynav.mission.service import Service
from piggynav.settings.designs import GivenDesign


def read_any_constellation(
    given: str | Path, service: Service, radius_km: float | None = None, star: bool = False
) -> Constellation:
    """A constellation.txt, a design.nc, element sets, or `i: T/P/F` with a radius."""
    path = Path(given)
    if isinstance(given, str) and not path.exists() and given.lstrip()[:1].isdigit() and ":" in given:
        return _walker(given, service, radius_km, star)
    if radius_km is not None or star:
        raise InputError(path, None, "a radius, an altitude or a star applies only to Walker notation")
    if path.suffix.lower() == ".nc":
        stored = netcdf.read(path)
        if not {"epoch", "satellite", "a"} <= stored.values.keys():
            raise InputError(path, None, "it holds no constellation; give a design.nc")
        return stored_constellation(stored)
    if is_element_set_file(path):
        return read_constellation_from_element_sets(path, service.earth, service.start)
    return read_orbiting_constellation(path, service.earth)


def _walker(notation: str, service: Service, radius_km: float | None, star: bool) -> Constellation:
    if radius_km is None or not service.earth.radius < radius_km < math.inf:
        cause = "Walker notation needs an orbit above the ground: give --radius-km or --altitude-km"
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
        raise InputError(notation, place, problem["msg"].removeprefix("Value error, ")) from None
    return Constellation(service.start, given_elements(design, service.earth))
