"""Parses a user's XML. Entities are refused, never expanded."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from xml.parsers import expat

from piggynav.errors import InputError

_DEEPEST = 100


def is_xml(text: str) -> bool:
    return re.match(r"\s*<[?!]|\s*<[\w:]+[^<>]*>\s*<", text[:5000]) is not None


def walk_xml(
    text: str,
    path: Path,
    on_start: Callable[[str, int], None],
    on_end: Callable[[str, str, Mapping[str, str], int], None] = lambda *_: None,
) -> None:
    """Gives each tag, in lower case and with no prefix, and its line; at its end, its text and attributes."""
    parser, skipped = expat.ParserCreate("utf-8"), text.count("\n", 0, text.index("<"))
    attributes: list[Mapping[str, str]] = []  # of the open tags
    pieces: list[str] = []

    def start(tag: str, its_attributes: Mapping[str, str]) -> None:
        attributes.append(its_attributes)
        pieces.clear()
        if len(attributes) > _DEEPEST:
            raise InputError(path, None, f"the XML is nested too deeply: the most is {_DEEPEST} levels")
        on_start(tag.rpartition(":")[2].lower(), parser.CurrentLineNumber + skipped)

    def end(tag: str) -> None:
        line = parser.CurrentLineNumber + skipped
        on_end(tag.rpartition(":")[2].lower(), "".join(pieces).strip(), attributes.pop(), line)
        pieces.clear()

    def refuse_entity(*_: object) -> None:
        raise InputError(path, None, "XML entities and external references are not read; remove the DOCTYPE")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = pieces.append, refuse_entity
    try:
        parser.Parse(text.lstrip().encode(), True)
    except expat.ExpatError as error:
        cause = f"not valid XML, or cut off: {expat.ErrorString(error.code)}"
        raise InputError(path, f"line {error.lineno + skipped}", cause) from None
