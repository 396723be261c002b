"""The terms on which each ride in a table is sold: its room, and its price."""

import math
from typing import NamedTuple

import numpy as np

from piggynav.errors import InputError
from piggynav.formats.inputs.money import conversions, stated_units
from piggynav.formats.inputs.tables.columns import Field
from piggynav.formats.inputs.tables.table import InputTable
from piggynav.mission.rules import Flight
from piggynav.settings.required import MASSES, in_want_of

_MOST_SEATS = 10_000
_PRICES = ("price", "price_per_seat", "price_per_kg")
_CHEAPEST_SEAT = 1000.0  # in whole units of any currency: a price under it has lost its millions


class Terms(NamedTuple):
    """The study's, for a ride that states none."""

    seats: int
    price: float | None
    unit: str | None = None  # of money
    adapter: float = 0.0  # kg of the dispenser, for each satellite


class RideTerms(NamedTuple):
    """Of one ride. The names are those of `Launch`."""

    seats: int
    price: float
    by_seat: bool = False
    seats_known: bool = False

    @classmethod
    def usual(cls, usual: Terms) -> "RideTerms":
        return cls(usual.seats, math.nan if usual.price is None else usual.price)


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


def terms(table: InputTable, flight: Flight, usual: Terms) -> list[RideTerms]:
    """Each price is in the study's unit, with all aboard."""
    craft, unsaid = flight.spacecraft, RideTerms.usual(usual)
    if math.isnan(craft.wet_mass) and table.columns.keys() & {"capacity_kg", "price_per_kg"}:
        raise InputError(table.path, None, f"its rides are sold by mass, and {in_want_of(MASSES)}")
    seats = table.numbers("seats")
    wrong = (seats < 0) | (seats > _MOST_SEATS) | (seats % 1 > 0)
    table.refuse(wrong, "seats", f"should be a whole number from 0 to {_MOST_SEATS:,}")
    capacity = _amounts(table, "capacity_kg")
    fitting = [
        np.nan if np.isnan(kg) else min(craft.seats_in(kg, usual.adapter), _MOST_SEATS) for kg in capacity
    ]
    stated_room = np.fmin(np.where(wrong, 0.0, seats), fitting)
    note = f"no room is given, so the study's {usual.seats} seats are used"
    room = table.filled(stated_room, unsaid.seats, ("seats", "capacity_kg"), note)

    whole, a_seat, a_kg = _prices(table, flight, usual.unit)
    twice = "is a second price for its ride; give one of price, price_per_seat and price_per_kg"
    table.refuse(~np.isnan(a_seat) & ~np.isnan(whole), "price_per_seat", twice)
    table.refuse(~np.isnan(a_kg) & ~np.isnan(np.fmin(whole, a_seat)), "price_per_kg", twice)
    a_seat = np.fmin(a_seat, a_kg * (craft.wet_mass + usual.adapter))
    by_seat = ~np.isnan(a_seat)
    price = np.where(by_seat, np.round(a_seat * room, 9), whole)
    if usual.price is not None:
        price = table.filled(price, usual.price, _PRICES, f"no price, so the study's {usual.price:g} is used")
    columns = (room.astype(int), price, by_seat, ~np.isnan(stated_room))
    return [RideTerms(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]


def _prices(table: InputTable, flight: Flight, unit: str | None) -> list[np.ndarray]:
    """Each kind, in the study's unit."""
    units = stated_units(table, _PRICES)
    factors, prices = conversions(table, units, unit, flight.real), []
    for key in _PRICES:
        amounts, factor = _amounts(table, key), factors.get(key, 1.0)
        if factor < 1.0:
            kilograms = flight.spacecraft.wet_mass if key == "price_per_kg" else 1.0
            a_seat = amounts * units[key].scale * kilograms
            cause = f"is too little to be a price in {units[key]}. If it is in {unit}, say so in the header"
            table.refuse((amounts > 0.0) & (a_seat < _CHEAPEST_SEAT), key, cause)
        prices.append(amounts if factor == 1.0 else np.round(amounts * factor, 12))
    return prices


def _amounts(table: InputTable, key: str) -> np.ndarray:
    amounts = table.numbers(key, currency=key in _PRICES)
    table.refuse((amounts < 0) | (amounts > 1e15), key, "should not be negative, nor over 1e15")
    return np.where(amounts > 1e15, np.nan, amounts)
