"""Satellites in orbit keep their numbers, however the lost ones are told."""

import numpy as np
import pytest

from piggynav.errors import InputError
from piggynav.formats.ccsds_writer import omm_text
from piggynav.formats.inputs.own_satellites import read_existing
from piggynav.formats.submission import constellation_text
from piggynav.mission.constellation import Constellation

from ...fleet.starter import starter, walker


@pytest.fixture
def flying(tmp_path):
    flight = starter()[1].flight
    fleet = Constellation(flight.end, walker(6, 3, 1), numbers=np.array([1, 2, 3, 5, 8, 9]))
    (tmp_path / "ours.txt").write_text(constellation_text(fleet))
    (tmp_path / "ours.xml").write_text(omm_text(fleet, flight.earth))
    (tmp_path / "ours.csv").write_text(
        "name,altitude_km,i_deg,raan_deg,mean_anomaly_deg\nAda,1100,97,0,0\nBea,1100,97,0,120\nCai,1100,97,0,240\n"
    )

    def read(name, lost):
        (found,) = read_existing(starter(f"mission.in_orbit={{file: '{tmp_path / name}', lost: {lost}}}")[0])
        return found

    return read


@pytest.mark.parametrize(
    ("name", "lost", "numbers", "highest"),
    [
        ("ours.txt", "null", (1, 2, 3, 5, 8, 9), 9),
        ("ours.txt", "[2, 9]", (1, 3, 5, 8), 9),
        ("ours.txt", "02", (1, 3, 5, 8, 9), 9),
        ("ours.xml", "[2, piggynav 9, 80005]", (1, 3, 8), 9),
        ("ours.csv", "[bea]", (1, 3), 3),
    ],
)
def test_the_rest_keep_their_numbers(flying, name, lost, numbers, highest):
    found = flying(name, lost)
    assert (found.numbers, found.highest, len(found.elements)) == (numbers, highest, len(numbers))


@pytest.mark.parametrize(
    ("name", "lost", "told"),
    [
        ("ours.txt", "[4]", "lost has '4', which is not in it; its numbers are 1–3, 5, 8–9"),
        ("ours.csv", "[Dee]", "its first name is 'Ada'"),
        ("ours.csv", "[1, 2, 3]", "all of its satellites are lost"),
    ],
)
def test_a_lost_satellite_that_is_not_in_the_file_gets_one_message(flying, name, lost, told):
    with pytest.raises(InputError, match=told):
        flying(name, lost)
