"""The time to re-entry, against a published case and against flying through the air."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from piggynav.orbits.air import ALTITUDES, MEAN_SUN_LOG_DENSITIES
from piggynav.orbits.decay import decay_time
from piggynav.orbits.time import YEAR


def test_a_case_of_esas_drama(real_study):
    """As quoted in the tests of SatelliteAnalysis.jl: 1,130 kg and 16.435 m² at 98.62°, for F10.7 = 140."""
    years = decay_time(634.05, 634.05, 16.435 / 1130.0, real_study.to_earth()) / YEAR
    assert years == pytest.approx(14.26, rel=0.25)


def test_an_ellipse_decays_as_one_that_is_flown_does(earth):
    def motion(_, state):
        radius, speed = np.hypot(*state[:2]), np.hypot(*state[2:])
        air = np.exp(np.interp(radius - earth.radius, ALTITUDES, MEAN_SUN_LOG_DENSITIES))
        return [
            *state[2:],
            *(-earth.mu * state[:2] / radius**3 - 500.0 * air * 2.2 * 0.5 * speed * state[2:]),
        ]

    def down(_, state):
        return np.hypot(*state[:2]) - earth.radius - 120.0

    down.terminal = True
    near, far = earth.radius + 200.0, earth.radius + 1200.0
    start = [far, 0.0, 0.0, np.sqrt(2.0 * earth.mu * near / (far * (near + far)))]
    flown = solve_ivp(motion, (0.0, YEAR), start, method="DOP853", rtol=1e-8, events=down).t[-1]
    assert decay_time(200.0, 1200.0, 0.5, earth) == pytest.approx(flown, rel=0.02)


@given(st.floats(130.0, 2900.0), st.floats(0.0, 30_000.0))
def test_a_higher_or_denser_satellite_stays_up_longer(earth, perigee, more):
    seconds = decay_time(perigee, perigee + more, 0.01, earth)
    assert 0.0 < seconds < decay_time(perigee + 20.0, perigee + 20.0 + more, 0.01, earth)
    assert decay_time(perigee, perigee + more, 0.005, earth) == pytest.approx(2.0 * seconds, rel=0.02)
