"""Every burn of a deployment, as a table for those who would command it."""

from collections.abc import Iterator, Sequence

import numpy as np

from piggynav.formats.csv_text import to_csv
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer, numbered
from piggynav.orbits.time import to_datetime

_HEADER = (
    *("satellite", "launch", "burn", "time_utc", "delta_v_m_s"),
    *("x_m_s", "y_m_s", "z_m_s", "radial_m_s", "along_m_s", "cross_m_s"),
    *("mass_after_kg", "fuel_left_kg"),
)
_THRUST_HEADER = (
    *("end_utc", "thrust_mn"),
    *(f"{axis}_{term}" for axis in ("radial", "along", "cross") for term in ("1", "cos_u", "sin_u")),
)


def burn_plan_csv(rides: Sequence[tuple[Launch, Transfer]], flight: Flight) -> str:
    """A row a burn, by satellite and then by time.

    Where the engine has a thrust, further columns give a burn's end, its thrust and its direction.
    """
    if any(transfer.thrusting is not None for _, transfer in rides):
        return to_csv((*_HEADER, *_THRUST_HEADER), _thrust_rows(rides, flight))
    return to_csv(_HEADER, _rows(rides, flight))


def _rows(rides: Sequence[tuple[Launch, Transfer]], flight: Flight) -> Iterator[list[object]]:
    for satellite, (launch, transfer) in numbered(rides):
        for count, node in enumerate(transfer.burn_nodes, 1):
            burn, mass = 1000.0 * transfer.burns[node], transfer.masses[node]
            figures = [np.linalg.norm(burn), *burn, *_local_axes(transfer.states[node]) @ burn]
            figures += [mass, mass - flight.spacecraft.dry_mass]
            yield [satellite, launch.id, count, _time(transfer.epochs[node]), *_printed(figures)]


def _thrust_rows(rides: Sequence[tuple[Launch, Transfer]], flight: Flight) -> Iterator[list[object]]:
    """The thrust turns with the orbit, so the Δv has no fixed components."""
    for satellite, (launch, transfer) in numbered(rides):
        assert transfer.thrusting is not None
        force, steering, delta_v = transfer.thrusting
        for count, node in enumerate(np.flatnonzero(force), 1):
            (start, end), mass = transfer.epochs[node : node + 2], transfer.masses[node + 1]
            row = [
                satellite,
                launch.id,
                count,
                _time(start),
                *_printed([1000.0 * delta_v[node]]),
                *[None] * 6,
            ]
            row += [*_printed([mass, mass - flight.spacecraft.dry_mass]), _time(end)]
            yield [*row, *_printed([1000.0 * force[node], *steering[node].ravel()])]


def _time(epoch: float) -> str:
    return f"{to_datetime(epoch):%Y-%m-%dT%H:%M:%S.%fZ}"


def _printed(figures: Sequence[float | np.floating]) -> list[str]:
    return [f"{figure:z.9f}" for figure in figures]


def _local_axes(state: np.ndarray) -> np.ndarray:
    """The rows are the unit vectors outward, along the track and along the orbit's normal."""
    normal = np.cross(state[:3], state[3:])
    axes = np.array([state[:3], np.cross(normal, state[:3]), normal])
    return axes / np.linalg.norm(axes, axis=1, keepdims=True)
