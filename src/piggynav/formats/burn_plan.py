"""Every impulse of a deployment, as a table for those who would command it."""

from collections.abc import Iterator, Sequence

import numpy as np

from piggynav.formats.csv_text import to_csv
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.time import to_datetime

_HEADER = (
    *("satellite", "launch", "burn", "time_utc", "delta_v_m_s"),
    *("x_m_s", "y_m_s", "z_m_s", "radial_m_s", "along_m_s", "cross_m_s"),
    *("mass_after_kg", "fuel_left_kg"),
)


def burn_plan_csv(rides: Sequence[tuple[Launch, Transfer]], flight: Flight) -> str:
    """A row an impulse, by satellite and then by time. Entry k of `rides` is satellite k + 1."""
    return to_csv(_HEADER, _rows(rides, flight))


def _rows(rides: Sequence[tuple[Launch, Transfer]], flight: Flight) -> Iterator[list[object]]:
    for satellite, (launch, transfer) in enumerate(rides, 1):
        for count, node in enumerate(transfer.burn_nodes, 1):
            burn, mass = 1000.0 * transfer.burns[node], transfer.masses[node]
            figures = [np.linalg.norm(burn), *burn, *_local_axes(transfer.states[node]) @ burn]
            figures += [mass, mass - flight.spacecraft.dry_mass]
            time = f"{to_datetime(transfer.epochs[node]):%Y-%m-%dT%H:%M:%S.%fZ}"
            yield [satellite, launch.id, count, time, *(f"{figure:z.9f}" for figure in figures)]


def _local_axes(state: np.ndarray) -> np.ndarray:
    """The rows are the unit vectors outward, along the track and along the orbit's normal."""
    normal = np.cross(state[:3], state[3:])
    axes = np.array([state[:3], np.cross(normal, state[:3]), normal])
    return axes / np.linalg.norm(axes, axis=1, keepdims=True)
