"""What search_space.nc holds besides the spaces: the evidence for them, and the lower bound."""

import numpy as np

from piggynav.formats.stored.record import Record, attribute, column, part


class Sweep(Record):
    prefix = "sweep_"
    radius: np.ndarray = column("sweep_radius", "radius of the Walker 100/20/1", "km")
    inclination: np.ndarray = column("sweep_inclination", "its inclination", "rad")
    score: np.ndarray = column("sweep_radius sweep_inclination", "its score")


class Polygons(Record):
    prefix = "polygon_"
    radius: float = column("", "radius for which the coverage polygons are drawn", "km")
    site: np.ndarray = column("polygon", "site name", None)
    raan: np.ndarray = column("polygon_raan", "RAAN at the start of service", "rad")
    middle: np.ndarray = column("polygon polygon_raan", "middle argument of latitude in view", "rad")
    half: np.ndarray = column("polygon polygon_raan", "half the arc in view; 0 for none", "rad")


class Evidence(Record):
    reach: np.ndarray = column("launch", "largest radius that a transfer attains within the Δv budget", "km")
    window_start: np.ndarray = column("launch", "first RAAN of the drift window to that radius", "rad")
    window_width: np.ndarray = column("launch", "width of the drift window", "rad")
    mix_fewest_satellites: int = column("", "satellites that counting demands of any mix")
    mix_least_cost: float = column("", "lower bound on the cost of any mix; inf if none can serve")
    neediest_site: np.ndarray = column("neediest", "site that the launches serve worst", None)
    neediest_share: np.ndarray = column(
        "launch", "most of the time that it can see a satellite from the launch"
    )
    already_met: bool = column("", "1 if what is in orbit already meets the requirement")
    already_never_fails: bool = column("", "1 if it serves every site at every time judged")
    sweep: Sweep | None = part(Sweep, default=None)
    polygons: Polygons | None = part(Polygons, default=None)
    impossible: str = attribute()  # why no one inclination can serve, if none can
