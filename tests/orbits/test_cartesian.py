import numpy as np
import pytest
from scipy.integrate import solve_ivp

from piggynav.orbits.cartesian import fly, propagate
from piggynav.orbits.elements import to_state
from piggynav.orbits.secular import drift
from piggynav.orbits.time import DAY

ORBIT = np.array([8600.0, 0.09, 1.29, 0.3, 1.0, 2.0])
one_millimetre = 1e-6


def test_it_agrees_with_scipy_on_the_papers_equations(earth):
    def slope(_, state):
        r = np.linalg.norm(state[:3])
        bulge = 1.5 * earth.j2 * (earth.radius / r) ** 2 * (np.array([1, 1, 3]) - 5 * (state[2] / r) ** 2)
        return np.r_[state[3:], -earth.mu * state[:3] / r**3 * (1 + bulge)]

    start = to_state(ORBIT, earth.mu)
    theirs = solve_ivp(slope, (0, 30000), start, "DOP853", rtol=3e-14, atol=1e-13).y[:, -1]
    assert np.linalg.norm(propagate(start, 30000.0, earth)[:3] - theirs[:3]) < one_millimetre


def test_without_j2_it_keeps_to_keplers_orbit_for_the_whole_construction(earth):
    round_earth = earth._replace(j2=0.0)
    end = propagate(to_state(ORBIT, earth.mu), 91 * DAY, round_earth)
    assert end == pytest.approx(to_state(drift(ORBIT, 91 * DAY, round_earth), earth.mu), abs=1e-4)


def test_it_flies_backward_and_finds_the_perigee(earth):
    round_earth, start = earth._replace(j2=0.0), to_state(ORBIT, earth.mu)
    end, lowest = fly(start, DAY, round_earth, True)
    assert lowest == pytest.approx(8600.0 * 0.91, abs=0.1)
    assert propagate(end, -DAY, round_earth) == pytest.approx(start, abs=one_millimetre)


def test_a_fall_through_the_centre_ends(earth):
    assert np.isnan(propagate(np.array([7000.0, 0, 0, 0, 0, 0]), DAY, earth)).all()
