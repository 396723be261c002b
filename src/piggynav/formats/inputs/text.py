"""Turns a user's file into text."""

import codecs
import logging
import re
from pathlib import Path

from piggynav.errors import InputError
from piggynav.formats.inputs.code_pages import recognise

MOST_BYTES = 100_000_000
_MARKS = (  # UTF-32's mark begins with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook, where text is needed",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"\xd0\xcf\x11\xe0": "a workbook or an Office document, where text is needed",
    b"%PDF-": "a PDF document, where text is needed",
    b"{\\rtf": "rich text; save it as plain text",
}
_log = logging.getLogger(__name__)


def read_text(path: Path, encoding: str | None = None, setting: str | None = None) -> str:
    """The file's text with plain newlines. `setting` names the key that would give its encoding."""
    return decode(read_bytes(path), path, encoding, setting)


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
    """A byte-order mark decides, then `encoding`, then what the bytes themselves show."""
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(path, None, f"the file is {kind}")
    remedy = "save it as UTF-8" + (f", or set {setting} (cp1252, cp1251, gb18030, ...)" if setting else "")
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _wide_encoding(data)
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(path, None, f"{chosen!r} is not a text encoding; {remedy}") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(chosen or "utf-8", "replace").count("\n") + 1
        legacy = None if chosen or b"\0" in data else _legacy_text(data, path, remedy)
        if legacy is None:
            found = f"byte 0x{data[error.start]:02X} is not {chosen or 'UTF-8'}"
            doubt = "" if chosen else ", and the file's encoding is not clear"
            raise InputError(path, f"line {line}", f"{found}{doubt}; {remedy}") from None
        text = legacy
    # Joined files have marks in the middle, and DOS tools end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(path, f"line {line}", f"a zero byte, so this is not plain text; {remedy}")
    if not text.strip():
        raise InputError(path, None, "the file is empty")
    return text


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark: mostly ASCII, so every other byte is zero."""
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) / 8 or min(even, odd) > len(head) / 16:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _legacy_text(data: bytes, path: Path, remedy: str) -> str | None:
    if declared := re.match(rb"\s*<\?xml[^>]{0,80}encoding=[\"']([\w-]+)", data):
        try:
            return data.decode(declared[1].decode())
        except (LookupError, UnicodeError):
            return None
    reading = recognise(data)
    if reading is None:
        return None
    if reading.doubtful_word:
        note = "%s: read as %s, which gives %r. If that is wrong, %s"
        _log.warning(note, path, reading.encoding, reading.doubtful_word, remedy)
    return reading.text
