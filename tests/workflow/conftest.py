import shutil

import pytest


@pytest.fixture
def finished(tiny_results, tmp_path):
    """A copy of the tiny study's folder, after its run."""
    return shutil.copytree(tiny_results.parent.parent, tmp_path / "moved study")
