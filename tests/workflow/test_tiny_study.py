"""The whole DAG, as a user runs it."""

import csv
import hashlib
import json
import shutil
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import netCDF4
import pytest
import xarray as xr

from piggynav.locations import WORKFLOW

TINY = WORKFLOW / "studies" / "tiny"
once = pytest.mark.xdist_group("tiny")


@once
@pytest.mark.parametrize("design", ["found", "given"])
def test_each_design_is_flown_whole_and_verified_from_its_files(tiny_results, piggynav, design):
    folder = tiny_results / design
    verdict = json.loads((folder / "verdict.json").read_text())
    assert (verdict["valid"], verdict["score"], verdict["full_score"]) == (True, 6, 6)
    with (folder / "manifest.csv").open() as file:
        assert (
            len(list(csv.DictReader(file)))
            == len(list(folder.glob("transfers/*.nc")))
            == verdict["satellites"]
        )
    files = (folder / "constellation.txt", folder / "transfer.txt")
    assert json.loads(piggynav("verify", *files, "--study", TINY / "study.yaml", "--json").stdout) == verdict
    summary = json.loads((tiny_results / "summary.json").read_text())
    assert verdict.items() <= summary["designs"][design].items()
    assert xr.load_dataset(folder / "gdop.nc")["gdop"].max() == pytest.approx(verdict["max_gdop"], rel=1e-8)


@once
def test_unusable_launches_are_kept_with_the_reason(tiny_results):
    launches = xr.load_dataset(tiny_results / "launches.nc")
    assert launches["usable"].values.tolist() == [1, 1, 1, 0]
    assert "under 500 km" in str(launches["unusable_because"].values[3])


@once
def test_every_stored_file_opens_in_xarray_and_says_where_it_came_from(tiny_results):
    wanted = {"Conventions", "format_version", "piggynav_version", "seed", "settings", "input_checksums"}
    for path in tiny_results.rglob("*.nc"):
        with xr.open_dataset(path) as stored, netCDF4.Dataset(path) as raw:
            assert wanted <= stored.attrs.keys() and raw.data_model == "NETCDF4"
            assert all("long_name" in variable.attrs for variable in stored.variables.values())
    checksums = json.loads(
        xr.load_dataset(tiny_results / "found" / "transfers" / "001.nc").attrs["input_checksums"]
    )
    assert checksums["sites.csv"] == hashlib.sha256((TINY / "sites.csv").read_bytes()).hexdigest()


@once
def test_a_second_run_does_nothing(tiny_results, piggynav):
    again = piggynav("run", "study.yaml", "--cores", "1", cwd=tiny_results.parent.parent)
    assert again.returncode == 0 and "Nothing to be done" in again.stdout + again.stderr


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(TINY, tmp_path / "tiny")


@pytest.mark.parametrize(
    ("file", "old", "new", "told"),
    [
        (
            "study.yaml",
            "effort:",
            "efort:",
            "study.yaml, line 3, efort: unknown setting; did you mean effort?",
        ),
        ("study.yaml", "file: sites.csv", "file: gone.csv", "gone.csv: no such file"),
        ("sites.csv", "39.91", "95", "sites.csv, line 2"),
    ],
)
def test_bad_input_stops_the_run_with_its_cause(folder, piggynav, file, old, new, told):
    (folder / file).write_text((folder / file).read_text().replace(old, new))
    done = piggynav("run", "study.yaml", "--cores", "1", "results/tiny/sites.nc", cwd=folder)
    assert done.returncode == 2 and told in done.stderr.splitlines()[-1]
    assert "Traceback" not in done.stderr and not (folder / "results/tiny/sites.nc").exists()


def test_a_missing_file_is_retrieved_and_offline_it_says_what_to_put_where(folder, piggynav, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    arguments = ("run", "study.yaml", "--cores", "1", "results/tiny/sites.nc")
    digest = hashlib.sha256((TINY / "sites.csv").read_bytes()).hexdigest()
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=TINY)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/sites.csv"
        source = f"file: data/s.csv\n  download: {{url: '{url}', sha256: {digest}}}"
        (folder / "study.yaml").write_text(
            (TINY / "study.yaml").read_text().replace("file: sites.csv", source)
        )
        assert piggynav(*arguments, cwd=folder).returncode == 0
        server.shutdown()
    assert (folder / "data/s.csv").read_bytes() == (TINY / "sites.csv").read_bytes()
    (folder / "data/s.csv").unlink()
    offline = piggynav(*arguments, "--forceall", cwd=folder)
    last = offline.stderr.splitlines()[-1]
    assert offline.returncode == 2 and url in last and str(folder / "data/s.csv") in last
