"""Reads the state at separation, as a launch provider sends it: a CCSDS OPM, or deployments in YAML."""

import re

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.ccsds import messages
from piggynav.formats.inputs.element_set import WGS84, ElementSet
from piggynav.formats.inputs.omm import METADATA, labelled_sets
from piggynav.formats.inputs.study_layers import parse_yaml
from piggynav.formats.inputs.tables.columns import Field, TableSchema
from piggynav.formats.inputs.tables.document import Document
from piggynav.formats.inputs.tables.rows import NamedValues
from piggynav.orbits.celestial import CLOCKS, FRAMES, to_teme, to_utc
from piggynav.settings.inputs import MOST_ORBITS, OrbitSource

_STATE = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_FIELDS = METADATA | {keyword: Field(keyword.replace("_", "").lower()) for keyword in _STATE}
_NEEDED = ("REF_FRAME", "TIME_SYSTEM", "EPOCH", *_STATE)
_OPM = TableSchema("states", _FIELDS, lambda keys: "", "", MOST_ORBITS)


def is_opm(text: str) -> bool:
    return re.search(r"(?i)CCSDS_OPM_VERS|\br_ecef_m\b\"?:", text[:20_000]) is not None


def read_opm(document: Document, source: OrbitSource) -> list[ElementSet]:
    from piggynav.orbits.elements import to_elements  # loads numba, which tables do not need

    keywords = {field.spellings for field in _FIELDS.values()}
    in_metres = "CCSDS_OPM_VERS" not in document.text[:20_000].upper()
    records = (
        _deployments(document) if in_metres else messages(document.text, document.path, keywords, _NEEDED)
    )
    table = document.table_of(records, _OPM)
    frames = [re.sub(r"^ITRF.*", "ITRF", text.upper()) for text in table.texts("frame")]
    clocks = [text.upper() for text in table.texts("time_system")]
    centres = [text.upper() or "EARTH" for text in table.texts("centre")]
    for key, given, known in (
        ("frame", frames, FRAMES),
        ("time_system", clocks, CLOCKS),
        ("centre", centres, ["EARTH"]),
    ):
        table.refuse(~np.isin(given, list(known)), key, f"is not read; give it in {', '.join(known)}")
    epochs = table.require(table.epochs("epoch", source.date_order, source.day_count), "epoch")
    states = np.column_stack([table.require(table.numbers(key, small=True), key) for key in _STATE])
    states /= 1e3 if in_metres else 1.0
    radius, speed = (np.linalg.norm(np.clip(part, -1e9, 1e9), axis=1) for part in np.hsplit(states, 2))
    table.refuse(
        (radius < WGS84.radius) | (radius > 2e6), "X", "is no position in orbit; give the state in km"
    )
    table.refuse(speed > 20.0, "X_DOT", "is no velocity in orbit; give it in km/s")
    table.findings.check()

    values = np.zeros((len(table), 8))
    for row, (state, frame, clock) in enumerate(zip(states, frames, clocks, strict=True)):
        epoch = to_utc(epochs[row], clock)
        state = to_teme(state, epoch, frame, WGS84.spin)
        if (
            state[3:] @ state[3:] < 2.0 * WGS84.mu / radius[row]
            and np.linalg.norm(np.cross(state[:3], state[3:])) > 1e3
        ):
            values[row, :7] = epoch, *to_elements(state, WGS84.mu)
    table.refuse(
        ~(values[:, 1] > 0.0), "X_DOT", "gives no closed orbit round the Earth; is the state in km/s?"
    )
    if "MAN_DV_1" in document.text:
        table.findings.note("the state is read as it is before the manoeuvres, which are left out")
    table.finish()
    sets = [element_set._replace(theory="osculating") for element_set in labelled_sets(table, values)]
    return [x._replace(number=str(k), launch="1") for k, x in enumerate(sets, 1)] if in_metres else sets


def _deployments(document: Document) -> list[NamedValues]:
    """Their mean elements are passed over, for the node among those is Earth-fixed."""
    listed = parse_yaml(document.text, document.path)
    deployments = listed.get("deployments") if isinstance(listed, dict) else None
    records = []
    for number, each in enumerate(deployments if isinstance(deployments, list) and deployments else [{}], 1):
        try:
            state = dict(zip(_STATE, [*each["r_ecef_m"], *each["v_ecef_m_per_s"]], strict=True))
            values = {"OBJECT_NAME": each.get("name"), "EPOCH": each["date"], **state}
        except (KeyError, TypeError, ValueError):
            cause = "it should have a date, and three numbers each in r_ecef_m and v_ecef_m_per_s"
            raise InputError(document.path, f"deployment {number}", cause) from None
        records.append(
            NamedValues(f"deployment {number}", values | {"REF_FRAME": "ITRF", "TIME_SYSTEM": "UTC"})
        )
    return records
