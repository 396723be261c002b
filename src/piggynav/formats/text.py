"""Turns a user's file into text."""

from pathlib import Path

from piggynav.errors import InputError


def read_text(path: Path, encoding: str | None = None, setting: str | None = None) -> str:
    """The file's text with plain newlines. `setting` names the key that would give its encoding."""
    try:
        text = path.read_text(encoding=encoding or "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(path, None, str(error)) from None
    if not text.strip():
        raise InputError(path, None, "the file is empty")
    return text
