"""Dates and times of day as people write them. A ValueError says what is wrong with one."""

import re
from calendar import monthrange
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from piggynav.orbits.time import to_datetime, to_mjd2000

DAY_COUNTS = {"mjd2000": 0.0, "mjd": 51544.0, "jd": 2451544.5, "excel": 36526.0}  # on 2000-01-01
_MONTHS = "january february march april may june july august september october november december"
_CLOCK = r"(\d{1,2})[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?"
_ZONE = r" ?(?:z|utc|gmt|ut)? ?(?:([+-])(\d\d?)(?::?(\d\d))?)?"
_MOMENT = re.compile(rf"(.+?)(?:(?:t|,? |_| at ){_CLOCK}{_ZONE}| ?(?:z|utc|gmt))?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_EXPECTED = "is not a date; write it as 2027-03-01 or 2027-03-01T12:00:00Z"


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
    text = re.sub(r"^(\d{8})t(\d\d)(\d\d)(\d\d)", r"\1t\2:\3:\4", text)
    found = _MOMENT.fullmatch(text)
    if not found:
        raise ValueError(_EXPECTED)
    day = _day(found[1], order)
    hours = _hours(*found.group(2, 3, 4, 5)) if found[2] else 0.0
    if found[6]:
        hours -= (int(found[7]) + int(found[8] or 0) / 60) * (-1 if found[6] == "-" else 1)
    elif not text.endswith(("z", "utc", "gmt", "ut")):
        hours -= zone
    return counted_date(to_mjd2000(day) + hours / 24, "mjd2000")


def last_day(text: str) -> str | None:
    """Of a month, a quarter, a half or a year, such as jan 2027, q3/27 or 2027-03; or else None."""
    text = re.sub(r"^([qh]\d|\d[qh])[-/ '’]*(\d\d)$", r"\1 20\2", text)
    found = re.fullmatch(r"(.{0,9}?)[-/ ,.]*((?:19|20)\d\d)|((?:19|20)\d\d)(?:[-/ ]+|(?=[qh]))(.{1,9})", text)
    if not found or re.fullmatch(r"[\d.,]{5,}", text):
        return None
    year, part = int(found[2] or found[3]), found[4] or found[1]
    months = [k for k, name in enumerate(_MONTHS.split(), 1) if len(part) > 2 and name.startswith(part)]
    if share := re.fullmatch(r"q([1-4])|([1-4])q|h([12])|([12])h", part):
        months = [int(share[share.lastindex or 0]) * (3 if "q" in part else 6)]
    elif re.fullmatch(r"(0?[1-9]|1[012])?", part):
        months = [int(part or 12)]
    return f"{year}-{months[0]:02}-{monthrange(year, months[0])[1]}" if months else None


def counted_date(days: float, count: str) -> float:
    """MJD2000 of a day number, to the microsecond as every stored epoch is."""
    epoch = days - DAY_COUNTS[count]
    if not -15706.0 <= epoch < 40000.0:
        raise ValueError("should be a date between 1957 and 2109")
    return to_mjd2000(to_datetime(epoch))


def parse_clock(text: str) -> float | None:
    """The hours of 10:30, 22:30:00 or 10:30 pm; None for any other form."""
    found = re.fullmatch(rf"{_CLOCK} ?(?:h|hrs?|lt)?", text)
    return _hours(*found.group(1, 2, 3, 4)) if found else None


def _hours(hour: str, minute: str, second: str | None, half: str | None) -> float:
    hours, seconds = int(hour), float((second or "0").replace(",", "."))
    rest = int(minute) / 60 + seconds / 3600
    if int(minute) > 59 or seconds >= 61 or hours + (rest > 0) > 24 or (half and hours > 12):
        raise ValueError("has no such time of day")
    return (hours % 12 + 12 * (half == "p") if half else hours) + rest


def _day(text: str, order: str | None) -> datetime:
    if found := re.fullmatch(r"(\d{4})-(\d{3})", text):  # CCSDS allows the day of the year
        moment = _calendar(int(found[1]), 1, 1) + timedelta(days=int(found[2]) - 1)
        if moment.year != int(found[1]):
            raise ValueError("is not in the calendar")
        return moment
    year_first = r"(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)日?"
    if found := re.fullmatch(year_first, text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        return _calendar(*map(int, found.groups()))
    if found := _YEAR_LAST.fullmatch(text):
        first, second = int(found[1]), int(found[3])
        if order is None and found[2] != "." and first != second:  # dotted dates put the day first
            raise AmbiguousOrderError("could have the day or the month first")
        day, month = (second, first) if order == "mdy" else (first, second)
        return _calendar(_year(found[4]), month, day)
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? |(?<=\d)(st|nd|rd|th)\b", "", text)
    words, numbers = re.findall(r"[^\W\d]+", text), re.findall(r"\d+", text)
    if len(words) == 1 and len(words[0]) >= 3 and len(numbers) == 2:
        for month, name in enumerate(_MONTHS.split(), 1):
            if name.startswith(words[0]):
                day_text, year_text = reversed(numbers) if len(numbers[0]) == 4 else numbers
                return _calendar(_year(year_text), month, int(day_text))
    raise ValueError(_EXPECTED)


def _year(text: str) -> int:
    return int(text) if len(text) > 2 else int(text) + (2000 if int(text) < 57 else 1900)


def _calendar(year: int, month: int, day: int) -> datetime:
    if not 1957 <= year <= 2109:
        raise ValueError("should be a date between 1957 and 2109")
    try:
        return datetime(year, month, day, tzinfo=UTC)
    except (ValueError, OverflowError):
        raise ValueError("is not in the calendar") from None
