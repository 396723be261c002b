"""Writes the competition's constellation.txt and transfer.txt. docs/verification.md has their layout."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer, numbered

PARKING_HEADING = "State of parking orbit"
LEAVING_HEADING = "State of satellite at leaving epoch"
LAUNCH_ID = "LaunchId"
SPARES = "Spares"


def constellation_text(constellation: Constellation) -> str:
    return "".join(
        f"{index} {_printed([constellation.epoch, *elements])}\n"
        for index, elements in zip(constellation.numbers, constellation.elements, strict=True)
    )


def transfer_text(
    rides: Sequence[tuple[Launch, Transfer]], flight: Flight, spares: Sequence[Launch] = ()
) -> str:
    """Satellites on one launch form one task, with its spares."""
    wet_mass = flight.spacecraft.wet_mass
    launches = {launch.id: launch for launch in (*(launch for launch, _ in rides), *spares)}
    aboard: dict[str, list[int]] = {name: [] for name in launches}
    for row, (launch, _) in enumerate(rides):
        aboard[launch.id].append(row)
    # The organisers' checker reads no id, and none is needed where the orbit tells which launch is meant.
    sold_otherwise = any(x.by_seat or not x.node_known or (x.dedicated and x.name) for x in launches.values())
    with_ids = flight.spacecraft.thrust or (flight.earth.short_period and sold_otherwise)
    lines, numbers = [], [number for number, _ in numbered(rides)]
    for task, launch in enumerate(launches.values(), 1):
        lines += [f"{'Task':15}{task}", f"{'Type':15}{'Launch' if launch.dedicated else 'Carry'}"]
        lines += [f"{LAUNCH_ID:15}{launch.id}"] if with_ids else []
        lines += [PARKING_HEADING, _printed([launch.epoch, *launch.elements, wet_mass])]
        if parked := sum(each.id == launch.id for each in spares):
            lines.append(f"{SPARES:15}{parked}")
        for subtask, row in enumerate(aboard[launch.id], 1):
            lines += [f"{'From SubTask':15}{subtask}", f"{'To ConsIndex':15}{numbers[row]}"]
            lines += _flight_lines(rides[row][1], wet_mass)
    return "".join(f"{line}\n" for line in lines)


def _flight_lines(transfer: Transfer, wet_mass: float) -> Iterator[str]:
    epochs, before, after, masses = transfer.epochs, transfer.states, transfer.states_after(), transfer.masses
    last, thrusting = len(epochs) - 1, transfer.thrusting
    yield from (LEAVING_HEADING, _printed([epochs[0], *before[0], wet_mass]))
    for node, burn in enumerate(transfer.burns):
        if burn.any() or (node in (0, last) and thrusting is None):
            yield from ("Impulse", _printed([epochs[node], *before[node], *burn, masses[node]]))
        if thrusting is not None and thrusting.force[node]:
            yield from ("Thrust", _printed([epochs[node], *after[node], masses[node]]))
            yield _printed([1000.0 * thrusting.force[node], *thrusting.steering[node].ravel()])
            yield _printed([epochs[node + 1], *before[node + 1], masses[node + 1]])
            continue
        yield "Coast" if node < last else "Injection"
        yield _printed([epochs[node], *after[node], masses[node]])
        if node < last:
            yield _printed([epochs[node + 1], *before[node + 1], masses[node]])


def as_printed(values: np.ndarray) -> np.ndarray:
    return np.reshape([float(word) for word in _printed(values.ravel()).split()], values.shape)


def _printed(numbers: Iterable[float]) -> str:
    return " ".join(f"{number:z.15f}" for number in numbers)
