import subprocess
import sys
from pathlib import Path

import pytest

from piggynav.errors import PiggynavError
from piggynav.runner.locks import lock_results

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


def test_scratch_files_and_folders_go_and_the_users_stay(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in (".figures.7.part/a.png", "best/transfers/.001.nc.7.part", "notes.part", ".notes.old"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    lock_results(tmp_path)
    assert {path.name for path in tmp_path.rglob("*")} == {
        "best",
        "transfers",
        "notes.part",
        ".notes.old",
        ".lock",
    }
