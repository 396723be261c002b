"""Reads CCSDS Orbit Mean-elements Messages: KVN, XML, JSON and tables with the same keywords."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from piggynav.formats.inputs.ccsds import messages
from piggynav.formats.inputs.element_set import RAD_MIN_PER_REV_DAY, ElementSet
from piggynav.formats.inputs.launch_table import LAUNCHES
from piggynav.formats.inputs.tables.columns import ANGLE, DATE, Field, TableSchema
from piggynav.formats.inputs.tables.document import Document
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.formats.inputs.tle import catalogue_number
from piggynav.formats.inputs.xml_text import is_xml
from piggynav.settings.inputs import MOST_ORBITS, OrbitSource

_ANGLES = ("inclination", "raan", "argp", "mean_anomaly")
METADATA = {
    "name": Field("objectname", None),
    "designator": Field("objectid", None),
    "epoch": Field("epoch", DATE),
    "frame": Field("refframe", None),
    "centre": Field("centername", None),
    "time_system": Field("timesystem", None),
}
_FIELDS = METADATA | {
    "id": Field("noradcatid", None),
    "mean_motion": Field("meanmotion", ("rev", "revs", "revolutions", "per", "day", "d")),
    "eccentricity": Field("eccentricity"),
    "inclination": Field("inclination", ANGLE),
    "raan": Field("raascnode", ANGLE),
    "argp": Field("argpericenter", ANGLE),
    "mean_anomaly": Field("meananomaly", ANGLE),
    "drag": Field("bstar", None),
    "theory": Field("meanelementtheory", None),
    "ephemeris_type": Field("ephemeristype", None),
}
_NEEDED = {
    "epoch": "EPOCH",
    "mean_motion": "MEAN_MOTION",
    "eccentricity": "ECCENTRICITY",
    "inclination": "INCLINATION",
    "raan": "RA_OF_ASC_NODE",
    "argp": "ARG_OF_PERICENTER",
    "mean_anomaly": "MEAN_ANOMALY",
}
_ACCEPTED = {
    "theory": ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"),
    "frame": ("TEME", "TEME OF DATE"),
    "centre": ("EARTH",),
    "time_system": ("UTC",),
    "ephemeris_type": ("0", "2", "3", "SGP4"),
}
_UNUSED = (  # the standard's other keywords, which SGP4 does not need
    "ccsdsommvers|comment|creationdate|originator|classificationtype|elementsetno|revatepoch|meanmotiond?dot"
    "|semimajoraxis"
)


def _lacks(keys: Collection[str]) -> str:
    return " or ".join(keyword for key, keyword in _NEEDED.items() if key not in keys)


_OMM = TableSchema("element sets", _FIELDS, _lacks, ",".join(_NEEDED.values()), MOST_ORBITS, _UNUSED)
_ANY_OMM = replace(_OMM, lacks=lambda keys: "" if "mean_motion" in keys else "MEAN_MOTION")
_KVN = re.compile(r"(?im)^[^\S\n]*(CCSDS_OMM_VERS|MEAN_MOTION)[^\S\n]*=")


def is_omm(document: Document) -> bool:
    if _is_message(document.text):
        return True
    # A table of launches may list the mean motion too, but not under all of OMM's keywords.
    return document.holds(_ANY_OMM) and (document.holds(_OMM) or not document.holds(LAUNCHES))


def read_omm(
    document: Document, source: OrbitSource, more: Mapping[str, Field]
) -> tuple[list[ElementSet], InputTable]:
    """A table may have `more` columns, which the caller reads before it finishes the table."""
    if _is_message(document.text):
        keywords = {"semimajoraxis", *(field.spellings for field in _FIELDS.values())}
        table = document.table_of(messages(document.text, document.path, keywords, _NEEDED.values()), _OMM)
    else:
        table = document.table(replace(_OMM, fields={**_FIELDS, **more}))
    for key, accepted in _ACCEPTED.items():
        other = np.array([text.upper() not in ("", *accepted) for text in table.labels(key)])
        table.refuse(other, key, f"is not read: SGP4 element sets have {accepted[0]}")
    zone = table.columns["epoch"].zone or 0.0
    epoch = table.require(table.epochs("epoch", source.date_order, source.day_count, zone), "epoch")
    motion = table.require(table.numbers("mean_motion", small=True), "mean_motion")
    table.refuse((motion < 0.001) | (motion > 20), "mean_motion", "should be 0.001 to 20 revolutions a day")
    e = table.require(table.numbers("eccentricity", small=True), "eccentricity")
    table.refuse((e < 0) | (e >= 1), "eccentricity", "should be at least 0 and under 1")
    angles = table.angles(_ANGLES, source.angle_unit or "deg")
    for key, angle in zip(_ANGLES, angles, strict=True):
        table.refuse(np.abs(table.require(angle, key)) > math.tau, key, "should be -360° to 360°")
    table.refuse((angles[0] < 0) | (angles[0] > math.pi), "inclination", "should be 0° to 180°")
    drag = table.filled(table.numbers("drag", small=True), 0.0, ("drag",), "no BSTAR, so 0 is used")
    values = np.column_stack([epoch, motion * RAD_MIN_PER_REV_DAY, e, *angles, drag])
    return labelled_sets(table, values), table


def labelled_sets(table: InputTable, values: np.ndarray) -> list[ElementSet]:
    """An object with no catalogue number goes by its international designator."""
    designators = [text if re.match(r"\d{4}-\d", text) else "" for text in table.texts("designator")]
    labels = zip(
        table.rows, table.labels("id"), table.texts("name"), designators, values.tolist(), strict=True
    )
    return [
        ElementSet(row.place, catalogue_number(number) or designator, name, tuple(each), designator[:8])
        for row, number, name, designator, each in labels
    ]


def _is_message(text: str) -> bool:
    return is_xml(text) or _KVN.search(text[:20_000]) is not None
