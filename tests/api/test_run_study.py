"""A study that is run from Python."""

import os
import re
import shutil
import subprocess
import sys

import nbclient
import nbformat
import numpy as np
import pandas as pd
import pytest

from piggynav import api
from piggynav.locations import WORKFLOW

pytestmark = pytest.mark.xdist_group("tiny")
TINY = WORKFLOW / "studies/tiny"
ONE_DESIGN = {"designs": {"found": None}}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(TINY, tmp_path / "study"))
    return tmp_path / "study"


@pytest.fixture(scope="module")
def results():
    return api.run_study(TINY / "study.yaml", cores=1)


def test_it_writes_the_bytes_that_the_workflow_does_and_leaves_it_only_the_report(
    folder, tiny_results, piggynav
):
    api.run_study("study.yaml", cores=1, results_dir="results/tiny")
    ours = [path for path in (folder / "results/tiny").rglob("[!.]*.*") if ".stamps" not in path.parts]
    assert {"gdop.nc", "summary.json", "transfer.txt", "burns.csv"} <= {path.name for path in ours}
    for path in ours:
        assert path.read_bytes() == (tiny_results / path.relative_to(folder / "results/tiny")).read_bytes(), (
            path
        )
    planned = piggynav("run", "study.yaml", "--dry-run", cwd=folder).stdout
    assert set(re.findall(r"(?m)^(?:local)?(?:rule|checkpoint) (\w+):", planned)) == {
        "all",
        "write_report",
        "pack_archive",
    }


def test_a_plain_script_runs_it_twice_on_two_cores_and_nothing_is_left(folder, results, tmp_path):
    (tmp_path / "script.py").write_text(
        "import os, sys\nfrom piggynav.api import run_study\nbefore = dict(os.environ)\n"
        "for cores in (2, 1):\n"
        "    found = run_study('study.yaml', cores=cores, designs={'given': None}).designs['found']\n"
        "    print(found.design['raan'].values.tolist())\n"
        "assert 'snakemake' not in sys.modules\n"
        "assert before.get('OMP_NUM_THREADS') == os.getenv('OMP_NUM_THREADS')"
    )
    (scratch := tmp_path / "scratch").mkdir()
    before, environment = set(folder.rglob("*")), os.environ | {"TMPDIR": str(scratch)}
    printed = subprocess.check_output([sys.executable, tmp_path / "script.py"], env=environment, text=True)
    assert printed.splitlines() == [str(results.designs["found"].design["raan"].values.tolist())] * 2
    assert set(folder.rglob("*")) == before and not list(scratch.glob("piggynav*"))


def test_frames_stand_for_files(folder, results):
    sites, launches = (pd.read_csv(name, comment="#") for name in ("sites.csv", "synthetic_launches.csv"))
    again = api.run_study(
        "study.yaml", cores=1, sites=sites.set_index("name"), launches=launches, **ONE_DESIGN
    )
    assert again.sites["name"].equals(results.sites["name"])
    assert again.designs["given"].summary == results.designs["given"].summary


def test_the_functions_take_one_anothers_objects(results):
    best, study = results.designs["found"], TINY / "study.yaml"
    for given in (best, best.constellation, best.design):
        cube = api.evaluate(given, study=study, sites=results.sites)
        np.testing.assert_allclose(cube["gdop"], best.gdop["gdop"], rtol=1e-9)
    assert (
        api.evaluate(best.design.isel(satellite=slice(1, None)), study=study).attrs["satellites"]
        == best.summary["satellites"] - 1
    )


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        (
            {"requirement": {"limt": 5}},
            "the arguments, requirement.limt: unknown setting; did you mean limit",
        ),
        ({"cores": 0}, "the arguments, cores: should be"),
        (
            {"sites": pd.DataFrame({"lat": [10, 95], "lon": [20, 30]})},
            "the table given as sites, row 1, lat: '95'",
        ),
        ({"sites": "<a>.csv"}, "<a>.csv: Snakemake reads"),
    ],
    ids=["setting", "cores", "frame", "name"],
)
def test_bad_input_is_named(folder, settings, told):
    shutil.copy("sites.csv", "<a>.csv")
    with pytest.raises(api.InputError, match=told):
        api.run_study("study.yaml", **settings)
    with pytest.raises(api.InputError, match="should be a file, Walker notation or a design"):
        api.evaluate(7)


def test_settings_with_no_file_are_a_real_mission():
    with pytest.raises(api.InputError, match="a real mission has no default for"):
        api.run_study(sites=TINY / "sites.csv")


def test_a_kept_folder_has_the_workflows_care(folder):
    first = api.run_study(
        "study.yaml", cores=1, results_dir="kept", trades={"costs.satellite": [0.05, 0.1]}, **ONE_DESIGN
    )
    assert first.trades["cost"].values.tolist() == [0.8, 1.2]
    with pytest.raises(api.PiggynavError) as raised:
        api.run_study("study.yaml", cores=1, results_dir="kept", spacecraft={"fuel_kg": 0.5}, **ONE_DESIGN)
    assert "outdated.d" in raised.value.__notes__[0] and not (folder / "kept/summary.json").exists()


@pytest.mark.long
def test_the_notebook_runs(tmp_path):
    notebook = nbformat.read(WORKFLOW / "docs/first_study.ipynb", 4)
    path = f"{os.path.dirname(sys.executable)}{os.pathsep}{os.environ['PATH']}"  # noqa: PTH120
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute(
        env=os.environ | {"PATH": path}
    )
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in each for each in shown) and not list(tmp_path.iterdir())
    (table,) = (each["text/plain"] for each in shown if "meets_requirement" in each.get("text/plain", ""))
    assert table.count("True") == 4
