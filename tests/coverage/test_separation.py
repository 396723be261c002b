import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.coverage.plain import earth_fixed_positions
from piggynav.coverage.separation import closest_approach, least_separations
from piggynav.formats.inputs.submission import read_constellation
from piggynav.locations import WORKFLOW
from piggynav.mission.constellation import Constellation
from piggynav.orbits.secular import CRITICAL_INCLINATION
from piggynav.orbits.short_period import osculating_state
from piggynav.orbits.time import DAY, YEAR
from piggynav.verification.integrator import fly


def by_brute_force(elements, service, seconds, step):
    positions = earth_fixed_positions(
        Constellation(service.start, elements), service, np.arange(0, seconds, step)
    )
    first, second = np.triu_indices(len(elements), 1)
    return np.linalg.norm(positions[:, first] - positions[:, second], axis=-1).min()


def test_the_papers_design_and_the_continuous_record(paper77, earth):
    record = read_constellation(WORKFLOW / "records/continuous/constellation.txt").elements
    found = [closest_approach(x, earth, 30 * DAY).distance for x in (paper77(9365), record)]
    assert found == pytest.approx([215.26, 170.76], abs=0.005)
    assert least_separations(record[None], record[:0], earth)[0] == found[1]


@given(st.integers(0, 10**6), st.floats(0.0, np.pi))
def test_a_circular_shell_follows_the_formula(service, seed, inclination):
    elements = np.random.default_rng(seed).uniform(-7.0, 14.0, (4, 6))
    elements[:, :3] = 7500.0, 0.0, inclination
    found = closest_approach(elements, service.earth, 5 * YEAR)
    assert found.distance == pytest.approx(by_brute_force(elements, service, 3300.0, 0.25), abs=0.1, rel=1e-3)
    pair = elements[[found.first, found.second]]
    assert closest_approach(pair, service.earth, YEAR).distance == found.distance


@pytest.mark.parametrize("seed", range(4))
def test_ellipses_and_unlike_circles_are_flown(service, seed):
    rng = np.random.default_rng(seed)
    elements = rng.uniform([9400, 0, 1.2, 0, 0, 0], [9402, 0, 1.3, 6, 6, 6], (8, 6))
    elements[:3, :3] = 9600.0, 0.1, CRITICAL_INCLINATION
    found = closest_approach(elements, service.earth, 30_000.0).distance
    assert found == pytest.approx(by_brute_force(elements, service, 30_000.1, 0.5), abs=0.3, rel=1e-3)


@given(st.integers(0, 10**6), st.floats(0.01, 0.3))
def test_the_searchs_bound_for_one_ellipse_is_just_under_what_days_of_flight_give(service, seed, e):
    elements = np.random.default_rng(seed).uniform(0.0, 6.3, (5, 6))
    elements[:, [0, 1, 2, 4]] = 7000.0 / (1.0 - e), e, CRITICAL_INCLINATION, np.radians(270.0)
    flown = closest_approach(elements, service.earth, 3 * DAY).distance
    assert 0.99 * flown - 1.0 <= least_separations(elements[None], elements[:0], service.earth)[0] <= flown


def test_over_a_life_two_shells_are_kept_apart_by_their_true_ranges_of_radius(real_study):
    earth = real_study.to_earth()
    shells = np.array([[7550.0, 0, np.radians(45), 0, 0, 0], [7578.0, 0, np.radians(97.6), 1, 0, 2]])
    flown = [fly(osculating_state(row, earth), np.arange(10.0, 14_000.0, 10.0), earth)[0] for row in shells]
    low, high = (np.linalg.norm(states[:, :3], axis=1) for states in flown)
    assert closest_approach(shells, earth, 5 * YEAR).distance == pytest.approx(
        high.min() - low.max(), abs=0.1
    )
    shells[1, 0] = 7545.0
    assert closest_approach(shells, earth, 5 * YEAR).distance == 0.0


def test_one_satellite_comes_near_nothing(earth):
    assert closest_approach(np.array([[7000.0, 0, 1, 0, 0, 0]]), earth, DAY).distance == np.inf


def test_satellites_in_orbit_are_compared_with_the_new_ones_but_not_with_one_another(earth):
    elements = np.tile([7500.0, 0.0, 1.0, 0.0, 0.0, 0.0], (3, 1))
    elements[:, 5] = 0.1, 0.0, 1e-4
    apart = 2.0 * 7500.0 * np.sin(0.5 * (0.1 - 1e-4))
    assert closest_approach(elements, earth, 1e8, flying=2) == pytest.approx((apart, 0, 2))
    assert least_separations(elements[None, :1], elements[1:], earth)[0] == pytest.approx(apart)
