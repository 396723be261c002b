"""plan.nc: a row for each satellite. The launches are in manifest.nc, and each transfer has a file."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from piggynav.formats.stored.layout import ResultsLayout
from piggynav.formats.stored.netcdf import EPOCH, Stored, Variable, Variables
from piggynav.formats.stored.orbits import (
    element_variables,
    stored_elements,
    stored_launches,
    stored_rides,
    stored_transfer,
)
from piggynav.mission.budget import ITEMS, Budget
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Plan, Role, Satellite
from piggynav.mission.transfer import Transfer

Reader = Callable[[Path], Stored]


def plan_variables(plan: Plan) -> Variables:
    satellites = plan.satellites
    unknown = Budget(*[math.nan] * len(ITEMS))
    budgets = np.reshape([each.budget or unknown for each in satellites], (-1, len(ITEMS)))
    return {
        "satellite": Variable(
            "satellite", np.array([each.number for each in satellites], int), "satellite number"
        ),
        "role": Variable(
            "satellite", [each.role.value for each in satellites], "new, in_orbit or spare", None
        ),
        "launch": Variable(
            "satellite",
            [each.launch.id if each.launch else "" for each in satellites],
            "its launch's id",
            None,
        ),
        "arrival": Variable(
            "satellite", [each.arrival for each in satellites], "its arrival in its slot", EPOCH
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
    manifest = read(layout.file("manifest", design))
    transfers = [stored_transfer(read(layout.transfer(design, k))) for k in manifest["satellite"].tolist()]
    return list(zip(stored_rides(manifest), transfers, strict=True))


def stored_plan(read: Reader, layout: ResultsLayout, design: str, flown: bool = True) -> Plan:
    """Unless `flown`, the transfers are not read."""
    stored, manifest = (read(layout.file(kind, design)) for kind in ("plan", "manifest"))
    launches = {launch.id: launch for launch in stored_launches(manifest, "launch_")}
    budgets = np.transpose([stored[f"budget_{name}"] for name in Budget._fields]).tolist()
    satellites = []
    for row, slot in enumerate(stored_elements(stored)):
        number, role, end, launch, arrival = (
            stored[name].item(row) for name in ("satellite", "role", "end", "launch", "arrival")
        )
        satellite = Satellite(number, Role(role), slot, end)
        if launch:
            climbed = flown and role == Role.NEW
            transfer = stored_transfer(read(layout.transfer(design, number))) if climbed else None
            way = (launches[launch], arrival, Budget(*budgets[row]), transfer)
            satellite = Satellite(number, Role(role), slot, end, *way)
        satellites.append(satellite)
    return Plan(float(stored["epoch"]), tuple(satellites))
