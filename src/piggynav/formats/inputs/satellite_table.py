"""Reads satellites from a plain table of mean elements."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from piggynav.formats.inputs.element_set import ElementSet
from piggynav.formats.inputs.orbit_table import ANOMALIES, ORBIT, lacks, table_epochs, table_orbits
from piggynav.formats.inputs.tables.columns import TableSchema
from piggynav.formats.inputs.tables.document import Document
from piggynav.orbits.earth import Earth
from piggynav.settings.inputs import MOST_ORBITS, OrbitSource


def _lacks(keys: Collection[str]) -> str:
    node, anomaly = ({*keys} & {*some} for some in (("raan", "ltan", "ltdn"), ANOMALIES))
    return " or ".join(filter(None, (lacks(keys), "the RAAN" * (not node), "an anomaly" * (not anomaly))))


_SATELLITES = TableSchema(
    "satellites", ORBIT, _lacks, "altitude_km,i_deg,raan_deg,mean_anomaly_deg", MOST_ORBITS
)


def is_satellite_table(document: Document) -> bool:
    """Two columns that we know tell it from constellation.txt, which has no header."""
    some = replace(_SATELLITES, lacks=lambda keys: "" if len(keys) > 1 else "more")
    return document.json is not None or not document.text or document.holds(some)


def read_satellite_table(
    document: Document, source: OrbitSource, earth: Earth, start: float
) -> list[ElementSet]:
    """With no column of dates, the elements are those at `start`."""
    table = document.table(_SATELLITES)
    epoch = table_epochs(table, source)
    if dated := [key for key in ("epoch", "time") if key in table.columns]:
        table.require(epoch, dated[0])
    epoch = np.nan_to_num(epoch, nan=start)
    elements = table_orbits(table, source, earth, epoch, np.zeros(len(table), bool))
    table.require(elements[:, 3], next(key for key in ("raan", "ltan", "ltdn") if key in table.columns))
    for row in np.flatnonzero(elements[:, 0] * (1.0 - elements[:, 1]) <= earth.radius).tolist():
        table.findings.refuse(row, table.rows[row].place, "the perigee is not above the ground")
    table.finish()
    ids, names = table.labels("id"), table.texts("name")
    # In a history, each satellite's label comes again at each time.
    labels = ids if any(ids) else names
    identities = labels if len(set(epoch)) > 1 and len(set(labels)) < len(labels) else [""] * len(table)
    return [
        ElementSet(
            row.place, identities[k], names[k] or ids[k], (epoch[k], *elements[k], 0.0), theory="planned"
        )
        for k, row in enumerate(table.rows)
    ]
