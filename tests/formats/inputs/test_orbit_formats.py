import re

import numpy as np
import pytest
from sgp4.api import Satrec
from sgp4.io import fix_checksum

from piggynav.errors import InputError
from piggynav.formats.inputs.element_sets import read_system
from piggynav.orbits.celestial import to_eme2000
from piggynav.orbits.secular import rates
from piggynav.orbits.sgp4_elements import sgp4_record
from piggynav.settings.inputs import ExistingSource

from .samples import ALMANACS, CASES, xls
from .test_element_sets import tle

YUMA, SEM = ALMANACS.values()
OPM, TLE, TABLE = (
    (CASES / x).read_text() for x in ("separation.opm", "count_line.tle", "constellation_table.csv")
)
NO_CHECKSUM = (CASES / "no_checksum.tle").read_text()


def elements(read_as, text):
    return np.array([[launch.epoch, *launch.elements] for launch in read_as("launches", text)])


@pytest.mark.parametrize(
    "text",
    [SEM, YUMA.replace("\n", "\r\n"), YUMA.replace(" 100", " 2148"), YUMA.replace("at Week", "at TOA")],
)
def test_every_form_of_an_almanac_gives_the_same_orbit(read_as, text):
    assert elements(read_as, text) == pytest.approx(elements(read_as, YUMA), abs=1e-9)


def test_an_opm_in_xml_in_another_frame_on_another_clock(read_as):
    state = to_eme2000(np.array([[7000.0, 0, 0, 0, -1.0502, 7.4726]]), np.array([7336.0]))[0]
    values = {"REF_FRAME": "EME2000", "TIME_SYSTEM": "GPS", "EPOCH": "2020-032T00:00:18"}
    values |= dict(zip(("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"), state, strict=True))
    body = "".join(f"<{key}>{value}</{key}>\n" for key, value in values.items())
    (xml,), (kvn,) = (
        elements(read_as, x) for x in (f'<opm id="CCSDS_OPM_VERS"><segment>{body}</segment></opm>', OPM)
    )
    assert xml[:4] == pytest.approx(kvn[:4], abs=1e-7) and np.cos(xml[4:] - kvn[4:]) == pytest.approx(1)


def test_a_table_of_elements_is_kept_exactly_and_may_be_a_system(read_as, flight, tmp_path):
    rows = [line.split(",") for line in TABLE.splitlines()]
    for content in (TABLE, xls(rows)):
        constellation = read_as("satellites", content)
        assert constellation.epoch == flight.end
        assert constellation.elements[1].tolist() == [7378, 0, np.radians(55), 0, 0, np.pi / 2]
    system = read_system(ExistingSource(file=str(CASES / "constellation_table.csv")), flight.end)
    assert (system.satellites, system.epoch) == (("1", "2"), flight.end)


@pytest.mark.parametrize("footer", ["END\n", "24 objects found\nThank you\n", "-----\n"])
def test_a_footer_is_named_and_left_out(read_as, caplog, footer):
    assert len(read_as("satellites", TLE + footer)) == 24 and "as a footer" in caplog.text


def test_a_number_is_shared_even_with_no_names(read_as):
    lines = (CASES / "one_number_many_names.tle").read_text().splitlines(keepends=True)
    assert len(read_as("satellites", "".join(x for x in lines if not x.startswith("SAT")))) == 24


def test_a_missing_checksum_can_be_added_as_the_message_says(read_as):
    lines = NO_CHECKSUM.splitlines()
    for _ in range(2):
        with pytest.raises(InputError) as refusal:
            read_as("launches", "\n".join(lines))
        number, digit = re.search(r"line (\d): .*end it with (\d)", str(refusal.value)).groups()
        lines[int(number) - 1] += digit
    assert read_as("launches", "\n".join(lines))[0].id == "70001"


SMALL_ANGLES = "alt_km,i,raan,M\n1000,1,2,3"
REFUSALS = {  # the message, the file, and the file once the advice is followed
    "SP3.*YUMA": ("#dP2020  4  1  0  0  0.00000000      96 ORBIT IGS14 HLM  IGS\n", YUMA),
    "RINEX.*TLE": (f"{'     3.04           N: GNSS NAV DATA    G: GPS':60}RINEX VERSION / TYPE\n", TLE),
    "SINEX.*table": ("%=SNX 2.02 IGN 20:100:00000\n", TABLE),
    "OEM.*OPM": ("CCSDS_OEM_VERS = 2.0\n", OPM),
    "'RTN' is not read; give it in TEME": (OPM.replace("TEME", "RTN"), OPM),
    "give the state in km": (OPM.replace("7000.0", "7000000.0"), OPM),
    "'7000.0 m' is not a number": (OPM.replace("7000.0", "7000.0 [m]"), OPM.replace("7000.0", "7000.0 [km]")),
    "no closed orbit": (OPM.replace("7.4726", "17.4726"), OPM),
    "has no Z_DOT": (OPM[: OPM.index("Z_DOT")], OPM),
    "has no anomaly; is the file cut off": (YUMA[: YUMA.rindex("Mean Anom")] + "week: 100", YUMA),
    "title above gives week 100": (YUMA.rstrip()[:-1], YUMA),
    "counts 2 satellites": (SEM[:-6], SEM),
    "YUMA has them in radians": (YUMA.replace("0.9600000000", "55.0"), YUMA),
    "no healthy satellite": (YUMA.replace(" 000", " 063"), YUMA),
    "no column gives an anomaly.*would do$": ("alt_km,i_deg,raan_deg\n1000,55,0", TABLE),
    "put the unit in the header$": (SMALL_ANGLES, SMALL_ANGLES.replace("i,raan,M", "i_rad,raan_rad,M_rad")),
    "raan_deg: the value is missing": (TABLE.replace("55,0,90", "55,,90"), TABLE),
    "if the point marks thousands, leave it out\n": (TABLE.replace("1000", "1.000"), TABLE),
    "Complete this one, or remove it": (TLE + "SAT 25\n", TLE),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusals_advice_works(read_as, message):
    refused, mended = REFUSALS[message]
    with pytest.raises(InputError, match=message):
        read_as("satellites", refused)
    assert len(read_as("satellites", mended)) in (1, 2, 24)


@pytest.mark.parametrize(("prn", "health", "kept"), [(194, 1, 2), (194, 16, 2), (194, 32, 1), (2, 1, 1)])
def test_two_bits_of_a_qzss_satellites_health_only_name_its_signal(read_as, prn, health, kept):
    text = SEM.replace("\n2\n62\n", f"\n{prn}\n62\n").replace("\n63\n", f"\n{health}\n")
    assert len(read_as("satellites", text)) == kept


def test_a_drag_term_may_have_two_digits_in_its_exponent(tmp_path):
    first, second = tle().replace(" 12345-4", "87000-10").splitlines()
    (tmp_path / "a.tle").write_text(f"{fix_checksum(first)}\n{second}\n")
    assert read_system(ExistingSource(file=str(tmp_path / "a.tle"))).element_sets[0, 7] == 0.87e-10


@pytest.mark.parametrize("anomaly", ["0.0000", "3.0000", "180.0000"])
@pytest.mark.parametrize(("motion", "e"), [(" 2.00600000", "7200000"), ("12.00000000", "1000000")])
def test_an_ellipse_has_the_period_and_the_perigee_that_sgp4_gives_it(read_as, earth, motion, e, anomaly):
    first, second = tle(motion=motion, e=e).replace("200.0000", anomaly.rjust(8)).splitlines()
    record = Satrec.twoline2rv(first, fix_checksum(second))
    (launch,) = read_as("launches", f"{first}\n{fix_checksum(second)}\n")
    a, e = launch.elements[:2]
    assert 60.0 * sum(rates(*launch.elements[:3], earth)[1:]) == pytest.approx(
        record.mdot + record.argpdot, rel=2e-6
    )
    lowest = min(np.linalg.norm(record.sgp4_tsince(t)[1]) for t in np.linspace(-400, 400, 8001))
    assert a * (1.0 - e) == pytest.approx(lowest, abs=10.0)


@pytest.mark.parametrize("anomaly", [0.0, 0.8, 1.6, 2.4])
def test_an_almanacs_elements_are_mean_wherever_the_satellite_is(tmp_path, anomaly):
    """At 55°, J2 adds 10 km a day to the sqrt(mu / a³) of a GPS orbit's mean elements."""
    (tmp_path / "a.sem").write_text(SEM.replace("6.36619772367581E-01", f"{anomaly / np.pi:.14E}"))
    record, a = (
        sgp4_record(read_system(ExistingSource(file=str(tmp_path / "a.sem"))).element_sets[0]),
        5.1536**2 * 1e3,
    )
    gained_km = (record.mdot + record.argpdot - 60.0 * np.sqrt(398600.5 / a**3)) * 1440.0 * a
    assert gained_km == pytest.approx(10.0, abs=1.0)


HISTORY = [line.split(",") for line in (CASES / "element_history.csv").read_text().splitlines()]


def table(rows):
    return "\n".join(map(",".join, rows))


def test_a_history_is_known_in_any_order_and_beside_row_numbers(read_as):
    by_time = [HISTORY[0], *sorted(HISTORY[1:], key=lambda row: row[1])]
    numbered = [["No", *HISTORY[0]], *([str(k), *row] for k, row in enumerate(HISTORY[1:]))]
    assert len(read_as("satellites", table(by_time))) == len(read_as("satellites", table(numbered))) == 24


def test_a_history_whose_satellites_cannot_be_told_apart_is_refused(read_as):
    unnamed = [row[1:] for row in HISTORY]
    for rows in (unnamed, [HISTORY[0], *(["Fir", *row] for row in unnamed[1:])]):
        with pytest.raises(InputError, match="line 3: the satellite of line 2, at another time"):
            read_as("satellites", table(rows))


def test_satellites_that_only_differ_in_their_dates_are_all_read(read_as):
    rows = [row[1:] for k, row in enumerate(HISTORY[1:]) if k % 4 == k // 4 % 4]
    assert len(read_as("satellites", table([HISTORY[0][1:], *rows]))) == 24
