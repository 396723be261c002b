"""The whole DAG, as a user runs it."""

import csv
import hashlib
import json
import os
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


@once
def test_a_run_prints_its_progress_and_results_and_keeps_snakemakes_lines_in_a_log(tiny_results):
    folder = tiny_results.parent.parent
    printed = (folder / "printed.txt").read_text(encoding="utf-8")
    assert len(printed.splitlines()) <= 60 and "jobid" not in printed
    assert all(part in printed for part in ("found: search design", "best cost 0.6", "Report: results/tiny"))
    assert "rule plan_transfer:" in min(folder.glob(".snakemake/log/*")).read_text()


def test_verbose_shows_snakemakes_lines(folder, piggynav):
    done = piggynav("run", "study.yaml", "results/tiny/sites.nc", "--verbose", cwd=folder)
    assert done.returncode == 0 and "rule ingest_sites:" in done.stderr


def test_a_query_prints_its_answer_and_leaves_no_results(folder, piggynav):
    done = piggynav("run", "study.yaml", "results/tiny/sites.nc", "--summary", cwd=folder)
    assert "results/tiny/sites.nc" in done.stdout and not (folder / "results").exists()
    assert "Unlock" in piggynav("run", "study.yaml", "--unlock", cwd=folder).stderr


def test_snakemakes_own_error_is_shown(folder, piggynav):
    done = piggynav("run", "study.yaml", "results/tiny/nothing.nc", cwd=folder)
    assert done.returncode == 1 and "No rule to produce results/tiny/nothing.nc" in done.stderr
    assert "Nothing to be done" not in done.stderr


def test_bare_snakemake_finds_a_study_files_inputs_beside_it(folder, snakemake):
    given = ("--configfile", "tiny/study.yaml", "--config", "seed=3", "--snakefile", WORKFLOW / "Snakefile")
    done = snakemake("results/tiny/sites.nc", *given, cwd=folder.parent)
    assert done.returncode == 0 and len(done.stderr.splitlines()) < 5, done.stderr
    sites = xr.load_dataset(folder.parent / "results/tiny/sites.nc")
    assert (sites.sizes["site"], sites.attrs["seed"]) == (3, 3)


def test_a_home_that_cannot_be_written_costs_nothing(folder, piggynav):
    (folder / "file").touch()  # no folder can be made under a file, even by root
    kept = {
        key: value for key, value in os.environ.items() if not key.startswith(("XDG_", "PIGGYNAV_", "MPL"))
    }
    places = {"HOME": str(folder / "file" / "home"), "PIGGYNAV_CACHE": str(folder / "file" / "cache")}
    done = piggynav("run", "study.yaml", "results/tiny/sites.nc", cwd=folder, env=kept | places)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    assert done.stderr.count(f"cannot write to {folder / 'file' / 'cache'}") == 1
