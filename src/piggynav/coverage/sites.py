"""The places to serve."""

from dataclasses import dataclass

import numpy as np

from piggynav.orbits.earth import Earth


@dataclass(frozen=True, eq=False)
class Sites:
    names: tuple[str, ...]
    latitude: np.ndarray  # rad, geodetic
    longitude: np.ndarray  # rad
    weight: np.ndarray
    height: np.ndarray  # km above the ellipsoid
    mask: np.ndarray  # rad; NaN where the study's elevation mask holds

    def __len__(self) -> int:
        return len(self.names)

    def take(self, indices: np.ndarray) -> "Sites":
        columns = (self.latitude, self.longitude, self.weight, self.height, self.mask)
        return Sites(tuple(self.names[k] for k in indices), *(column[indices] for column in columns))

    def masks(self, default: float) -> np.ndarray:
        return np.where(np.isnan(self.mask), default, self.mask)

    def zeniths(self) -> np.ndarray:
        """Earth-fixed unit vectors along each site's vertical, [site, 3]."""
        ring = np.cos(self.latitude)
        return np.stack(
            [ring * np.cos(self.longitude), ring * np.sin(self.longitude), np.sin(self.latitude)], 1
        )

    def positions(self, earth: Earth) -> np.ndarray:
        """Earth-fixed positions in km, [site, 3]."""
        e2 = earth.flattening * (2.0 - earth.flattening)
        normal = earth.radius / np.sqrt(1.0 - e2 * np.sin(self.latitude) ** 2)
        positions = self.zeniths() * (normal + self.height)[:, None]
        positions[:, 2] -= e2 * normal * np.sin(self.latitude)
        return positions
