"""Sites, launches and existing systems, as stored."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from piggynav.coverage.existing import (
    Existing,
    Flying,
    System,
    flying_age,
    flying_elements,
    flying_fleet,
    highest_number,
    other_systems,
)
from piggynav.coverage.sites import Sites
from piggynav.formats.stored.netcdf import Stored, Variable, Variables
from piggynav.formats.stored.orbits import element_variables, launch_variables, stored_elements
from piggynav.formats.stored.record import Record, column
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight


class SiteRecord(Record):
    name: np.ndarray = column("site", "site name", None)
    lat: np.ndarray = column("site", "latitude", "degrees_north", "latitude")
    lon: np.ndarray = column("site", "longitude", "degrees_east", "longitude")
    weight: np.ndarray = column("site", "weight in the score")
    height: np.ndarray = column(
        "site", "height above the ellipsoid", "km", "height_above_reference_ellipsoid"
    )
    mask: np.ndarray = column("site", "elevation mask; NaN is the study's", "degree")


class Offered(NamedTuple):
    """Every launch that is listed, column by column."""

    ids: np.ndarray
    elements: np.ndarray
    unusable_because: np.ndarray  # empty for one that satellites may ride

    @classmethod
    def of(cls, stored: Stored) -> "Offered":
        return cls(stored["id"], stored_elements(stored), stored["unusable_because"])

    @property
    def causes(self) -> dict[str, str]:
        return dict(zip(self.ids, self.unusable_because, strict=True))

    @property
    def usable(self) -> np.ndarray:
        return self.unusable_because == ""


def site_record(sites: Sites) -> SiteRecord:
    lat, lon, mask = np.degrees([sites.latitude, sites.longitude, sites.mask])
    names = np.array(sites.names, object)
    return SiteRecord(name=names, lat=lat, lon=lon, weight=sites.weight, height=sites.height, mask=mask)


def stored_sites(stored: Stored) -> Sites:
    sites = SiteRecord.of(stored)
    latitude, longitude, mask = np.radians([sites.lat, sites.lon, sites.mask])
    return Sites(tuple(sites.name), latitude, longitude, sites.weight, sites.height, mask)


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
    return {
        "system_name": Variable("system", [system.name for system in systems], "navigation system", None),
        "name": Variable(
            "satellite", [name for x in systems for name in x.satellites], "satellite name", None
        ),
        "system_index": Variable("satellite", owner, "the satellite's system, counted from 0"),
        "element_set": Variable("satellite column", sets, f"SGP4 elements: {columns}"),
        **element_variables("flying", flying, "flying_"),
        "flying_number": Variable("flying", flying_fleet(existing, 0.0).numbers, "satellite number"),
        "flying_highest": Variable(
            "", highest_number(existing), "highest number, those of the lost included"
        ),
        "flying_age": Variable(
            "", flying_age(existing), "age of their elements at the start of service", "s"
        ),
    }


def stored_systems(stored: Stored) -> tuple[Existing, ...]:
    owner = stored["system_index"]
    systems = [
        System(name, tuple(stored["name"][owner == k]), stored["element_set"][owner == k])
        for k, name in enumerate(stored["system_name"])
    ]
    ours = Flying(
        stored_elements(stored, "flying_"),
        float(stored["flying_age"]),
        tuple(stored["flying_number"].tolist()),
        int(stored["flying_highest"]),
    )
    return (*systems, ours) if len(ours.elements) else tuple(systems)
