import io
import re
from datetime import datetime

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from sgp4 import omm
from sgp4.api import Satrec

from piggynav.errors import PiggynavError
from piggynav.formats.ccsds_writer import oem_text, omm_text
from piggynav.formats.inputs.submission import read_constellation
from piggynav.locations import WORKFLOW
from piggynav.mission.constellation import Constellation
from piggynav.orbits.secular import drift
from piggynav.orbits.short_period import osculating_state
from piggynav.orbits.time import DAY, to_mjd2000
from piggynav.verification.integrator import fly

from ..verification.flights import deploy, launch, three_satellites


def by_sgp4(elements, earth, seconds=0.0):
    [fields] = omm.parse_xml(io.StringIO(omm_text(Constellation(7396.0, elements[None]), earth)))
    record = Satrec()
    omm.initialize(record, fields)
    _, position, velocity = record.sgp4(2458940.5, seconds / DAY)
    return np.array([*position, *velocity])


@given(st.floats(6900, 12000), st.floats(0, 0.2), st.floats(0, 3.0), st.floats(-7, 7))
@example(7278.0, 0.0, 0.0, 1.0)
@example(7278.0, 0.0, np.pi, 1.0)
@example(26560.0, 0.0, 0.96, 1.0)
def test_sgp4_starts_from_the_state_of_the_design(earth, perigee, e, inclination, angle):
    elements = np.array([perigee / (1 - e), e, inclination, angle, 2 * angle, 3 * angle])
    miss = by_sgp4(elements, earth) - osculating_state(elements, earth)
    # SGP4's short-period terms leave out the eccentricity's, so an ellipse trades this for its period.
    assert np.linalg.norm(miss[:3]) < 0.05 + 100.0 * e
    assert np.linalg.norm(miss[3:]) < 5e-5 + 0.05 * e


@pytest.mark.parametrize("radius", [26560.0, 42164.0])
@pytest.mark.parametrize("inclination", [0.0, 0.003, 0.2])
def test_sgp4_fits_high_orbits_where_its_lunisolar_terms_leap(earth, radius, inclination):
    for phase in np.arange(8) * 0.8:
        elements = np.array([radius, 0.0, inclination, phase, 0.0, 3 * phase])
        state = osculating_state(elements, earth) * (398600.8 / earth.mu) ** (1 / 3)  # for SGP4's own mu
        assert np.linalg.norm((by_sgp4(elements, earth) - state)[:3]) < 0.05


def test_a_plane_that_sgp4_cannot_reach_gets_the_nearest_and_says_so(earth):
    elements = np.array([[42164.0, 0.0, 1e-4, node, 0.0, 1.0] for node in (0.0, 2.0)])
    text = omm_text(Constellation(7396.0, elements), earth)
    assert 0 < max(map(float, re.findall(r"no nearer than ([\d.]+) km", text))) < 42164 * 1e-4 * 1.1
    assert '<ndm xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"' in text


def test_the_oem_for_other_tools_is_of_the_form_that_gmat_reads(flight, tilting_climb):
    trip, transfer = tilting_climb
    spiral = oem_text(1, (trip.launch, transfer), trip.flight)
    assert "META_STOP\nCOMMENT Thrust arc" in spiral
    assert not any("COMMENT" in block for block in re.findall("(?s)META_START.*?META_STOP", spiral))
    ride = three_satellites(flight)[1][0]
    form = r"(?m)^(?:CCSDS_OEM_VERS|REF_FRAME|INTERPOLATION) = (.*)"
    assert {*re.findall(form, oem_text(1, ride, flight))} == {"1.0", "EME2000", "LAGRANGE"}
    assert {*re.findall(form, oem_text(1, ride, flight, frame="TEME"))} == {"2.0", "TEME", "HERMITE"}


def test_sgp4_keeps_the_slot_through_service(earth):
    for phase in range(6):
        elements = np.array([9400.0, 0.0, np.radians(74), 1.0, 0.0, phase])
        slot = osculating_state(drift(elements, 30 * DAY, earth), earth)
        assert np.linalg.norm((by_sgp4(elements, earth, 30 * DAY) - slot)[:3]) < 9400 * np.radians(0.3)


def test_sgp4_keeps_every_satellite_of_the_record_in_its_slot_for_30_days(earth):
    design = read_constellation(WORKFLOW / "records/cheapest/constellation.txt")
    assert design.elements[:, 1].max() > 0.05
    for fields, elements in zip(
        omm.parse_xml(io.StringIO(omm_text(design, earth))), design.elements, strict=True
    ):
        omm.initialize(record := Satrec(), fields)
        for minutes in np.linspace(0.0, 30 * 1440.0, 61):
            flown = np.array(record.sgp4_tsince(minutes)[1])
            slot = osculating_state(drift(elements, 60.0 * minutes, earth), earth)[:3]
            assert (
                np.degrees(np.arccos(min(flown @ slot / np.linalg.norm(flown) / np.linalg.norm(slot), 1)))
                < 0.2
            )


def test_satellites_have_distinct_identities(earth):
    text = omm_text(Constellation(7396.0, np.array([[9400.0, 0, 1, 0, 0, 0]] * 26)), earth)
    records = list(omm.parse_xml(io.StringIO(text)))
    assert [records[k]["OBJECT_ID"] for k in (0, 23, 24)] == ["2020-000A", "2020-000Z", "2020-000AA"]
    assert len({record["NORAD_CAT_ID"] for record in records}) == 26


def test_an_orbit_that_sgp4_refuses_is_reported(earth):
    with pytest.raises(PiggynavError, match="satellite 1"):
        omm_text(Constellation(7396.0, np.array([[6000.0, 0, 1, 0, 0, 0]])), earth)


def segments_of(text):
    for segment in text.split("META_START")[1:]:
        rows = [line.split() for line in segment.split("META_STOP")[1].strip().splitlines()]
        epochs = np.array([to_mjd2000(datetime.fromisoformat(row[0])) for row in rows])
        yield epochs, np.array([row[1:] for row in rows], dtype=float)


def test_a_segment_runs_from_burn_to_burn(flight):
    ride = three_satellites(flight)[1][0]
    transfer = ride[1]
    segments = list(segments_of(oem_text(1, ride, flight, frame="TEME")))
    assert [len(epochs) for epochs, _ in segments] == [232, 8]
    for (epochs, states), (first, last) in zip(segments, [(0, 2), (2, 3)], strict=True):
        flown, _ = fly(transfer.states_after()[first], (epochs - transfer.epochs[first]) * DAY, flight.earth)
        np.testing.assert_allclose(states, flown, rtol=0, atol=2e-5)
        np.testing.assert_allclose(states[-1], transfer.states[last], rtol=0, atol=1e-6)


def test_a_transfer_of_one_burn_is_one_state(flight):
    [(epochs, _)] = segments_of(oem_text(1, deploy(launch(), flight, legs=())[0], flight))
    assert epochs.tolist() == [7310.0]


def test_a_launch_name_cannot_add_lines(flight):
    text = oem_text(1, deploy(launch("长征\nORIGINATOR = X"), flight)[0], flight)
    assert text.isascii()
    assert text.count("\nORIGINATOR") == 1
