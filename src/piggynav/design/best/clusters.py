"""Drafts whose satellites fly in clusters. Too few to serve all the time, they then serve a part of it."""

import math

import numpy as np

from piggynav.deployment.options import parking_table
from piggynav.deployment.reach import reachable_raans
from piggynav.design.best.draft import Draft, Part, open_shell
from piggynav.design.best.tuning import RADIUS_ROOM
from piggynav.design.families import Supply
from piggynav.mission.shell import Plane
from piggynav.orbits.elements import TURN

_SIZE = (1.0, 3.2)  # of a cluster, times the satellites that a site needs in view
_WIDTH = (0.3, 0.8)  # of a footprint's radius
_LEAST_ACROSS = 0.4  # the least share of their RAANs by which planes are taken to stand apart


def clustered_draft(supply: Supply, number: int, satellites: int, rng: np.random.Generator) -> Draft:
    """Of one family. Its planes lie within a footprint of one another in RAAN and in phase, so each
    satellite of a plane belongs to another cluster."""
    family, offer, service = supply.families[number], supply.offer, supply.demand.service
    radius = family.reach(satellites)
    footprint = service.measurement.footprint(service.earth.radius, radius)
    per_cluster = supply.demand.fewest_satellites * rng.uniform(*_SIZE)
    slots = max(1, round(satellites / per_cluster))
    sizes = [min(slots, satellites - first) for first in range(0, satellites, slots)]

    ride = rng.choice([k for k, each in enumerate(family.rides) if each.a >= radius])
    (parking,) = parking_table([family.rides[ride].launch], offer.flight)
    middle, half = reachable_raans(parking, (1.0 - RADIUS_ROOM) * radius, family.inclination, offer.fuel)
    half = math.pi if family.rides[ride].launch.dedicated else min(max(half, 0.0), math.pi)
    centre = np.array([np.nan_to_num(middle) + 0.5 * half * rng.uniform(-1.0, 1.0), rng.uniform(0.0, TURN)])

    # One leads in the middle and the rest stand round it, as a good fix wants them.
    bearings = TURN * (np.arange(len(sizes)) / max(len(sizes) - 1, 1) + rng.random())
    offsets = footprint * rng.uniform(*_WIDTH) * np.column_stack([np.cos(bearings), np.sin(bearings)])
    offsets[0] = 0.0
    latitude = float(supply.demand.sites.weighted_mean(np.abs(supply.demand.sites.latitude)))
    # Towards the top of their orbits the planes draw together, and shift along one another.
    across = math.sqrt(max(math.sin(family.inclination) ** 2 - math.sin(latitude) ** 2, _LEAST_ACROSS**2))
    raans = offsets[:, 0] / across
    places = (centre + np.column_stack([raans, offsets[:, 1] - raans * math.cos(family.inclination)])) % TURN
    planes = tuple(Plane(size, *place) for size, place in zip(sizes, places.tolist(), strict=True))
    return Draft((Part(number, open_shell(planes)),), regular=False)
