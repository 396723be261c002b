"""The commands of the how-to pages, on a small study."""

import csv
import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
import yaml

from piggynav import api
from piggynav.locations import WORKFLOW

pytestmark = [pytest.mark.xdist_group("how_to"), pytest.mark.long]
TRADE = "trades={spacecraft.fuel_kg: [30, 35, 40], requirement.elevation_mask_deg: [5, 10]}"
# To save time, each run but one makes only the files that are read afterwards.
SHIM = """
piggynav() {{
  case "$WHOLE $*" in
    " run "*afford*) set -- "$@" results/afford/verdict.json results/best/constellation.txt --cores 1;;
    " run "*keep*) set -- "$@" results/keep/verdict.json \\
        results/best/launch_risk.csv results/best/rollout.csv;;
    " run "*relay*) set -- "$@" relay/best/verdict.json --cores 1;;
    " run "*refill*) set -- "$@" refill/best/verdict.json --cores 1;;
  esac
  {python} -m piggynav "$@"
}}
"""


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def verdict(folder):
    return json.loads((folder / "verdict.json").read_text())


def set_aside(folder, design):
    """A design that only one command asked for."""
    (found,) = folder.glob(f"results/outdated.d/*/{design}")
    return found


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = shutil.copytree(WORKFLOW / "studies" / "tiny", tmp_path_factory.mktemp("tutorial") / "mission")
    study = yaml.safe_load((folder / "study.yaml").read_text())
    study |= {
        "results_dir": "results",
        "designs": {"best": study["designs"]["found"]},
        "rides": {"dedicated_seats": 0},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study))

    pages = re.findall(r"how-to/\S+", (WORKFLOW / "mkdocs.yml").read_text(encoding="utf-8"))
    text = "".join((WORKFLOW / "docs" / page).read_text(encoding="utf-8") for page in pages)
    blocks = re.findall(r"```sh\n(.*?)```", text, re.DOTALL)
    assert len(blocks) >= 8 and any(TRADE in block for block in blocks)
    for block in blocks:
        script = SHIM.format(python=shlex.quote(sys.executable)) + block
        whole = {"WHOLE": "yes" if TRADE in block and "trades.csv" not in block else ""}
        done = subprocess.run(
            ["sh", "-ec", script],
            cwd=folder,
            env=os.environ | whole,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, block + done.stderr[-3000:]
    return folder


def test_the_best_service_keeps_to_its_size(folder):
    afford = verdict(set_aside(folder, "afford"))
    assert afford["valid"] and afford["satellites"] <= 24 and afford["weighted_availability"] == 1.0


def test_one_in_view_is_cheaper_than_a_fix(folder):
    relay, best = verdict(folder / "relay/best"), verdict(folder / "results/best")
    assert relay["valid"] and relay["meets_requirement"] and relay["satellites"] < 4 <= best["satellites"]


def test_a_design_given_back_keeps_its_elements_and_costs_no_more(folder):
    keep, best = set_aside(folder, "keep"), folder / "results/best"
    assert (keep / "constellation.txt").read_bytes() == (best / "constellation.txt").read_bytes()
    assert verdict(keep)["valid"] and verdict(keep)["cost"] <= verdict(best)["cost"]


def test_what_is_in_orbit_counts_and_costs_nothing(folder):
    refill, best = verdict(folder / "refill/best"), verdict(folder / "results/best")
    assert (
        refill["valid"]
        and refill["meets_requirement"]
        and refill["satellites"] < 4
        and refill["cost"] < best["cost"]
    )


def test_the_risk_lists_every_launch_and_the_rollout_ends_at_the_designs_availability(folder):
    summary = json.loads((folder / "results/summary.json").read_text())["designs"]["best"]
    risk, rollout = (rows(folder / f"results/best/{name}.csv") for name in ("launch_risk", "rollout"))
    assert list(risk[0]) == ["launch", "satellites", "slack_days", "availability_without", "cost_to_replace"]
    assert {row["launch"] for row in risk} == set(summary["launches"])
    assert (
        sum(int(row["satellites"]) for row in risk) == int(rollout[-1]["satellites"]) == summary["satellites"]
    )
    assert rollout[0] == {"date": "2020-01-01", "satellites": "0", "availability": "0.0"}
    assert float(rollout[-1]["availability"]) == pytest.approx(summary["dense"]["availability"], abs=1e-9)


def test_every_answer_is_in_the_archive_and_the_report(folder):
    results, table = api.open_results(folder / "results/archive.nc"), rows(folder / "results/trades.csv")
    assert len(table) == 6 and results.trades["cost"].shape == (2, 3)
    for row in table:
        case = results.trades.sel({key: float(row[key]) for key in results.trades.dims})
        flown = verdict(folder / "results/trades.d" / row["case"] / row["design"])
        assert float(row["cost"]) == case["cost"] == flown["cost"] and row["meets_requirement"] == "true"
    best = results.designs["best"]
    assert all(each is not None for each in (best.launch_risk, best.rollout, best.timeline))
    page = (folder / "results/report.html").read_text(encoding="utf-8")
    assert all(f"figures/{name}.png" in page for name in ("trades", "best/rollout", "best/launch_risk"))
    assert (folder / "xona.png").exists()


def test_a_fourth_value_runs_two_cases_and_one_that_cannot_be_met_is_a_row(folder, piggynav):
    wider = ("run", "study.yaml", "--config", TRADE.replace("40]", "40, 0.001]"))
    planned = piggynav(*wider, "--dry-run", cwd=folder).stdout
    jobs = re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):", planned, re.MULTILINE)
    assert sorted(jobs) == ["all", "pack_archive", "run_case", "run_case", "summarise_trades", "write_report"]

    copy = shutil.copytree(folder, folder.with_name("copy"))
    done = piggynav(
        "run",
        "study.yaml",
        "results/trades.csv",
        "--config",
        "trades={costs.budget: [0.1], mission.altitude_km: [400, 12000]}",
        cwd=copy,
    )
    assert done.returncode == 0, done.stderr[-3000:]
    low, poor = rows(copy / "results/trades.csv")
    assert (low["cost"], low["meets_requirement"], poor["cost"]) == ("", "false", "")
    assert "under spacecraft.min_altitude_km" in low["reason"] and "impossible" in poor["reason"]
