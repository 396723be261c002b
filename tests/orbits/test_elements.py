import math
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.orbits.cartesian import propagate
from piggynav.orbits.elements import eccentric_anomaly, to_elements, to_state, wrap
from piggynav.orbits.hohmann import hohmann
from piggynav.orbits.secular import CRITICAL_INCLINATION, drift, rates
from piggynav.orbits.short_period import mean_elements, osculating_state
from piggynav.orbits.time import DAY, greenwich_angle, to_iso, to_mjd2000

MU = 398600.4418
angles = st.floats(0.0, 6.28)
orbits = st.tuples(st.floats(9000, 30000), st.floats(0, 0.25), st.floats(0, 3.1), angles, angles, angles).map(
    np.array
)


def test_the_competitions_dates():
    assert to_mjd2000(datetime(2020, 1, 1)) == 7305.0
    assert to_iso(7396.0) == "2020-04-01T00:00:00Z"
    assert math.degrees(greenwich_angle(7396.0)) == pytest.approx(189.81573, abs=5e-6)


def test_sidereal_time_of_vallados_example_3_5():
    angle = greenwich_angle(to_mjd2000(datetime(1992, 8, 20, 12, 14)))
    assert math.degrees(angle) == pytest.approx(152.578788, abs=1e-6)


def test_keplers_equation_of_vallados_example_2_1():
    assert math.degrees(eccentric_anomaly(math.radians(235.4), 0.4)) % 360 == pytest.approx(
        220.512075, abs=1e-6
    )


def test_elements_of_vallados_example_2_5():
    a, e, *angles = to_elements(np.array([6524.834, 6862.875, 6448.296, 4.901327, 5.533756, -1.976341]), MU)
    assert (a, e) == pytest.approx((36127.34, 0.832853), rel=1e-6)
    assert np.degrees(angles[:3]) == pytest.approx([87.870, 227.898, 53.38], abs=0.01)


def test_hohmann_of_vallados_example_6_1():
    assert hohmann(6378.137 + 191.34411, 0.0, 6378.137 + 35781.34857, MU) == pytest.approx(3.935224, abs=1e-6)


def test_a_sun_synchronous_node_follows_the_sun_and_a_critical_perigee_stands_still(earth):
    assert math.degrees(rates(7178.0, 0.0, math.radians(98.6), earth)[0]) * DAY == pytest.approx(
        0.9856, abs=0.002
    )
    assert rates(26600.0, 0.7, CRITICAL_INCLINATION, earth)[1] == pytest.approx(0.0, abs=1e-20)


@given(orbits)
def test_a_state_survives_the_trip_through_elements(elements):
    state = to_state(elements, MU)
    assert to_state(to_elements(state, MU), MU) == pytest.approx(state, abs=1e-7)


@given(orbits)
def test_mean_elements_follow_the_secular_rates_along_a_true_flight(earth, elements):
    later = mean_elements(propagate(osculating_state(elements, earth), 20000.0, earth), earth)
    expected = drift(elements, 20000.0, earth)
    assert later[0] == pytest.approx(expected[0], abs=0.005)
    assert np.linalg.norm(to_state(later, MU)[:3] - to_state(expected, MU)[:3]) < 0.3


@given(st.floats(-1e4, 1e4))
def test_wrap_keeps_the_angle(angle):
    assert abs(wrap(angle)) <= math.pi
    assert math.cos(wrap(angle) - angle) == pytest.approx(1.0)
