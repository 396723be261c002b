"""Nothing of the user's is lost or leaked, and no result that is out of date looks current."""

import functools
import json
import shutil
import threading
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from piggynav import api
from piggynav.atomic import checksum
from piggynav.cli import main
from piggynav.errors import InputError
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.formats.stored.report_files import possible_files
from piggynav.locations import WORKFLOW

pytestmark = pytest.mark.xdist_group("tiny")
RESULTS = "results/tiny"


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".lock")
    return {path: path.read_bytes() for path in files if ".snakemake" not in path.parts}


def put(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("mine")
    return [folder / name for name in names]


@pytest.fixture
def fresh(tmp_path):
    return shutil.copytree(WORKFLOW / "studies" / "tiny", tmp_path / "study")


@pytest.fixture
def run(piggynav):
    def run(folder, *arguments, code=0, study="study.yaml"):
        done = piggynav("run", study, "--cores", "1", *arguments, cwd=folder)
        assert done.returncode == code and "Traceback" not in done.stderr, done.stderr[-3000:]
        return done.stderr

    return run


def test_a_new_report_leaves_the_users_files_and_sets_a_dropped_design_aside(finished, run):
    results = finished / RESULTS
    mine = put(results, "figures/a.png", "figures/given/b.png", "tables/c.csv", ".notes.1.old", "given/d.txt")
    verdict = (results / "given/verdict.json").read_bytes()
    said = run(finished, "--config", "designs.given=null")
    assert all(path.read_text() == "mine" for path in mine)
    assert [path.name for path in (results / "given").iterdir()] == ["d.txt"]
    (aside,) = (results / "outdated.d").iterdir()
    assert (aside / "given/verdict.json").read_bytes() == verdict and f"outdated.d/{aside.name}" in said


@pytest.mark.parametrize("name", ["report.html", "summary.json", "tables/settings.csv", "found/transfer.txt"])
def test_a_file_in_the_way_is_refused_before_any_job(fresh, run, name):
    put(fresh / RESULTS, name)
    before = contents(fresh)
    assert f"{name}: piggynav did not write it" in run(fresh, code=2) and contents(fresh) == before


def test_an_input_is_never_replaced(fresh, run):
    (fresh / "tables").mkdir()
    shutil.move(fresh / "sites.csv", fresh / "tables/reach.csv")
    before = contents(fresh)
    said = run(fresh, "--config", "results_dir=.", "sites.file=tables/reach.csv", code=2)
    assert "the study reads it" in said and contents(fresh) == before


def test_write_report_replaces_only_its_own(tiny_results, tmp_path):
    results, (mine,) = api.open_results(tiny_results), put(tmp_path, "figures/sites.png")
    with pytest.raises(InputError, match=r"sites\.png: piggynav did not write it"):
        api.write_report(results, {"title": "Mine", "published": []}, tmp_path)
    assert contents(tmp_path) == {mine: b"mine"}


def test_every_file_of_a_report_is_known_beforehand(tiny_results):
    written = {*tiny_results.glob("figures/**/*.png"), *tiny_results.glob("tables/**/*.csv")}
    assert written and written <= set(possible_files(ResultsLayout(tiny_results), ["found", "given"]))


@pytest.mark.parametrize("option", ["--out", "--plot"])
@pytest.mark.parametrize("name", ["study.yaml", "sites.csv", "notes.txt", "notes.png", f"{RESULTS}/sites.nc"])
def test_evaluate_writes_over_no_input_and_no_file_of_another_kind(
    finished, monkeypatch, capsys, option, name
):
    monkeypatch.chdir(finished)
    put(finished, "notes.txt", "notes.png")
    before = (finished / name).read_bytes()
    assert main(["evaluate", "55: 24/3/1 @1000", "--study", "study.yaml", option, name]) == 2
    assert name in capsys.readouterr().err and (finished / name).read_bytes() == before


def test_a_design_is_not_kept_from_a_case_that_the_trade_would_replace(finished, run):
    kept = finished / RESULTS / "trades.d/1/given/constellation.txt"
    kept.parent.mkdir(parents=True)
    shutil.copy(finished / RESULTS / "given/constellation.txt", kept)
    said = run(finished, "--config", f"designs.keep.file={kept}", "trades.seed=[1, 2]", code=2)
    assert "copy it out of results_dir" in said and kept.exists()


def test_another_studys_results_are_replaced_only_on_purpose(finished, run):
    (finished / "other.yaml").write_text((finished / "study.yaml").read_text() + "requirement: {limit: 9}\n")
    before = contents(finished)
    said = run(finished, study="other.yaml", code=2)
    assert "results_dir=" in said and "replace_results=true" in said and contents(finished) == before
    run(finished, f"{RESULTS}/given/verdict.json", "--config", "replace_results=true", study="other.yaml")
    assert not (finished / RESULTS / "summary.json").exists()


def test_after_a_failure_no_old_verdict_stands_and_the_error_says_where_they_are(finished, run):
    results, before = finished / RESULTS, (finished / RESULTS / "summary.json").read_bytes()
    said = run(finished, "--config", "spacecraft.fuel_kg=0.5", code=1)
    for name in ("summary.json", "report.html", "archive.nc", "given/verdict.json", "found/transfer.txt"):
        assert not (results / name).exists(), name
    (aside,) = (results / "outdated.d").iterdir()
    assert (aside / "summary.json").read_bytes() == before and f"outdated.d/{aside.name}" in said
    assert "not current" in (aside / "OUTDATED.txt").read_text()


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    served = shutil.copytree(WORKFLOW / "studies" / "tiny", tmp_path / "served")
    with HTTPServer(
        ("127.0.0.1", 0), functools.partial(SimpleHTTPRequestHandler, directory=served)
    ) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield f"127.0.0.1:{running.server_port}"
        running.shutdown()


@pytest.mark.long
def test_no_result_holds_a_secret_or_a_folder_and_a_dropped_trade_is_set_aside(fresh, run, server, tmp_path):
    (private := tmp_path / "confidential").mkdir()
    rides = [
        str(shutil.copy(fresh / "synthetic_launches.csv", private / name)) for name in ("a.csv", "b.csv")
    ]
    download = {
        "url": f"http://ann:hunter2@{server}/sites.csv?key=s3cret",
        "sha256": checksum(fresh / "sites.csv"),
    }
    sites = {"file": "tables/sites.csv", "download": download}
    settings = ("--config", "results_dir=.", f"sites={json.dumps(sites)}", "designs.found=null")
    run(fresh, *settings, f"trades.launches.file={json.dumps(rides)}")

    assert f"http://{server}/sites.csv" in (fresh / "tables/settings.csv").read_text(encoding="utf-8")
    assert "a.csv" in (fresh / "trades.csv").read_text()
    assert main(["archive", "unpack", str(fresh / "archive.nc"), str(fresh / "unpacked")]) == 0
    for path, content in contents(fresh).items():
        for secret in (b"hunter2", b"s3cret", b"confidential", bytes(tmp_path)):
            assert secret not in content and secret not in bytes(path.relative_to(fresh)), path

    assert "outdated.d" in run(fresh, *settings)
    assert not (fresh / "trades.csv").exists() and list(fresh.glob("outdated.d/*/trades.csv"))
    assert not list(fresh.glob("trades.d/**/verdict.json"))
    assert checksum(fresh / "tables/sites.csv") == download["sha256"]
