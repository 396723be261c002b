import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.deployment.planners.steering import steer
from piggynav.orbits.edelbaum import edelbaum, steered, thrust_time
from piggynav.orbits.secular import rates
from piggynav.orbits.time import DAY


def test_the_textbook_spiral_to_the_geostationary_orbit():
    delta_v = edelbaum(7000.0, 42166.0, np.radians(28.5), 398600.4418)
    assert delta_v == pytest.approx(5.7838, abs=1e-4)
    assert thrust_time(delta_v, 3.5e-7, 1e12) / DAY == pytest.approx(191.26, abs=0.01)


@pytest.mark.parametrize(("tilt", "expected"), [(0.0, 332.6), (2.0, 525.3)])
def test_a_climb_from_550_to_1200_km(tilt, expected):
    assert 1e3 * edelbaum(6928.137, 7578.137, np.radians(tilt), 398600.4418) == pytest.approx(
        expected, abs=0.1
    )


@pytest.mark.parametrize(("inclination", "expected"), [(97.6, 0.27), (96.0, 0.42)])
def test_a_tilt_buys_drift(real_study, inclination, expected):
    earth = real_study.to_earth()
    parked, high = (
        rates(earth.radius + h, 0.0, np.radians(i), earth)[0] for h, i in ((550, 97.6), (1200, inclination))
    )
    assert np.degrees(parked - high) * DAY == pytest.approx(expected, abs=0.005)


@given(st.floats(0.0, np.pi / 2), st.floats(0.0, 5.0))
def test_the_fitted_delta_v_is_that_of_the_best_steering(angle, shape):
    climb, tilt = np.cos(angle), np.sin(angle)
    averaged = steer(np.array([climb, shape, 0.0, tilt, 0.0]), np.linspace(0.0, 3.0, 9))[0]
    assert steered(climb, tilt, shape) == pytest.approx(averaged, rel=0.005 if shape < 0.1 else 0.04)
