"""What release 0.1.0 wrote still opens and runs, and the changelog's upgrade step keeps a study's meaning."""

import json
import re
import shutil
import tarfile
from pathlib import Path

import pytest
import yaml

from piggynav import api
from piggynav.cli import main
from piggynav.formats.inputs.study_file import load_study
from piggynav.locations import WORKFLOW

HERE = Path(__file__).parent


@pytest.fixture
def folder(tmp_path):
    """The replenishment as 0.1.0 answered it: for 8.925 M$, on rides that had flown five years before."""
    folder = shutil.copytree(HERE / "replenish", tmp_path / "study")
    with tarfile.open(HERE / "results_of_0.1.0.tar.xz") as packed:
        packed.extractall(folder, filter="data")
    return folder


def test_its_archive_opens_verifies_under_its_own_rules_and_gives_a_report(folder, capsys):
    archive = str(folder / "results/archive.nc")
    assert api.open_results(archive).designs["keep"].summary["cost"] == pytest.approx(8.925)
    assert main(["archive", "verify", archive]) == 0 and "as archived" in capsys.readouterr().out
    assert main(["archive", "report", archive, str(folder / "new")]) == 0
    assert "Longyearbyen" in (folder / "new/report.html").read_text(encoding="utf-8")


def test_only_the_program_itself_draws_in_forks_and_the_page_is_the_same(folder, piggynav, monkeypatch):
    """A fork of a caller that had started Java, for Orekit, waited for ever on its first full collection."""
    assert piggynav("archive", "report", "results/archive.nc", "forked", cwd=folder).returncode == 0
    monkeypatch.setattr("os.fork", lambda: pytest.fail("the caller was forked"))
    assert main(["archive", "report", str(folder / "results/archive.nc"), str(folder / "called")]) == 0
    assert (folder / "called/report.html").read_bytes() == (folder / "forked/report.html").read_bytes()


@pytest.mark.long
def test_its_results_folder_is_run_again_in_place_and_nothing_is_lost(folder, piggynav):
    (folder / "results/figures/mine.png").write_text("mine")
    old = (folder / "results/archive.nc").read_bytes()
    done = piggynav("run", "study.yaml", "--cores", "1", cwd=folder)
    assert done.returncode == 0, done.stderr[-3000:]
    design = api.open_results(folder / "results/archive.nc").designs["keep"].summary
    assert design["valid"] and design["cost"] == pytest.approx(9.60)
    assert [path.read_bytes() for path in folder.glob("results/outdated.d/*/archive.nc")] == [old]
    assert (folder / "results/figures/mine.png").read_text() == "mine"


def test_the_upgrade_step_gives_the_first_starter_the_settings_that_it_had(tmp_path):
    step = re.findall(r"```yaml\n(.*?)```", (WORKFLOW / "CHANGELOG.md").read_text("utf-8"), re.DOTALL)[-1]
    study = yaml.safe_load((HERE / "starter_of_0.1.0/study.yaml").read_text())
    for section, lines in yaml.safe_load(step).items():
        study[section] = lines | study.get(section, {})
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    now = load_study([tmp_path / "study.yaml"]).model_dump(mode="json")
    then = json.loads((HERE / "starter_of_0.1.0/recorded_settings.json").read_text())
    for key in ("sites", "launches"):
        now[key]["file"] = Path(now[key]["file"]).name
    for key, section in then.items():
        assert (
            {name: now[key][name] for name in section} if section and isinstance(section, dict) else now[key]
        ) == section
    new = {
        name: now[key][name]
        for key in ("mission", "spacecraft")
        for name in now[key]
        if name not in then[key]
    }
    assert {name for name, value in new.items() if value} == {"thrust_in_shadow", "spirals"}
