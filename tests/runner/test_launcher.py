"""Jobs that are handed to the launcher, here with a stand-in for the planning of a transfer."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
import uuid

import numpy as np
import psutil
import pytest

from piggynav.coverage.kernel import Evaluator, dop
from piggynav.formats.inputs.sites import read_sites
from piggynav.runner.compile_ahead import compile_ahead
from piggynav.runner.launcher import ADDRESS_VARIABLE, start_launcher

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="Linux only"),
    pytest.mark.xdist_group("fork"),
]

LAUNCHER = """
import os, socket, time
from piggynav.errors import InputError
from piggynav.runner import launcher
from piggynav.stages import plan_transfer

told = os.dup(1)  # a stage's own output goes to its log

def run(job):
    os.write(told, b"%d\\n" % os.getpid())
    if job.design == "bad":
        raise InputError("manifest.nc", None, "it is torn")
    time.sleep(120 * (job.design == "slow"))

plan_transfer.run = run
launcher._serve(socket.socket(fileno=0), os.getppid())
"""


def environment(name):
    return os.environ | {ADDRESS_VARIABLE: name}


@pytest.fixture(scope="module")
def launcher():
    name = f"piggynav-test-{uuid.uuid4()}"
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(f"\0{name}")
        listener.listen()
        command = [sys.executable, "-c", LAUNCHER]
        with subprocess.Popen(
            command, stdin=listener, stdout=subprocess.PIPE, env=environment(name)
        ) as process:
            yield name, process
            process.kill()


def job(name, design, folder):
    context = {"results_dir": "results", "seed": 1, "cluster": {}, "code": "", "parent": os.getpid()}
    context |= {"design": design, "satellite": 1, "threads": 1}
    arguments = [
        "plan_transfer",
        "--settings",
        "{}",
        "--log",
        folder / "job.log",
        "--context",
        json.dumps(context),
    ]
    return subprocess.Popen(
        [sys.executable, "-m", "piggynav.runner", *arguments], cwd=folder, env=environment(name)
    )


@pytest.mark.parametrize(("design", "code", "logged"), [("good", 0, ""), ("bad", 2, "it is torn")])
def test_a_fork_does_the_work_and_the_job_ends_as_it_did(launcher, tmp_path, design, code, logged):
    name, process = launcher
    started = job(name, design, tmp_path)
    assert started.wait() == code and logged in (tmp_path / "job.log").read_text()
    assert int(process.stdout.readline()) not in (started.pid, process.pid)


@pytest.mark.parametrize(
    ("victim", "number", "code"),
    [
        ("job", signal.SIGINT, 130),
        ("job", signal.SIGTERM, 130),
        ("job", signal.SIGKILL, -signal.SIGKILL),
        ("fork", signal.SIGKILL, 137),
    ],
)
def test_a_job_and_its_fork_stop_together(launcher, tmp_path, victim, number, code):
    name, process = launcher
    started = job(name, "slow", tmp_path)
    fork = psutil.Process(int(process.stdout.readline()))
    time.sleep(0.3)  # for the job to hear of its fork
    (started if victim == "job" else fork).send_signal(number)
    assert started.wait(30) == code
    assert not psutil.wait_procs([fork], 30)[1]


def test_a_job_that_finds_no_launcher_does_its_own_work(tmp_path):
    assert job("piggynav-test-nobody", "found", tmp_path).wait() != 0
    assert "manifest.nc" in (tmp_path / "job.log").read_text()


def test_it_can_be_turned_off_to_measure_each_jobs_memory(monkeypatch):
    monkeypatch.setenv(ADDRESS_VARIABLE, "off")
    assert start_launcher() == ""


def test_the_launcher_ends_with_the_run_that_started_it():
    script = (
        "from piggynav.runner.launcher import start_launcher; start_launcher(); print(flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as run:
        run.stdout.readline()
        assert len(psutil.Process(run.pid).children()) == 1
        run.kill()
        assert run.communicate(timeout=30)[0] == b""  # the launcher holds the pipe while it lives


def test_what_is_compiled_ahead_has_the_types_that_a_study_calls_it_with(study, service):
    sites = read_sites(study.sites)
    compile_ahead(study, sites.take(np.zeros(1, int)))
    known = len(dop._evaluate.signatures)
    Evaluator(sites, service, np.arange(3.0)).dop(np.full((1, 6), 0.5))
    assert len(dop._evaluate.signatures) == known >= 1
