"""Every word of a header is understood, refused or named, and so is every blank."""

import numpy as np
import pytest

from piggynav.errors import InputError
from piggynav.orbits.time import to_iso


def ride(header, *values):
    return f"alt_km,i_deg,{header}\n" + "".join(f"600,98,{value}\n" for value in values)


@pytest.mark.parametrize("mapped", [False, True])
@pytest.mark.parametrize(
    ("key", "header", "value", "word", "mended"),
    [
        ("seats", "Capacity (t)", "2", "t", "Capacity"),
        ("seats", "capacity_lb", "2", "lb", "capacity"),
        ("price", "Price (per tonne)", "2", "per tonne", "Price"),
        ("raan", "RAAN (h)", "2", "h", "RAAN (deg)"),
        ("raan", "RAAN (deg, J2000)", "20", "j2000", "RAAN (deg)"),
        ("ltan", "LTAN (true solar)", "10:30", "true", "LTAN"),
        ("ltan", "LTAN (UTC+8)", "10:30", "utc", "LTAN"),
        ("epoch", "Date (local)", "2020-02-01", "local", "Date (UTC-3)"),
        ("epoch", "Date (Kourou time)", "2020-02-01", "local", "Date (UTC-3)"),
        ("epoch", "launch_date_JST", "2020-02-01", "jst", "launch_date_UTC+9"),
        ("epoch", "Date (yy/mm/dd)", "20/02/01", "yy mm dd", "Date (dd/mm/yy)"),
        ("eccentricity", "e (x1000)", "0.5", "x1000", "e"),
        ("mean_anomaly", "Mean anomaly (osculating)", "5", "osculating", "Mean anomaly"),
    ],
)
def test_a_word_that_could_change_the_value_is_refused(read_as, mapped, key, header, value, word, mended):
    def read(title, **more):
        return read_as("launches", ride(f'"{title}"', value), columns=({key: title} if mapped else {}) | more)

    with pytest.raises(InputError, match=f"'{word}[^']*' is no known unit.*set launches.columns.{key}"):
        read(header)
    assert len(read(mended)) == len(read(header, **{key: None})) == 1  # both remedies


@pytest.mark.parametrize(
    ("text", "columns", "passed_over"),
    [
        ("Altitude (nominal),i_deg\n600,98", {}, "nominal"),
        ("Target altitude (km),Target inclination\n600,98", {}, "target"),
        ("Altitude at separation,i_deg\n600,98", {}, "at separation"),
        ("Altitude (km a.s.l.),i_deg\n600,98", {}, "asl"),
        ("H (BOL),i_deg\n600,98", {"altitude": "H (BOL)"}, "bol"),
    ],
)
def test_any_other_word_is_named_and_its_column_read(read_as, caplog, text, columns, passed_over):
    (launch,) = read_as("launches", text, columns=columns)
    assert launch.elements[[0, 2]] == pytest.approx([6978, np.radians(98)])
    assert f"passing over '{passed_over}'" in caplog.text


@pytest.mark.parametrize(
    "title",
    [
        "Altitude tolerance",
        "Disposal altitude",
        "Seats sold",
        "Insurance cost",
        "Lead time",
        "RAAN drift",
        "Notes",
    ],
)
def test_a_column_that_only_mentions_a_quantity_is_named_and_not_read(read_as, caplog, title):
    (launch,), (plain,) = read_as("launches", ride(title, "3")), read_as("launches", "alt_km,i_deg\n600,98")
    assert vars(launch) | {"elements": 0} == vars(plain) | {"elements": 0}
    assert launch.elements.tolist() == plain.elements.tolist() and f"not read: '{title}'" in caplog.text


@pytest.mark.parametrize(
    ("header", "value", "columns", "utc"),
    [
        ("Date,Time (UTC+5:30)", "2020-02-01,06:00", {}, "2020-02-01T00:30"),
        ("Date (GMT-3),Time", "2020-02-01,22:00", {}, "2020-02-02T01:00"),
        ("Date (UTC+8)", "2020-02-01T06:00Z", {}, "2020-02-01T06:00"),
        (
            "Departure time (UTC+1)",
            "2020-02-01 06:00",
            {"epoch": "Departure time (UTC+1)"},
            "2020-02-01T05:00",
        ),
        ("Target launch date", "NET Q4/19", {}, "2019-12-31"),
        ("NET", "2020-02", {}, "2020-02-29"),
        ("Date", "2H 2019", {}, "2019-12-31"),
        ("Date", "Sept. 2019", {}, "2019-09-30"),
        ("Date", "2019", {}, "2019-12-31"),
        ("MJD2000", "2019", {}, "2005-07-12"),
    ],
)
def test_zones_and_vague_dates(read_as, header, value, columns, utc):
    assert to_iso(read_as("launches", ride(header, value), columns=columns)[0].epoch).startswith(utc)


@pytest.mark.parametrize(
    "text",
    [
        "Orbit,Altitude\nSSO,700-710 km",
        "Orbit,Altitude,Inclination\nSun-synchronous,700 to 710,",
        "Altitude (m),Inclination\n700000–710000,98.21 (SSO)",
    ],
)
def test_landsats_orbit_as_a_broker_would_offer_it(read_as, text):
    (launch,) = read_as("launches", text)
    assert (launch.elements[0], np.degrees(launch.elements[2])) == pytest.approx((7083, 98.21), abs=0.01)


def test_a_dotted_clock_is_one_where_the_header_says_so(read_as):
    dotted, plain = (read_as("launches", ride(*x))[0] for x in (("LTAN (hh.mm)", "10.20"), ("LTAN", "10:20")))
    assert dotted.elements[3] == plain.elements[3]
    decimal, plain = (read_as("launches", ride("LTAN (hh:mm)", value))[0] for value in ("10.5", "10:30"))
    assert decimal.elements[3] == plain.elements[3]


@pytest.mark.parametrize("column", ["date", "seats", "capacity_kg", "price", "e", "argp", "ta", "id"])
@pytest.mark.parametrize("blank", ["", "TBD"])
def test_every_blank_that_is_filled_is_named(read_as, caplog, column, blank):
    value = {"date": "2020-02-01", "e": "0.001"}.get(column, "200")
    read_as("launches", ride(f"raan,{column}", f"10,{value}", f"10,{blank * (column != 'id')}"))
    assert caplog.text.count("WARNING") == 1 and "line 3: no " in caplog.text


def test_a_ride_with_no_date_flies_once_it_is_given_one(read_as, flight):
    assert read_as("launches", ride("date,raan,ltan", "TBD,0,10:30"))[0].unusable_because(flight) == "no date"
    assert not read_as("launches", ride("date", "TBD"), redate="2020-02-01")[0].unusable_because(flight)


def test_one_message_lists_the_bad_rows(read_as):
    text = "alt_km,i_deg,seats\n600,98,x\n600,98,1\n,98,1\n600,200,1\n600,98,1,5\n" + "high,98,1\n" * 30
    with pytest.raises(InputError) as refusal:
        read_as("launches", text)
    lines = str(refusal.value).splitlines()
    assert [line.split("line ")[1][0] for line in lines[:4]] == ["2", "4", "5", "6"]
    assert (len(lines), lines[-1].strip()) == (21, "and 14 more rows")
