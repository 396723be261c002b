"""A small electric study on vehicles alone, from the command line to every output."""

import csv
import json
import shutil
import zipfile

import pytest

from piggynav import api
from piggynav.orbits.celestial import to_eme2000

pytestmark = [pytest.mark.xdist_group("electric"), pytest.mark.long]

STUDY = """
results_dir: results
physics: real
effort: quick
sites: {region: {south_deg: 30, north_deg: 31, west_deg: 0, east_deg: 1}}
launches: null
schedule: {construction_start: 2028-01-01, service_start: 2028-05-01}
sampling: {service_days: 1, days: [1]}
costs: {satellite: 0.05}
spacecraft: {dry_mass_kg: 80, fuel_kg: 20, isp_s: 1500, thrust_mn: 20, duty_percent: 75}
rides:
  vehicles:
    - {name: "<b>Small", price: 2, capacity_kg: 250, altitude_km: 600,
       first_date: 2028-02-01, days_between: 10}
designs:
  four:
    pattern: walker_delta
    parameters: {radius_km: 7178, inclination_deg: 53, planes: 2, slots: 2, phasing: 1}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory, piggynav):
    folder = tmp_path_factory.mktemp("electric")
    (folder / "study.yaml").write_text(STUDY, encoding="utf-8")
    done = piggynav("run", "study.yaml", "--cores", "2", cwd=folder)
    assert done.returncode == 0, done.stderr[-3000:]
    return folder / "results"


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_the_vehicle_flies_twice_and_verify_agrees(folder, piggynav):
    flights = {(row["launch"], row["launch_date"][:10]) for row in rows(folder / "four/manifest.csv")}
    assert flights == {("<b>Small-1", "2028-02-01"), ("<b>Small-2", "2028-02-11")}
    files = [folder / "four" / name for name in ("constellation.txt", "transfer.txt")]
    done = piggynav("verify", *files, "--study", folder.parent / "study.yaml", "--json")
    assert done.returncode == 0 and json.loads(done.stdout)["cost"] == 4.2


def test_the_burn_plan_has_each_arcs_start_end_and_direction(folder):
    burns = [row for row in rows(folder / "four/burns.csv") if row["satellite"] == "1"]
    transfer = api.open_results(folder).designs["four"].rides[0][1]
    assert sum(float(row["delta_v_m_s"]) for row in burns) == pytest.approx(1e3 * transfer.delta_v)
    assert burns[0]["time_utc"] < burns[0]["end_utc"] == burns[1]["time_utc"]
    assert all(0.0 < float(row["thrust_mn"]) <= 15.0 for row in burns)
    assert max(float(row["along_1"]) for row in burns) > 0.5


def test_the_oem_follows_the_spiral_to_its_end(folder):
    transfer = api.open_results(folder).designs["four"].rides[0][1]
    with zipfile.ZipFile(next((folder / "four").glob("*.zip"))) as packed:
        text = packed.read("001.oem").decode()
    assert text.count("COMMENT Thrust arc") == len(transfer.thrust_arcs) > 0
    (last,) = to_eme2000(transfer.states[-1:], transfer.epochs[-1:])
    assert [float(x) for x in text.splitlines()[-1].split()[1:]] == pytest.approx(last, abs=1e-3)


def test_the_czml_and_the_report_show_the_thrust(folder):
    packet = json.loads(next((folder / "four").glob("*.czml")).read_text(encoding="utf-8"))[-1]
    assert "It thrusts from 2028" in packet["description"]
    assert [span["number"] for span in packet["point"]["outlineWidth"]][:3] == [0, 2, 0]
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert (
        "timeline of thrust" in page and "altitude and plane against time" in page and "<b>Small" not in page
    )


def test_a_transfer_is_the_same_whether_the_manifest_left_it_or_it_is_flown_again(folder, piggynav, tmp_path):
    copy, name = shutil.copytree(folder.parent, tmp_path / "study"), "results/four/transfers/002.nc"
    assert not (copy / "results/four/.checkpoint").exists()
    (copy / name).unlink()
    done = piggynav("run", "study.yaml", "--cores", "1", "--", name, cwd=copy)
    assert done.returncode == 0, done.stderr
    assert (copy / name).read_bytes() == (folder.parent / name).read_bytes()
    assert "s of CPU time" in (copy / "results/logs/four/plan_transfer/002.log").read_text(encoding="utf-8")
