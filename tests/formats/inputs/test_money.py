"""A ride's price is in the study's unit, or the ride is not sold."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.errors import InputError
from piggynav.formats.inputs.launches import read_launches
from piggynav.settings.inputs import LaunchSource

SCALES = {"$": 1.0, "k$": 1e3, "USD thousands": 1e3, "M$": 1e6, "USD million": 1e6, "$bn": 1e9}


@pytest.fixture(scope="module")
def prices(tmp_path_factory, real_study):
    """Of rides for two satellites of 100 kg."""
    path = tmp_path_factory.mktemp("money") / "rides.csv"

    def read(header, *cells, unit="M$", flight=None):
        rows = [f"2020-02-01,600,98,10,2,{cell}\n" for cell in cells]
        path.write_text("".join([f"date,alt_km,i_deg,raan,seats,{header}\n", *rows]), encoding="utf-8")
        launches = read_launches(
            LaunchSource(file=str(path)), flight or real_study.to_flight(), 8, None, unit
        )
        return [launch.price for launch in launches]

    return read


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Price", ["3"], [3]),
        ("Price (M$)", ["3", "3 USD"], [3, 3]),
        ("Price (USD million) per launch", ["3"], [3]),
        ("Price (k$)", ["3000"], [3]),
        ("Price", ["$3000000"], [3]),
        ("Price per kg ($)", ["6500"], [1.3]),
        ("Price ($/kg)", ["6500"], [1.3]),
        ("Price (M$),Price per kg ($)", ["3,", ",6500"], [3, 1.3]),
    ],
)
def test_a_stated_scale_is_converted(prices, header, cells, expected):
    assert prices(header, *cells) == pytest.approx(expected)


@given(st.integers(1, 10**5), st.sampled_from(list(SCALES)), st.sampled_from(list(SCALES)))
def test_a_price_is_the_same_money_in_any_two_scales(prices, amount, theirs, ours):
    dollars = amount * 1e4
    (price,) = prices(f"Price ({theirs})", f"{dollars / SCALES[theirs]:.6f}", unit=ours)
    assert price * SCALES[ours] == pytest.approx(dollars)


@pytest.mark.parametrize(
    ("header", "cells", "unit", "said"),
    [
        ("price_keur", ["3"], "M$", r"column price_keur: the prices are in k EUR, and costs.unit is M\$"),
        ("Price (EUR)", ["£3"], "M$", "two currencies"),
        ("Price,Currency", ["3,USD", "3,EUR"], "M$", "two currencies"),
        ("Price per kg ($)", ["6500"], None, "Set costs.unit"),
        ("Price ($)", ["16.8"], "M$", r"line 2.* is too little to be a price in \$"),
    ],
)
def test_what_cannot_be_converted_is_refused(prices, header, cells, unit, said):
    with pytest.raises(InputError, match=said):
        prices(header, *cells, unit=unit)


@pytest.mark.parametrize("blank", ["", "TBD", "n/a"])
@pytest.mark.parametrize("column", ["price", "price_per_seat", "price_per_kg"])
def test_a_blank_is_no_price(prices, column, blank):
    known, unknown = prices(column, "1", blank)
    assert known > 0 and math.isnan(unknown)


def test_the_competitions_costs_have_no_unit_to_convert_to(prices, flight, caplog):
    assert prices("price_keur", "3", unit=None, flight=flight) == [3] and "not converted" in caplog.text
