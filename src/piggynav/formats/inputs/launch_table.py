"""Reads launches from a table: a list of orbits, or a broker's schedule."""

import math
import re

import numpy as np

from piggynav.formats.inputs.launch_terms import TERMS, Terms, terms
from piggynav.formats.inputs.orbit_table import ORBIT, first_given, lacks, table_epochs, table_orbits
from piggynav.formats.inputs.tables import dates, numbers
from piggynav.formats.inputs.tables.columns import TableSchema
from piggynav.formats.inputs.tables.rows import Exact
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.mission.launch import Launch
from piggynav.mission.rules import Flight
from piggynav.settings.inputs import MOST_ORBITS, LaunchSource

LAUNCHES = TableSchema(
    "launches", ORBIT | TERMS, lacks, "id,date,altitude_km,i_deg,raan_deg", MOST_ORBITS, "unusablebecause"
)
_NET = re.compile(r"^(n\.?e\.?t\b\.?|no earlier than):? ?| \(?net\)?$")


def table_launches(table: InputTable, source: LaunchSource, flight: Flight, usual: Terms) -> list[Launch]:
    _settle_the_vague(table, source)
    offers = terms(table, flight, usual)
    full = np.array([offer.seats == 0 for offer in offers], bool)
    epoch = table_epochs(table, source)
    undated = np.isnan(epoch) & bool(table.columns.keys() & {"epoch", "time"})
    table.note(undated, "no date, so the ride cannot be used")
    epoch = np.nan_to_num(epoch, nan=flight.start)
    elements = table_orbits(table, source, flight.earth, epoch, undated | full)
    by_the_sun = ~np.isnan(first_given(table.hours("ltan"), table.hours("ltdn")))
    labels = _ids(table)
    table.finish()
    return [
        Launch(
            label,
            float(epoch[k]),
            np.nan_to_num(elements[k]),
            **offers[k]._asdict(),
            name=name,
            node_known=not math.isnan(elements[k, 3]),
            keeps_local_time=bool(by_the_sun[k]),
            dated=not undated[k],
        )
        for k, (label, name) in enumerate(zip(labels, table.texts("name"), strict=True))
    ]


def _settle_the_vague(table: InputTable, source: LaunchSource) -> None:
    counted = source.day_count or {*table.units("epoch")} & {*dates.DAY_COUNTS}  # then 2027 is no year

    def earliest(_: int, text: str) -> str | None:
        return _NET.sub("", text) if _NET.search(text) else None

    def last_day(_: int, text: str) -> str | None:
        return None if counted and text.isdecimal() else dates.last_day(text)

    def middle(_: int, text: str) -> str | None:
        try:
            (low, unit), (high, same) = map(numbers.split_unit, numbers.split_range(text) or ())
            low_end, high_end = (numbers.parse_number(end, table.mark("altitude")) for end in (low, high))
        except ValueError:
            return None
        sound = unit == same and low_end <= high_end
        return Exact(f"{(low_end + high_end) / 2:.12g} {unit or ''}".strip()) if sound else None

    table.assume("epoch", "NET, no earlier than, is taken as that date", earliest)
    table.assume("epoch", "a month, a quarter or a year is taken as its last day", last_day)
    table.assume("altitude", "a range of altitude is taken at its middle", middle)


def _ids(table: InputTable) -> list[str]:
    given = table.labels("id")
    rows: dict[str, int] = {}
    for row, label in enumerate(given):
        if label and rows.setdefault(label, row) != row:
            table.refuse_cell(
                row, "id", f"is also the id on {table.rows[rows[label]].place}; each needs its own"
            )
    if "id" in table.columns:
        table.note(np.array(given) == "", "no id, so the row's number is used")
    for row, label in enumerate(given):
        if not label:
            given[row] = str(row + 1)
            while given[row] in rows:
                given[row] += "b"
    return given
