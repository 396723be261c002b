"""Constellation patterns (paper, section 2). All are circular, with one radius and one inclination.

Each takes arrays of parameters, one entry a constellation, in km and rad, and returns the RAAN and the
argument of latitude [constellation, plane] of each plane's first satellite.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from piggynav.errors import InfeasibleError
from piggynav.orbits.earth import Earth
from piggynav.orbits.elements import ANOMALY, INCLINATION, RAAN, TURN, A
from piggynav.orbits.secular import rates
from piggynav.settings.designs import GivenDesign, Repeat

Values = Mapping[str, np.ndarray]
_Planes = tuple[np.ndarray, np.ndarray]


def quasi_walker(values: Values, planes: int, slots: int, earth: Earth) -> _Planes:
    """RAAN = RAAN0 + span p/(P - 1) and M = M0 + 360° F p/(P S), where F is real."""
    p = np.arange(planes)
    raans = values["raan_start"] + values["raan_span"] * p / max(planes - 1, 1)
    return raans, values["mean_anomaly"] + TURN * values["phasing"] * p / (planes * slots)


def _walker(spread: float) -> Callable[[Values, int, int, Earth], _Planes]:
    """The classic patterns: planes evenly round the whole equator (delta) or half of it (star), F whole."""

    def pattern(values: Values, planes: int, slots: int, earth: Earth) -> _Planes:
        fixed = {
            "raan_span": np.array(spread * (planes - 1) / planes),
            "phasing": np.floor(values["phasing"]),
        }
        return quasi_walker({**values, **fixed}, planes, slots, earth)

    return pattern


def flower(values: Values, planes: int, slots: int, earth: Earth) -> _Planes:
    """One satellite a plane, all on one ground track: M = M0 - (RAAN - RAAN0) x revolutions a day."""
    offsets = values["raan_span"] * np.arange(planes) / max(planes - 1, 1)
    pairs = zip(values["radius"].ravel(), values["inclination"].ravel(), strict=True)
    ratio = np.array([[revolutions_per_day(radius, inclination, earth)] for radius, inclination in pairs])
    return values["raan_start"] + offsets, values["mean_anomaly"] - offsets * ratio


def revolutions_per_day(radius: float, inclination: float, earth: Earth) -> float:
    """Nodal revolutions in one turn of the Earth under the node."""
    node, perigee, mean = rates(radius, 0.0, inclination, earth)
    return (mean + perigee) / (earth.spin - node)


def repeat_radius(repeat: Repeat, inclination: float, earth: Earth) -> float:
    """The radius at which the ground track closes after so many revolutions and days."""
    wanted = repeat.revolutions / repeat.days
    try:
        return brentq(
            lambda r: revolutions_per_day(r, inclination, earth) - wanted, earth.radius, 1e6, xtol=1e-9
        )
    except ValueError:
        raise InfeasibleError(
            f"no orbit makes {repeat.revolutions} revolutions in {repeat.days} days"
        ) from None


@dataclass(frozen=True)
class Pattern:
    planes: Callable[[Values, int, int, Earth], _Planes]
    variables: tuple[str, ...]  # besides the radius and the inclination
    one_per_plane: bool = False

    def build(self, values: Values, planes: int, slots: int, earth: Earth) -> np.ndarray:
        """Mean elements [constellation, satellite, 6]. Each of `values` is a column, [constellation, 1]."""
        return in_planes(
            values["radius"], values["inclination"], *self.planes(values, planes, slots, earth), slots
        )


PATTERNS = {
    "quasi_walker": Pattern(quasi_walker, ("raan_start", "raan_span", "phasing", "mean_anomaly")),
    "walker_delta": Pattern(_walker(TURN), ("raan_start", "phasing", "mean_anomaly")),
    "walker_star": Pattern(_walker(0.5 * TURN), ("raan_start", "phasing", "mean_anomaly")),
    "flower": Pattern(flower, ("raan_start", "raan_span", "mean_anomaly"), one_per_plane=True),
}


def in_planes(
    radius: np.ndarray, inclination: np.ndarray, raans: np.ndarray, phases: np.ndarray, slots: int
) -> np.ndarray:
    """Mean elements [constellation, satellite, 6], with `slots` satellites evenly round each plane."""
    elements = np.zeros((*raans.shape, slots, 6))
    elements[..., A], elements[..., INCLINATION] = radius[..., None], inclination[..., None]
    elements[..., RAAN] = (raans % TURN)[..., None]
    anomalies = (phases % TURN)[..., None] + TURN * np.arange(slots) / slots
    elements[..., ANOMALY] = anomalies - TURN * (anomalies >= TURN)
    return elements.reshape(len(raans), -1, 6)


def given_elements(design: GivenDesign, earth: Earth) -> np.ndarray:
    """The mean elements of a pattern that is given outright."""
    given = design.parameters
    assert given is not None
    inclination = np.radians(given.inclination_deg)
    values = {
        "radius": repeat_radius(design.repeat, inclination, earth) if design.repeat else given.radius_km,
        "inclination": inclination,
        "raan_start": np.radians(given.raan_start_deg),
        "raan_span": np.radians(given.raan_span_deg or 0.0),
        "phasing": given.phasing or 0.0,
        "mean_anomaly": np.radians(given.mean_anomaly_deg),
    }
    columns = {name: np.full((1, 1), value, dtype=float) for name, value in values.items()}
    return PATTERNS[design.pattern].build(
        columns, given.planes or given.satellites or 1, given.slots or 1, earth
    )[0]
