"""Turns a user's file into text."""

import logging
import re
from pathlib import Path

import chardet

from piggynav.errors import InputError

MOST_BYTES = 100_000_000
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook, where text is needed",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"\xd0\xcf\x11\xe0": "a workbook or an Office document, where text is needed",
    b"%PDF-": "a PDF document, where text is needed",
    b"{\\rtf": "rich text; save it as plain text",
}
_COLOURS = re.compile(rb"\x1b\[[\d;]*m")  # of a terminal
_log = logging.getLogger(__name__)


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise InputError(path, None, "this is a folder; name a file in it")
    try:
        with path.open("rb") as file:
            data = None if path.stat().st_size > MOST_BYTES else file.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise InputError(path, None, "no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(path, None, f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if data is None or len(data) > MOST_BYTES:
        raise InputError(path, None, f"the file is too large: the most is {MOST_BYTES // 10**6} MB")
    return data


def decode(data: bytes, path: Path, encoding: str | None = None, setting: str | None = None) -> str:
    """The text, with plain newlines. `setting` names the key that gives the user's `encoding`."""
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(path, None, f"the file is {kind}")
    text = _decoded(_COLOURS.sub(b"", data).removesuffix(b"\x1a"), path, encoding, setting)  # DOS's Ctrl-Z
    text = text.replace("\ufeff", "")  # joined files have byte-order marks in the middle
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(path, f"line {line}", "a zero byte, so this is not plain text; save it as UTF-8")
    if not text.strip():
        raise InputError(path, None, "the file is empty")
    return text


def _decoded(data: bytes, path: Path, encoding: str | None, setting: str | None) -> str:
    remedy = "save it as UTF-8" + (f", or set {setting} (cp1252, cp1251, gb18030, ...)" if setting else "")
    era, whole = chardet.EncodingEra.MODERN_WEB, len(data) + 1
    name = (
        encoding or chardet.detect(data, encoding_era=era, prefer_superset=True, max_bytes=whole)["encoding"]
    )
    if name is None:
        raise InputError(path, None, f"the file is not text, nor of any other format that is read; {remedy}")
    try:
        text = data.decode(name)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(name, "replace").count("\n") + 1
        raise InputError(
            path, f"line {line}", f"byte 0x{data[error.start]:02X} is not {name}; {remedy}"
        ) from None
    if not encoding and not data.endswith(text.encode()):
        word = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)
        gives = f", which gives {word[0]!r}. If that is wrong, {remedy}" if word else ""
        _log.warning("%s: read as %s%s", path, name, gives)
    return text
