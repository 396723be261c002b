"""Where the sites, launches and existing satellites come from, and how to read them.

A setting that is null is worked out from the file. Where the file leaves it open, the reader stops and
names the setting.
"""

import codecs
import re
from pathlib import PurePath
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from piggynav.settings.section import Epoch, Settings

MOST_SITES = 100_000
MOST_ORBITS = 200_000  # launches or element sets in one file
NARROWEST_STREET_M, LARGEST_STREET_M = 0.5, 10_000


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name)
        known = codecs.lookup(name).name not in ("idna", "punycode", "unicode-escape", "raw-unicode-escape")
    except (LookupError, ValueError):
        known = False
    if not known:
        raise ValueError("should be a text encoding, such as utf-8, cp1252, cp1251, gb18030 or shift_jis")
    return name


def _pattern(text: str) -> str:
    try:
        re.compile(text)
    except re.error as error:
        raise ValueError(f"should be a regular expression, such as ^GPS|NAVSTAR: {error}") from None
    return text


def _lower_case(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


_Text = Annotated[str, Field(min_length=1)]
_Encoding = Annotated[str, AfterValidator(_known_encoding)]
_Pattern = Annotated[str, AfterValidator(_pattern)]
SignalError = Annotated[float, Field(ge=0, le=1000)]  # m
_Latitude = Annotated[float, Field(ge=-90, le=90)]
_Longitude = Annotated[float, Field(ge=-180, le=360)]


class Download(Settings):
    url: Annotated[str, Field(pattern=r"^https?://")]
    sha256: Annotated[str, BeforeValidator(_lower_case), Field(pattern=r"^[0-9a-f]{64}$")]


class Box(Settings):
    """It runs east from `west_deg`, so west 170 and east -170 cross the date line."""

    south_deg: _Latitude
    north_deg: _Latitude
    west_deg: _Longitude = -180.0
    east_deg: _Longitude = 180.0

    @property
    def width_deg(self) -> float:
        return (self.east_deg - self.west_deg) % 360.0 or 360.0

    @model_validator(mode="after")
    def _has_area(self) -> Self:
        if self.south_deg >= self.north_deg:
            raise ValueError("south_deg should be less than north_deg")
        if self.west_deg == self.east_deg or self.east_deg - self.west_deg > 360.0:
            raise ValueError("west_deg and east_deg should differ, by at most 360")
        return self


class StreetSettings(Settings):
    azimuth_deg: Annotated[float, Field(ge=-180, le=360)]  # of its length, from north through east
    width_m: Annotated[float, Field(ge=NARROWEST_STREET_M, le=LARGEST_STREET_M)]
    wall_m: Annotated[float, Field(ge=0, le=LARGEST_STREET_M)]  # above the antenna


class Source(Settings):
    file: _Text | None = None  # relative to data_dir
    download: Download | None = None  # where to fetch the file from, if it is missing
    synthetic: bool = False  # whether the report labels the data as made up
    encoding: _Encoding | None = None  # of a text file, or of a shapefile's attributes
    sheet: _Text | None = None  # the sheet of a workbook, by name
    decimal: Literal["point", "comma"] | None = None  # the decimal mark, which settles 1,234
    columns: dict[str, _Text | None] = Field(default_factory=dict)  # ours: a header, a number from 1, or null
    angle_unit: Literal["deg", "rad"] | None = None  # of angles whose header gives no unit


class SiteSource(Source):
    height_unit: Literal["m", "km", "ft"] | None = None  # of heights whose header gives no unit
    layer: _Text | None = None  # of a map that has several, by name
    region: Box | None = None  # a box to grid, in place of a file
    spacing_km: Annotated[float, Field(ge=1, le=10_000)] | None = None  # of a grid; null gives ~100 sites
    crosses_date_line: bool | None = None  # whether a polygon's edge of over 180° goes the short way round
    street: StreetSettings | None = None  # of every site that has no skyline of its own

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if (self.file is None) == (self.region is None):
            raise ValueError("should have either a file or a region")
        if self.download and self.file is None:
            raise ValueError("download needs a file to write to")
        return self


class OrbitSource(Source):
    match: _Pattern | None = None  # keeps the names in which this regular expression occurs, in any case
    epochs: Literal["latest", "earliest", "all"] | None = None  # which of an object's element sets count
    date_order: Literal["dmy", "mdy"] | None = None  # settles 01/02/2027
    day_count: Literal["mjd2000", "mjd", "jd", "excel"] | None = None  # what a date given as a number is
    week_rollovers: Annotated[int, Field(ge=0, le=5)] | None = None  # before an almanac's week; null is 2

    @model_validator(mode="after")
    def _has_file(self) -> Self:
        if self.file is None:
            raise ValueError("should have a file")
        return self


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [] if given is None else [given]


class OwnSource(OrbitSource):
    lost: Annotated[tuple[_Text, ...], BeforeValidator(_as_list)] = ()  # by number, or by name


class LaunchSource(OrbitSource):
    one_per_launch: bool | None = None  # whether objects that were launched together are one ride
    redate: Epoch | None = None  # moves every launch to this date, keeping the local time of its node


class ExistingSource(OrbitSource):
    name: _Text | None = None  # of the system, which has one clock; null is the file's name
    epochs: Literal["latest", "earliest"] | None = None  # which of a satellite's element sets counts
    orbit_clock_m: SignalError | None = None  # null is that of `signal`
    precise_orbit_clock_m: SignalError | None = None  # null is 0.025

    @property
    def system_name(self) -> str:
        return self.name or PurePath(self.file or "").stem
