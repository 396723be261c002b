"""Writes CSV in which a user's text stays text when a spreadsheet opens it."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence

# What a spreadsheet would take for a formula or an error value. Apostrophes before it count too,
# so that the guard can be undone.
_ACTIVE = re.compile(r"'*(\s*[=+\-@#]|[\t\r])")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Floats keep every digit, and None is an empty cell."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(guard, header))
    writer.writerows(zip(*map(_guarded, zip(*rows, strict=True)), strict=True))
    return out.getvalue()


def _guarded(column: Sequence[object]) -> Sequence[object]:
    has_text = any(issubclass(kind, str) for kind in set(map(type, column)))
    return [guard(cell) if isinstance(cell, str) else cell for cell in column] if has_text else column


def guard(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n")  # a bare return would start a row unquoted
    return f"'{text}" if _ACTIVE.match(text) and not _NUMBER.fullmatch(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _ACTIVE.match(text) else text


def short_degrees(angle: float) -> float:
    """Degrees that read back as this angle: 39.9, where the plain product gives 39.900000000000006."""
    plain = math.degrees(angle)
    near = (float(f"{plain:.15g}"), plain, math.nextafter(plain, math.inf), math.nextafter(plain, -math.inf))
    return next((degrees for degrees in near if math.radians(degrees) == angle), plain)


def short_number(value: float) -> float:
    """5 in place of 5.0."""
    return int(value) if float(value).is_integer() and abs(value) < 1e15 else float(value)
