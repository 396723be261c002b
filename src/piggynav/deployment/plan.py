"""Puts a design's rides and transfers, and the satellites in orbit, into one plan."""

import math
from collections.abc import Sequence

import numpy as np

from piggynav.deployment.budget import flown_budget
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Deployment, Plan, Satellite
from piggynav.mission.rules import Flight
from piggynav.mission.transfer import Transfer
from piggynav.orbits.time import DAY


def assembled(
    slots: np.ndarray, rides: Sequence[tuple[Launch, Transfer]], flying: np.ndarray, flight: Flight
) -> Plan:
    end = flight.end + flight.mission.life / DAY if flight.mission.life else math.nan
    new = [
        Satellite(
            number, slot, end, Deployment(launch, transfer, flown_budget(launch, transfer, slot, flight))
        )
        for number, (slot, (launch, transfer)) in enumerate(zip(slots, rides, strict=True), 1)
    ]
    in_orbit = [Satellite(number, slot, end) for number, slot in enumerate(flying, len(new) + 1)]
    return Plan(flight.end, (*new, *in_orbit))
