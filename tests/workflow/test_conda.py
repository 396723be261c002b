"""The tiny study in the environment of envs/, against the same study in ours. `make test-conda`."""

import os
import shutil

import pytest

from piggynav.locations import WORKFLOW

pytestmark = pytest.mark.skipif(
    "PIGGYNAV_TEST_CONDA" not in os.environ, reason="it creates a conda environment: run `make test-conda`"
)


def test_the_tiny_study_runs_whole_in_condas_own_python(tmp_path, piggynav, tiny_results):
    folder = shutil.copytree(WORKFLOW / "studies" / "tiny", tmp_path / "tiny")
    done = piggynav("run", "study.yaml", "--sdm", "conda", "--cores", "2", cwd=folder)
    assert done.returncode == 0, done.stderr[-3000:]
    assert "/.snakemake/conda/" in (folder / "results/tiny/logs/found/plan_transfer/001.log").read_text()
    for name in ("found/constellation.txt", "found/transfer.txt", "given/transfer.txt"):
        assert (folder / "results/tiny" / name).read_bytes() == (tiny_results / name).read_bytes()
