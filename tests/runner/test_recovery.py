from pathlib import Path

import pytest

from piggynav.runner.recovery import join_runs, remove_scratch


@pytest.fixture
def locks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / ".snakemake/locks").mkdir(parents=True)
    return tmp_path / ".snakemake/locks"


def test_only_the_locks_on_our_own_results_are_cleared(locks):
    (locks / "0.output.lock").write_text("results/sites.nc\n")
    (locks / "1.output.lock").write_text("results2/sites.nc\n")
    assert join_runs(Path("results"))
    assert [lock.name for lock in locks.iterdir()] == ["1.output.lock"]


def test_a_live_runs_locks_are_left(locks):
    assert join_runs(Path("results"))
    (locks / "0.output.lock").write_text("results/sites.nc\n")
    assert not join_runs(Path("results").absolute())
    assert (locks / "0.output.lock").exists()


def test_scratch_files_and_folders_go_and_the_users_stay(tmp_path):
    for name in (".figures.7.part/a.png", "best/transfers/.001.nc.7.part", "notes.part", ".notes.old"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    remove_scratch(tmp_path)
    assert {path.name for path in tmp_path.rglob("*")} == {"best", "transfers", "notes.part", ".notes.old"}
