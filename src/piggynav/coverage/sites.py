"""The places to serve."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from piggynav.coverage.skyline import Profile, Skyline, Street
from piggynav.mission.measurement import Measurement
from piggynav.orbits.earth import Earth

_BEARINGS = np.radians(np.arange(5.0, 360.0, 15.0))  # at which skylines are compared
_MERIDIAN_SITES, _MERIDIAN_SPAN = 16, np.radians(40.0)  # latitudes that stand for a region up to so tall


@dataclass(frozen=True, eq=False)
class Sites:
    names: tuple[str, ...]
    latitude: np.ndarray  # rad, geodetic
    longitude: np.ndarray  # rad
    weight: np.ndarray
    height: np.ndarray  # km above the ellipsoid
    mask: np.ndarray  # rad; NaN where the study's elevation mask holds
    skylines: tuple[Skyline | None, ...] = ()  # for each site; or empty, if none has one

    def __len__(self) -> int:
        return len(self.names)

    def take(self, indices: np.ndarray) -> "Sites":
        columns = (self.latitude, self.longitude, self.weight, self.height, self.mask)
        latitude, longitude, weight, height, mask = (column[indices] for column in columns)
        skylines = tuple(self.skylines[k] for k in indices) if self.skylines else ()
        return Sites(
            tuple(self.names[k] for k in indices), latitude, longitude, weight, height, mask, skylines
        )

    def profiles(self) -> tuple[list[Profile], np.ndarray]:
        """The distinct ones, and each site's place among them or -1."""
        by_identity = {id(each): each for each in self.skylines if isinstance(each, Profile)}
        places = {identity: place for place, identity in enumerate(by_identity)}
        own = [places.get(id(each), -1) for each in self.skylines or [None] * len(self)]
        return list(by_identity.values()), np.array(own, np.int64)

    def streets(self) -> np.ndarray:
        """[site, (azimuth, slope)]. A site that is in no street has a slope of 0."""
        rows = [(x.azimuth, x.slope) if isinstance(x, Street) else (0.0, 0.0) for x in self.skylines]
        return np.array(rows) if rows else np.zeros((len(self), 2))

    def horizons(self, azimuth: np.ndarray, measurement: Measurement) -> np.ndarray:
        """The elevation above which each sees a satellite at these azimuths, [site, ...]: the higher of its
        skyline and its mask."""
        masks = measurement.masks(self.mask).reshape(-1, *[1] * (azimuth.ndim - 1))
        if not self.skylines:
            return masks
        each = zip(self.skylines, np.broadcast_to(azimuth, (len(self), *azimuth.shape[1:])), strict=True)
        return np.maximum(masks, [line.elevation(own) if line else np.zeros(own.shape) for line, own in each])

    def local_axes(self) -> np.ndarray:
        """[site, (east, north, up), 3]."""
        up = self.zeniths()
        east = np.column_stack([-np.sin(self.longitude), np.cos(self.longitude), np.zeros(len(self))])
        return np.stack([east, np.cross(up, east), up], axis=1)

    def weighted_mean(self, values: np.ndarray) -> Any:
        """Over the last axis, which is by site. If no site has any weight, all count alike."""
        return np.average(values, axis=-1, weights=self.weight if self.weight.any() else None)

    def zeniths(self) -> np.ndarray:
        """Each site's Earth-fixed unit vertical, [site, 3]: (cos φ cos λ, cos φ sin λ, sin φ)."""
        ring = np.cos(self.latitude)
        return np.stack(
            [ring * np.cos(self.longitude), ring * np.sin(self.longitude), np.sin(self.latitude)], 1
        )

    def positions(self, earth: Earth) -> np.ndarray:
        """Earth-fixed positions in km, [site, 3].

        At height h they are ((N + h) cos φ cos λ, (N + h) cos φ sin λ, (N (1 - e²) + h) sin φ), where
        N = Re/sqrt(1 - e² sin² φ), and e² = f (2 - f) for the flattening f.
        """
        e2 = earth.flattening * (2.0 - earth.flattening)
        normal = earth.radius / np.sqrt(1.0 - e2 * np.sin(self.latitude) ** 2)
        positions = self.zeniths() * (normal + self.height)[:, None]
        positions[:, 2] -= e2 * normal * np.sin(self.latitude)
        return positions

    def outermost_first(self, count: int, measurement: Measurement) -> np.ndarray:
        """The rows of `count` sites that stand for the rest: the region's hull, then farthest points."""
        points = self.zeniths()
        if self.skylines:
            return _farthest(np.column_stack([points, self._obstruction(measurement)]), count)[0]
        centre = points.mean(axis=0)
        chosen = [
            int(np.argmin(points @ centre)),
            int(np.argmax(measurement.masks(self.mask) - 1e-6 * points @ centre)),
        ]
        if np.linalg.norm(centre) > 0.5:  # a region, not the globe: take its extremes in 24 directions
            east = np.cross([1e-9, 0.0, 1.0], centre)
            north = np.cross(centre / np.linalg.norm(centre), east)
            for bearing in np.linspace(0.0, 2.0 * np.pi, 24, endpoint=False):
                chosen.append(int(np.argmax(points @ (np.cos(bearing) * north + np.sin(bearing) * east))))
        chosen = list(dict.fromkeys(chosen))
        nearness = (points @ points[chosen].T).max(axis=1)
        while len(chosen) < min(count, len(self)):
            nearness[chosen] = np.inf
            chosen.append(int(np.argmin(nearness)))
            nearness = np.maximum(nearness, points @ points[chosen[-1]])
        return np.array(chosen[:count])

    def on_one_meridian(self, measurement: Measurement) -> "Sites":
        """A few sites that span the latitudes and masks, moved to longitude 0 and to one hemisphere.

        Over a life, circular orbits serve such a place as they serve the site itself. So do ellipses, if
        the sites are all in one hemisphere. A skyline is not symmetric, so it keeps every site in its own.
        """
        hemisphere = -1.0 if (self.latitude <= 0.0).all() else 1.0
        latitude = self.latitude if self.skylines else hemisphere * np.abs(self.latitude)
        moved = replace(self, latitude=latitude, longitude=np.zeros(len(self)))
        points = np.column_stack([latitude, self._obstruction(measurement)])
        count = _MERIDIAN_SITES * (1 if np.ptp(latitude) <= _MERIDIAN_SPAN else 2)
        return moved.standing_for(*_farthest(points, count))

    def _obstruction(self, measurement: Measurement) -> np.ndarray:
        """[site, bearing], on the scale of a distance in rad. Raising a mask by a degree costs about as much
        as moving three degrees towards a bad latitude."""
        horizons = self.horizons(_BEARINGS[None], measurement)
        return 3.0 * horizons / np.sqrt(horizons.shape[1])

    def standing_for(self, rows: np.ndarray, nearest: np.ndarray) -> "Sites":
        """The sites of these rows, each with the weight of all that have it as their `nearest`."""
        return replace(self.take(rows), weight=np.bincount(nearest, self.weight, len(rows)))


def _farthest(points: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows of up to so many points, each the farthest from those before; and the nearest to every
    point."""
    chosen: list[int] = []
    distance = np.linalg.norm(points - points.mean(axis=0), axis=1) + 1.0
    nearest = np.zeros(len(points), int)
    while len(chosen) < count and distance.max() > 0.0:
        chosen.append(int(np.argmax(distance)))
        from_last = np.linalg.norm(points - points[chosen[-1]], axis=1)
        nearest[from_last < distance] = len(chosen) - 1
        distance = np.minimum(distance, from_last) if len(chosen) > 1 else from_last
    return np.array(chosen), nearest
