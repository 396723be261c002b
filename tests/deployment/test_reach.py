import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.deployment.options import parking_table
from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.planners.impulsive_reach import drift_window
from piggynav.deployment.reach import estimate, hohmann_reach, reachable_raans
from piggynav.orbits.hohmann import hohmann


def test_the_fuel_buys_656_m_s(flight):
    assert 1e3 * flight.spacecraft.delta_v == pytest.approx(656.49, abs=0.005)


def test_fourteen_launches_are_too_low(carry, flight):
    assert sum(bool(launch.unusable_because(flight)) for launch in carry.values()) == 14


@pytest.mark.parametrize(
    ("number", "radius", "within"),
    [(6, 9411, 0.6), (33, 9529, 0.6), (10, 9548, 0.6), (3, 8610, 5), (32, 8610, 5)],
)
def test_reach(carry, flight, number, radius, within):
    assert hohmann_reach(carry[number], flight) == pytest.approx(radius, abs=within)


@pytest.mark.parametrize(("number", "ends"), [(33, (134.8, 194.3)), (75, (340.7, 40.7))])
def test_drift_windows(carry, flight, number, ends):
    (parking,) = parking_table([carry[number]], flight)
    start, width = drift_window(
        parking, hohmann_reach(carry[number], flight), parking.inclination, flight.earth
    )
    assert np.degrees([start, start + width]) % 360 == pytest.approx(ends, abs=0.06)


@pytest.mark.parametrize(
    ("number", "radius", "m_s"),
    [(6, 9400.0, 652.7), (6, 9365.0, 640.6), (33, 9365.0, 600.4), (33, 9400.0, 612.5)],
)
def test_hohmann_climbs(carry, earth, number, radius, m_s):
    assert 1e3 * hohmann(*carry[number].elements[:2], radius, earth.mu) == pytest.approx(m_s, abs=0.06)


def test_a_late_launch_has_a_narrower_window(make_launch, flight):
    table = parking_table([make_launch(1), make_launch(2, days_late=45.5)], flight)
    early, late = (drift_window(row, 9400.0, row.inclination, flight.earth)[1] for row in table)
    assert late == pytest.approx(early / 2)


@given(st.floats(5, 140), st.floats(7200, 9400), st.floats(-1, 1))
def test_the_reachable_raans_end_where_the_estimate_meets_the_fuel(
    make_launch, flight, degrees, radius, tilt
):
    (parking,), fuel = (
        parking_table([make_launch(1, inclination=degrees)], flight),
        PLANNERS["least_fuel"].fuel(flight),
    )
    inclination = np.radians(degrees + tilt)
    middle, half = reachable_raans(parking, radius, inclination, fuel)
    edge = estimate(parking, np.array([radius, 0, inclination, middle + min(half, np.pi), 0, 0]), fuel)
    assert edge == pytest.approx(fuel.on_board) or (half >= np.pi and edge < fuel.on_board)
