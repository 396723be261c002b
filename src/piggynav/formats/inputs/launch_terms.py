"""The terms on which each ride in a table is sold: its room, and its price."""

import re
from typing import NamedTuple

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.tables import numbers
from piggynav.formats.inputs.tables.columns import CURRENCIES, SCALES, Field
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.mission.rules import Spacecraft

_MOST_SEATS = 10_000
_PRICES = ("price", "price_per_seat", "price_per_kg")
_CODES = {"dollar": "$", "dollars": "$", "€": "eur", "euro": "eur", "euros": "eur", "£": "gbp", "rmb": "cny"}
_SHARED_SIGNS = {"$": {"usd", "cad", "aud", "nzd", "sgd"}, "¥": {"jpy", "cny"}, "₹": {"inr"}}


class Terms(NamedTuple):
    """The study's, for a ride that states none."""

    seats: int
    price: float
    unit: str | None = None  # of money


def _each(*units: str) -> str:
    return " ".join(word + per + unit for word in ("price", "cost") for unit in units for per in ("per", ""))


TERMS = {
    "seats": Field(
        "seats seat slots capacity maxsatellites freeseats freeslots availableseats availableslots"
    ),
    "capacity_kg": Field(
        "capacitykg payloadcapacitykg masscapacitykg availablemasskg availablekg maxmasskg", ("kg",)
    ),
    "price": Field("price cost launchprice launchcost preis prix precio 价格", ("money",)),
    "price_per_seat": Field(
        _each("seat", "slot", "satellite", "sat") + " seatprice priceeach", ("money", "per")
    ),
    "price_per_kg": Field(_each("kg", "kilogram"), ("money", "kg", "per")),
    "currency": Field("currency", None),
}


def terms(table: InputTable, craft: Spacecraft, usual: Terms) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """How many of ours fit, the price with all aboard, and whether only the seats taken are paid for."""
    _check_money(table, usual.unit)
    seats = table.numbers("seats")
    wrong = (seats < 0) | (seats > _MOST_SEATS) | (seats % 1 > 0)
    table.refuse(wrong, "seats", f"should be a whole number from 0 to {_MOST_SEATS:,}")
    capacity = _amounts(table, "capacity_kg")
    fitting = [np.nan if np.isnan(kg) else min(craft.seats_in(kg), _MOST_SEATS) for kg in capacity]
    note = f"no room is given, so the study's {usual.seats} seats are used"
    room = table.filled(np.fmin(seats, fitting), usual.seats, ("seats", "capacity_kg"), note)

    whole, a_seat, a_kg = (_amounts(table, key) for key in _PRICES)
    twice = "is a second price for its ride; give one of price, price_per_seat and price_per_kg"
    table.refuse(~np.isnan(a_seat) & ~np.isnan(whole), "price_per_seat", twice)
    table.refuse(~np.isnan(a_kg) & ~np.isnan(np.fmin(whole, a_seat)), "price_per_kg", twice)
    a_seat = np.fmin(a_seat, a_kg * craft.wet_mass)
    by_seat = ~np.isnan(a_seat)
    price = np.where(by_seat, np.round(a_seat * room, 9), whole)
    note = f"no price, so the study's {usual.price:g} is used"
    return room, table.filled(price, usual.price, _PRICES, note), by_seat


def _amounts(table: InputTable, key: str) -> np.ndarray:
    amounts = table.numbers(key, currency=key in _PRICES)
    table.refuse((amounts < 0) | (amounts > 1e15), key, "should not be negative, nor over 1e15")
    return np.where(amounts > 1e15, np.nan, amounts)


def _check_money(table: InputTable, unit: str | None) -> None:
    """Nothing is converted, so the prices should be in one unit, and that the study's."""
    scales, currencies = _stated_money(table)
    for found, what in ((currencies, "currencies"), (scales, "scales")):
        if len(found) > 1:
            both = " and ".join(f"{name.upper() or 'units'} ({place})" for name, place in found.items())
            raise InputError(
                table.path, None, f"the prices are in two {what}: {both:.200}; convert them to one"
            )
    scale, currency = next(iter(scales), ""), next(iter(currencies), "")
    our_scale, ours = _money((unit or "").lower())
    same = currency in ("", ours) or _may_mean(currency, ours) or _may_mean(ours, currency)
    if (scale or currency) and not (same and scale == our_scale):
        table.findings.note(
            f"the prices are in {(scale + ' ' + currency).strip().upper()} and are not converted. Give the "
            "study's costs in the same unit, and say so in costs.unit"
        )


def _stated_money(table: InputTable) -> tuple[dict[str, str], dict[str, str]]:
    """The scales and the currencies, each with a place where it stands. A sign gives way to its code."""
    stated = {
        "".join(table.units(key)): f"column {table.columns[key].title}" for key in _PRICES if table.units(key)
    }
    for key in table.columns.keys() & {*_PRICES, "currency"}:
        for row, cell in zip(table.rows, table.cells(key), strict=True):
            text = numbers.tidy(cell[:100])
            stated.setdefault(text if key == "currency" else numbers.split_currency(text)[1], row.place)
    units = {_money(text): place for text, place in reversed(stated.items())}
    named = {currency: place for (_, currency), place in reversed(units.items()) if currency}
    currencies = {x: place for x, place in named.items() if not any(_may_mean(x, code) for code in named)}
    return {_money("".join(table.units(key)))[0]: key for key in _PRICES if table.units(key)}, currencies


def _may_mean(sign: str, code: str) -> bool:
    return code in _SHARED_SIGNS.get(sign, ())


def _money(text: str) -> tuple[str, str]:
    """The scale and the currency of a unit such as m$, keur or usd million."""
    found = re.search(CURRENCIES, text)
    currency = _CODES.get(found[0], found[0]) if found else ""
    rest = re.sub(rf"{CURRENCIES}|kg|per|\W", "", text)
    if not re.fullmatch(SCALES, rest):
        return "", currency or rest
    return rest[0] if rest[0] in "mb" else "k", currency
