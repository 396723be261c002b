import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.errors import InputError
from piggynav.formats.inputs.submission import read_constellation, read_orbiting_constellation, read_transfer
from piggynav.formats.submission import constellation_text, transfer_text
from piggynav.verification.submitted import Impulse

from ..verification.flights import deploy, launch, three_satellites


@pytest.fixture(scope="module")
def made(flight):
    return three_satellites(flight)


@pytest.fixture(scope="module")
def text(made, flight):
    return transfer_text(made[1], flight)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("submission") / "file.txt"

    def save(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def test_a_constellation_reads_back_in_any_order(made, saved):
    read = read_constellation(saved("\n".join(reversed(constellation_text(made[0]).splitlines()))))
    assert (read.epoch, read.lines) == (7396.0, (3, 2, 1))
    np.testing.assert_allclose(read.elements, made[0].elements, rtol=0, atol=1e-15)


def test_transfers_read_back_grouped_by_launch(made, text, saved):
    tasks = read_transfer(saved(text))
    assert [(task.dedicated, [each.satellite for each in task.subtasks]) for task in tasks] == [
        (False, [1, 3]),
        (True, [2]),
    ]
    blocks, transfer = tasks[0].subtasks[0].blocks, made[1][0][1]
    assert "".join(type(block).__name__[0] for block in blocks) == "ICCICI"
    burns = [block.burn for block in blocks if isinstance(block, Impulse)]
    np.testing.assert_allclose(burns, transfer.burns[transfer.burn_nodes], rtol=0, atol=1e-15)
    assert text.splitlines()[blocks[0].line - 2] == "Impulse"


def test_the_layout_is_that_of_the_example(shared, flight):
    def layout(text):
        return [re.sub(r"-?\d+\.\d{15}\b", "#", line).rstrip() for line in text.splitlines()]

    rides = [deploy(launch(dedicated=True), flight)[0]] * 3
    assert layout(transfer_text(rides, flight)) == layout(
        (shared / "ctoc9b/example_transfer.txt").read_text()
    )


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", "  \n\n"),
        lambda text: text.replace(" ", "\t").rstrip(),
        lambda text: text.upper().replace(".000000000000000", "D+00"),
    ],
)
def test_files_as_people_save_them_read_the_same(made, text, saved, resave):
    def claims(path):
        return re.sub(r"line=\d+", "", repr(read_transfer(path)))

    assert claims(saved(resave(text))) == claims(saved(text))
    read = read_constellation(saved(resave(constellation_text(made[0]))))
    np.testing.assert_allclose(read.elements, made[0].elements, rtol=0, atol=1e-15)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Carry", "Bus", "line 2: expected 'Type Launch' or 'Type Carry', found 'Type Bus'"),
        ("7300.000000000000000", "high", "line 4: a of the parking orbit is 'high'"),
        ("7300.000000000000000", "NaN", "line 4: a of the parking orbit is 'NaN'"),
        ("7300.000000000000000", "1e999", "line 4: a of the parking orbit is '1e999'"),
        ("7300.000000000000000", "7300,0", "line 4: .* with a decimal point"),
        ("7300.000000000000000", "", "line 4: the parking orbit takes 8 numbers .* found 7"),
        ("ConsIndex   1", "ConsIndex   one", "line 6: expected 'To ConsIndex' and a whole number"),
        ("Impulse\n", "", "line 9: expected 'Impulse' or 'Coast' or 'Thrust' or 'Injection'"),
    ],
)
def test_a_malformed_transfer_is_refused_by_line(text, saved, old, new, message):
    with pytest.raises(InputError, match=f"file.txt, {message}"):
        read_transfer(saved(text.replace(old, new, 1)))


@given(st.data())
def test_a_transfer_cut_off_inside_a_flight_is_refused(text, saved, data):
    cut = data.draw(st.integers(1, text.index("Injection") + 100))
    with pytest.raises(InputError, match=r"file.txt, line \d+"):
        read_transfer(saved(text[:cut]))


@pytest.mark.parametrize("read", [read_constellation, read_transfer])
def test_an_empty_or_missing_file_is_refused(read, saved, tmp_path):
    with pytest.raises(InputError, match="empty"):
        read(saved(" \n"))
    with pytest.raises(InputError, match=r"absent\.txt"):
        read(tmp_path / "absent.txt")


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ("1 7396 9000 0 1 0 0 0", "satellite 1 is already on line 1"),
        ("0 7396 9000 0 1 0 0 0", "the index is 0"),
        ("1.5 7396 9000 0 1 0 0 0", "the index is 1.5"),
        ("2 7396 9000 0 1", "a satellite takes 8 numbers"),
        ("2 7396 9000 1.2 1 0 0 0", "the eccentricity is 1.2"),
        ("2 7396 9000 0 74 0 0 0", "the inclination is 74 rad"),
        ("2 7396 900 0 1 0 0 0", "the perigee is 5478.0 km under the ground"),
        ("2 2458940.5 9000 0 1 0 0 0", "the epoch is 2458940.5, and should be in days from 2000"),
        ("2 7395 9000 0 1 0 0 0", "the epoch is 7395, and should be that of satellite 1"),
    ],
)
def test_a_constellation_that_cannot_be_propagated_is_refused(saved, earth, second, message):
    with pytest.raises(InputError, match=f"line 2: {message}"):
        read_orbiting_constellation(saved(f"1 7396 9000 0 1 0 0 0\n{second}"), earth)
