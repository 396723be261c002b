"""The tutorial's two studies, run by its own commands and checked by NumPy that shares nothing with us."""

import csv
import json
import re

import numpy as np
import pytest
import xarray as xr

from piggynav.locations import WORKFLOW

from ..fleet import oracle
from . import manual

pytestmark = pytest.mark.long

MU, RADIUS = oracle.MU, oracle.RADIUS
FIVE_YEARS = 5 * 365.25 * 86400.0


STUDIES = {
    "starter": {"part": 1, "floor": 800.0, "ceiling": 1200.0, "separation": 20.0, "early": 0.02},
    "least": {"part": 2, "floor": 500.0, "ceiling": 1400.0, "separation": 10.0, "early": 0.0},
}


@pytest.fixture(scope="module", params=[pytest.param(x, marks=pytest.mark.xdist_group(x)) for x in STUDIES])
def asked(request):
    return STUDIES[request.param]


@pytest.fixture(scope="module")
def followed(tmp_path_factory, asked):
    part = manual.page("docs/tutorial.md").split("\n## Part ")[asked["part"]]
    return manual.follow(part, tmp_path_factory.mktemp("tutorial"))


@pytest.fixture(scope="module")
def folder(followed):
    return followed[0]


@pytest.fixture(scope="module")
def orbits(folder):
    return np.loadtxt(folder / "results/best/constellation.txt")


@pytest.fixture(scope="module")
def verdict(folder):
    return json.loads((folder / "results/best/verdict.json").read_text(encoding="utf-8"))


def test_the_commands_print_what_the_tutorial_says(followed, asked):
    def printed(words):
        return next(done for line, done in followed[1].items() if words in line)

    run = printed("piggynav run")
    assert "warning" not in run.stderr and not run.stdout
    assert re.search(r"^best +valid +met +[\d.]+ M\$ ", run.stderr, re.MULTILINE)
    if asked["part"] == 1:
        years = list(csv.DictReader(printed("cash_flow.csv").stdout.splitlines()))
        assert float(years[3]["operations"]) == pytest.approx(4.0, abs=0.02)
        assert "Lisbon" in printed("piggynav sites").stdout and "Lisbon" in printed("evaluate").stdout
    else:
        spring, gone = printed("piggynav launches").stdout.splitlines()[1:]
        assert "before" in gone and "before" not in spring


def test_every_site_has_99_percent_in_its_worst_year(folder, orbits, verdict, asked):
    with (folder / "sites.csv").open(encoding="utf-8") as file:
        sites = [np.radians([float(row["lat_deg"]), float(row["lon_deg"])]) for row in csv.DictReader(file)]
    with (folder / "results/best/manifest.csv").open() as file:
        dates = np.array([row["launch_date"][:10] for row in csv.DictReader(file)], "datetime64[D]")
    launched = (dates - np.datetime64("2030-07-01")).astype(float)
    found = oracle.availability_in(
        verdict["worst_year"],
        60_000,
        orbits[0, 1],
        orbits[:, 2:],
        sites,
        launched,
        early=asked["early"],
        delay=180.0,
    )
    stored = xr.load_dataset(folder / "results/best/failures.nc")["availability"].values[2].min(axis=0)
    assert len(sites) == 8 and stored == pytest.approx(found, abs=0.0017) and len(orbits) <= 112
    assert verdict["meets_requirement"] and verdict["worst_site_availability"] == pytest.approx(stored.min())


def test_the_table_of_failures_and_the_life_cycle_cost_agree_with_a_hand_count(folder, orbits, verdict):
    with (folder / "results/best/failures.csv").open() as file:
        rows = np.array([list(map(float, row.values())) for row in csv.DictReader(file)]).reshape(4, 5, 5)
    assert rows[:, 0, 0].tolist() == [0, 1, 3, 5] and (np.diff(rows[..., 3], axis=0) < 0.0).all()
    assert rows[2, :, 2] == pytest.approx(0.985211 * len(orbits), abs=0.1)
    renewal = verdict["expected_replacements"] * (2.0 + 16.8 / 16)
    assert verdict["life_cycle_cost"] == pytest.approx(verdict["cost"] + renewal, abs=0.01)


def test_it_is_one_low_shell_whose_satellites_keep_apart(orbits, verdict, asked):
    (a, e, _), *other_shells = np.unique(orbits[:, 2:5], axis=0)
    assert not other_shells and e == 0.0 and asked["floor"] <= a - RADIUS <= asked["ceiling"] + 1e-9
    first, second = np.triu_indices(len(orbits), 1)
    for start in (0.0, FIVE_YEARS):
        places = oracle.positions(orbits[0, 1], orbits[:, 2:], start + np.arange(0.0, 3300.0, 2.0))
        least = min(np.linalg.norm(each[first] - each[second], axis=1).min() for each in places)
        assert least >= asked["separation"]
        assert np.sqrt(least**2 - 15.0**2) <= verdict["closest_approach_km"] <= least + 1e-6


def test_every_satellite_can_come_down_and_keep_its_margin(folder, orbits):
    with (folder / "results/best/burns.csv").open() as file:
        burns = [(int(row["satellite"]), float(row["delta_v_m_s"])) for row in csv.DictReader(file)]
    a, on_board = orbits[0, 2], 300.0 * 9.80665 * np.log(150.0 / 115.0)
    disposal = 1e3 * (np.sqrt(MU / a) - np.sqrt(MU * (2.0 / a - 2.0 / (a + RADIUS + 300.0))))
    assert np.bincount(*zip(*burns, strict=True)).max() + disposal + 15.0 <= 0.9 * on_board


def test_the_report_speaks_of_the_life(folder):
    page = (folder / "results/report.html").read_text(encoding="utf-8")
    answer = page[page.index('id="answer"') : page.index("<nav")]
    assert "serve all 8 sites for 5 years" in answer and "M$" in answer and "at 550 km" in answer
    assert "score" not in re.sub("<img[^>]*>", "", answer).lower() and "Radius (km)" not in page
    assert "figures/best/bad_luck.png" in page and "one history in ten" in answer
    assert "half of the way to the final" in answer and len(page.encode()) < 6e6
    for name in ("failure_rates", "budget"):
        assert f"figures/best/{name}.png" in page and f"tables/best/{name}.csv" in page
    for kind in ("figures", "tables"):
        captioned = re.findall(
            r'^"(\w+)":', (WORKFLOW / f"workflow/report/{kind}.rst").read_text(), re.MULTILINE
        )
        assert {path.stem for path in (folder / "results" / kind).rglob("[!.]*.*")} <= set(captioned)
