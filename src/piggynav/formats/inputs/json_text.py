"""Parses a user's JSON."""

import json
import re
from pathlib import Path
from typing import Any

from piggynav.errors import InputError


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
