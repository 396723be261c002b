"""Times whichever piggynav is on PYTHONPATH, for missions.py. It answers as peers.py does.

    python cubes.py WORK.npz

A line that names a precision gets the CPU time of a cube. A line "evaluate DAYS PHYSICS" gets the command's.
"""

import contextlib
import io
import json
import os
import sys
import time
from pathlib import Path

import numpy as np
import yaml

from piggynav.cli import main
from piggynav.coverage.kernel import Evaluator
from piggynav.coverage.sites import Sites
from piggynav.formats.inputs.study_file import load_study

WORK, FOLDER = dict(np.load(sys.argv[1])), Path(sys.argv[1]).parent
# Every safeguard is off, so an earlier commit is spared the settings that it does not know.
BARE = yaml.safe_load((Path(__file__).parent.parent / "tests" / "bare_physics.yaml").read_text())
for section in ("mission", "spacecraft"):
    known = type(getattr(load_study(), section)).model_fields
    BARE[section] = {key: value for key, value in BARE[section].items() if key in known}
STUDY = FOLDER / f"bare_{os.getpid()}.yaml"
STUDY.write_text(yaml.safe_dump(BARE))
COUNT = len(WORK["angles"])
SITES = Sites(
    tuple(map(str, range(COUNT))), *WORK["angles"].T, np.ones(COUNT), np.zeros(COUNT), np.full(COUNT, np.nan)
)
SERVICE = load_study([STUDY], {"physics": str(WORK["physics"])}).to_service()
EVALUATORS = {x.__name__: Evaluator(SITES, SERVICE, WORK["times"], (), x) for x in (np.float64, np.float32)}


def evaluate(days: int, physics: str) -> None:
    sampling = [
        "--set",
        f"sampling.days={list(range(1, days + 1))}",
        "--set",
        f"sampling.service_days={days}",
    ]
    files = [str(FOLDER / "constellation.txt"), "--sites", str(FOLDER / "sites.csv"), "--study", str(STUDY)]
    with contextlib.redirect_stdout(io.StringIO()):
        if main(["evaluate", *files, "--json", "--set", f"physics={physics}", *sampling]):
            sys.exit("evaluate failed")


for line in sys.stdin:
    name, *asked = line.split()
    repeats, began = 1 if asked else max(3, 2000 // COUNT), time.process_time()
    for _ in range(repeats):
        cube = evaluate(int(asked[0]), asked[1]) if asked else EVALUATORS[name].dop(WORK["elements"])
    seconds = (time.process_time() - began) / repeats
    print(json.dumps({"seconds": seconds, "answers": [] if asked else cube[:, ::50].tolist()}), flush=True)
