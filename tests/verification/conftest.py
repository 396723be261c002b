import pytest

from .case import Case


@pytest.fixture
def case(study, tmp_path):
    return Case(study, tmp_path)
