import csv
import io

import numpy as np
import pytest

from piggynav.formats.burn_plan import burn_plan_csv

from ..verification.flights import deploy, launch, three_satellites


def rows_of(rides, flight):
    return list(csv.DictReader(io.StringIO(burn_plan_csv(rides, flight))))


def test_a_row_for_each_burn(flight):
    rides = three_satellites(flight)[1]
    rows = rows_of(rides, flight)
    assert [row["satellite"] + row["burn"] for row in rows] == ["11", "12", "13", "21", "22", "31", "32"]
    row = rows[3]  # 200 m/s along a circular orbit
    assert (row["launch"], row["time_utc"]) == ("D1", "2020-01-21T00:00:00.000000Z")
    assert [float(row[f"{axis}_m_s"]) for axis in ("radial", "along", "cross")] == pytest.approx([0, 200, 0])
    assert [float(row[f"{axis}_m_s"]) for axis in "xyz"] == pytest.approx(1000 * rides[1][1].burns[0])
    assert float(row["fuel_left_kg"]) == pytest.approx(100 * np.exp(-200 / 2941.995) - 80)


def test_the_local_axes_are_right_handed(flight):
    ride, _ = deploy(launch(), flight)
    ride[1].states[0], ride[1].burns[0] = (0, 7000, 0, -7, 1, 0), (0.001, 0.002, 0.003)
    row = rows_of([ride], flight)[0]
    assert [float(row[f"{axis}_m_s"]) for axis in ("radial", "along", "cross")] == [2, -1, 3]


def test_a_launch_name_stays_text(flight):
    assert rows_of([deploy(launch('=cmd,"x"'), flight)[0]], flight)[0]["launch"] == '\'=cmd,"x"'
