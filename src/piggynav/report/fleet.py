"""One design's satellites, planes, launches and transfers, as the library's records."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from piggynav.deployment.budget import flown_budget
from piggynav.formats.stored.netcdf import Stored
from piggynav.formats.stored.orbits import stored_elements, stored_launches, stored_transfer
from piggynav.formats.stored.results import DesignResults
from piggynav.mission.budget import Budget
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer

_ORIGIN = np.datetime64("2000-01-01", "us")


def to_epochs(times: np.ndarray) -> np.ndarray:
    return (times - _ORIGIN) / np.timedelta64(1, "D")


def to_times(epochs: np.ndarray | float) -> np.ndarray:
    return _ORIGIN + np.rint(np.asarray(epochs) * 86400e6).astype("timedelta64[us]")


@dataclass(frozen=True, eq=False)
class Fleet:
    name: str
    elements: np.ndarray  # [satellite, 6]
    shell: np.ndarray  # [satellite], counted from 0
    plane: np.ndarray  # likewise
    launches: list[Launch]  # in the order of their first satellites
    ride: np.ndarray  # [satellite]: its place in `launches`
    transfers: list[Transfer]
    delta_v: np.ndarray  # [satellite], m/s
    hohmann: np.ndarray  # [satellite], m/s

    @classmethod
    def of(cls, design: DesignResults) -> "Fleet":
        manifest, flown = _undecoded(design.manifest), _undecoded(design.transfers)
        by_node = [name for name, variable in design.transfers.items() if "node" in variable.dims]
        transfers = [
            stored_transfer(Stored({str(name): flown[str(name)][k, real] for name in by_node}, {}))
            for k, real in enumerate(np.isfinite(flown["mass"]))
        ]
        elements = stored_elements(manifest)
        return cls(
            design.name,
            elements,
            design.design["shell"].values - 1,
            design.design["plane"].values - 1,
            stored_launches(manifest, "launch_"),
            manifest["launch_index"],
            transfers,
            1e3 * flown["delta_v"],
            1e3 * flown["hohmann"],
        )

    def __len__(self) -> int:
        return len(self.elements)

    @property
    def planes(self) -> int:
        return int(self.plane.max()) + 1

    @property
    def shares_planes(self) -> bool:
        """False for a Flower, in which each satellite has a plane to itself."""
        return self.planes < len(self)

    def budgets(self, flight: Flight) -> list[Budget]:
        return [
            flown_budget(self.launches[k], transfer, target, flight)
            for k, transfer, target in zip(self.ride, self.transfers, self.elements, strict=True)
        ]

    @property
    def hardest(self) -> int:
        """The row of the satellite that burns the most."""
        return int(np.argmax(self.delta_v))

    def plane_raans(self) -> np.ndarray:
        """The mean RAAN of each plane, in degrees."""
        nodes = self.elements[:, 3]
        sums = (np.bincount(self.plane, wave(nodes)) for wave in (np.sin, np.cos))
        return np.degrees(np.arctan2(*sums)) % 360.0


def _undecoded(dataset: xr.Dataset) -> Stored:
    values = {str(name): variable.values for name, variable in dataset.variables.items()}
    return Stored({k: to_epochs(v) if v.dtype.kind == "M" else v for k, v in values.items()}, dataset.attrs)
