"""Gathers the keywords of CCSDS messages, in KVN or XML, into records."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path

from piggynav.errors import InputError
from piggynav.formats.inputs.tables.columns import squeezed
from piggynav.formats.inputs.tables.rows import NamedValues
from piggynav.formats.inputs.xml_text import is_xml, walk_xml
from piggynav.settings.inputs import MOST_ORBITS

_STANDARD_UNITS = ("deg", "km", "kms", "revday", "1er")  # squeezed


def messages(text: str, path: Path, keywords: Collection[str], needed: Collection[str]) -> list[NamedValues]:
    """Each message's values of these `keywords`, which are squeezed."""
    gathered = _Messages(path, keywords)
    if is_xml(text):
        _read_xml(text, gathered)
    else:
        _read_kvn(text, gathered)
    if not gathered.records:
        raise InputError(path, None, "the file is XML or a web page with no OMM or OPM in it")
    for record in gathered.records:
        if (
            "MEAN_MOTION" in needed
            and "MEAN_MOTION" not in record.values
            and "SEMI_MAJOR_AXIS" in record.values
        ):
            cause = (
                "these are not SGP4 elements, which have a MEAN_MOTION; give other mean elements as a table"
            )
            raise InputError(path, record.place, cause)
        if missing := [keyword for keyword in needed if keyword not in record.values]:
            raise InputError(path, record.place, f"the message that starts here has no {missing[0]}")
    return gathered.records


class _Messages:
    """Gathers keywords into messages. A keyword that the current message already has starts the next."""

    def __init__(self, path: Path, keywords: Collection[str]) -> None:
        self.path = path
        self.records: list[NamedValues] = []
        self._values: dict[str, str] = {}
        self._places: dict[str, str] = {}
        self._keywords = keywords

    def start(self, line: int) -> None:
        if len(self.records) >= MOST_ORBITS:
            raise InputError(self.path, None, f"too many element sets: the most is {MOST_ORBITS:,}")
        self._values, self._places = {}, {}
        self.records.append(NamedValues(f"line {line}", self._values, self._places))

    def add(self, keyword: str, value: str, line: int) -> None:
        if keyword.replace("_", "").replace("OF", "").lower() not in self._keywords:
            return
        if keyword in self._values or not self.records:
            self.start(line)
        self._values[keyword], self._places[keyword] = value, f"line {line}"


def _read_kvn(text: str, messages: _Messages) -> None:
    for number, line in enumerate(text.split("\n"), 1):
        keyword, equals, value = (part.strip() for part in line.partition("="))
        keyword = keyword.upper()
        if not keyword or keyword.startswith(("COMMENT", "#")) or not (equals or messages.records):
            continue
        if not equals:
            raise InputError(
                messages.path, f"line {number}", f"{line.strip()!r:.40} should be KEYWORD = value"
            )
        if keyword in ("CCSDS_OMM_VERS", "CCSDS_OPM_VERS"):
            messages.start(number)
        elif keyword != "OBJECT_NAME" and (unit := re.search(r"\[([^\[\]]*)\]$", value)):
            messages.add(keyword, _with_unit(value[: unit.start()].strip(), unit[1]), number)
        else:
            messages.add(keyword, value, number)


def _with_unit(value: str, unit: str) -> str:
    """The standard fixes each keyword's unit. Another stays with the value, to be understood or refused."""
    return value if not unit or squeezed(unit) in _STANDARD_UNITS else f"{value} {unit}"


def _read_xml(text: str, messages: _Messages) -> None:
    def start(tag: str, line: int) -> None:
        if tag == "segment":
            messages.start(line)

    def end(tag: str, value: str, attributes: Mapping[str, str], line: int) -> None:
        messages.add(tag.upper(), _with_unit(value, attributes.get("units", "")), line)

    walk_xml(text, messages.path, start, end)
