"""Kills the tiny study at random moments, and reruns it after each.

    python benchmarks/kills.py [--kills 20] [--reference RESULTS_DIR]

The kills come in chains: a chain starts from nothing, and ends with a rerun that finishes. After every kill,
each result on the disk must be whole: byte for byte that of an undisturbed run. At a chain's end all must be
there, with no scratch file left.
"""

import argparse
import contextlib
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from piggynav.locations import WORKFLOW

_RUN = [sys.executable, "-m", "piggynav", "run", "study.yaml", "--cores", "2"]
_RESULTS = Path("results/tiny")


def results(root: Path) -> dict[Path, bytes]:
    names = (path.relative_to(root) for path in root.rglob("*") if path.is_file())
    return {
        name: (root / name).read_bytes()
        for name in names
        if name.parts[0] not in ("logs", "benchmarks", "outdated.d")
        and not any(part[0] == "." for part in name.parts)
    }


def run(folder: Path, seconds: float | None = None, whole_group: bool = True) -> bool:
    """Whether the run finished before it was to be killed."""
    with (folder / "console.txt").open("w") as console:
        process = subprocess.Popen(_RUN, cwd=folder, stdout=console, stderr=console, start_new_session=True)
    try:
        if process.wait(seconds):
            sys.exit(f"the rerun failed:\n{(folder / 'console.txt').read_text()[-3000:]}")
    except subprocess.TimeoutExpired:
        return False
    finally:
        with contextlib.suppress(ProcessLookupError):
            (os.killpg if whole_group else os.kill)(process.pid, signal.SIGKILL)
        process.wait()
    return True


def chain(folder: Path, reference: dict[Path, bytes], most: int, longest: float, rng: random.Random) -> int:
    """The number of kills that it took."""
    kills, finished = 0, False
    while not finished:
        seconds, whole_group = rng.uniform(1.0, longest), rng.random() < 0.7
        finished = run(folder, seconds if kills < most else None, whole_group)
        if not whole_group:
            time.sleep(1.0)  # orphans may still be renaming their last file
        found = results(folder / _RESULTS)
        if wrong := [str(name) for name, content in found.items() if reference.get(name) != content]:
            sys.exit(f"not as in the undisturbed run: {', '.join(wrong)}")
        if not finished:
            kills += 1
            victim = "every process" if whole_group else "Snakemake alone"
            print(f"killed {victim} at {seconds:4.1f} s: {len(found)} of {len(reference)} files, all whole")
    if found.keys() != reference.keys() or list(folder.rglob("*.part")):
        sys.exit("the last run left files missing, or scratch files behind")
    print(f"finished after {kills} kills: all {len(found)} files are those of the undisturbed run")
    return kills


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=20)
    parser.add_argument("--longest-s", type=float, default=25.0, help="that a run lives before its kill")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--reference", type=Path, help="the results of an undisturbed run, if at hand")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:

        def fresh() -> Path:
            return shutil.copytree(
                WORKFLOW / "studies" / "tiny", Path(tempfile.mkdtemp(dir=scratch)) / "tiny"
            )

        if not given.reference:
            run(folder := fresh())
            given.reference = folder / _RESULTS
        reference, left, rng = results(given.reference), given.kills, random.Random(given.seed)
        while left:
            left -= chain(fresh(), reference, left, given.longest_s, rng)


if __name__ == "__main__":
    main()
