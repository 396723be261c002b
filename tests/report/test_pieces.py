import pytest

from piggynav.deployment.planners import PLANNERS
from piggynav.report import wording
from piggynav.report.sections.planner_steps import OUTLINES


@pytest.mark.parametrize(
    ("share", "text"),
    [(1.0, "100%"), (0.0, "0%"), (0.5, "50.0%"), (0.9948, "99.48%"), (1.0 - 6.1e-8, "99.9999939%")],
)
def test_only_all_of_the_time_reads_as_100_percent(share, text):
    assert wording.percent(share) == text


def test_every_planner_has_its_steps_described():
    assert OUTLINES.keys() == PLANNERS.keys()
