import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from piggynav.orbits.elements import to_state
from piggynav.verification.integrator import fly

two_millimetres = 2e-6


def by_scipy(state, seconds, earth, **options):
    def slope(_, y):
        r = np.linalg.norm(y[:3])
        oblate = 1.5 * earth.j2 * (earth.radius / r) ** 2 * (np.array([1, 1, 3]) - 5 * (y[2] / r) ** 2)
        return np.concatenate([y[3:], -earth.mu / r**3 * y[:3] * (1 + oblate)])

    return solve_ivp(slope, (0, seconds), state, "DOP853", rtol=2.3e-14, atol=1e-14, **options)


@pytest.mark.parametrize(
    "elements", [(6900, 0, 1.7, 0, 0, 0), (8200, 0.15, 1.3, 1, 2, 3), (26600, 0.7, 0, 0, 0, 1)]
)
def test_a_day_agrees_with_scipy(earth, elements):
    state, times = to_state(np.array(elements, dtype=float), earth.mu), [0.0, 1234.5, 86400.0]
    theirs = by_scipy(state, times[-1], earth, t_eval=times).y.T
    ours, _ = fly(state, times, earth)
    assert np.linalg.norm((ours - theirs)[:, :3], axis=1).max() < two_millimetres


def test_the_lowest_point_is_found_between_steps(earth):
    state = to_state(np.array([9000.0, 0.22, 1.0, 0.0, 1.0, 2.0]), earth.mu)
    perigees = by_scipy(state, 20000.0, earth, events=lambda _, y: y[:3] @ y[3:]).y_events[0]
    lowest = np.linalg.norm(perigees[:, :3], axis=1).min()
    assert fly(state, [20000.0], earth)[1] == pytest.approx(lowest, abs=two_millimetres)


@given(st.floats(6900, 20000), st.floats(0, 0.6), st.floats(0, np.pi), st.floats(0, 6.3))
def test_energy_and_polar_momentum_are_kept(earth, perigee, e, inclination, angle):
    def constants(y):
        r = np.linalg.norm(y[:3])
        bulge = 0.5 * earth.j2 * (earth.radius / r) ** 2 * (3 * (y[2] / r) ** 2 - 1)
        return 0.5 * y[3:] @ y[3:] - earth.mu / r * (1 - bulge), (y[0] * y[4] - y[1] * y[3]) / 5000

    state = to_state(np.array([perigee / (1 - e), e, inclination, angle, 2 * angle, 3 * angle]), earth.mu)
    assert constants(fly(state, [86400.0], earth)[0][0]) == pytest.approx(constants(state), abs=1e-8)


@pytest.mark.parametrize("state", [(0, 0, 0, 0, 0, 0), (7000, 0, 0, 0, 0, 0), (7000, 0, 0, 1e308, 1e308, 0)])
def test_an_impossible_flight_ends(earth, state):
    assert np.isnan(fly(np.array(state, dtype=float), [86400.0], earth)[0]).all()
