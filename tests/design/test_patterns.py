import numpy as np
import pytest
from pydantic import ValidationError

from piggynav.coverage.plain import earth_fixed_positions
from piggynav.design.patterns import given_elements
from piggynav.mission.constellation import Constellation
from piggynav.orbits.secular import rates
from piggynav.settings.designs import GivenDesign


def given(earth, pattern, repeat=None, **parameters):
    return given_elements(
        GivenDesign(method="given", pattern=pattern, repeat=repeat, parameters=parameters), earth
    )


def test_the_papers_planes_run_from_105_to_308_degrees(paper77):
    degrees = np.degrees(paper77(9400)[:, [3, 5]])
    assert degrees[[0, 1, 7, 76], 0] == pytest.approx([105.31, 105.31, 125.602, 308.23])
    assert degrees[[0, 1, 7], 1] == pytest.approx([0, 360 / 7, 360 * 5.914 / 77])


def test_galileo_is_a_walker_delta_and_a_star_spans_half_the_equator(earth):
    delta = np.degrees(given(earth, "walker_delta", walker="56°: 24/3/1", radius_km=29600)[:, [2, 3, 5]])
    assert delta[[0, 1, 8, 16]] == pytest.approx(
        np.array([[56, 0, 0], [56, 0, 45], [56, 120, 15], [56, 240, 30]])
    )
    star = given(earth, "walker_star", walker="86.4: 66/6/2", radius_km=7158)
    assert np.degrees(star[::11, 3]) == pytest.approx([0, 30, 60, 90, 120, 150])


@pytest.mark.parametrize("notation", ["56: 24/5/1", "56: 24/3/3", "24/3/1", "56: 24/0/0"])
def test_bad_walker_notation_is_refused(earth, notation):
    with pytest.raises(ValidationError, match="should"):
        given(earth, "walker_delta", walker=notation, radius_km=29600)


def test_a_flower_keeps_to_one_ground_track(earth, service):
    elements = given(earth, "flower", satellites=5, radius_km=9486.5, inclination_deg=74, raan_span_deg=200)
    lags = np.radians(50.0) * np.arange(5) / (earth.spin - rates(*elements[0, :3], earth)[0])
    positions = earth_fixed_positions(Constellation(7396.0, elements), service, lags)
    assert positions[np.arange(5), np.arange(5)] == pytest.approx(np.tile(positions[0, 0], (5, 1)), abs=1e-6)


def test_an_exact_repeat_closes_the_track(earth, service):
    elements = given(
        earth, "flower", {"revolutions": 19, "days": 2}, satellites=1, inclination_deg=74, raan_span_deg=0
    )
    two_days = 4 * np.pi / (earth.spin - rates(*elements[0, :3], earth)[0])
    first, last = earth_fixed_positions(Constellation(7396.0, elements), service, np.array([0.0, two_days]))
    assert last == pytest.approx(first, abs=1e-4) and 9300 < elements[0, 0] < 9500
