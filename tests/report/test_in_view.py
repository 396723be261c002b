"""A report on a study that asks for no fix, beside satellites of our own that are in orbit."""

import csv

import numpy as np
import pytest

from piggynav import api
from piggynav.formats.submission import constellation_text
from piggynav.locations import WORKFLOW
from piggynav.mission.constellation import Constellation


def test_it_speaks_of_satellites_in_view_and_never_of_a_limit(finish_study, tmp_path):
    ring = np.array(
        [[19500.0, 0.0, np.radians(55.0), np.radians(290.0), 0.0, k * np.pi / 3] for k in range(6)]
    )
    (tmp_path / "whole.txt").write_text(constellation_text(Constellation(7396.0, ring)))
    (tmp_path / "flying.txt").write_text(constellation_text(Constellation(7396.0, ring[::2])))
    study = {
        "sites": str(WORKFLOW / "studies/tiny/sites.csv"),
        "launches": str(WORKFLOW / "studies/tiny/synthetic_launches.csv"),
        "sampling": {"service_days": 1, "days": [1], "step_s": 600, "dense_step_s": 610},
        "requirement": {"dop": "none", "in_view": 1, "availability_percent": 60, "range_error_m": 2},
        "mission": {"in_orbit": str(tmp_path / "flying.txt")},
        "designs": {"rest": {"file": str(tmp_path / "whole.txt")}},
    }
    results = api.open_results(finish_study(tmp_path / "results", study))
    api.write_report(results, {"title": "Relay", "published": []}, tmp_path)
    design, page = results.designs["rest"], (tmp_path / "report.html").read_text(encoding="utf-8")

    summary = design.summary
    assert (summary["valid"], summary["meets_requirement"], summary["satellites"], summary["cost"]) == (
        True,
        True,
        3,
        0.35,
    )
    assert summary["closest_approach_km"] == pytest.approx(19500.0)
    assert design.rollout["availability"].values[[0, -1]] == pytest.approx(
        [summary["existing_alone"]["availability"], summary["dense"]["availability"]]
    )
    assert (
        "at least 1 of our satellites in view" in page
        and "limit inf" not in page
        and "Our 3 satellites in orbit" in page
    )
    figures = {path.stem for path in (tmp_path / "figures" / "rest").iterdir()}
    assert {"in_view", "accuracy", "rollout", "launch_risk"} <= figures and not {
        "dop_cube",
        "dop_series",
    } & figures
    with (tmp_path / "tables/rest/sites.csv").open(encoding="utf-8") as file:
        means = {row["site"]: float(row["in_view_mean"]) for row in csv.DictReader(file)}
    assert means == pytest.approx(design.gdop["in_view"].mean("time").to_series().to_dict())
