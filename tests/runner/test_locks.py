import subprocess
import sys
from pathlib import Path

import pytest

from piggynav.errors import PiggynavError
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.runner.locks import lock_results
from piggynav.runner.scratch import remove_scratch

HOLDER = """
import pathlib, sys
from piggynav.runner.locks import lock_results
lock_results(pathlib.Path(sys.argv[1]))
print(flush=True)
input()
"""


@pytest.fixture
def locks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / ".snakemake/locks").mkdir(parents=True)
    (tmp_path / ".snakemake/locks/0.output.lock").write_text("results/sites.nc\n")
    return tmp_path / ".snakemake/locks"


def test_only_the_locks_on_our_own_results_are_cleared(locks):
    (locks / "1.output.lock").write_text("results2/sites.nc\n")
    lock_results(Path("results"))
    assert [lock.name for lock in locks.iterdir()] == ["1.output.lock"]


def test_a_live_run_from_another_folder_keeps_its_results_until_it_dies(locks, tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    command = [sys.executable, "-c", HOLDER, "../results"]
    with subprocess.Popen(command, cwd=elsewhere, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        with pytest.raises(
            PiggynavError, match=f"another run is at work on results .process {other.pid} .*elsewhere"
        ):
            lock_results(Path("results"))
        assert list(locks.iterdir())
        other.kill()
    lock_results(Path("results"))
    assert not list(locks.iterdir())


def test_our_scratch_files_go_and_the_users_stay(tmp_path):
    ours = {"best/transfers/.001.nc.7.part", ".report.html.7.part", "figures/best/.fuel.png.7.part"}
    theirs = {"notes.part", ".notes.7.old", ".figures.7.old/a.png", ".notes.7.part", "mine/.sites.nc.7.part"}
    for name in ours | theirs:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    remove_scratch(ResultsLayout(tmp_path), ["best"], [])
    assert {str(path.relative_to(tmp_path)) for path in tmp_path.rglob("*") if path.is_file()} == theirs
