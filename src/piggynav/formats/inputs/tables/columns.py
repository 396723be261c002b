"""What a header says: the column that it stands for, and what its other words do to the values.

One rule holds for those words. Each is a unit that the column takes; or it could change the value, and the
file is refused; or it is named in a warning.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

_SPELLINGS = {
    "deg": "deg degs degree degrees decimaldegrees dd grad 度",
    "dms": "dms dm ddm mm ss ddmm dddmm ddmmss dddmmss mmm mmmm mmss minutes seconds",
    "rad": "rad rads radian radians",
    "km": "km kms kilometer kilometers kilometre kilometres 千米 公里",
    "m": "m meter meters metre metres 米",
    "ft": "ft feet",
    "nmi": "nmi nm",
    "mi": "mi miles",
    "h": "h hr hrs hours",
    "utc": "utc utcg gmt ut z iso",
    "mjd2000": "mjd2000",
    "mjd": "mjd",
    "jd": "jd",
    "north": "n north",
    "south": "s south",
    "east": "e east",
    "west": "w west",
    "ascending": "ascending asc ltan mltan",
    "descending": "descending desc ltdn mltdn",
    "kg": "kg kgs kilogram kilograms",
    "per": "per each",
}
UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
KM_PER = {"km": 1.0, "m": 1e-3, "ft": 0.3048e-3, "nmi": 1.852, "mi": 1.609344}
ANGLE = ("deg", "rad", "dms")
LENGTH = tuple(KM_PER)
DATE = ("utc", "mjd2000", "mjd", "jd")
CURRENCIES = "usd|eur|gbp|jpy|cny|rmb|inr|cad|aud|nzd|sgd|chf|krw|rub|sek|nok|dkk|brl|dollars?|euros?|[$€£¥₹]"
SCALES = "k|m|mn|mio|bn|thousands?|millions?|billions?|0{3}s?"

_FILLER = ("in", "of", "the", "decimal", "wgs84")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_MONEY = re.compile(rf"(?:{SCALES})?(?:{CURRENCIES})[km]?|{SCALES}")
_CHANGING = re.compile(
    r"g|t|tonnes?|tons?|lbs?|u|seats?|slots?|sats?|satellites?"  # what a price or a capacity counts
    rf"|{SCALES}|%|percent|10+|x10+|1?e\d+|cm|au|re|radii|radius|altitude"  # scales and lengths
    r"|gons?|arcmin\w*|arcsec\w*|mrad|revs?|turns|semicircles?|geocentric|utm"  # angles
    r"|osc|osculating|j2000|eme2000|gcrf|icrf|ecliptic|true|apparent|local"  # elements, frames and clocks
)
_OTHER_CLOCK = re.compile(
    r"(?!net|last|best)([a-z]{1,2}[sde]t|[a-z]t|tai|tdb|gps|msk|beijing|eastern|pacific)"
)
_OTHER_QUANTITY = ("time", "longitude", "latitude", "argument", "delta")  # as in "longitude of the node"
_OFFSET = re.compile(r"(?i)(?:utc|gmt) ?([-+−–]) ?(\d\d?)(?::?(\d\d))?")
_DATE_FORM = re.compile(r"(y+|mon|m+|d+|t?hh|s+z?)++|8601")


class Field(NamedTuple):
    """A column that a reader knows. Where a file has two of its spellings, the earlier one is read."""

    spellings: str  # in lower case, without spaces or punctuation
    units: tuple[str, ...] | None = ()  # None where no word could change the value, as for a name
    loose: bool = False  # whether it is known among other words, as in "Target altitude"


class Fit(IntEnum):
    """How surely a header stands for a column."""

    EXACT = 0
    FOREIGN_UNIT = 1  # capacity_t
    LAST_WORDS = 2  # Target altitude
    AMONG_WORDS = 3  # Altitude at separation


class ColumnHeading(NamedTuple):
    key: str
    fit: Fit = Fit.EXACT
    rank: int = 0  # of the spelling
    units: tuple[str, ...] = ()
    zone: float | None = None  # hours ahead of UTC
    changing: tuple[str, ...] = ()  # words that could change the value, and are not understood
    unknown: tuple[str, ...] = ()  # the other words that are not understood


@dataclass(frozen=True, eq=False)
class TableSchema:
    """One kind of table."""

    things: str  # what its rows are, in the plural
    fields: Mapping[str, Field]
    lacks: Callable[[Collection[str]], str]  # what a header with these keys still needs, or ""
    example: str  # a header that would do
    most_rows: int
    quiet: str = ""  # a pattern of the format's own columns that say nothing of use
    header_for: Callable[[list[str]], list[str] | None] = lambda row: None  # of a layout that has none

    @cached_property
    def _by_spelling(self) -> dict[str, list[tuple[str, int]]]:
        table: dict[str, list[tuple[str, int]]] = {}
        for key, field in self.fields.items():
            for rank, spelling in enumerate(field.spellings.split()):
                table.setdefault(spelling, []).append((key, rank))
        return table

    def heading(self, title: str) -> ColumnHeading | None:
        """What a header such as "Latitude (°N)", "sma[km]" or "incDeg" stands for."""
        if len(title) > 100 or not re.search(r"[^\W\d]", title):
            return None
        return min(self._readings(*_parts(title)), key=lambda heading: heading.fit, default=None)

    def heading_as(self, key: str, title: str) -> ColumnHeading:
        """The header of a column that the user has named. Its words outside brackets are that name."""
        words, asides, zone = _parts(title[:200])
        whole = self._qualified(key, words + asides, zone)
        first = self._qualified(key, words[:1], None)
        symbol = words[:1] if len(first.changing) == 1 and len(words[0]) < 3 else []  # H, M or ET
        changing = tuple(word for word in whole.changing if word not in symbol or word in asides)
        return whole._replace(changing=changing, unknown=tuple(w for w in whole.unknown if w in asides))

    def _readings(self, words: list[str], asides: list[str], zone: float | None) -> Iterator[ColumnHeading]:
        """Longer names first."""
        unpriced = [word for word in words + asides if not _MONEY.fullmatch(word)]
        for length in range(len(unpriced), 1, -1):  # a name may run into the brackets: Price (USD/kg)
            for key, rank in self._by_spelling.get("".join(unpriced[:length]), []):
                if {"money", "kg"} & set(self.fields[key].units or ()) and not set(unpriced[length:]) & set(
                    words
                ):
                    rest = [word for word in words + asides if word not in unpriced[:length]]
                    yield self._qualified(key, rest, zone)._replace(rank=rank)
        for length in range(len(words), 0, -1):
            for start in range(len(words) - length + 1 if len(words) <= 6 else 1):
                name, before, after = "".join(words[start:][:length]), words[:start], words[start + length :]
                found = [
                    self._fitted(key, len(name), before, after, asides, zone)._replace(rank=rank)
                    for key, rank in self._by_spelling.get(name, [])
                ]
                yield from sorted((x for x in found if x.key), key=lambda heading: len(heading.changing))

    def _fitted(
        self,
        key: str,
        letters: int,
        before: list[str],
        after: list[str],
        asides: list[str],
        zone: float | None,
    ) -> ColumnHeading:
        """With no key, if the words round the name make it another column."""
        heading, tail = self._qualified(key, before + after + asides, zone), self._qualified(key, after, None)
        if not (before or tail.changing or tail.unknown):
            symbols = tuple(word for word in heading.unknown if len(word) < 3 and word.isalpha())
            measured = {"deg", "km", "utc"} & set(self.fields[key].units or ())
            unitless = measured and not heading.units  # then a short word may be a unit that we do not know
            return heading._replace(changing=heading.changing + symbols) if unitless else heading
        if letters >= 3 and not (before or tail.unknown):
            return heading._replace(fit=Fit.FOREIGN_UNIT)
        if letters < 3 or not self.fields[key].loose or set(heading.unknown) & set(_OTHER_QUANTITY):
            return ColumnHeading("")
        return heading._replace(fit=Fit.AMONG_WORDS if tail.unknown else Fit.LAST_WORDS)

    def _qualified(self, key: str, words: list[str], zone: float | None) -> ColumnHeading:
        field = self.fields[key]
        if field.units is None:
            return ColumnHeading(key, unknown=tuple(words))
        dated, units, changing, unknown = "utc" in field.units, [], [], []
        if dated or "h" in field.units:
            form = [word for word in words if _DATE_FORM.fullmatch(word)]
            words = [word for word in words if word not in form]
            order = "".join(dict.fromkeys(re.findall("[ymd]", "".join(form).partition("h")[0])))
            units += [order] * (order in ("dmy", "mdy"))
            if order == "ydm" or (order == "ymd" and "yyyy" not in "".join(form)):
                changing += form
        if zone is not None and not dated:
            changing.append("utc")
        for word in words:
            unit = UNITS.get(word, word)
            if unit in field.units or ("money" in field.units and _MONEY.fullmatch(word)):
                units.append(word if "money" in field.units else unit)
            elif dated and _OTHER_CLOCK.fullmatch(word):
                changing.append(word)
            elif word == "mean" or (len(word) > 2 and word in field.spellings):
                continue
            elif _CHANGING.fullmatch(word) or (
                word in UNITS and unit not in ("north", "south", "east", "west")
            ):
                changing.append(word)
            else:
                unknown.append(word)
        return ColumnHeading(key, Fit.EXACT, 0, tuple(units), zone, tuple(changing), tuple(unknown))


def units_in(title: str) -> tuple[str, ...]:
    return tuple(UNITS[word] for word in _words(_plain(title)) if word in UNITS)


def squeezed(title: str) -> str:
    """The title in lower case, without spaces, accents or punctuation."""
    return re.sub(r"[\W_]", "", _plain(title).casefold())


def _parts(title: str) -> tuple[list[str], list[str], float | None]:
    """The words outside brackets, those inside, and the offset of a time zone such as UTC+8."""
    title, zone = _plain(title), None
    if offset := _OFFSET.search(title):
        zone = (int(offset[2]) + int(offset[3] or 0) / 60) * (1 if offset[1] == "+" else -1)
        title = title.replace(offset[0], " utc ")
    title = re.sub(r"(?i)(per[ _]|/ ?)(launch|ride|flight|mission)", "", title)  # as every row is
    title = re.sub(r"(?i)\((?!utc|gmt|univ|date)(\w+) time\)", r"(\1 local)", title)  # (Kourou time)
    return _words(_BRACKETS.sub(" ", title)), _words(" ".join(_BRACKETS.findall(title))), zone


def _plain(title: str) -> str:
    title = re.sub("[°º˚]", " deg ", title).replace("Ω", "raan").replace("ω", "argp")
    title = "".join(c for c in unicodedata.normalize("NFKD", title) if not unicodedata.combining(c))
    title = re.sub(r"(?<=\b\w)\.(?=\w\b)", "", title)  # a.s.l.
    return re.sub(r"(?i)wgs[ -]?84", "wgs84", title)


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    return [word for word in re.findall(r"[^\W_]+|[$€£¥₹%]", spaced) if word not in _FILLER]
