"""Sites, launches and existing systems, as stored."""

from collections.abc import Sequence
from dataclasses import astuple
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
from piggynav.coverage.skyline import Profile, Skyline, Street
from piggynav.formats.stored.netcdf import Stored, Variable, Variables
from piggynav.formats.stored.orbits import element_variables, launch_variables, stored_elements
from piggynav.formats.stored.record import Record, column, part
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight


class SkylineRecord(Record):
    street_azimuth: np.ndarray = column("site", "azimuth of its street; NaN if it is in none", "rad")
    street_width: np.ndarray = column("site", "width of its street", "m")
    street_wall: np.ndarray = column("site", "height of that street's walls above the antenna", "m")
    skyline_index: np.ndarray = column("site", "its skyline, counted from 0; -1 if it has none from a file")
    skyline_file: np.ndarray = column("skyline", "name of the file", None)
    skyline_points: np.ndarray = column("skyline", "its points, which follow those of the one before")
    point_azimuth: np.ndarray = column("point", "azimuth, from north through east", "rad")
    point_elevation: np.ndarray = column("point", "elevation of the skyline, which is linear between", "rad")

    @classmethod
    def of_sites(cls, sites: Sites) -> "SkylineRecord":
        profiles, own = sites.profiles()
        azimuth, width, wall = np.transpose(
            [astuple(x) if isinstance(x, Street) else [np.nan] * 3 for x in sites.skylines]
        )
        return cls(
            street_azimuth=azimuth,
            street_width=width,
            street_wall=wall,
            skyline_index=own,
            skyline_file=np.array([each.name for each in profiles], object),
            skyline_points=np.array([len(each.azimuths) for each in profiles], int),
            point_azimuth=np.concatenate([[], *(each.azimuths for each in profiles)]),
            point_elevation=np.concatenate([[], *(each.elevations for each in profiles)]),
        )

    def of_each_site(self) -> tuple[Skyline | None, ...]:
        points = np.split([self.point_azimuth, self.point_elevation], np.cumsum(self.skyline_points), axis=1)
        profiles = [
            Profile(tuple(azimuths.tolist()), tuple(elevations.tolist()), str(name))
            for (azimuths, elevations), name in zip(points, self.skyline_file, strict=False)
        ]
        streets = np.column_stack([self.street_azimuth, self.street_width, self.street_wall]).tolist()
        return tuple(
            profiles[own] if own >= 0 else None if np.isnan(street[0]) else Street(*street)
            for own, street in zip(self.skyline_index, streets, strict=True)
        )


class SiteRecord(Record):
    name: np.ndarray = column("site", "site name", None)
    lat: np.ndarray = column("site", "latitude", "degrees_north", "latitude")
    lon: np.ndarray = column("site", "longitude", "degrees_east", "longitude")
    weight: np.ndarray = column("site", "weight in the score")
    height: np.ndarray = column(
        "site", "height above the ellipsoid", "km", "height_above_reference_ellipsoid"
    )
    mask: np.ndarray = column("site", "elevation mask; NaN is the study's", "degree")
    skylines: SkylineRecord | None = part(SkylineRecord, default=None)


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
    return SiteRecord(
        name=names,
        lat=lat,
        lon=lon,
        weight=sites.weight,
        height=sites.height,
        mask=mask,
        skylines=SkylineRecord.of_sites(sites) if sites.skylines else None,
    )


def stored_sites(stored: Stored) -> Sites:
    sites = SiteRecord.of(stored)
    latitude, longitude, mask = np.radians([sites.lat, sites.lon, sites.mask])
    skylines = sites.skylines.of_each_site() if sites.skylines else ()
    return Sites(tuple(sites.name), latitude, longitude, sites.weight, sites.height, mask, skylines)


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
        "system_orbit_clock": Variable(
            "system", [x.orbit_clock for x in systems], "error of its orbits and clocks; NaN is ours", "m"
        ),
        "system_precise_orbit_clock": Variable(
            "system", [x.precise_orbit_clock for x in systems], "the same with PPP's corrections", "m"
        ),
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
        System(
            name,
            tuple(stored["name"][owner == k]),
            stored["element_set"][owner == k],
            float(stored["system_orbit_clock"][k]),
            float(stored["system_precise_orbit_clock"][k]),
        )
        for k, name in enumerate(stored["system_name"])
    ]
    ours = Flying(
        stored_elements(stored, "flying_"),
        float(stored["flying_age"]),
        tuple(stored["flying_number"].tolist()),
        int(stored["flying_highest"]),
    )
    return (*systems, ours) if len(ours.elements) else tuple(systems)
