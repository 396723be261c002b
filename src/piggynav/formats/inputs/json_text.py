"""Parses a user's JSON."""

import json
import re
from pathlib import Path
from typing import Any

from piggynav.errors import InputError
from piggynav.formats.inputs.tables.rows import NamedValues


def is_json(text: str) -> bool:
    return re.match(r"\s*(\{\s*[\"}]|\[\s*[\[{\]])", text) is not None


def parse_json(text: str, path: Path) -> Any:
    """The document. Several documents in a row, as in JSON Lines, are read as one list."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record: dict[str, Any] = {}
        for key, value in pairs:
            if record.setdefault(key, value) is not value and record[key] != value:
                raise InputError(path, None, f"one object gives {key!r:.60} twice, with different values")
        return record

    decoder, space = json.JSONDecoder(object_pairs_hook=without_repeats, strict=False), re.compile(r"\s*")
    documents, position = [], 0
    try:
        while (gap := space.match(text, position)) and gap.end() < len(text):
            document, position = decoder.raw_decode(text, gap.end())
            documents.append(document)
    except json.JSONDecodeError as error:
        cause = "the file is cut off" if error.pos >= len(text.rstrip()) else error.msg
        if text[error.pos : error.pos + 1] in ("]", "}") and text[: error.pos].rstrip().endswith(","):
            cause = "remove the comma before this bracket"
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(path, place, f"not valid JSON: {cause}") from None
    except (RecursionError, ValueError):
        raise InputError(path, None, "the JSON is nested too deeply, or has an enormous number") from None
    if len(documents) == 1:
        return documents[0]
    return [item for part in documents for item in (part if isinstance(part, list) else [part])]


def json_records(document: Any, path: Path) -> list[NamedValues]:
    """One record, or several in a list or keyed by their ids, which may have a wrapper round them."""
    if isinstance(document, dict):
        lists = [x for x in document.values() if isinstance(x, list) and x and isinstance(x[0], dict)]
        inner = lists or [x for x in document.values() if _is_keyed(x)]
        document = inner[0] if len(inner) == 1 else document
    if _is_keyed(document):
        return [NamedValues(f"record {key:.40}", {"id": key} | item) for key, item in document.items()]
    items = document if isinstance(document, list) else [document]
    for number, item in enumerate(items, 1):
        if not isinstance(item, dict):
            raise InputError(path, f"record {number}", "should be an object of named values")
    return [NamedValues(f"record {number}", item) for number, item in enumerate(items, 1)]


def _is_keyed(node: Any) -> bool:
    return isinstance(node, dict) and bool(node) and all(isinstance(item, dict) for item in node.values())
