import csv
import io
import json
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

from piggynav.cli import main
from piggynav.formats.submission import constellation_text
from piggynav.locations import BUNDLED_DATA
from piggynav.mission.constellation import Constellation

SITES = "name,lat,lon,weight\nBeijing,39.9,116.4,5\nSanya,18.25,109.5,1\n"
LAUNCHES = (
    "id,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg\nA,7850,0.001,74,10,20,30\nB,6700,0,51.6,0,0,0\n"
)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch, paper77):
    """Runs the command in a folder that holds sites.csv, launches.csv and paper77.txt."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sites.csv").write_text(SITES)
    (tmp_path / "launches.csv").write_text(LAUNCHES)
    (tmp_path / "paper77.txt").write_text(constellation_text(Constellation(7396.0, paper77(9400))))

    def run(*arguments):
        code = main(list(map(str, arguments)))
        return code, *capsys.readouterr()

    return run


def test_sites_and_launches_are_printed_as_understood(command):
    code, out, _ = command("sites", "sites.csv")
    assert code == 0 and out.startswith("name,lat_deg,lon_deg,weight")
    code, out, _ = command("launches", "launches.csv")
    assert code == 0 and out.startswith("id,epoch,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg")
    assert ["under 500 km" in row["unusable_because"] for row in csv.DictReader(io.StringIO(out))] == [
        False,
        True,
    ]


def test_evaluate_scores_and_stores_the_cube(command):
    code, out, _ = command("evaluate", "paper77.txt", "--sites", "sites.csv", "--json", "--out", "cube.nc")
    figures = json.loads(out)
    assert (code, figures["satellites"], figures["score"]) == (0, 77, 6)
    assert figures["max_gdop"] == pytest.approx(9.376036, abs=1e-6)
    with xr.open_dataset("cube.nc") as cube:
        assert cube["gdop"].dims == ("site", "time") and cube["gdop"].max() == figures["max_gdop"]
        assert cube["time"].values[-1] == np.datetime64("2020-05-01")
        assert set(json.loads(cube.attrs["input_checksums"])) == {"paper77.txt", "sites.csv"}


def test_no_fix_is_null_in_json_and_infinity_in_the_cube(command):
    code, out, _ = command(
        "evaluate", "50: 3/3/1", "--altitude-km", 900, "--sites", "sites.csv", "--json", "--out", "c.nc"
    )
    assert (code, json.loads(out)["score"], json.loads(out)["max_gdop"]) == (0, 0, None)
    assert np.isposinf(xr.load_dataset("c.nc")["gdop"]).all()


def test_evaluate_follows_the_study_and_set(command, tmp_path):
    (tmp_path / "s.yaml").write_text("requirement: {dop: hdop, limit: 1}\nsites: sites.csv\n")
    assert json.loads(command("evaluate", "paper77.txt", "--study", "s.yaml", "--json")[1])["score"] == 0
    out = command("evaluate", "paper77.txt", "--study", "s.yaml", "--set", "requirement.limit=9", "--json")[1]
    assert (json.loads(out)["score"], json.loads(out)["dop"]) == (6, "hdop")


def test_evaluate_takes_element_sets(command, shared):
    arguments = ("--sites", "sites.csv", "--set", "physics=real", "--json")
    figures = json.loads(command("evaluate", shared / "samples" / "gnss_2021-02.txt", *arguments)[1])
    assert (figures["satellites"], figures["score"]) == (157, 6) and figures["max_gdop"] < 1.5


def test_verify_accepts_the_competitions_example_and_names_a_broken_rule(command, shared):
    folder = shared / "ctoc9b"
    files = (folder / "example_constellation.txt", folder / "example_transfer.txt")
    arguments = ("verify", *files, "--sites", folder / "city.txt", "--launches", folder / "carry.txt")
    code, out, _ = command(*arguments, "--json")
    verdict = json.loads(out)
    assert (code, verdict["valid"], verdict["score"], verdict["cost"], verdict["faults"]) == (
        0,
        True,
        0,
        1.35,
        [],
    )
    assert verdict["largest_delta_v_m_s"] == pytest.approx(489.39, abs=0.005)
    code, out, _ = command(*arguments, "--set", "costs.budget=1")
    assert code == 1 and "the cost is 1.35, and the budget is 1" in out


VERIFY = ("verify", "paper77.txt", "bad", "--sites", "sites.csv", "--launches", "launches.csv")


@pytest.mark.parametrize(
    ("content", "arguments", "told"),
    [
        (None, ("sites", "bad"), ["bad", "no such file"]),
        ("", ("launches", "bad"), ["bad", "empty"]),
        (SITES.replace("39.9", "north"), ("sites", "bad"), ["bad", "line 2", "north"]),
        (
            SITES.replace("18.25", "95"),
            ("evaluate", "paper77.txt", "--sites", "bad"),
            ["bad", "line 3", "95"],
        ),
        (LAUNCHES.replace("0.001", "1.2"), ("launches", "bad"), ["bad", "line 2", "1.2"]),
        (
            "seed: 1\ncosts:\n  bugdet: 3\n",
            ("sites", "sites.csv", "--study", "bad"),
            ["bad", "line 3", "mean budget"],
        ),
        ("Task 1\nType Carry\nState of parking orbit\n7305 7850", VERIFY, ["bad", "line 4"]),
        (None, ("evaluate", "paper77.txt"), ["--sites"]),
        (None, ("evaluate", "56: 24/3/1", "--sites", "sites.csv"), ["--radius-km"]),
        (
            None,
            ("evaluate", "paper77.txt", "--sites", "sites.csv", "--out", "sites.csv"),
            ["sites.csv", "--out"],
        ),
        (None, ("sites", "sites.csv", "--set", "seed"), ["KEY=VALUE"]),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(command, tmp_path, content, arguments, told):
    if content is not None:
        (tmp_path / "bad").write_text(content)
    code, out, err = command(*arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert [word for word in told if word not in err] == []
    assert (tmp_path / "sites.csv").read_text() == SITES


def test_help_imports_nothing_heavy():
    code = "import sys, piggynav.cli as c; c._parser().format_help()\n"
    code += "print({'numpy', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_evaluate_gives_the_statistics_of_its_own_cube(command):
    asked = ("--set", "requirement.limit=2.5", "--set", "requirement.in_view=7")
    figures = json.loads(
        command("evaluate", "paper77.txt", "--sites", "sites.csv", "--json", "--out", "c.nc", *asked)[1]
    )
    cube = xr.load_dataset("c.nc")
    dop, seen = cube["gdop"].values, cube["in_view"].values
    passed = (dop <= 2.5) & (seen >= 7)
    expected = {
        "mean": dop.mean(),
        "p95": np.percentile(dop, 95),
        "in_view_mean": seen.mean(),
        "in_view_min": seen.min(),
    }
    expected |= {"availability": passed.mean(), "weighted_availability": passed.mean(axis=1) @ [5, 1] / 6}
    assert {key: figures[key] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert 0.0 < passed.mean() < (dop <= 2.5).mean() and figures["failing_samples"] == (~passed).sum()


def test_evaluate_takes_several_shells_a_life_and_draws_a_map(command, tmp_path):
    def figures(*arguments):
        code, out, error = command("evaluate", *arguments, "--sites", "sites.csv", "--json")
        assert code == 0, error
        return json.loads(out)

    low, high = figures("53: 48/6/1 @1080"), figures("97: 12/3/1", "--altitude-km", 2000)
    both = figures("53: 48/6/1 @1080km + 97: 12/3/1", "--altitude-km", 2000, "--plot", "map.png")
    assert both["satellites"] == 60 and both["in_view_mean"] == pytest.approx(
        low["in_view_mean"] + high["in_view_mean"]
    )
    assert low["p95"] is None and (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")
    life = figures("53: 48/6/1 @1080", "--life-years", 5)
    assert life["times"] == 200_000 and life["in_view_mean"] == pytest.approx(low["in_view_mean"], rel=0.03)


def test_evaluate_keeps_the_names_that_match_and_holds_their_slots_for_a_life(command):
    def figures(*arguments):
        gnss = BUNDLED_DATA / "synthetic_gnss.csv"
        return json.loads(
            command("evaluate", gnss, "--match", " A", "--sites", "sites.csv", "--json", *arguments)[1]
        )

    month, decade = figures(), figures("--life-years", 10)
    assert 0 < month["satellites"] < 40 and decade["p95"] == pytest.approx(month["p95"], rel=0.1)


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (("53: 48/6/1 @high",), "@high: should be an altitude in km"),
        (("53: 48/6/1 @900 + 97: 12/3/1",), "add @ALTITUDE"),
        (("53: 48/6/1 @900", "--altitude-km", 800), "so give no other"),
        (("53: 48/6/1 @900 +",), "add @ALTITUDE"),
        (("paper77.txt", "--match", "GPS"), "only to TLE and OMM"),
        (("paper77.txt", "--match", "("), "regular expression"),
        (("paper77.txt", "--plot", "map.pdf"), "should end in .png"),
        (("paper77.txt", "--life-years", "0"), "mission.life_years"),
    ],
)
def test_evaluate_refuses_what_it_cannot_mean(command, arguments, told):
    code, out, error = command("evaluate", *arguments, "--sites", "sites.csv")
    assert (code, out) == (2, "") and told in error


def test_with_no_study_no_ride_is_too_late(command, tmp_path):
    (tmp_path / "rides.csv").write_text("id,date,altitude_km,i_deg,ltan\nA,2031-05-01,600,97.8,10:30\n")
    assert "after construction" not in command("launches", "rides.csv")[1]
    assert (
        "after construction"
        in command("launches", "rides.csv", "--set", "schedule.service_start=2021-01-01")[1]
    )
