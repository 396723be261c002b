"""Drag and disposal, against worked values."""

import numpy as np
import pytest

from piggynav.orbits.disposal import lower_perigee, spiral_down
from piggynav.orbits.drag import circular_drag, deceleration, density, mean_drag
from piggynav.orbits.time import YEAR


def test_a_year_of_drag_at_500_km(real_study):
    earth = real_study.to_earth()
    speed = np.sqrt(earth.mu / (earth.radius + 500.0))
    assert 1e3 * YEAR * deceleration(7e-13, speed, 1.0 / 150.0) == pytest.approx(9.39, abs=0.005)


def test_the_air_is_that_of_a_high_sun_and_thins_without_end():
    """Vallado's exponential atmosphere, for a moderate sun, has 6.97e-13 at 500 km and 3.02e-15 at 1,000."""
    assert 2.0 < density(500.0) / 6.97e-13 < 4.0 and 2.0 < density(1000.0) / 3.02e-15 < 4.0
    air = [density(altitude) for altitude in np.arange(0.0, 20_000.0, 7.0)]
    assert (np.diff(air) < 0.0).all()


def test_an_ellipse_loses_most_near_its_perigee(earth):
    a, circle = 7200.0, circular_drag(7200.0, 0.01, earth)
    assert mean_drag(a, 0.0, 0.01, earth) == pytest.approx(circle)
    assert 5.0 * circle < mean_drag(a, 0.04, 0.01, earth) < 0.5 * circular_drag(0.96 * a, 0.01, earth)


def test_coming_down_from_1080_km(real_study):
    earth = real_study.to_earth()
    high, low = earth.radius + 1080.0, earth.radius + 300.0
    assert 1e3 * lower_perigee(high, 0.0, low, earth.mu) == pytest.approx(204.6, abs=0.05)
    assert 1e3 * spiral_down(high, low, earth.mu) == pytest.approx(415.1, abs=0.05)
    assert lower_perigee(low, 0.0, high, earth.mu) == 0.0
