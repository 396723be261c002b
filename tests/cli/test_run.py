"""What `piggynav run` hands to Snakemake, and what the Snakefile makes of it."""

import os
import shutil
import sys
from pathlib import Path

import pytest
from snakemake.cli import parse_config

from piggynav.cli import main
from piggynav.formats.inputs.study_file import study_of_layers
from piggynav.locations import WORKFLOW
from piggynav.runner.request import requested_layers


@pytest.fixture
def handed(tmp_path, monkeypatch):
    """The study as the Snakefile reads it, and the user's words that are left for Snakemake."""
    monkeypatch.chdir(shutil.copytree(WORKFLOW / "studies" / "tiny", tmp_path / "Run #2: $b"))

    def run(*words):
        monkeypatch.setattr(os, "execv", lambda _, command: sys.exit(command))
        with pytest.raises(SystemExit) as replaced:
            main(["run", *words])
        command = replaced.value.code
        config = parse_config([command[command.index("--config") + 1]])
        return study_of_layers(requested_layers([], config, "the command line")), command[
            command.index("--snakefile") + 2 :
        ]

    return run


@pytest.mark.parametrize(
    "words",
    [
        "study.yaml --config=seed=3 --config requirement.limit=6",
        "study.yaml -Cseed=3 -C requirement.limit=6",
        "--configfile study.yaml --config seed=2 requirement={limit:_6} seed=3",
        "--config seed=3 study=study.yaml requirement.limit=6",
        "--configfile=. --config requirement.limit=6 --config seed=3",
    ],
)
def test_no_setting_is_lost(handed, words):
    study, rest = handed(*(word.replace(":_", ": ") for word in words.split()))
    assert (list(study.designs), study.seed, study.requirement.limit, rest) == (["found", "given"], 3, 6, [])
    assert study.sites.file == str(Path("sites.csv").resolve())


def test_no_setting_is_changed(handed):
    Path("more.yaml").write_text("search_space: {radius_km: 9000}\nreport: {title: 010}")
    settings = ("results_dir=2027_01_15", "search_space={radius_km: null}", "designs.found=null")
    study, _ = handed(".", "--configfile", "more.yaml", "--config", *settings)
    assert (study.results_dir, study.report.title, study.search_space.radius_km) == (
        "2027_01_15",
        "010",
        None,
    )
    assert list(study.designs) == ["given"]


def test_snakemakes_own_words_reach_it_and_a_target_stays_a_target(handed):
    _, rest = handed("study.yaml", "-R", "write_report", "--config", "seed=3", "results/a.nc", "--cores", "4")
    assert rest == ["results/a.nc", "-R", "write_report", "--cores", "4"]


def test_the_slurm_profile_is_found_by_name_unless_the_user_has_one(handed):
    ours = str(WORKFLOW / "workflow" / "profiles" / "slurm")
    assert handed("--profile=slurm", "--executor", "slurm")[1] == ["--profile", ours, "--executor", "slurm"]
    Path("slurm").mkdir()
    assert handed("--profile", "slurm")[1] == ["--profile", "slurm"]
