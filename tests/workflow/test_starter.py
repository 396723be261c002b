"""The starter, and a study that states only what it must, checked by NumPy that shares nothing with us."""

import csv
import json
import re

import numpy as np
import pytest

from piggynav.locations import WORKFLOW

pytestmark = pytest.mark.long

MU, RADIUS, J2, SPIN, FLATTENING = 398600.4418, 6378.137, 1.08262668e-3, 7.2921158553e-5, 1 / 298.257223563
FIVE_YEARS = 5 * 365.25 * 86400.0


LEAST = """
sites: sites.csv
launches: synthetic_launches.csv
schedule: {construction_start: 2028-01-01, service_start: 2030-07-01}
costs: {unit: M$, satellite: 2}
spacecraft: {dry_mass_kg: 115, fuel_kg: 35, isp_s: 300}
requirement: {dop: pdop, limit: 6, availability_percent: 99}
"""
STUDIES = {
    "starter": {"text": None, "floor": 800.0, "ceiling": 1200.0, "separation": 20.0},
    "least": {"text": LEAST, "floor": 500.0, "ceiling": 1400.0, "separation": 10.0},
}


@pytest.fixture(scope="module", params=[pytest.param(x, marks=pytest.mark.xdist_group(x)) for x in STUDIES])
def asked(request):
    return STUDIES[request.param]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, piggynav, asked):
    folder = tmp_path_factory.mktemp("starter")
    assert piggynav("init", folder).returncode == 0
    if asked["text"]:
        (folder / "study.yaml").write_text(asked["text"])
    done = piggynav("run", "study.yaml", "--cores", "2", "--config", "effort=quick", cwd=folder)
    assert done.returncode == 0 and "warning" not in done.stderr and not done.stdout, done.stderr[-3000:]
    assert re.search(r"^best +valid +met +[\d.]+ M\$ ", done.stderr, re.MULTILINE)
    return folder


@pytest.fixture(scope="module")
def orbits(folder):
    return np.loadtxt(folder / "results/best/constellation.txt")


@pytest.fixture(scope="module")
def verdict(folder):
    return json.loads((folder / "results/best/verdict.json").read_text(encoding="utf-8"))


def positions(orbits, seconds):
    """Earth-fixed, [time, satellite, 3], on circles under J2's secular rates."""
    _, epoch, a, _, tilt, raan, perigee, anomaly = orbits.T
    motion, time = np.sqrt(MU / a**3), seconds[:, None]
    k = 1.5 * motion * J2 * (RADIUS / a) ** 2
    greenwich = np.radians(280.46061837 + 360.98564736629 * (epoch - 0.5)) + SPIN * time
    node = raan - k * np.cos(tilt) * time - greenwich
    u = perigee + anomaly + (motion + k * (4.0 * np.cos(tilt) ** 2 - 1.0)) * time
    x, y, z = a * np.cos(u), a * np.sin(u) * np.cos(tilt), a * np.sin(u) * np.sin(tilt)
    return np.stack([x * np.cos(node) - y * np.sin(node), x * np.sin(node) + y * np.cos(node), z], axis=-1)


def within_pdop_6(satellites, latitude, longitude):
    up = np.array(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
    e2 = FLATTENING * (2.0 - FLATTENING)
    sight = satellites - RADIUS / np.sqrt(1.0 - e2 * up[2] ** 2) * up * [1.0, 1.0, 1.0 - e2]
    sight /= np.linalg.norm(sight, axis=-1, keepdims=True)
    seen = sight @ up >= np.sin(np.radians(10.0))
    rows = np.concatenate([sight, np.ones_like(sight[..., :1])], axis=-1) * seen[..., None]
    covariance = np.linalg.inv(rows.swapaxes(1, 2) @ rows + 1e-9 * np.eye(4))
    return (seen.sum(axis=1) >= 4) & (np.trace(covariance[:, :3, :3], axis1=1, axis2=2) <= 36.0)


def test_every_site_has_99_percent_over_five_years(folder, orbits, verdict):
    with (folder / "sites.csv").open(encoding="utf-8") as file:
        sites = [np.radians([float(row["lat_deg"]), float(row["lon_deg"])]) for row in csv.DictReader(file)]
    blocks = np.random.default_rng(2030).uniform(0.0, FIVE_YEARS, (25, 4000))
    found = [
        [within_pdop_6(each, *site).mean() for site in sites]
        for each in (positions(orbits, x) for x in blocks)
    ]
    worst = np.mean(found, axis=0).min()
    assert len(sites) == 8 and worst >= 0.99
    assert verdict["meets_requirement"] and verdict["worst_site_availability"] == pytest.approx(
        worst, abs=0.0015
    )


def test_it_is_one_low_shell_whose_satellites_keep_apart(orbits, verdict, asked):
    (a, e, _), *other_shells = np.unique(orbits[:, 2:5], axis=0)
    assert not other_shells and e == 0.0 and asked["floor"] <= a - RADIUS <= asked["ceiling"] + 1e-9
    first, second = np.triu_indices(len(orbits), 1)
    for start in (0.0, FIVE_YEARS):
        places = positions(orbits, start + np.arange(0.0, 3300.0, 2.0))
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
    for name in ("years", "budget"):
        assert f"figures/best/{name}.png" in page and f"tables/best/{name}.csv" in page
    for kind in ("figures", "tables"):
        captioned = re.findall(
            r'^"(\w+)":', (WORKFLOW / f"workflow/report/{kind}.rst").read_text(), re.MULTILINE
        )
        assert {path.stem for path in (folder / "results" / kind).rglob("[!.]*.*")} <= set(captioned)
