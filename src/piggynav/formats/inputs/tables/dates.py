"""Dates and times of day as people write them. A ValueError says what is wrong with one."""

import re
from calendar import monthrange
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta, timezone, tzinfo

from dateutil import parser

from piggynav.orbits.time import to_datetime, to_mjd2000

DAY_COUNTS = {"mjd2000": 0.0, "mjd": 51544.0, "jd": 2451544.5, "excel": 36526.0}  # on 2000-01-01
_CLOCK = re.compile(r"(\d{1,2})[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?(?:h|hrs?|lt)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_EXPECTED = "is not a date; write it as 2027-03-01 or 2027-03-01T12:00:00Z"
_RESPELT = {  # for dateutil
    r"(\d+)年 ?(\d+)月 ?(\d+)日?": r"\1-\2-\3",
    r"(?<=\d)_(?=\d)": " ",
    r" ?(utc|gmt|ut) ?(?=[-+])": " ",  # it would read UTC+8 as POSIX does, with the other sign
    r"\but$": "utc",
    r"(?<=[-/.]) (?=\d)": "",
}
_DEFAULTS = (datetime(2000, 1, 1), datetime(2004, 3, 2))  # for what a text leaves out, which then differs


class _Parser(parser.parserinfo):
    def convertyear(self, year: int, century_specified: bool = False) -> int:
        """Two digits are a year of the space age, whatever today's date is."""
        return year if year >= 100 or century_specified else year + (2000 if year < 57 else 1900)


class AmbiguousOrderError(ValueError):
    """The date could have its day or its month first."""


def date_order(texts: Iterable[str]) -> str | None:
    """dmy or mdy, if dates such as 25/03/2027 show it and none disagrees."""
    orders = set()
    for text in texts:
        if found := _YEAR_LAST.match(text):
            orders |= {order for order, day in (("dmy", found[1]), ("mdy", found[3])) if int(day) > 12}
    return orders.pop() if len(orders) == 1 else None


def parse_date(text: str, order: str | None, zone: float = 0.0) -> float:
    """MJD2000 of a tidy date. One that names no zone is `zone` hours ahead of UTC."""
    if found := re.match(r"\d{4}-\d{3}(?!\d)", text):  # CCSDS allows the day of the year
        with suppress(ValueError):
            day = datetime.strptime(found[0], "%Y-%j")
            text = f"{day:%Y-%m-%d}{text[found.end() :]}" if day.year == int(text[:4]) else ""
    try:
        moment = datetime.fromisoformat(text.upper() if re.match(r"\d{4}-\d\d-\d\d(t|$)", text) else "")
    except ValueError:
        moment = _as_typed(text, order)
    if not 1957 <= moment.year <= 2109:
        raise ValueError("should be a date between 1957 and 2109")
    return counted_date(to_mjd2000(moment) - (0.0 if moment.tzinfo else zone / 24), "mjd2000")


def _as_typed(text: str, order: str | None) -> datetime:
    for spelling, plain in _RESPELT.items():
        text = re.sub(spelling, plain, text)
    text, midnight = re.subn(r"(?<=[ t])24:00(:00(\.0+)?)?(?![:.\d])", "00:00", text)
    numeric = _YEAR_LAST.match(text)
    if numeric and order is None and numeric[2] != "." and int(numeric[1]) != int(numeric[3]):
        raise AmbiguousOrderError("could have the day or the month first")
    day_first = bool(numeric) and order != "mdy"  # as it is in a dotted date
    try:
        moment, other = (
            parser.parse(text.upper(), _Parser(), default=default, dayfirst=day_first, tzinfos=_zone)
            for default in _DEFAULTS
        )
    except (ValueError, OverflowError, ArithmeticError) as error:
        wrong = "has no such time of day" if re.search("hour|minute|second", str(error)) else _EXPECTED
        raise ValueError(
            "is not in the calendar" if re.search("day|month", str(error)[:12]) else wrong
        ) from None
    if moment != other:
        no_year = re.fullmatch(r"[a-z]{3,}\W*\d\d?|\d\d?\W*[a-z]{3,}", text)
        raise ValueError(
            "may be a day or a year; write it as 2028-03-28 or Mar 2028" if no_year else _EXPECTED
        )
    if numeric and moment.day != int(numeric[1 if day_first else 3]):  # dateutil swaps what does not fit
        raise ValueError("is not in the calendar")
    return moment + timedelta(days=midnight)


def _zone(name: str | None, offset: int | None) -> tzinfo | None:
    if name not in (None, "UTC", "GMT", "Z"):
        raise ValueError(name)
    return None if offset is None else timezone(timedelta(seconds=offset))


def last_day(text: str) -> str | None:
    """Of a month, a quarter, a half or a year, such as jan 2027, q3/27 or 2027-03; or else None."""
    text = re.sub(r"^([qh]\d|\d[qh])[-/ '’]*(\d\d)$", r"\1 20\2", text)
    found = re.fullmatch(r"(.{0,9}?)[-/ ,.]*((?:19|20)\d\d)|((?:19|20)\d\d)(?:[-/ ]+|(?=[qh]))(.{1,9})", text)
    if not found or re.fullmatch(r"[\d.,]{5,}", text):
        return None
    year, part = int(found[2] or found[3]), found[4] or found[1]
    month = _Parser().month(part)
    if share := re.fullmatch(r"q([1-4])|([1-4])q|h([12])|([12])h", part):
        month = int(share[share.lastindex or 0]) * (3 if "q" in part else 6)
    elif re.fullmatch(r"(0?[1-9]|1[012])?", part):
        month = int(part or 12)
    return f"{year}-{month:02}-{monthrange(year, month)[1]}" if month else None


def counted_date(days: float, count: str) -> float:
    """MJD2000 of a day number, to the microsecond as every stored epoch is."""
    epoch = days - DAY_COUNTS[count]
    if not -15706.0 <= epoch < 40000.0:
        raise ValueError("should be a date between 1957 and 2109")
    return to_mjd2000(to_datetime(epoch))


def parse_clock(text: str) -> float | None:
    """The hours of 10:30, 22:30:00 or 10:30 pm; None for any other form."""
    if not (found := _CLOCK.fullmatch(text)):
        return None
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in found.group(1, 2, 3))
    rest, half = minutes / 60 + seconds / 3600, found[4]
    if minutes > 59 or seconds >= 61 or hours + (rest > 0) > 24 or (half and hours > 12):
        raise ValueError("has no such time of day")
    return (hours % 12 + 12 * (half == "p") if half else hours) + rest
