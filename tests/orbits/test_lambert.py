import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.orbits.cartesian import propagate
from piggynav.orbits.elements import to_state
from piggynav.orbits.lambert import lambert, lambert_j2

NORTH = np.array([0.0, 0.0, 1.0])


def test_curtis_example_5_2():
    first, last = lambert(
        np.array([5000.0, 10000, 2100]), np.array([-14600.0, 2500, 7000]), 3600, 398600, NORTH
    )
    assert first == pytest.approx([-5.9925, 1.9254, 3.2456], abs=1e-4)
    assert last == pytest.approx([-3.3125, -4.1966, -0.38529], abs=1e-4)


def test_half_a_turn_is_hohmanns_ellipse():
    seconds = np.pi * np.sqrt(8000.0**3 / 398600)
    first, _ = lambert(np.array([7000.0, 0, 0]), np.array([-9000.0, 0, 0]), seconds, 398600, NORTH)
    assert first == pytest.approx([0, np.sqrt(398600 * (2 / 7000 - 1 / 8000)), 0], abs=1e-9)


def test_a_quick_arc_is_a_hyperbola_that_arrives(earth):
    start, end = np.array([9000.0, 0, 0]), np.array([0, 12000.0, 0])
    first, _ = lambert(start, end, 600.0, earth.mu, NORTH)
    assert first @ first > 2 * earth.mu / 9000
    assert propagate(np.r_[start, first], 600.0, earth._replace(j2=0.0))[:3] == pytest.approx(end, abs=1e-6)


@pytest.mark.parametrize("seconds", [0.0, -60.0, np.nan])
def test_time_must_run_forward(seconds):
    with pytest.raises(ValueError, match="must be positive"):
        lambert(np.array([7000.0, 0, 0]), np.array([0, 7000.0, 0]), seconds, 398600, NORTH)


@given(st.floats(0.0, 3.1), st.floats(0.05, 0.42) | st.floats(0.58, 0.93), st.floats(0, 6))
def test_under_j2_it_recovers_any_arc_retrograde_or_the_long_way(earth, inclination, turns, anomaly):
    start = to_state(np.array([9000.0, 0.05, inclination, 1.0, 2.0, anomaly]), earth.mu)
    end = propagate(start, turns * 8497.0, earth)
    first, last = lambert_j2(start[:3], end[:3], turns * 8497.0, earth, np.cross(start[:3], start[3:]))
    assert np.r_[first, last] == pytest.approx(np.r_[start[3:], end[3:]], abs=1e-8)
