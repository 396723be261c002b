"""A study of Doppler and a wait under skylines, with failures, from its search to its archive."""

import json

import pytest
import yaml

from piggynav import api
from piggynav.cli import main
from piggynav.locations import WORKFLOW

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("service")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, piggynav):
    folder = tmp_path_factory.mktemp("service")
    (folder / "hill.aem").write_text("BEGIN AzElMask\nBEGIN AzElMaskData\n0 5\n90 25\n200 12\nEND AzElMask\n")
    (folder / "sites.csv").write_text("name,lat,lon,skyline\nValley,-36,146,hill.aem\nTown,-33,151,\n")
    study = yaml.safe_load((WORKFLOW / "studies/doppler.yaml").read_text()) | {
        "results_dir": "results",
        "sites": {"file": "sites.csv", "street": {"azimuth_deg": 80, "width_m": 40, "wall_m": 6}},
        "requirement": {
            "doppler": {"horizontal_m": 2000, "window_s": 200},
            "wait_s": 20,
            "availability_percent": 20,
        },
        "mission": {"altitude_km": [800, 1200], "life_years": 1},
        "search_space": {"inclination_deg": [45, 45]},
        "sampling": {"service_days": 2, "days": [1], "step_s": 600},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    done = piggynav("run", "study.yaml", "--cores", "1", cwd=folder)
    assert done.returncode == 0, done.stderr[-3000:]
    return folder


def test_a_few_satellites_meet_it_and_every_stage_counts_as_the_verifier_does(folder):
    design = api.open_results(folder / "results").designs["best"]
    summary, worst_year = design.summary, design.failures["availability"].sel(rate=2).min()
    assert summary["valid"] and summary["meets_requirement"] and summary["satellites"] <= 10
    assert float(worst_year) == pytest.approx(summary["worst_site_availability"], abs=2e-4)
    assert float(design.rollout["availability"][-1]) == pytest.approx(summary["dense"]["availability"])


def test_evaluate_gives_metres_and_the_same_availability(folder, capsys):
    kept = str(folder / "results/best/constellation.txt")
    assert main(["evaluate", kept, "--study", str(folder / "study.yaml"), "--json"]) == 0
    figures, summary = (
        json.loads(capsys.readouterr().out),
        api.open_results(folder / "results").designs["best"].summary,
    )
    assert figures["availability"] == pytest.approx(summary["dense"]["availability"])
    assert list(figures["doppler"]) == [
        "horizontal_median_m",
        "horizontal_p95_m",
        "vertical_median_m",
        "vertical_p95_m",
    ]


def test_the_report_shows_it_and_names_its_assumptions(folder):
    page = (folder / "results/report.html").read_text(encoding="utf-8")
    assert all(
        f"figures/best/{name}.png" in page for name in ("sky", "doppler_map", "doppler_spread", "cold_start")
    )
    assert "0.2 m/s of white noise" in page and "after a wait of at most" in page


def test_the_archive_verifies_and_brings_its_skyline(folder, capsys):
    archive = str(folder / "results/archive.nc")
    assert main(["archive", "verify", archive]) == 0 and "as archived" in capsys.readouterr().out
    assert main(["archive", "unpack", archive, str(folder / "again")]) == 0
    assert (folder / "again/inputs.d/1/hill.aem").read_bytes() == (folder / "hill.aem").read_bytes()
