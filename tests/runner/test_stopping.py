"""A stage stops at Ctrl-C even inside code that never returns to Python."""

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
