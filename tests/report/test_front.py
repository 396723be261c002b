"""A study whose goal is the front: its files, each of its designs taken as given, and its figure."""

import shutil

import numpy as np
import pandas as pd
import pytest

from piggynav import api
from piggynav.design.best.tuning import EFFORTS, Effort
from piggynav.errors import InputError
from piggynav.locations import WORKFLOW
from piggynav.runner.user_files import take_files

pytestmark = pytest.mark.xdist_group("front")
TINY = WORKFLOW / "studies/tiny"
FRONT = {"best": {"method": "best", "goal": "front"}}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The launches are on several dates, so the moving map has satellites that are still on the ground."""
    orbit = {"a_km": 18000, "e": 0.002, "i_deg": 55, "argp_deg": 0, "mean_anomaly_deg": 0}
    launches = pd.DataFrame(
        {"id": k, "epoch": f"2020-01-0{k}", "raan_deg": 40 * k, **orbit} for k in range(1, 10)
    )
    launches.to_csv(path := tmp_path_factory.mktemp("inputs") / "launches.csv", index=False)
    return {
        "effort": "quick",
        "sites": str(TINY / "sites.csv"),
        "launches": str(path),
        "sampling": {"service_days": 1, "days": [1], "hours_per_day": 6, "step_s": 900, "dense_step_s": 1700},
    }


@pytest.fixture(scope="module")
def root(finish_study, study, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(EFFORTS, "quick", Effort(100_000, 4, restarts=True))
        return finish_study(tmp_path_factory.mktemp("front"), study | {"designs": FRONT})


@pytest.fixture(scope="module")
def rows(root):
    return pd.read_csv(root / "best/front.csv")


def test_each_row_buys_more_than_the_one_before_and_the_last_is_delivered(root, rows):
    design = api.open_results(root).designs["best"]
    assert len(rows) >= 3 and (rows[["cost", "weighted_availability"]].diff()[1:] > 0.0).all(axis=None)
    assert (rows["worst_site_availability"] <= rows["weighted_availability"]).all()
    assert design.summary["valid"] and design.summary["meets_requirement"]
    assert rows.iloc[-1][["cost", "satellites"]].tolist() == [
        design.summary[x] for x in ("cost", "satellites")
    ]
    assert all(design.front[name].values.tolist() == rows[name].tolist() for name in rows)


def test_a_row_taken_as_given_is_valid_at_its_cost_and_its_service(finish_study, study, root, rows, tmp_path):
    row = rows.iloc[len(rows) // 2]
    given = {"kept": {"method": "given", "file": str(root / "best" / row["file"])}}
    results = api.open_results(finish_study(tmp_path, study | {"designs": given}))
    design = results.designs["kept"]
    assert design.summary["valid"] and design.front is None
    assert (design.summary["cost"], design.summary["satellites"]) == (row["cost"], row["satellites"])
    service = api.evaluate(design, sites=study["sites"], sampling=study["sampling"])
    passing = (service["gdop"] <= 10.0).mean("time")
    assert np.average(passing, weights=results.sites["weight"]) == pytest.approx(row["weighted_availability"])


def test_a_reader_points_at_a_design_to_see_its_shells_and_launches(root, rows, browser, tmp_path):
    api.write_report(api.open_results(root), {"title": "Front", "published": []}, tmp_path)
    browser.open(tmp_path / "report.html")
    said, spots = browser.page.locator(".pointed"), browser.page.locator(".spot")
    assert spots.count() == len(rows) and rows["launches"].iloc[-1] in said.inner_text()
    spots.first.hover(force=True)
    assert f"Shells: {rows['shells'][0]}. Launches: {rows['launches'][0]}." in said.inner_text()
    assert not browser.complaints() and not browser.overflowing()


def test_a_front_that_is_no_longer_asked_for_leaves_the_results(finish_study, study, root, tmp_path):
    copy = shutil.copytree(root, tmp_path / "results")
    finish_study(copy, study | {"designs": {"best": {"file": str(root / "best/front/001.txt")}}})
    assert not [path for path in (copy / "best").rglob("*.*") if "front" in str(path.relative_to(copy))]


def test_a_design_is_not_kept_from_a_front_that_the_study_would_number_anew(root):
    with pytest.raises(InputError, match="copy it out of results_dir"):
        take_files({"designs": {"keep": {"file": str(root / "best/front/001.txt")}}}, root, ["best", "keep"])
