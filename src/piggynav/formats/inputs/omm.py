"""Reads CCSDS Orbit Mean-elements Messages: KVN, XML, JSON and tables with the same keywords."""

import math
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.launch_table import LAUNCHES
from piggynav.formats.inputs.launch_terms import offers
from piggynav.formats.inputs.tables.columns import ANGLE, DATE, Field, TableSchema, squeezed
from piggynav.formats.inputs.tables.document import Document, Record
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.formats.inputs.tle import RAD_MIN_PER_REV_DAY, ElementSet, catalogue_number
from piggynav.settings.inputs import MOST_ORBITS, OrbitSource

_ANGLES = ("inclination", "raan", "argp", "mean_anomaly")
_FIELDS = {
    "id": Field("noradcatid"),
    "name": Field("objectname"),
    "designator": Field("objectid"),
    "epoch": Field("epoch", DATE),
    "mean_motion": Field("meanmotion"),
    "eccentricity": Field("eccentricity"),
    "inclination": Field("inclination", ANGLE),
    "raan": Field("raascnode", ANGLE),
    "argp": Field("argpericenter", ANGLE),
    "mean_anomaly": Field("meananomaly", ANGLE),
    "drag": Field("bstar"),
    "theory": Field("meanelementtheory"),
    "frame": Field("refframe"),
    "centre": Field("centername"),
    "time_system": Field("timesystem"),
    "ephemeris_type": Field("ephemeristype"),
    "seats": LAUNCHES.fields["seats"],
    "price": LAUNCHES.fields["price"],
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


def _lacks(keys: Collection[str]) -> str:
    return " or ".join(keyword for key, keyword in _NEEDED.items() if key not in keys)


_OMM = TableSchema("element sets", _FIELDS, _lacks, ",".join(_NEEDED.values()), MOST_ORBITS, re.compile(".*"))
_ANY_OMM = replace(_OMM, lacks=lambda keys: "" if "mean_motion" in keys else "MEAN_MOTION")
_KVN = re.compile(r"(?im)^[^\S\n]*(CCSDS_OMM_VERS|MEAN_MOTION)[^\S\n]*=")


def is_omm(document: Document) -> bool:
    if _is_xml(document.text) or _KVN.search(document.text[:20_000]):
        return True
    # A table of launches may list the mean motion too, but not under all of OMM's keywords.
    return document.holds(_ANY_OMM) and (document.holds(_OMM) or not document.holds(LAUNCHES))


def read_omm(document: Document, source: OrbitSource) -> list[ElementSet]:
    if _is_xml(document.text):
        records = _xml_records(document.text, document.path)
    elif _KVN.search(document.text[:20_000]):
        records = _kvn_records(document.text, document.path)
    else:
        return _element_sets(document.table(_OMM), source)
    for record in records:
        if "MEAN_MOTION" not in record.values and "SEMI_MAJOR_AXIS" in record.values:
            cause = (
                "these are not SGP4 elements, which have a MEAN_MOTION; give other mean elements as a table"
            )
            raise InputError(document.path, record.place, cause)
        if missing := [keyword for keyword in _NEEDED.values() if keyword not in record.values]:
            raise InputError(document.path, record.place, f"the message that starts here has no {missing[0]}")
    return _element_sets(document.table_of(records, _OMM), source)


def _element_sets(table: InputTable, source: OrbitSource) -> list[ElementSet]:
    for key, accepted in _ACCEPTED.items():
        other = np.array([text.upper() not in ("", *accepted) for text in table.labels(key)])
        table.refuse(other, key, f"is not read: SGP4 element sets have {accepted[0]}")
    epoch = table.require(table.epochs("epoch", source.date_order, source.day_count), "epoch")
    motion = table.require(table.numbers("mean_motion", small=True), "mean_motion")
    table.refuse((motion < 0.001) | (motion > 20), "mean_motion", "should be 0.001 to 20 revolutions a day")
    e = table.require(table.numbers("eccentricity", small=True), "eccentricity")
    table.refuse((e < 0) | (e >= 1), "eccentricity", "should be at least 0 and under 1")
    angles = table.angles(_ANGLES, "deg")
    for key, angle in zip(_ANGLES, angles, strict=True):
        table.refuse(np.abs(table.require(angle, key)) > math.tau, key, "should be -360° to 360°")
    table.refuse((angles[0] < 0) | (angles[0] > math.pi), "inclination", "should be 0° to 180°")
    drag = np.nan_to_num(table.numbers("drag", small=True))
    values = np.column_stack([epoch, motion * RAD_MIN_PER_REV_DAY, e, *angles, drag]).tolist()
    seats, prices = offers(table)
    numbers, names, designators = table.labels("id"), table.texts("name"), table.texts("designator")
    return [
        ElementSet(
            row.place,
            catalogue_number(numbers[k]) or (designators[k] if re.match(r"\d{4}-\d", designators[k]) else ""),
            names[k],
            tuple(values[k]),
            seats[k],
            prices[k],
        )
        for k, row in enumerate(table.rows)
    ]


class _Messages:
    """Gathers keywords into messages. A keyword that the current message already has starts the next."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.records: list[Record] = []
        self._values: dict[str, str] = {}
        self._places: dict[str, str] = {}
        self._wanted = {*_NEEDED.values(), "SEMI_MAJOR_AXIS"}
        self._unwanted: set[str] = set()

    def start(self, line: int) -> None:
        if len(self.records) >= MOST_ORBITS:
            raise InputError(self.path, None, f"too many element sets: the most is {MOST_ORBITS:,}")
        self._values, self._places = {}, {}
        self.records.append(Record(f"line {line}", self._values, self._places))

    def add(self, keyword: str, value: str, line: int) -> None:
        if keyword not in self._wanted:
            if keyword in self._unwanted or not (heading := _OMM.heading(keyword)) or heading.key == "price":
                self._unwanted.add(keyword)
                return
            self._wanted.add(keyword)
        if keyword in self._values or not self.records:
            self.start(line)
        self._values[keyword], self._places[keyword] = value, f"line {line}"


def _kvn_records(text: str, path: Path) -> list[Record]:
    messages = _Messages(path)
    for number, line in enumerate(text.split("\n"), 1):
        keyword, equals, value = (part.strip() for part in line.partition("="))
        keyword = keyword.upper()
        if not keyword or keyword.startswith(("COMMENT", "#")) or not (equals or messages.records):
            continue
        if not equals:
            raise InputError(path, f"line {number}", f"{line.strip()!r:.40} should be KEYWORD = value")
        if keyword == "CCSDS_OMM_VERS":
            messages.start(number)
        elif keyword != "OBJECT_NAME" and (unit := re.search(r"\[([^\[\]]*)\]$", value)):
            messages.add(keyword, _with_unit(value[: unit.start()].strip(), unit[1]), number)
        else:
            messages.add(keyword, value, number)
    return messages.records


def _with_unit(value: str, unit: str) -> str:
    """The standard fixes each keyword's unit. Radians are honoured, and not taken for degrees."""
    return f"{value} rad" if squeezed(unit) == "rad" else value


def _is_xml(text: str) -> bool:
    return re.match(r"\s*<[?!]|\s*<[\w:]+[^<>]*>\s*<", text[:5000]) is not None


class _XmlHandler(ContentHandler):
    def __init__(self, messages: _Messages, parser: Any, skipped_lines: int) -> None:
        super().__init__()
        self._messages, self._parser, self._skipped = messages, parser, skipped_lines
        self._text: list[str] = []
        self._unit = ""

    def startElement(self, name: str, attrs: Any) -> None:
        self._text, self._unit = [], attrs.get("units", "")
        if name.rpartition(":")[2].lower() == "segment":
            self._messages.start(self._parser.getLineNumber() + self._skipped)

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        value = "".join(self._text).strip()
        line = self._parser.getLineNumber() + self._skipped
        self._messages.add(
            name.rpartition(":")[2].upper(), _with_unit(value, self._unit) if self._unit else value, line
        )
        self._text = []


def _xml_records(text: str, path: Path) -> list[Record]:
    from defusedxml import DefusedXmlException, sax

    messages, parser = _Messages(path), sax.make_parser()
    skipped = text.count("\n", 0, text.index("<"))
    parser.setContentHandler(_XmlHandler(messages, parser, skipped))
    try:
        parser.feed(text.lstrip())
        parser.close()
    except DefusedXmlException:
        raise InputError(
            path, None, "XML entities and external references are not read; remove the DOCTYPE"
        ) from None
    except SAXParseException as error:
        place = f"line {(error.getLineNumber() or 1) + skipped}"
        raise InputError(path, place, f"not valid XML, or cut off: {error.getMessage()}") from None
    if not messages.records:
        raise InputError(path, None, "the file is XML or a web page with no OMM in it")
    return messages.records
