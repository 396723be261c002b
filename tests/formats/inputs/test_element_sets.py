import json

import numpy as np
import pytest
from sgp4.api import Satrec

from piggynav.errors import InputError
from piggynav.formats.inputs import tle as tle_module
from piggynav.formats.inputs.element_sets import (
    holds_element_sets,
    read_system,
)
from piggynav.formats.inputs.launches import read_launches
from piggynav.formats.inputs.own_satellites import read_listed
from piggynav.formats.inputs.tables.document import Document
from piggynav.orbits.sgp4_elements import sgp4_record
from piggynav.orbits.short_period import osculating_state
from piggynav.settings.inputs import ExistingSource, LaunchSource, OrbitSource

ONE_METRE = 1e-3


def is_element_set_file(source):
    return holds_element_sets(Document(source, ""))


def tle(number="70001", day="015.25000000", motion="12.50000000", e="0012345"):
    """A made-up object."""
    lines = (
        f"1 {number}U 20001A   20{day}  .00000010  00000+0  12345-4 0  999",
        f"2 {number}  74.0000 120.5000 {e}  80.0000 200.0000 {motion}   12",
    )
    return "".join(
        f"{line}{(sum(int(c) for c in line if c.isdigit()) + line.count('-')) % 10}\n" for line in lines
    )


OMM = {
    "OBJECT_NAME": "TEST 1",
    "EPOCH": "2020-01-15T06:00:00",
    "MEAN_MOTION": 12.5,
    "ECCENTRICITY": 0.0012345,
    "INCLINATION": 74,
    "RA_OF_ASC_NODE": 120.5,
    "ARG_OF_PERICENTER": 80,
    "MEAN_ANOMALY": 200,
    "EPHEMERIS_TYPE": 0,
    "NORAD_CAT_ID": 70001,
    "BSTAR": 1.2345e-5,
}
KVN = "CCSDS_OMM_VERS = 2.0\nCOMMENT made up\n" + "".join(f"{key} = {value}\n" for key, value in OMM.items())
XML = (
    "<omm><segment>\n"
    + "".join(f"<{key}>{value}</{key}>\n" for key, value in OMM.items())
    + "</segment></omm>"
)
CSV = ",".join(OMM) + "\n" + ",".join(map(str, OMM.values()))
FORMS = {
    "tle": "TEST 1      \n" + tle(),
    "3le": ("0 TEST 1\n" + tle()).replace("\n", "\r\n").strip(),
    "titled": "My objects\n\nTEST 1\n" + tle(),
    "signs": "TEST 1\n" + tle().replace("  .0", " +.0").replace("  12345", " +12345"),
    "from a web page": "TEST 1\n" + "\n".join("\xa0".join(line.split()) for line in tle().splitlines()),
    "listed twice": ("TEST 1\n" + tle()) * 2,
    "kvn": KVN,
    "kvn with units": KVN.replace("= 74", "= 74 [deg]").replace("2020-01-15", "2020-015"),
    "xml": XML,
    "xml with prefixes": XML.replace("<", "<n:").replace("<n:/", "</n:"),
    "json": json.dumps([OMM]),
    "json of strings": json.dumps({key: str(value) for key, value in OMM.items()}),
    "csv": CSV,
    "csv of floats": CSV.replace(",0,70001", ",0.0,70001.0"),
    "csv with decimal commas": CSV.replace(",", ";").replace(".", ","),
}


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "orbits.txt").write_bytes(text.encode())
        return tmp_path / "orbits.txt"

    return save


@pytest.fixture
def launches(flight):
    return lambda path, **settings: read_launches(LaunchSource(file=str(path), **settings), flight, 8, 0.2)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_sgp4s_state(saved, launches, earth, form):
    (launch,) = launches(saved(FORMS[form]))
    assert is_element_set_file(OrbitSource(file=str(saved(FORMS[form]))))
    assert (launch.id, launch.name, launch.epoch) == ("70001", "TEST 1", 7319.25)
    _, position, velocity = Satrec.twoline2rv(*tle().splitlines()).sgp4_tsince(0.0)
    assert osculating_state(launch.elements, earth) == pytest.approx(
        position + velocity, abs=25 * ONE_METRE
    )  # for its period


def test_other_files_are_not_element_sets(saved):
    assert not is_element_set_file(
        OrbitSource(file=str(saved("1 7396 9400.0 0 1.29 1.83 0 0\n2 7396 9400.0 0 1.29 1.83 0 0.9\n")))
    )
    assert not is_element_set_file(OrbitSource(file=str(saved("a,i,raan\n7000,98,0\n"))))


def test_ids(saved, launches):
    text = tle("A0001") + tle("00005") + tle("99999") + tle("99999")
    assert [launch.id for launch in launches(saved(text))] == ["100001", "5", "99999-1", "99999-2"]


def test_a_table_of_element_sets_may_give_seats_and_price(saved, launches):
    (launch,) = launches(saved(CSV.replace("\n", ",seats,price\n") + ",3,0.5"))
    assert (launch.seats, launch.price) == (3, 0.5)


def test_several_epochs_need_the_setting(saved, launches):
    path = saved(tle(day="020.00000000") + tle())
    with pytest.raises(InputError, match=r"line 3: object 70001 has 2 element sets.*launches\.epochs"):
        launches(path)
    for choice, epochs in (("latest", [7324]), ("earliest", [7319.25]), ("all", [7319.25, 7324])):
        assert [launch.epoch for launch in launches(path, epochs=choice)] == epochs


def test_a_decayed_object_is_kept_unusable(saved, launches, flight, caplog):
    path = saved(tle("70002", motion="17.50000000") + tle())
    decayed, sound = launches(path)
    assert decayed.unusable_because(flight) and not sound.unusable_because(flight)
    assert "70002" in caplog.text
    with pytest.raises(InputError, match="line 1: SGP4 cannot propagate 70002"):
        read_system(ExistingSource(file=str(path)))


def test_a_constellation_is_drifted_to_its_epoch(saved, earth):
    path = saved(tle() + tle(day="100.00000000"))
    constellation, _ = read_listed(OrbitSource(file=str(path)), "", earth, 7320.25)
    _, position, _ = Satrec.twoline2rv(*tle().splitlines()).sgp4_tsince(1440.0)
    assert (len(constellation), constellation.epoch) == (1, 7320.25)
    assert np.linalg.norm(osculating_state(constellation.elements[0], earth)[:3] - position) < 3.0  # km


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (tle()[:-20], "line 2: the line is cut off"),
        (tle()[:70], "line 1: the file is cut off"),
        (tle()[:70] + tle(), "line 1: line 2 of this element set is missing"),
        (tle() + tle()[70:], "line 3: line 1 of this element set is missing"),
        ("A\n" + tle() + "B\n", "line 4: the file is cut off"),
        (tle().replace("74.0", "75.0"), "line 2: the checksum is"),
        (tle()[:70] + tle("70002")[70:], "line 2: this line is for object 70002"),
        (tle(motion="12.5000000x"), "line 2, columns 53-63: the mean motion"),
        (tle(day="400.00000000"), "day of the year"),
        (KVN.replace("0.0012345", "1.2"), "line 6, ECCENTRICITY: '1.2' should be"),
        (KVN[: KVN.index("MEAN_ANOMALY")], "line 1: the message that starts here has no MEAN_ANOMALY"),
        (KVN + "MEAN_ELEMENT_THEORY = DSST\n", "'DSST' is not read"),
        (KVN + "REF_FRAME = EME2000\n", "'EME2000' is not read"),
        (KVN.replace("MEAN_MOTION", "SEMI_MAJOR_AXIS"), "not SGP4 elements"),
        (XML.replace(">74<", ">high<"), "line 6, INCLINATION: 'high' is not a number"),
        (XML[:-10], "not valid XML, or cut off"),
        ('<!DOCTYPE omm [<!ENTITY a "74">]>' + XML.replace(">74<", ">&a;<"), "entities"),
        ("<!DOCTYPE html><html><p>Sign in</p></html>", "no OMM"),
        (CSV.replace("INCLINATION", "TILT"), "no column gives INCLINATION"),
    ],
    ids=lambda value: value if len(value) < 60 else "",
)
def test_bad_input_is_placed_and_explained(saved, launches, text, message):
    with pytest.raises(InputError, match=message):
        launches(saved(text))


def test_too_many_element_sets(saved, launches):
    with pytest.raises(InputError, match="the most is 200,000"):
        launches(saved(tle() * (tle_module.MOST_ORBITS + 1)))


@pytest.mark.parametrize("suffix", ["csv", "json", "kvn", "xml"])
def test_the_five_formats_agree(shared, launches, earth, suffix):
    reference, other = (launches(shared / "samples" / f"stations.{kind}") for kind in ("tle", suffix))
    assert len(reference) == 76
    for ours, theirs in zip(reference, other, strict=True):
        assert (ours.id, ours.epoch) == (theirs.id, pytest.approx(theirs.epoch, abs=1e-8))
        states = [osculating_state(launch.elements, earth) for launch in (ours, theirs)]
        assert states[0] == pytest.approx(states[1], abs=ONE_METRE)


def test_the_catalogue_reads_whole(shared, launches):
    catalogue = launches(shared / "samples" / "catalogue_2022-01.3le")
    assert len(catalogue) == len({launch.id for launch in catalogue}) == 23_939
    assert sum(int(launch.id) >= 100_000 for launch in catalogue) == 278
    assert np.isfinite([launch.elements for launch in catalogue]).all()


def test_one_file_gives_several_systems(shared):
    path = shared / "samples" / "gnss_2021-02.txt"
    whole = read_system(ExistingSource(file=str(path)))
    gps = read_system(ExistingSource(file=str(path), name="GPS", match="^gps"))
    assert (whole.name, len(whole.satellites), gps.name, len(gps.satellites)) == (path.stem, 157, "GPS", 30)
    lines = path.read_text().splitlines()
    for row, first, second in zip(whole.element_sets, lines[1::3], lines[2::3], strict=True):
        expected = Satrec.twoline2rv(first, second).sgp4_tsince(14400.0)[1]
        assert sgp4_record(row).sgp4_tsince(14400.0)[1] == pytest.approx(expected, abs=ONE_METRE)
    with pytest.raises(InputError, match=r"existing\.match"):
        read_system(ExistingSource(file=str(path), match="Transit"))
