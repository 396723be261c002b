"""The tiny study on a real Slurm, and on one core, against the same study on two. `make test-slurm`."""

import os
import shutil
import subprocess
from collections import Counter

import pytest

from piggynav.locations import WORKFLOW

pytestmark = pytest.mark.skipif(
    "PIGGYNAV_TEST_SLURM" not in os.environ, reason="it needs the Slurm that `make test-slurm` starts"
)
SUBMISSIONS = [f"{x}/{file}" for x in ("found", "given") for file in ("constellation.txt", "transfer.txt")]
TARGETS = [f"results/tiny/{name}" for name in SUBMISSIONS]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(WORKFLOW / "studies" / "tiny", tmp_path / "tiny")


@pytest.fixture
def same_results(folder, piggynav, tiny_results):
    def run(*arguments):
        done = piggynav("run", "study.yaml", *arguments, cwd=folder, timeout=1800)
        (folder / "console.txt").write_text(done.stderr)
        assert done.returncode == 0, done.stderr[-3000:]
        for name in SUBMISSIONS:
            assert (folder / "results/tiny" / name).read_bytes() == (tiny_results / name).read_bytes()

    return run


def queued(field, states="all"):
    command = ["squeue", "--noheader", f"--states={states}", f"--format={field}"]
    return subprocess.check_output(command, text=True).split()


def test_through_the_executor(same_results, folder, piggynav, tiny_results):
    often = ("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2")
    same_results("--profile", "slurm", "--cores", "2", "--max-threads", "2", *often)
    jobs = Counter(queued("%k"))
    assert sum(count for comment, count in jobs.items() if "transfers" in comment) in (1, 2), jobs
    compared = piggynav("archive", "compare", folder / "results/tiny/archive.nc", tiny_results / "archive.nc")
    assert compared.returncode == 0, compared.stdout
    assert "Nothing to be done" in piggynav("run", "study.yaml", cwd=folder).stderr


def test_through_dask_jobqueue(same_results, folder):
    with (folder / "study.yaml").open("a") as study:
        print("cluster: {slurm: {jobs: 2, interface: lo}}", file=study)
    same_results(*TARGETS, "--cores", "2")
    assert queued("%j").count("dask-worker") == 2 and not queued("%j", "pending,running")


def test_on_one_core(same_results):
    same_results(*TARGETS, "--cores", "1")
