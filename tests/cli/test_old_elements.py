"""Made-up element sets that are years from the service."""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    ("arguments", "age"),
    [
        (("far_epoch_elements.csv", "--sites", "two_sites.csv"), "6.3 years after"),
        (("55: 6/3/1", "--altitude-km", "1500", "--study", "far_epoch_existing.yaml"), "6.0 years before"),
    ],
)
def test_they_serve_as_at_their_own_epoch_and_their_age_is_given(piggynav, arguments, age):
    done = piggynav("evaluate", *arguments, "--json", cwd=HERE)
    assert json.loads(done.stdout)["score"] == 2
    assert f"the elements are of 2026-07-23, {age} service starts" in done.stderr
