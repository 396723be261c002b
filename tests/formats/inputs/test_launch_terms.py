import pytest

from piggynav.errors import InputError
from piggynav.formats.inputs.launches import read_launches
from piggynav.formats.listings import launches_csv
from piggynav.settings.inputs import LaunchSource


@pytest.fixture
def read(tmp_path, flight):
    def launches(header, *rows):
        lines = [f"altitude_km,i_deg,{header}", *(f"550,45,{row}" for row in rows)]
        (tmp_path / "rides.csv").write_text("\n".join(lines), encoding="utf-8")
        return read_launches(LaunchSource(file=str(tmp_path / "rides.csv")), flight, 8, 0.2)

    return launches


@pytest.mark.parametrize(
    ("header", "row", "seats", "price", "by_seat"),
    [
        ("Capacity (kg),Price ($/kg)", "250,$6500", 2, 1.3e6, True),
        ("capacity_kg,price_per_kg", "300,2", 3, 600.0, True),
        ("Capacity [kg],Cost (USD per kg)", "99,2", 0, 0.0, True),
        ("seats,capacity_kg,price", "2,900,7", 2, 7.0, False),
        ("capacity_kg (kg),price_per_kg ($/kg)", "300,2", 3, 600.0, True),
        ("Slots,Price (per seat)", "4,1.5", 4, 6.0, True),
        ("price_per_seat,price", ",3", 8, 3.0, False),
    ],
)
def test_room_and_price_as_they_are_sold(read, header, row, seats, price, by_seat):
    (launch,) = read(header, row)
    assert (launch.seats, launch.price, launch.by_seat) == (seats, price, by_seat)


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [
        ("Capacity (t)", "2", "'t' is no known unit"),
        ("Price ($/lb)", "2", "'lb' is no known unit"),
        ("price,price_per_kg", "2,3", "line 2, price_per_kg: '3' is a second price"),
        ("capacity_kg", "-1", "should not be negative"),
    ],
)
def test_terms_that_could_be_misread_are_refused(read, header, row, cause):
    with pytest.raises(InputError, match=cause):
        read(header, row)


def test_a_node_that_is_not_given_is_unknown_and_said_to_be(read, flight, caplog):
    launches = read("ltan", "10:30", "", "TBD", "not fixed")
    assert [launch.node_known for launch in launches] == [True, False, False, False]
    assert "for launches 2, 3, 4" in caplog.text
    assert [line.split(",")[5] == "" for line in launches_csv(launches, flight).splitlines()[1:3]] == [
        False,
        True,
    ]
