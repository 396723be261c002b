"""Puts a design's rides and transfers, and the satellites in orbit, into one plan."""

from collections.abc import Sequence

import numpy as np

from piggynav.deployment.budget import flown_budget
from piggynav.fleet.spares import parked_spares
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Plan, Role, Satellite
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer


def assembled(
    slots: np.ndarray,
    rides: Sequence[tuple[Launch, Transfer]],
    flying: np.ndarray,
    flight: Flight,
    spares: Sequence[Launch] = (),
) -> Plan:
    new = []
    for number, (slot, (launch, transfer)) in enumerate(zip(slots, rides, strict=True), 1):
        arrival, budget = float(transfer.epochs[-1]), flown_budget(launch, transfer, slot, flight)
        new.append(Satellite(number, Role.NEW, slot, flight.end_of_life, launch, arrival, budget, transfer))
    return Plan.of(new, flying, flight, parked_spares(spares, slots, len(new) + 1, flight))
