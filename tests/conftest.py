import os
from pathlib import Path

import pytest
from hypothesis import settings

from piggynav.formats.study_file import load_study

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party files, which the repository may not hold."""
    folder = os.environ.get("PIGGYNAV_TEST_DATA")
    if not folder:
        pytest.skip("PIGGYNAV_TEST_DATA is unset, so the third-party files are not at hand")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def study():
    """The default study: the competition's rules."""
    return load_study()


@pytest.fixture(scope="session")
def earth(study):
    return study.to_earth()


@pytest.fixture(scope="session")
def flight(study):
    return study.to_flight()


@pytest.fixture(scope="session")
def service(study):
    return study.to_service()


@pytest.fixture(scope="session")
def market(study):
    return study.to_market()
