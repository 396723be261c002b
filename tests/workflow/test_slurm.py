"""The tiny study on a real Slurm, and on one core, against the same study on two. `make test-slurm`."""

import os
import shutil
import subprocess
import time
from collections import Counter

import psutil
import pytest
from distributed import default_client

from piggynav.errors import PiggynavError
from piggynav.locations import WORKFLOW
from piggynav.runner.workers import workers

pytestmark = pytest.mark.skipif(
    "PIGGYNAV_TEST_SLURM" not in os.environ, reason="it needs the Slurm that `make test-slurm` starts"
)
SUBMISSIONS = [f"{x}/{file}" for x in ("found", "given") for file in ("constellation.txt", "transfer.txt")]
TARGETS = [f"results/tiny/{name}" for name in SUBMISSIONS]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(WORKFLOW / "studies" / "tiny", tmp_path / "Run #2: b")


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


def test_a_misspelt_partition_ends_the_run_with_slurms_words(folder, piggynav):
    cluster = "cluster.slurm={jobs: 2, interface: lo, partition: debgu}"
    done = piggynav("run", "study.yaml", TARGETS[0], "--config", cluster, cwd=folder, timeout=600)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "invalid partition specified: debgu" in done.stderr.splitlines()[-1]


def test_the_workers_open_only_tls_ports_and_their_loss_ends_the_search(folder, monkeypatch, turned_away):
    monkeypatch.chdir(folder)
    cluster = {"scheduler_address": None, "slurm": {"jobs": 1, "cores": 2, "interface": "lo"}}

    def ports():
        found = psutil.net_connections()
        return {
            x.laddr.port
            for x in found
            if x.status == "LISTEN" and "slurm" not in psutil.Process(x.pid).name()
        }

    with pytest.raises(PiggynavError, match=r"has ended \(CANCELLED\)"), workers(1, cluster) as mapper:
        client = default_client()
        client.wait_for_workers(2, 120)
        assert list(mapper(pow, [(3, 2)])) == [9]
        described = client.scheduler_info()["workers"]
        ours = [client.scheduler.address, *described, *(each["nanny"] for each in described.values())]
        assert {f"tls://127.0.0.1:{port}" for port in ports()} == set(ours)
        for address in ours[:2]:
            turned_away(address)
        subprocess.run(["scancel", "--name=dask-worker"], check=True)
        list(mapper(time.sleep, [(600,)]))
