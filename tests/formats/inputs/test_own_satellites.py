"""A design to keep, and our satellites in orbit, from each kind of file."""

from dataclasses import replace

import numpy as np
import pytest

from piggynav.coverage.existing import Flying
from piggynav.errors import InputError
from piggynav.formats.ccsds_writer import omm_text
from piggynav.formats.inputs.own_satellites import read_design, read_existing
from piggynav.formats.submission import constellation_text
from piggynav.mission.constellation import Constellation
from piggynav.orbits.secular import drift
from piggynav.orbits.slots import plane_numbers, shell_numbers
from piggynav.runner.user_files import take_files


@pytest.fixture(scope="module")
def real(real_study):
    return real_study.to_flight()


@pytest.fixture
def kept(tmp_path, real):
    """Two shells of two planes, shuffled, and a file of them."""
    orbits = [(7578.137, 1.7, 0.001), (7578.137, 1.7, 2.0), (7556.0, 1.7, 0.5), (7556.0, 1.7, 6.0)]
    elements = np.array(
        [[a, 0.0, i, raan, 0.0, 2.1 * k + raan / 7] for k in range(3) for a, i, raan in orbits]
    )
    (tmp_path / "kept.txt").write_text(constellation_text(Constellation(real.end, elements)))
    return elements, tmp_path / "kept.txt"


def test_a_design_keeps_its_elements_and_their_order_and_gets_its_shells(kept, real):
    elements, _, _ = read_design(kept[1], real, [], 1e-6)
    assert constellation_text(Constellation(real.end, elements)) == kept[1].read_text()
    assert shell_numbers(elements).tolist() == [0, 0, 1, 1] * 3
    elements[4, 3] = 2.0 * np.pi - 0.001
    assert plane_numbers(elements, shell_numbers(elements)).tolist() == [0, 1, 2, 3] * 3


def test_for_a_later_start_of_service_it_is_the_same_constellation_then(kept, real):
    later, _, _ = read_design(kept[1], replace(real, end=real.end + 40.0), [], 1e-6)
    expected = np.array([drift(row, 40 * 86400.0, real.earth) for row in kept[0]])
    assert np.exp(1j * later) == pytest.approx(np.exp(1j * expected))


def test_element_sets_become_exact_shells_under_the_ceiling(kept, real, tmp_path, under_real_physics):
    (tmp_path / "flying.xml").write_text(
        omm_text(Constellation(real.end, kept[0] + [0.3, 0, 0, 0, 0, 0]), real.earth)
    )
    mission = {"in_orbit": str(tmp_path / "flying.xml"), "altitude_km": [800, 1200]}
    (flying,) = read_existing(under_real_physics(mission=mission))
    shells = np.unique(flying.elements[:, :3], axis=0)
    assert shells == pytest.approx(np.array([[7556.3, 0.0, 1.7], [7578.137, 0.0, 1.7]]), abs=0.01)
    assert shells[1, 0] == real.earth.radius + 1200.0
    assert np.exp(1j * flying.elements[:, [3, 5]]) == pytest.approx(np.exp(1j * kept[0][:, [3, 5]]), abs=1e-3)


def test_satellites_in_orbit_are_not_launched_again_and_the_rest_join_their_shell(kept, real):
    flying = kept[0][:5] + np.array([0.2, 0.0, 1e-5, 0.002, 0.0, -0.003])
    left, matched, _ = read_design(kept[1], real, [Flying(flying)], 1e-6)
    assert left[:, 3:] == pytest.approx(kept[0][5:, 3:]) and matched == 5
    assert np.array_equal(np.unique(left[:, :3], axis=0), np.unique(flying[:, :3], axis=0))
    left, matched, _ = read_design(kept[1], real, [Flying(kept[0])], 1e-6)
    assert (len(left), matched) == (0, 12)


@pytest.mark.parametrize("years", [0, 3, 15])
@pytest.mark.parametrize("error_km", [0.0, 0.3])
def test_they_are_matched_at_the_date_of_their_elements_however_late_service_starts(
    kept, real, tmp_path, under_real_physics, years, error_km
):
    """Left to drift, an orbit that is 300 m too large would be 90 km out of its slot after two days."""
    tracked = Constellation(real.end, kept[0][:9] - [error_km, 0, 0, 0, 0, 0])
    (tmp_path / "flying.xml").write_text(omm_text(tracked, real.earth))
    dates = {"construction_start": real.start + 365 * years, "service_start": real.end + 365 * years}
    study = under_real_physics(mission={"in_orbit": str(tmp_path / "flying.xml")}, schedule=dates)
    left, matched, _ = read_design(kept[1], study.to_flight(), read_existing(study), 1e-6)
    assert (len(left), matched) == (3, 9)


def test_an_ellipse_off_the_critical_inclination_is_refused(kept, real):
    kept[0][2, 1] = 0.01
    kept[1].write_text(constellation_text(Constellation(real.end, kept[0])))
    with pytest.raises(InputError, match=r"kept.txt, satellite 3: the eccentricity is 0.01"):
        read_design(kept[1], real, [], 1e-6)


@pytest.mark.parametrize("key", ["designs.best", "mission.in_orbit"])
def test_a_file_that_its_own_design_would_replace_is_refused(tmp_path, key):
    section, name = key.split(".")
    source = {"file": str(tmp_path / "best" / "constellation.txt")}
    with pytest.raises(InputError, match="copy it out of results_dir"):
        take_files({section: {name: source}}, tmp_path, ["best"])
    (other,) = take_files({"designs": {"keep": source}}, tmp_path, ["best", "keep"])
    assert other.made_here
