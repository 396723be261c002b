"""Parses a user's XML. Entities are refused, never expanded."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError
from xml.sax import SAXParseException

from piggynav.errors import InputError

_DEEPEST = 100


def is_xml(text: str) -> bool:
    return re.match(r"\s*<[?!]|\s*<[\w:]+[^<>]*>\s*<", text[:5000]) is not None


def parse_xml(text: str, path: Path) -> Element:
    """The root, with every tag in lower case and without its namespace."""
    from defusedxml.ElementTree import iterparse

    depth = 0
    with xml_faults(path, text.count("\n", 0, text.index("<"))):
        for event, element in iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > _DEEPEST:
                raise InputError(path, None, f"the XML is nested too deeply: the most is {_DEEPEST} levels")
            element.tag = element.tag.rpartition("}")[2].lower()
    return element


@contextmanager
def xml_faults(path: Path, skipped_lines: int) -> Iterator[None]:
    from defusedxml import DefusedXmlException

    try:
        yield
    except DefusedXmlException:
        cause = "XML entities and external references are not read; remove the DOCTYPE"
        raise InputError(path, None, cause) from None
    except (SAXParseException, ParseError) as error:
        line = error.position[0] if isinstance(error, ParseError) else error.getLineNumber() or 1
        what = str(error).partition(":")[0] if isinstance(error, ParseError) else error.getMessage()
        raise InputError(path, f"line {line + skipped_lines}", f"not valid XML, or cut off: {what}") from None
