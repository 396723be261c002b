"""The terms on which each ride in a table is sold: its room, and its price."""

import re

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.tables.columns import Field
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.mission.rules import Spacecraft

_MOST_SEATS = 10_000
_MONEY = ("", "usd", "eur", "musd", "meur", "m", "k")
_OTHER_TERMS = re.compile(r"\b(kgs?|kilograms?|t|tonnes?|tons?|lbs?|per|each|seat|slot|sat|satellite)\b")


def _each(*units: str) -> str:
    """Headers such as price_per_kg, "Price (USD/kg)" and cost_per_kg_usd."""
    return " ".join(
        spelling
        for word in ("price", "cost")
        for unit in units
        for per in ("per", "")
        for money in _MONEY
        for spelling in dict.fromkeys([word + money + per + unit, word + per + unit + money])
    )


TERMS = {
    "seats": Field("seats seat slots capacity maxsatellites satellites"),
    "capacity_kg": Field(
        "capacitykg payloadcapacitykg masscapacitykg availablemasskg availablekg maxmasskg", unit_in_name=True
    ),
    "price": Field(
        "price cost launchprice launchcost priceusd priceeur pricemusd costusd costeur costmusd preis prix "
        "precio 价格"
    ),
    "price_per_seat": Field(_each("seat", "slot", "satellite") + " seatprice", unit_in_name=True),
    "price_per_kg": Field(_each("kg", "kilogram"), unit_in_name=True),
}


def offers(table: InputTable) -> tuple[np.ndarray, np.ndarray]:
    """Seats and prices, NaN where a row has none."""
    for key in TERMS.keys() & table.columns.keys():
        if set(_OTHER_TERMS.findall(table.columns[key].remark)) - set(key.split("_")):
            remedy = "a table of launches may have seats, capacity_kg, price, price_per_seat and price_per_kg"
            raise InputError(
                table.path, f"column {table.columns[key].title}", f"its unit is not read; {remedy}"
            )
    seats = table.numbers("seats")
    wrong = (seats < 0) | (seats > _MOST_SEATS) | (seats % 1 > 0)
    table.refuse(wrong, "seats", f"should be a whole number from 0 to {_MOST_SEATS:,}")
    return seats, _amounts(table, "price")


def terms(
    table: InputTable, craft: Spacecraft, seats: int, price: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """How many of ours fit, the price with all aboard, and whether only the seats taken are paid for."""
    own_seats, whole = offers(table)
    capacity = _amounts(table, "capacity_kg")
    fitting = [np.nan if np.isnan(kg) else min(craft.seats_in(kg), _MOST_SEATS) for kg in capacity]
    room = np.nan_to_num(np.fmin(own_seats, fitting), nan=seats)
    a_seat, a_kg = _amounts(table, "price_per_seat"), _amounts(table, "price_per_kg")
    twice = "is a second price for its ride; give one of price, price_per_seat and price_per_kg"
    table.refuse(~np.isnan(a_seat) & ~np.isnan(whole), "price_per_seat", twice)
    table.refuse(~np.isnan(a_kg) & ~np.isnan(np.fmin(whole, a_seat)), "price_per_kg", twice)
    a_seat = np.fmin(a_seat, a_kg * craft.wet_mass)
    by_seat = ~np.isnan(a_seat)
    return room, np.where(by_seat, np.round(a_seat * room, 9), np.nan_to_num(whole, nan=price)), by_seat


def _amounts(table: InputTable, key: str) -> np.ndarray:
    amounts = table.numbers(key, currency=key != "capacity_kg")
    table.refuse(amounts < 0, key, "should not be negative")
    return amounts
