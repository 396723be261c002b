"""Puts a design's rides and transfers, and the satellites in orbit, into one plan."""

from collections.abc import Sequence

from piggynav.deployment.budget import flown_budget
from piggynav.fleet.spares import parked_spares
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Plan, Role, Satellite
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer


def assembled(
    slots: Constellation,
    rides: Sequence[tuple[Launch, Transfer]],
    flying: Constellation,
    flight: Flight,
    spares: Sequence[Launch] = (),
) -> Plan:
    new = []
    for number, slot, (launch, transfer) in zip(slots.numbers.tolist(), slots.elements, rides, strict=True):
        arrival, budget = float(transfer.epochs[-1]), flown_budget(launch, transfer, slot, flight)
        new.append(Satellite(number, Role.NEW, slot, flight.end_of_life, launch, arrival, budget, transfer))
    return Plan.of(new, flying, flight, parked_spares(spares, slots, flight))
