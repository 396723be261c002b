"""A stage stops at Ctrl-C even inside code that never returns to Python."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

STAGE = """
import numpy as np
from piggynav.runner.stopping import stop_with
{prepare}
stop_with()
print(flush=True)
{endless}
"""
KERNEL = """
import numba
@numba.njit("f8(f8)", nogil=True)
def endless(x):
    while x < 2.0:
        x = np.sin(x)
    return x
"""
# A market split problem, which no solver finishes.
PROGRAM = """
from scipy.optimize import LinearConstraint, milp
rows = np.random.default_rng(0).integers(0, 100, (7, 60))
half = rows.sum(axis=1) // 2
"""
SOLVE = "milp(np.zeros(60), integrality=1, bounds=(0, 1), constraints=LinearConstraint(rows, half, half))"


@pytest.mark.parametrize(
    ("prepare", "endless"), [(KERNEL, "endless(1.0)"), (PROGRAM, SOLVE)], ids=["numba", "HiGHS"]
)
def test_it_stops(prepare, endless):
    script = STAGE.format(prepare=prepare, endless=endless)
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as stage:
        try:
            stage.stdout.readline()
            time.sleep(0.5)
            stage.send_signal(signal.SIGINT)
            assert stage.wait(60) == 130
        finally:
            stage.kill()


def test_a_signal_that_compiled_code_turns_into_another_error_is_still_an_interruption(tmp_path):
    script = """
import os, signal, sys, time
from piggynav.runner.running import run_stage
from piggynav.stages import ingest_sites

def run(job):
    try:
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(10)
    except KeyboardInterrupt as error:
        raise SystemError("returned a result with an exception set") from error

ingest_sites.run = run
sys.exit(run_stage(sys.argv[1:]))
"""
    context = dict.fromkeys(("design", "code", "results_dir"), "") | dict.fromkeys(
        ("seed", "satellite", "threads"), 1
    )
    given = json.dumps(context | {"parent": os.getpid(), "cluster": {}})
    arguments = ["ingest_sites", "--context", given, "--settings", "{}", "--log", tmp_path / "log"]
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, check=False)
    assert done.returncode == 130 and b"a fault" not in done.stderr
