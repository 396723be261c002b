"""Sites, launches and existing systems, as stored."""

from collections.abc import Sequence

import numpy as np

from piggynav.coverage.existing import Existing, Flying, System, flying_age, flying_elements, other_systems
from piggynav.coverage.sites import Sites
from piggynav.formats.stored.netcdf import Stored, Variable, Variables
from piggynav.formats.stored.orbits import element_variables, launch_variables, stored_elements
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight


def site_variables(sites: Sites) -> Variables:
    return {
        "name": Variable("site", sites.names, "site name", None),
        "lat": Variable("site", np.degrees(sites.latitude), "latitude", "degrees_north", "latitude"),
        "lon": Variable("site", np.degrees(sites.longitude), "longitude", "degrees_east", "longitude"),
        "weight": Variable("site", sites.weight, "weight in the score"),
        "height": Variable(
            "site", sites.height, "height above the ellipsoid", "km", "height_above_reference_ellipsoid"
        ),
        "mask": Variable("site", np.degrees(sites.mask), "elevation mask; NaN is the study's", "degree"),
    }


def stored_sites(stored: Stored) -> Sites:
    latitude, longitude, mask = (np.radians(stored[name]) for name in ("lat", "lon", "mask"))
    return Sites(tuple(stored["name"]), latitude, longitude, stored["weight"], stored["height"], mask)


def offered_variables(launches: Sequence[Launch], flight: Flight) -> Variables:
    reasons = [launch.unusable_because(flight) for launch in launches]
    return {
        **launch_variables(launches),
        "usable": Variable("launch", [not reason for reason in reasons], "1 if satellites may ride it"),
        "unusable_because": Variable("launch", reasons, "why no satellite may ride it", None),
    }


def system_variables(existing: Sequence[Existing]) -> Variables:
    systems, flying = other_systems(existing), flying_elements(existing)
    sets = np.concatenate([np.empty((0, 8)), *(system.element_sets for system in systems)])
    owner = np.repeat(np.arange(len(systems)), [len(system.satellites) for system in systems])
    columns = "MJD2000, mean motion (rad/min), e, i, RAAN, perigee, mean anomaly (rad), B*"
    ours = {
        **element_variables("flying", flying, "flying_"),
        "flying_age": Variable(
            "", flying_age(existing), "age of their elements at the start of service", "s"
        ),
    }
    return {
        "system_name": Variable("system", [system.name for system in systems], "navigation system", None),
        "name": Variable(
            "satellite", [name for x in systems for name in x.satellites], "satellite name", None
        ),
        "system_index": Variable("satellite", owner, "the satellite's system, counted from 0"),
        "element_set": Variable("satellite column", sets, f"SGP4 elements: {columns}"),
        **(ours if len(flying) else {}),
    }


def stored_systems(stored: Stored) -> tuple[Existing, ...]:
    owner = stored["system_index"]
    systems = [
        System(name, tuple(stored["name"][owner == k]), stored["element_set"][owner == k])
        for k, name in enumerate(stored["system_name"])
    ]
    if "flying_a" not in stored.values:
        return tuple(systems)
    return *systems, Flying(stored_elements(stored, "flying_"), float(stored.values.get("flying_age", 0.0)))
