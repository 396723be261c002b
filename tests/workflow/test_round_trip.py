"""Design, export as OMM, lose three, and replenish four years on."""

import csv
import json
import re
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

from piggynav import api

pytestmark = pytest.mark.long
ENGINES = {
    "chemical": {"dry_mass_kg": 115, "fuel_kg": 35, "isp_s": 300, "thrust_mn": None, "duty_percent": None},
    "electric": {},
}
ADDED = {
    "development": 40,
    "ground": 15,
    "operations_a_year": 4,
    "insurance_percent": 8,
    "discount_percent": 7,
}


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("engine", ENGINES)
def test_exactly_three_are_launched_into_the_empty_slots_and_the_others_keep_their_numbers(tmp_path, engine):
    folder = shutil.copytree(Path(__file__).with_name("replenish"), tmp_path / "study")
    shared = {"spacecraft": ENGINES[engine], "requirement": {"availability_percent": 93}, "cores": 1}
    mission = {"failures": {"percent_a_year": 3, "replacement_days": 180}, "disposal_altitude_km": 300}
    api.run_study(
        folder / "study.yaml",
        results_dir=folder / "first",
        schedule={"construction_start": "2028-01-01", "service_start": "2030-07-01"},
        mission=mission | {"in_orbit": None},
        **shared,
    )
    exported = {"file": str(folder / "first/keep/constellation.omm.xml"), "lost": [2, 8, "PIGGYNAV 9"]}
    results = api.run_study(
        folder / "study.yaml",
        results_dir=folder / "second",
        mission=mission | {"in_orbit": exported},
        costs=ADDED,
        **shared,
    )
    design, files = results.designs["keep"], folder / "second/keep"
    summary, plan = design.summary, design.plan
    assert (
        summary["valid"] and summary["meets_requirement"] and set(summary["launches"]) <= {"T8", "T9", "T10"}
    )

    others = [1, 3, 4, 5, 6, 7, 10, 11, 12]
    assert [each.number for each in plan.satellites] == [13, 14, 15, *others]
    fleet = np.loadtxt(files / "fleet.txt")
    first = np.loadtxt(folder / "first/keep/constellation.txt")[np.array([*others, 2, 8, 9]) - 1]
    for columns in ([5], [6, 7]):  # the pattern is as it was, in RAAN and in argument of latitude
        turned = np.exp(1j * (fleet - first)[:, columns].sum(axis=1))
        assert np.abs(np.angle(turned / turned[0])).max() < np.radians(0.5)
    assert fleet[:, 0].tolist() == [*others, 13, 14, 15]
    for name in ("manifest.csv", "burns.csv"):
        assert {row["satellite"] for row in rows(files / name)} == {"13", "14", "15"}
    for name, mark in (
        ("transfer.txt", "ConsIndex +"),
        ("constellation.omm.xml", ">PIGGYNAV "),
        ("deployment.czml", "satellite/"),
    ):
        assert sorted(re.findall(rf"{mark}(\d+)", (files / name).read_text())) == ["13", "14", "15"]
    assert zipfile.ZipFile(files / "trajectories.oem.zip").namelist() == ["013.oem", "014.oem", "015.oem"]

    # It serves as soon as its cost allows, and the cash flow adds up.
    soonest = next(row for row in rows(files / "sooner.csv") if float(row["cost"]) <= summary["cost"])
    arrived = next(row["date"] for row in rows(files / "rollout.csv") if row["satellites"] == "3")
    assert (
        np.datetime64(arrived) <= np.datetime64(soonest["service_start"]) + 15 < np.datetime64("2034-06-01")
    )
    flow = rows(files / "cash_flow.csv")
    operations = sum(float(row["operations"]) for row in flow)
    added = 40 + 15 + operations + 0.08 * summary["cost"]
    assert summary["programme_cost"] == pytest.approx(summary["life_cycle_cost"] + added, abs=1e-4)
    assert summary["present_value"] == pytest.approx(
        sum(float(row["present_value"]) for row in flow), abs=1e-4
    )

    api.write_report(results, {"title": "Replenished", "published": []}, folder / "report")
    assert [row["satellite"] for row in rows(folder / "report/tables/keep/satellites.csv")] == [
        "13",
        "14",
        "15",
    ]
    assert json.loads((folder / "second/summary.json").read_text())["in_orbit"] == 9
