"""The unit in which a table states its prices, and their conversion to the study's."""

import re
from collections.abc import Collection
from typing import NamedTuple

from piggynav.errors import InputError
from piggynav.formats.inputs.tables import numbers
from piggynav.formats.inputs.tables.columns import CURRENCIES
from piggynav.formats.inputs.tables.table import InputTable

_CODES = {"dollar": "$", "dollars": "$", "€": "eur", "euro": "eur", "euros": "eur", "£": "gbp", "rmb": "cny"}
_SHARED_SIGNS = {"$": {"usd", "cad", "aud", "nzd", "sgd"}, "¥": {"jpy", "cny"}, "₹": {"inr"}}
_SCALES = {"": 1.0, "k|thousands?|000s?": 1e3, "m|mm|mn|mio|millions?": 1e6, "b|bn|billions?": 1e9}
_SIGNS = {1.0: "", 1e3: "k", 1e6: "M", 1e9: "bn"}
_CURRENCY = re.compile(rf"euros?|{CURRENCIES}")


class MoneyUnit(NamedTuple):
    scale: float
    currency: str  # empty if it is not said

    @classmethod
    def of(cls, text: str) -> "MoneyUnit":
        """From such as M$, kEUR/kg or USD million. What is not understood is a currency of its own."""
        text = text.lower().replace("us$", "usd")
        found = _CURRENCY.search(text)
        rest = re.sub(r"kg|per|\W", "", _CURRENCY.sub("", text))
        for spellings, scale in _SCALES.items():
            if re.fullmatch(spellings, rest):
                return cls(scale, _CODES.get(found[0], found[0]) if found else "")
        return cls(1.0, text.strip())

    def __str__(self) -> str:
        return f"{_SIGNS[self.scale]} {self.currency.upper()}".strip()


_UNSAID = MoneyUnit(1.0, "")


def stated_units(table: InputTable, keys: Collection[str]) -> dict[str, MoneyUnit]:
    """Of each of these columns that has one: in its header, in its cells, or in a column of currencies."""
    units, everywhere = {}, dict[MoneyUnit, str]()
    for key in (key for key in keys if key in table.columns):
        places = {"".join(table.units(key)): f"column {table.columns[key].title}"}
        for row, cell, currency in zip(table.rows, table.cells(key), table.cells("currency"), strict=True):
            places.setdefault(numbers.split_currency(numbers.tidy(cell[:100]))[1], row.place)
            places.setdefault(numbers.tidy(currency[:100]), row.place)
        said = {MoneyUnit.of(text): place for text, place in places.items()}
        said.pop(_UNSAID, None)
        everywhere |= said
        scaled = {unit.scale: (unit, place) for unit, place in said.items() if unit.scale != 1.0}
        if len(scaled) > 1:
            raise _mixed(table, "scales", dict(scaled.values()))
        if said:
            units[key] = MoneyUnit(next(iter(scaled), 1.0), max((x.currency for x in said), key=len))
    for one in everywhere:
        for other in everywhere:
            if not _same_currency(one, other):
                raise _mixed(table, "currencies", {unit: everywhere[unit] for unit in (one, other)})
    return units


def conversions(
    table: InputTable, units: dict[str, MoneyUnit], ours: str | None, real: bool
) -> dict[str, float]:
    """The factor that puts each column in `ours`, the study's unit. No rate of exchange is assumed."""
    places = {unit: f"column {table.columns[key].title}" for key, unit in units.items()}
    for unit, place in places.items():
        if ours and not _same_currency(unit, MoneyUnit.of(ours)):
            cause = f"the prices are in {unit}, and costs.unit is {ours}. Convert one to the other's currency"
            raise InputError(table.path, place, cause)
        if not ours and real:
            cause = f"the prices are in {unit}, and the study's have no unit. Set costs.unit, such as M$"
            raise InputError(table.path, place, cause)
    if ours:
        return {key: unit.scale / MoneyUnit.of(ours).scale for key, unit in units.items()}
    if len({unit.scale for unit in places}) > 1:
        raise _mixed(table, "scales", places)
    if places:
        table.findings.note(
            f"the prices are in {next(iter(places))} and are not converted, as costs.unit is not set"
        )
    return {}


def _same_currency(one: MoneyUnit, other: MoneyUnit) -> bool:
    """A sign such as $ may be any of its currencies, and one that is not said may be any at all."""
    sign, code = sorted((one.currency, other.currency), key=len)
    return sign in ("", code) or code in _SHARED_SIGNS.get(sign, ())


def _mixed(table: InputTable, what: str, places: dict[MoneyUnit, str]) -> InputError:
    both = " and ".join(f"{unit} ({place})" for unit, place in places.items())
    return InputError(table.path, None, f"the prices are in two {what}: {both:.200}; convert them to one")
