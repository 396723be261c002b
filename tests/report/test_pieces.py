import numpy as np
import pytest

from piggynav.deployment.planners import PLANNERS
from piggynav.report import wording
from piggynav.report.fleet import planes_of
from piggynav.report.sections.planner_steps import OUTLINES


@pytest.mark.parametrize(
    ("share", "text"),
    [(1.0, "100%"), (0.0, "0%"), (0.5, "50.0%"), (0.9948, "99.48%"), (1.0 - 6.1e-8, "99.9999939%")],
)
def test_only_all_of_the_time_reads_as_100_percent(share, text):
    assert wording.percent(share) == text


def test_planes_are_found_again_when_satellites_have_moved_and_some_are_gone():
    plane = np.array([0, 0, 0, 1, 1, 2, 2, 2, 3])
    elements = np.zeros((len(plane), 6))
    elements[:, 2] = np.radians([74, 74, 74, 52])[plane]
    elements[:, 3] = (np.radians([359.9, 6, 120, 120])[plane] + 0.005 * np.sin(np.arange(9))) % (2 * np.pi)
    assert planes_of(elements, 4, 3).tolist() == plane.tolist()


def test_every_planner_has_its_steps_described():
    assert OUTLINES.keys() == PLANNERS.keys()
