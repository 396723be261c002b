"""plan.nc: a row for each satellite. The launches are in manifest.nc, and each transfer has a file."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from piggynav.formats.stored.layout import ResultsLayout
from piggynav.formats.stored.netcdf import EPOCH, Stored, Variable, Variables
from piggynav.formats.stored.orbits import element_variables, stored_elements, stored_rides, stored_transfer
from piggynav.mission.budget import ITEMS, Budget
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Deployment, Plan, Satellite
from piggynav.mission.transfer import Transfer

Reader = Callable[[Path], Stored]


def plan_variables(plan: Plan) -> Variables:
    satellites = plan.satellites
    ways = [each.deployment for each in satellites]
    unknown = Budget(*[math.nan] * len(ITEMS))
    budgets = np.reshape([way.budget if way else unknown for way in ways], (-1, len(ITEMS)))
    return {
        "satellite": Variable(
            "satellite", np.array([each.number for each in satellites], int), "satellite number"
        ),
        "role": Variable("satellite", [each.role.value for each in satellites], "new, or in_orbit", None),
        "launch": Variable(
            "satellite", [way.launch.id if way else "" for way in ways], "its launch's id", None
        ),
        "arrival": Variable(
            "satellite", [way.arrival if way else math.nan for way in ways], "its arrival in its slot", EPOCH
        ),
        "end": Variable("satellite", [each.end for each in satellites], "the end of its service", EPOCH),
        "epoch": Variable("", plan.start, "the start of service, and the epoch of the slots", EPOCH),
        **element_variables("satellite", np.reshape([each.slot for each in satellites], (-1, 6))),
        **{
            f"budget_{name}": Variable("satellite", column, f"Δv for {item}", "km s-1")
            for name, item, column in zip(Budget._fields, ITEMS, budgets.T, strict=True)
        },
    }


def flown_rides(read: Reader, layout: ResultsLayout, design: str) -> list[tuple[Launch, Transfer]]:
    launches = stored_rides(read(layout.file("manifest", design)))
    return [
        (launch, stored_transfer(read(layout.transfer(design, k)))) for k, launch in enumerate(launches, 1)
    ]


def stored_plan(read: Reader, layout: ResultsLayout, design: str) -> Plan:
    stored = read(layout.file("plan", design))
    budgets = np.transpose([stored[f"budget_{name}"] for name in Budget._fields]).tolist()
    ways = {
        row: Deployment(*ride, Budget(*budgets[row]))
        for row, ride in enumerate(flown_rides(read, layout, design))
    }
    rows = enumerate(
        zip(stored["satellite"].tolist(), stored_elements(stored), stored["end"].tolist(), strict=True)
    )
    return Plan(float(stored["epoch"]), tuple(Satellite(*values, ways.get(row)) for row, values in rows))
