import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from piggynav.formats.study_file import load_study
from piggynav.locations import WORKFLOW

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


@pytest.fixture(scope="session")
def piggynav():
    """Runs the command as a user would, in a process of its own."""

    def run(*arguments, cwd=None, **options):
        command = [sys.executable, "-m", "piggynav", *map(str, arguments)]
        return subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", check=False, **options)

    return run


@pytest.fixture(scope="session")
def tiny_results(tmp_path_factory, piggynav):
    """The results of the tiny study, in a folder that also holds a copy of the study. Leave it unchanged.

    Mark its users `xdist_group("tiny")`, so that it runs once.
    """
    folder = tmp_path_factory.mktemp("tiny") / "my study"
    shutil.copytree(WORKFLOW / "studies" / "tiny", folder)
    done = piggynav("run", "study.yaml", "--cores", "2", cwd=folder)
    assert done.returncode == 0, done.stderr[-3000:]
    return folder / "results" / "tiny"
