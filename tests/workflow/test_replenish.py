"""Three of twelve satellites are lost. Each test is a way in which a wrong answer could be called valid."""

import csv
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from piggynav import api
from piggynav.formats.inputs.submission import read_constellation

pytestmark = [pytest.mark.xdist_group("replenish"), pytest.mark.long]
STUDY = Path(__file__).with_name("replenish")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def first_screen(folder):
    page = (folder / "results/report.html").read_text(encoding="utf-8")
    return page[page.index('id="answer"') : page.index("<nav")]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(STUDY, tmp_path / "study")


@pytest.fixture
def run(folder, piggynav):
    def run(*arguments, code=0):
        done = piggynav("run", "study.yaml", "--cores", "1", *arguments, cwd=folder)
        assert done.returncode == code and "Traceback" not in done.stderr, done.stderr[-3000:]
        return done.stderr

    return run


@pytest.fixture(scope="module")
def whole(tmp_path_factory, piggynav):
    """With no word of launchers or of the margin, no price for T10, and station-keeping turned off."""
    folder = shutil.copytree(STUDY, tmp_path_factory.mktemp("replenish") / "study")
    edit(folder / "study.yaml", "rides: {vehicles: []}\n", "")
    edit(folder / "study.yaml", "  fuel_margin_percent: 10\n", "")
    edit(folder / "study.yaml", "station_keeping_m_s: 3", "station_keeping_m_s: null")
    edit(folder / "rides.csv", "14:00,900,0.0080\n", "14:00,900,TBD\n")
    done = piggynav("run", "study.yaml", "--cores", "2", cwd=folder)
    assert done.returncode == 0, done.stderr[-3000:]
    return folder, done.stderr


def test_only_rides_that_are_yet_to_fly_and_have_a_price_are_bought(whole):
    """Three satellites at 2 M$, and 150 kg each at 8,000 $ a kg."""
    design = read(whole[0] / "results/summary.json")["designs"]["keep"]
    assert design["valid"] and design["meets_requirement"] and design["satellites"] == 3
    assert set(design["launches"]) <= {"T8", "T9"} and design["cost"] == pytest.approx(9.60)


def test_the_console_and_the_first_screen_say_what_was_assumed(whole):
    for said in (whole[1], first_screen(whole[0])):
        assert (
            "a fuel margin of 10% (mission.fuel_margin_percent)" in said and "no dedicated launcher" in said
        )
        assert "no fuel is kept for station-keeping" in said and "a life of" not in said
        assert "2 of 10 rides are usable" in said and "9 of the 9" in said


def test_the_list_of_launches_says_why_the_others_cannot_be_bought(whole, piggynav):
    listed = piggynav("launches", "rides.csv", "--study", "study.yaml", cwd=whole[0]).stdout
    rows = {row["id"]: row["unusable_because"] for row in csv.DictReader(listed.splitlines())}
    assert all("before construction" in rows[f"T{k}"] for k in range(1, 8)) and "no price" in rows["T10"]
    assert not rows["T8"] and not rows["T9"]


@pytest.mark.parametrize(
    ("setting", "rule"),
    [
        ("schedule.construction_start=2033-08-01", "past_launch"),
        ("launches.file=unpriced.csv", "unpriced_launch"),
    ],
)
def test_the_verifier_has_the_same_rules(whole, piggynav, setting, rule):
    folder = whole[0]
    (folder / "unpriced.csv").write_text((folder / "rides.csv").read_text().replace("0.0080", ""))
    files = ("results/keep/constellation.txt", "results/keep/transfer.txt")
    done = piggynav("verify", *files, "--study", "study.yaml", "--set", setting, cwd=folder)
    assert done.returncode == 1 and rule in done.stdout


def test_our_own_export_is_recognised_and_dollars_a_kg_are_converted(folder, run):
    study = api.load_study([folder / "study.yaml"])
    flying = api.omm_text(read_constellation(folder / "flying.txt"), study.to_earth())
    (folder / "flying.omm.xml").write_text(flying, encoding="utf-8")
    edit(folder / "study.yaml", "flying.txt", "flying.omm.xml")
    edit(folder / "rides.csv", "price_per_kg", "price ($/kg)")
    (folder / "rides.csv").write_text(re.sub(r"0\.00(\d\d)", r"\g<1>00", (folder / "rides.csv").read_text()))
    assert "9 of the 9" in run("results/summary.json")
    design = read(folder / "results/summary.json")["designs"]["keep"]
    assert (design["matched_in_orbit"], design["satellites"], design["cost"]) == (9, 3, pytest.approx(9.60))


def test_an_electric_isp_with_no_thrust_is_refused_before_any_job(folder, run):
    edit(folder / "study.yaml", "thrust_mn: 15, duty_percent: 80, ", "")
    assert "spacecraft.thrust_mn" in run(code=2) and not (folder / "results").exists()


def test_with_no_ride_to_buy_no_search_starts(run):
    said = run("--config", "schedule.construction_start=2034-01-01", "designs.best.method=best", code=1)
    assert "before construction" in said and "evaluations" not in said


@pytest.mark.long
def test_satellites_in_orbit_that_meet_the_requirement_need_no_launch(folder, run):
    said = run("--config", "mission.in_orbit=kept.txt", "designs.best.method=best")
    assert "best launches nothing" in said and "12 of the 12" in said
    for design in read(folder / "results/summary.json")["designs"].values():
        assert design["valid"] and design["meets_requirement"] and design["satellites"] == design["cost"] == 0
    with (folder / "results/best/manifest.csv").open() as file:
        assert not list(csv.DictReader(file))
    assert "nothing" in first_screen(folder)


@pytest.mark.long
def test_existing_systems_that_meet_the_requirement_need_no_launch(folder, run):
    edit(folder / "study.yaml", "  in_orbit: flying.txt\n", "")
    edit(folder / "study.yaml", "dop: none, in_view: 1", "dop: pdop, limit: 6")
    edit(
        folder / "study.yaml", "keep: {method: given, file: kept.txt}", "best: {}\n  paper: {method: search}"
    )
    run("results/summary.json", "--config", "existing=[{file: 'bundled:synthetic_gnss.csv'}]")
    for design in map(read(folder / "results/summary.json")["designs"].get, ("best", "paper")):
        assert design["valid"] and design["meets_requirement"] and design["satellites"] == design["cost"] == 0


def test_the_plan_has_every_satellite_and_the_verifiers_budget(whole):
    plan, verdict = (
        xr.load_dataset(whole[0] / "results/keep/plan.nc"),
        read(whole[0] / "results/keep/verdict.json"),
    )
    assert plan["role"].values.tolist() == ["new"] * 3 + ["in_orbit"] * 9
    assert plan["satellite"].values.tolist() == [10, 11, 12, *range(1, 10)] and set(
        plan["launch"].values[:3]
    ) <= {
        "T8",
        "T9",
    }
    assert (plan["arrival"][:3] <= plan["epoch"]).all() and str(plan["end"].values[0]).startswith(
        "2037-06-30"
    )
    spent = sum(plan[name][:3] for name in plan if name.startswith("budget_"))
    spare = 1500 * 9.80665 * np.log(150 / 137) - 1e3 * float(spent.max())
    assert spare == pytest.approx(verdict["least_spare_delta_v_m_s"], abs=0.5)
