from datetime import datetime, time

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.errors import InputError
from piggynav.formats.inputs.launches import read_launches
from piggynav.formats.listings import launches_csv
from piggynav.mission.launch import Launch
from piggynav.orbits.time import greenwich_angle, to_iso
from piggynav.settings.inputs import LaunchSource

ONE_SECOND = 1 / 86400


@pytest.fixture(scope="module")
def read(tmp_path_factory, flight):
    path = tmp_path_factory.mktemp("launches") / "launches.csv"

    def read(text, **settings):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_launches(LaunchSource(file=str(path), **settings), flight, 8, 0.2)

    return read


def dated(*dates, header="date"):
    return f"{header};alt;inc;raan\n" + "".join(f"{date};600;98;10\n" for date in dates)


def test_the_competitions_launches(shared, flight, read):
    launches = read((shared / "ctoc9b" / "carry.txt").read_bytes())
    assert [launch.id for launch in launches] == [str(k) for k in range(1, 101)]
    assert sum(bool(launch.unusable_because(flight)) for launch in launches) == 14
    assert {launch.epoch for launch in launches} == {7305.0}
    assert sum(round(np.degrees(launch.elements[2])) == 74 for launch in launches) == 17
    np.testing.assert_array_equal(launches[11].elements, launches[67].elements)


def test_defaults_fill_what_a_row_leaves_out(read, flight):
    own, bare = read(
        "id,mission,date,alt,inc,raan,seats,price\n2.0,Ride A,2020-02-01,600,98,10,3,$1.5\n,,,600,98,10,,"
    )
    assert (own.id, own.name, own.epoch, own.seats, own.price) == ("2", "Ride A", 7336.0, 3, 1.5)
    assert (bare.id, bare.name, bare.dated, bare.seats, bare.price) == ("2b", "", False, 8, 0.2)
    assert bare.elements == pytest.approx([6978, 0, np.radians(98), np.radians(10), 0, 0])


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("a_km,e", "7500,0.02"),
        ("Semi-major axis [m],Ecc.", "7500000,2e-2"),
        ("sma,eccentricity", "7.5D+06,.02"),
        ("Altitude,e", "1122 km,0.02"),
        ("Perigee (km),Apogee (km)", '972,"1,272.0"'),
        ("perigee,apogee", "972000,1272000"),
        ("rp,ra", "7350,7650"),
        ("perigee_alt,e", "972,0.02"),
        ("a,perigee,apogee,mean_motion", "7500,972,1272,13.4"),
    ],
)
def test_ways_to_give_the_size(read, header, values):
    (launch,) = read(f"{header},i,raan\n{values},74,10\n")
    assert launch.elements[:2] == pytest.approx([7500, 0.02])


@pytest.mark.parametrize(("header", "value"), [("true anomaly", 90), ("u", 120)])
def test_other_anomalies_become_the_mean_one(read, header, value):
    (launch,) = read(f"a,e,i,Ω,ω,{header}\n20000,0.5,63,10,30,{value}\n")
    assert launch.elements[5] == pytest.approx(np.pi / 3 - 0.5 * np.sin(np.pi / 3))


@pytest.mark.parametrize(
    ("header", "value"),
    [("LTAN", "22:30"), ("LTAN", "10:30 PM"), ("ltan", "22.5"), ("LTDN", "10:30:00"), ("MLTDN", "1030")],
)
def test_the_node_is_crossed_at_its_local_time(read, header, value):
    (launch,) = read(f"date,alt,inc,{header}\n2027-07-09T06:00Z,600,97.8,{value}\n")
    longitude = np.degrees(launch.elements[3] - greenwich_angle(launch.epoch))
    assert (6 + longitude / 15) % 24 == pytest.approx(22.5, abs=1e-4)


def test_redating_keeps_the_local_time(read):
    (moved,) = read("date,alt,inc,ltan\n2020-01-05,600,97.8,10:30\n", redate="2027-08-01")
    (wanted,) = read("date,alt,inc,ltan\n2027-08-01,600,97.8,10:30\n")
    assert moved.epoch == wanted.epoch
    assert moved.elements == pytest.approx(wanted.elements)


@pytest.mark.parametrize(
    "date",
    [
        "2020-03-25T18:00:00Z",
        "2020-03-25 18:00",
        "2020-03-25 18:00:00.000 UTC",
        "2020-03-26T02:00:00+08:00",
        "2020-085T18:00:00",
        "20200325T180000Z",
        "2020/3/25 18:00",
        "25/03/2020 18:00",
        "3/25/20 6:00 PM",
        "25.03.2020 18:00",
        "25-Mar-2020 18:00",
        "March 25th, 2020 18:00",
        "2020年3月25日 18:00",
        "2458934.25",
        "Wed, 25 Mar 2020 18:00:00 GMT",
        "25 March 2020 at 6 pm",
        "2020-03-26 02:00 UTC+8",
        "2020-03-24 24:00 UTC-18",
        "2020-03-25_18h00",
    ],
)
def test_ways_to_write_a_date(read, date):
    assert to_iso(read(dated(date))[0].epoch) == "2020-03-25T18:00:00Z"


@pytest.mark.parametrize(
    ("text", "day"),
    [
        (dated("01/02/2020", "13/02/2020"), "2020-02-01T00"),
        (dated("01/02/2020", "01/13/2020"), "2020-01-02T00"),
        (dated("01/02/2020", header="Date (dd/mm/yyyy)"), "2020-02-01T00"),
        (dated("58880", header="Epoch (MJD)"), "2020-02-01T00"),
        (dated("7336,5", header="MJD2000"), "2020-02-01T12"),
        (dated("2020-02-01;06:00", header="Date;Time (UTC)"), "2020-02-01T06"),
        ("date alt inc raan\n2020-02-01 06:00 600 98 10\n", "2020-02-01T06"),
    ],
)
def test_the_file_can_settle_its_dates(read, text, day):
    assert to_iso(read(text)[0].epoch).startswith(day)


@pytest.mark.parametrize(
    ("date", "said"),
    [
        ("28 March", "may be a day or a year"),
        ("March", "is not a date"),
        ("10:30", "is not a date"),
        ("2020-03-25 18:00 EST", "is not a date"),
        ("2020-25-03", "is not"),
        ("2021-366", "is not"),
        ("25.13.2020", "is not"),
    ],
)
def test_no_part_of_a_date_is_guessed(read, date, said):
    with pytest.raises(InputError, match=said):
        read(dated(date))


def test_a_workbooks_dates_and_times(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Launch date", "Altitude", "Inclination", "LTAN", "Price"])
    book.active.append([datetime(2020, 2, 1, 6), 600, 97.8, time(10, 30), 1.125])
    book.save(tmp_path / "a.xlsx")
    (launch,) = read((tmp_path / "a.xlsx").read_bytes(), decimal="comma")
    (typed,) = read("date,alt,inc,ltan\n2020-02-01T06:00,600,97.8,10:30\n")
    assert (launch.epoch, launch.price, launch.elements.tolist()) == (7336.25, 1.125, typed.elements.tolist())


@pytest.mark.parametrize(
    ("text", "setting", "value", "epoch", "a", "inclination"),
    [
        (dated("01/02/2020"), "date_order", "mdy", 7306, 6978, 98),
        (dated("43862"), "day_count", "excel", 7336, 6978, 98),
        (dated("2020-02-01", header="Launch"), "columns", {"epoch": "Launch"}, 7336, 6978, 98),
        ("a,i,raan\n7000,1,2\n", "angle_unit", "rad", 7305, 7000, np.degrees(1)),
        ("perigee,apogee,i,raan\n7000,7000,98,0\n", "columns", {"perigee": "perigee"}, 7305, 13378, 98),
    ],
)
def test_a_doubt_names_the_setting_that_settles_it(read, text, setting, value, epoch, a, inclination):
    with pytest.raises(InputError, match=rf"line 2.*launches\.{setting}"):
        read(text)
    (launch,) = read(text, **{setting: value})
    assert (launch.epoch, launch.elements[0]) == (epoch, a)
    assert np.degrees(launch.elements[2]) == pytest.approx(inclination)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,e,i,raan\n7000,1.2,98,0", "line 2, e: '1.2' should be at least 0 and under 1"),
        ("a,e,i,raan\n7000,NaN,98,0", "line 2, e: 'NaN' is not a number"),
        ("a,i,raan\n600,98,0", "line 2, a: '600' is inside the Earth.*altitude"),
        ("a,i,raan\n7000,181,0", "should be 0° to 180°"),
        ("a,i_rad,raan\n7000,98,20", "should be 0° to 180°"),
        ("a,i,raan\n17000,SSO,0", "line 2, i: 'SSO' cannot be"),
        ("a,i,raan\n,98,0", "line 2: the orbit's size is missing"),
        ("a,raan\n7000,98", "line 1: no column gives the inclination"),
        ("a,alt,i,raan\n7000,900,98,0", "'900' contradicts the rest of its row, which gives 622.0 km"),
        ("perigee,apogee,i,raan\n900,600,98,0", "under the perigee"),
        ("a,i,raan,ltan\n7000,98,0,10:30", "contradicts"),
        ("a,i,ltan\n7000,98,10.30", "hh:mm"),
        ("a,i,ltan\n7000,98,25:00", "no such time"),
        ("a,i,raan,seats\n7000,98,0,2.5", "whole number"),
        ("a,i,raan,price\n7000,98,0,-1", "negative"),
        ("id,a,i,raan\nA,7000,98,0\nA,7000,98,0", "line 3, id: 'A' is also the id on line 2"),
        (dated("2020-02-30"), "not in the calendar"),
        (dated("spring 2027"), "is not a date"),
        (dated("2020-02-01;06:00", header="Date;Time (EST)"), "'est' is no known unit"),
    ],
)
def test_bad_input_is_placed_and_explained(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_unusable_launches_are_listed_with_the_reason(read, flight):
    text = "date,alt,inc,raan\n-,km,deg,deg\n2020-01-01,400,98,0\n2021-01-01,600,98,0\n"
    header, low, late = launches_csv(read(text), flight).splitlines()
    assert header.startswith("id,epoch,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg,seats,price,name,")
    assert low.endswith("perigee altitude 400.0 km is under 500 km")
    assert "after construction ends" in late


def test_match_keeps_some_names(read):
    text = "name,a,i,raan\nTransporter 1,7000,98,0\nVega,7000,98,0\n"
    assert [launch.id for launch in read(text, match="^vega")] == ["2"]
    with pytest.raises(InputError, match=r"launches\.match"):
        read(text, match="Ariane")


ANGLE = st.floats(0, 6.28)
ORBIT = st.tuples(st.floats(6400, 50000), st.floats(0, 0.9), st.floats(0, 3.14), ANGLE, ANGLE, ANGLE)


@given(ORBIT, st.floats(0, 20000), st.floats(0, 1e4), st.sampled_from(["=cmd", "<b>, $x$", "-1", "# 7"]))
def test_the_csv_reads_back(read, flight, orbit, epoch, price, label):
    (again,) = read(launches_csv([Launch(label, epoch, np.array(orbit), 3, price, name=label)], flight))
    assert (again.id, again.name, again.seats, again.price) == (label, label, 3, price)
    assert again.epoch == pytest.approx(epoch, abs=1e-6 * ONE_SECOND)
    assert again.elements == pytest.approx(orbit, abs=1e-15, rel=0)
