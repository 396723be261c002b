"""Matches a file's headers to the columns that a reader knows."""

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

_SPELLINGS = {
    "deg": "deg degs degree degrees decimaldegrees dd dms grad 度",
    "rad": "rad rads radian radians",
    "km": "km kms kilometer kilometers kilometre kilometres 千米 公里",
    "m": "m meter meters metre metres 米",
    "ft": "ft feet",
    "nmi": "nmi nm",
    "mi": "mi miles",
    "h": "h hr hrs hours hhmm",
    "utc": "utc utcg gmt z iso",
    "mjd2000": "mjd2000",
    "mjd": "mjd",
    "jd": "jd",
    "north": "n north",
    "south": "s south",
    "east": "e east",
    "west": "w west",
}
UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
KM_PER = {"km": 1.0, "m": 1e-3, "ft": 0.3048e-3, "nmi": 1.852, "mi": 1.609344}
ANGLE = ("deg", "rad")
LENGTH = tuple(KM_PER)
DATE = ("utc", "mjd2000", "mjd", "jd")
_FILLER = ("in", "of", "the", "decimal", "wgs84")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


class Field(NamedTuple):
    """A column that a reader knows. Where a file has two of its spellings, the earlier one is read."""

    spellings: str  # in lower case, without spaces or punctuation
    units: tuple[str, ...] = ()
    unit_in_name: bool = False  # whether a spelling may end in brackets, as in "Price ($/kg)"


class ColumnHeading(NamedTuple):
    key: str
    rank: int  # of the spelling
    units: tuple[str, ...]
    remark: str = ""  # words in brackets that are no unit of this column


@dataclass(frozen=True)
class TableSchema:
    """One kind of table."""

    things: str  # what its rows are, in the plural
    fields: Mapping[str, Field]
    lacks: Callable[[Collection[str]], str]  # what a header with these keys still needs, or ""
    example: str  # a header that would do
    most_rows: int
    quiet: re.Pattern[str] = re.compile(r"notes?|comments?|remarks?|description|unnamed0")  # skipped unsaid

    @cached_property
    def _by_spelling(self) -> dict[str, list[tuple[str, int]]]:
        table: dict[str, list[tuple[str, int]]] = {}
        for key, field in self.fields.items():
            for rank, spelling in enumerate(field.spellings.split()):
                table.setdefault(spelling, []).append((key, rank))
        return table

    def heading(self, title: str) -> ColumnHeading | None:
        """What a header such as "Latitude (°N)", "sma[km]" or "incDeg" stands for."""
        if len(title) > 100:
            return None
        title = _plain(title)
        words = _words(_BRACKETS.sub(" ", title))
        asides = _words(" ".join(_BRACKETS.findall(title)))
        for key, rank in self._by_spelling.get("".join(words + asides), []) if asides else ():
            if self.fields[key].unit_in_name:
                return ColumnHeading(key, rank, ())
        for stem in range(len(words), 0, -1):
            if stem < len(words) and words[stem] not in UNITS:
                break
            units = [UNITS[word] for word in words[stem:] + asides if word in UNITS]
            options = self._by_spelling.get("".join(words[:stem]), [])
            for key, rank in options:
                if set(units) <= set(self.fields[key].units):
                    return ColumnHeading(
                        key, rank, tuple(units), " ".join(w for w in asides if w not in UNITS)
                    )
            if options and stem == len(words):
                return ColumnHeading(*options[0], (), " ".join(asides))
        return None


def units_in(title: str) -> tuple[str, ...]:
    return tuple(UNITS[word] for word in _words(_plain(title)) if word in UNITS)


def squeezed(title: str) -> str:
    """The title in lower case, without spaces, accents or punctuation."""
    return re.sub(r"[\W_]", "", _plain(title).casefold())


def _plain(title: str) -> str:
    title = re.sub("[°º˚]", " deg ", title).replace("Ω", "raan").replace("ω", "argp")
    title = "".join(c for c in unicodedata.normalize("NFKD", title) if not unicodedata.combining(c))
    return re.sub(r"(?i)wgs[ -]?84", "wgs84", title)


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    return [word for word in re.findall(r"[^\W_]+", spaced) if word not in _FILLER]
