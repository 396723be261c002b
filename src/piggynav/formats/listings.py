"""Sites and launches as they were understood, as CSV."""

import math

from piggynav.coverage.sites import Sites
from piggynav.formats.csv_text import short_degrees, short_number, to_csv
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.orbits.time import to_iso


def sites_csv(sites: Sites) -> str:
    rows = [
        (
            name,
            short_degrees(sites.latitude[k]),
            short_degrees(sites.longitude[k]),
            short_number(sites.weight[k]),
            short_number(sites.height[k]),
            None if math.isnan(sites.mask[k]) else short_degrees(sites.mask[k]),
        )
        for k, name in enumerate(sites.names)
    ]
    return to_csv(("name", "lat_deg", "lon_deg", "weight", "height_km", "mask_deg"), rows)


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
