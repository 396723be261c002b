"""The page of the tiny study, as the workflow wrote it."""

import csv
import hashlib
import json
import re
import shutil
import zipfile
from html import unescape

import pytest

from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.stored.results import open_results
from piggynav.locations import WORKFLOW
from piggynav.report.page import write_report

pytestmark = pytest.mark.xdist_group("tiny")


def digests(folder):
    paths = [
        folder / "report.html",
        *(folder / "figures").rglob("*.png"),
        *(folder / "tables").rglob("*.csv"),
    ]
    return {path.relative_to(folder): hashlib.sha256(path.read_bytes()).hexdigest() for path in paths}


def read_table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def page(tiny_results):
    return (tiny_results / "report.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def best(tiny_results):
    return json.loads((tiny_results / "summary.json").read_text(encoding="utf-8"))["best"]


def test_the_headline_numbers_are_the_verdicts(tiny_results, page, best):
    verdict = json.loads((tiny_results / best / "verdict.json").read_text())
    answer = page[page.index('id="answer"') : page.index("<nav")]
    shown = {key: float(text) for key, text in re.findall(r'data-key="(\w+)">([\d.]+)', answer)}
    assert shown == {
        "cost": pytest.approx(verdict["cost"], abs=0.005),
        "satellites": verdict["satellites"],
        "launches": verdict["piggybacks"] + verdict["dedicated"],
        "score": verdict["score"],
        "max_gdop": pytest.approx(verdict["max_gdop"], abs=0.005),
        "fuel_margin": pytest.approx(verdict["least_fuel_margin_kg"], abs=0.005),
    }
    headline = rf"{verdict['satellites']} satellites on .* a cost of {verdict['cost']:.2f}"
    assert re.search(rf">The requirement is met\. {headline}\.<", answer)


def test_the_tables_agree_with_the_verdicts(tiny_results):
    rows = read_table(tiny_results / "tables" / "comparison.csv")
    assert {row["design"] for row in rows} == {"found", "given"}
    for row in rows:
        verdict = json.loads((tiny_results / row["design"] / "verdict.json").read_text())
        tables = tiny_results / "tables" / row["design"]
        sites, satellites = read_table(tables / "sites.csv"), read_table(tables / "satellites.csv")
        assert (float(row["cost"]), float(row["score"])) == (verdict["cost"], verdict["score"])
        assert sum(float(x["weight"]) for x in sites if x["served"] == "yes") == verdict["score"]
        assert max(float(x["worst_gdop"]) for x in sites) == pytest.approx(verdict["max_gdop"])
        assert min(float(x["fuel_left_kg"]) for x in satellites) == pytest.approx(
            verdict["least_fuel_margin_kg"]
        )
        burns = read_table(tables / "transfer.csv")
        assert sum(float(x["delta_v_m_s"]) for x in burns) == pytest.approx(verdict["largest_delta_v_m_s"])


def test_the_trade_off_has_every_size(tiny_results):
    results, rows = open_results(tiny_results), read_table(tiny_results / "tables" / "trade_off.csv")
    for name, design in results.designs.items():
        listed = [row for row in rows if row["design"] == name]
        tried = design.design.get("size_satellites", [design.summary["satellites"]])
        assert sorted(int(row["satellites"]) for row in listed) == sorted(map(int, tried))
        assert [float(row["cost"]) for row in listed if row["outcome"] == "flown"] == [design.summary["cost"]]


def test_it_records_the_seed_the_checksums_and_what_is_synthetic(tiny_results, page):
    summary = json.loads((tiny_results / "summary.json").read_text(encoding="utf-8"))
    assert f"with seed {summary['seed']}" in page
    assert all(name in page and digest in page for name, digest in summary["input_checksums"].items())
    assert "The launches are synthetic" in page
    assert "GeoNames" not in page  # the tiny study has sites of its own


def test_every_file_is_on_the_page_and_every_link_has_a_target(tiny_results, page):
    files = {path.as_posix() for path in digests(tiny_results)} - {"report.html"}
    assert set(re.findall(r'class="file">([^<]+)<', page)) == files
    ids = re.findall(r' id="([^"]+)"', page)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(ids)


@pytest.mark.parametrize("width", [1440, 800, 360])
def test_it_works_offline_and_fits_the_screen(tiny_results, browser, width):
    browser.open(tiny_results / "report.html", width)
    assert browser.requests() == [(tiny_results / "report.html").as_uri()]
    assert browser.complaints() == []
    assert browser.value("[...document.images].every(image => image.naturalWidth > 0)")
    assert browser.overflowing() == []
    assert (tiny_results / "report.html").stat().st_size < 15e6


def test_it_is_rebuilt_to_the_byte_from_the_stored_files_alone(tiny_results, tmp_path):
    stored, folder = tmp_path / "stored", tmp_path / "elsewhere"
    skipped = shutil.ignore_patterns(
        "report.html", "figures", "tables", "logs", "benchmarks", "*.txt", "*.csv"
    )
    shutil.copytree(tiny_results, stored, ignore=skipped)
    write_report(open_results(stored), load_study([WORKFLOW / "studies/tiny/study.yaml"]).report, folder)
    assert digests(folder) == digests(tiny_results)
    assert sorted(path.name for path in folder.iterdir()) == ["figures", "report.html", "tables"]


def test_snakemakes_own_report_has_captions_and_categories(tiny_results, piggynav, best, tmp_path):
    study = shutil.copytree(tiny_results.parent.parent, tmp_path / "study")
    done = piggynav("run", "study.yaml", "--report", "all.zip", cwd=study)
    assert done.returncode == 0, done.stderr[-3000:]
    with zipfile.ZipFile(study / "all.zip") as archive:
        text = unescape(archive.read("all/report.html").decode())
        pictures = [name for name in archive.namelist() if "/raw/" in name and name.endswith(".png")]
    assert len(pictures) == len(list((tiny_results / "figures").rglob("*.png")))
    assert f"Design {best}" in text
    assert "Where bars overlap there is a choice" in text
