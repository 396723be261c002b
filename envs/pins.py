"""Prints the lists of versions that follow from pyproject.toml.

python envs/pins.py lowest    every dependency at its lower bound, for `make test-lowest`
python envs/pins.py conda     environment.yaml: what a run needs, at the versions of requirements.txt
"""

import sys
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

HERE = Path(__file__).parent
PROJECT = tomllib.loads((HERE.parent / "pyproject.toml").read_text())["project"]
NEEDED = [
    Requirement(line) for line in (*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["slurm"])
]
CONDA = """\
# For `--sdm conda`, or for `conda env create` and then `pip install --no-deps .`. Snakemake copies this file
# alone, so it cannot refer to requirements.txt. `python envs/pins.py conda` writes it.
name: piggynav
channels: [conda-forge]
dependencies:
  - python={python}
  - pip
  - pip:
"""


def lowest() -> str:
    bounds = [(each.name, bound) for each in NEEDED for bound in each.specifier if bound.operator == ">="]
    return "".join(f"{name}=={bound.version}\n" for name, bound in bounds)


def conda() -> str:
    found, waiting = set(), list(NEEDED)
    while waiting:
        required = waiting.pop()
        for extra in {"", *required.extras}:
            if (key := (canonicalize_name(required.name), extra)) not in found:
                found.add(key)
                theirs = map(Requirement, metadata.requires(required.name) or ())
                waiting += [
                    each for each in theirs if not each.marker or each.marker.evaluate({"extra": extra})
                ]
    pins = (HERE / "requirements.txt").read_text().split()
    lines = [f"      - {pin}\n" for pin in pins if (canonicalize_name(pin.split("==")[0]), "") in found]
    return CONDA.format(python=PROJECT["requires-python"].removeprefix(">=")) + "".join(lines)


if __name__ == "__main__":
    print({"lowest": lowest, "conda": conda}[sys.argv[1]](), end="")
