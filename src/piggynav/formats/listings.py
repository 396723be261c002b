"""Sites and launches as they were understood, as CSV."""

import math

import numpy as np

from piggynav.coverage.sites import Sites
from piggynav.coverage.skyline import Profile, Skyline, Street
from piggynav.formats.csv_text import short_degrees, short_number, to_csv
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.orbits.time import to_iso


def sites_csv(sites: Sites) -> str:
    latitude, longitude, mask = map(_short_degrees, (sites.latitude, sites.longitude, sites.mask))
    rows = zip(
        sites.names,
        latitude,
        longitude,
        *map(_short_numbers, (sites.weight, sites.height)),
        mask,
        strict=True,
    )
    header = ("name", "lat_deg", "lon_deg", "weight", "height_km", "mask_deg")
    if not sites.skylines:
        return to_csv(header, rows)
    shaded = ((*row, *_skyline_cells(skyline)) for row, skyline in zip(rows, sites.skylines, strict=True))
    return to_csv((*header, "skyline", "street_azimuth_deg", "street_width_m", "wall_m"), shaded)


def _skyline_cells(skyline: Skyline | None) -> tuple:
    if isinstance(skyline, Street):
        return None, short_degrees(skyline.azimuth), short_number(skyline.width), short_number(skyline.wall)
    return skyline and skyline.name, None, None, None


def skyline_csv(profile: Profile) -> str:
    return to_csv(("azimuth_rad", "elevation_rad"), zip(profile.azimuths, profile.elevations, strict=True))


def _short_degrees(angles: np.ndarray) -> list[float | None]:
    """As `short_degrees`, but most are settled at once."""
    rounded = np.degrees(angles).round(10)
    degrees = np.where(np.isnan(angles), np.array(None), rounded).tolist()
    for k in np.flatnonzero((np.radians(rounded) != angles) & ~np.isnan(angles)):
        degrees[k] = short_degrees(angles[k])
    return degrees


def _short_numbers(values: np.ndarray) -> list[float]:
    distinct, which = np.unique(values, return_inverse=True)
    return np.array(list(map(short_number, distinct)), object)[which].tolist()


_LAUNCH_HEADER = "id,epoch,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg,seats,price,name,unusable_because"


def launches_csv(launches: list[Launch], flight: Flight) -> str:
    rows = [
        (
            launch.id,
            to_iso(launch.epoch) if launch.dated else None,
            *map(float, launch.elements[:2]),
            short_degrees(launch.elements[2]),
            short_degrees(launch.elements[3]) if launch.node_known else None,
            *map(short_degrees, launch.elements[4:]),
            launch.seats,
            None if math.isnan(launch.price) else short_number(launch.price),
            launch.name,
            launch.unusable_because(flight),
        )
        for launch in launches
    ]
    return to_csv(_LAUNCH_HEADER.split(","), rows)
