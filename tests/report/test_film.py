"""The moving map of the tiny study, in Chromium."""

import time

import numpy as np
import pytest

from piggynav import api
from piggynav.coverage.plain import earth_fixed_positions, plain_dop
from piggynav.formats.inputs.study_file import load_study
from piggynav.locations import WORKFLOW
from piggynav.mission.constellation import Constellation
from piggynav.orbits.time import to_epochs
from piggynav.report.drawing.geography import Map

pytestmark = pytest.mark.xdist_group("tiny")
SATELLITES = "[...document.querySelectorAll('.film circle')]"
SLIDER, BUTTON = "document.querySelector('.film input')", "document.querySelector('.film button')"


@pytest.fixture(scope="module")
def results(tiny_results):
    return api.open_results(tiny_results)


@pytest.fixture(scope="module")
def lead(results):
    return results.designs[results.summary["best"]]


@pytest.fixture(scope="module")
def tiny_service():
    return load_study([WORKFLOW / "studies/tiny/study.yaml"]).to_service()


def slide_to(browser, frame):
    browser.value(f"{SLIDER}.value = {frame}; {SLIDER}.dispatchEvent(new Event('input'))")
    return np.array(browser.value(f"{SATELLITES}.map(x => [x.cx.baseVal.value, x.cy.baseVal.value])"))


def test_the_timeline_follows_each_satellite_from_its_launch_to_its_slot(results, lead, tiny_service):
    timeline, (launch, transfer) = lead.timeline, lead.rides[0]
    epochs, stage = to_epochs(timeline["time"].values), timeline["stage"].values
    assert (
        np.array_equal(stage[:, 0] == 3, epochs >= transfer.epochs[-1])
        and (np.diff(stage, axis=0) >= 0).all()
    )
    assert timeline["radius"][0, 0] == pytest.approx(launch.elements[0], rel=0.01)
    assert np.isfinite(timeline["lat"].values[stage > 0]).all()
    in_service = epochs >= tiny_service.start - 1e-9
    times = (epochs[in_service] - tiny_service.start) * 86400.0
    dop = plain_dop(lead.constellation, results.site_records, tiny_service, times)
    assert (
        np.array_equal(timeline["served"].values[in_service].T, dop <= 10.0) and 0 < (dop <= 10.0).mean() < 1
    )


@pytest.mark.parametrize("width", [1280, 360])
def test_the_slider_puts_the_satellites_where_they_are(
    tiny_results, results, lead, tiny_service, browser, width
):
    browser.open(tiny_results / "report.html", width)
    lon, lat, frames = results.sites["lon"].values, results.sites["lat"].values, [180, 240, 359]
    times = (to_epochs(lead.timeline["time"].values[frames]) - tiny_service.start) * 86400.0
    x, y, z = earth_fixed_positions(
        Constellation(tiny_service.start, lead.constellation.elements), tiny_service, times
    ).T
    chart = Map.around(lon, lat).widened(2.0)
    ours = chart.project(np.degrees(np.arctan2(y, x)).T, np.degrees(np.arctan2(z, np.hypot(x, y))).T)
    shown = np.array([slide_to(browser, frame) for frame in frames])
    sites = browser.value(
        "[...document.querySelectorAll('.film .sites path')].map(x => x.getPointAtLength(0)).map(p => [p.x, "
        "p.y])"
    )

    # One scale and one shift must take both the satellites and the sites to their pixels.
    places, pixels = (
        np.r_[ours.reshape(-1, 2), chart.project(lon, lat)] * [1, -1],
        np.r_[shown.reshape(-1, 2), sites],
    )
    scale = np.ptp(pixels[:, 0]) / np.ptp(places[:, 0])
    assert chart.world and scale > 200.0 and np.ptp(pixels - scale * places, axis=0).max() < 0.5
    served = browser.value(
        "[...document.querySelectorAll('.film .sites path')].map(x => x.matches('.served'))"
    )
    assert served == lead.timeline["served"].values[359].astype(bool).tolist()
    assert browser.requests() == [(tiny_results / "report.html").as_uri()] and browser.complaints() == []


def test_it_works_by_keyboard(tiny_results, browser):
    browser.open(tiny_results / "report.html", 360)
    browser.value(f"{SLIDER}.focus()")
    browser.page.keyboard.press("Home")
    browser.page.keyboard.press("ArrowRight")
    assert browser.value(f"{SLIDER}.value") == "1" and "0 in their slots" in browser.value(
        f"{SLIDER}.ariaValueText"
    )
    browser.value(f"{BUTTON}.focus()")
    browser.page.keyboard.press("Enter")
    assert browser.value(f"{BUTTON}.textContent") == "Pause"
    for _ in range(200):
        if int(browser.value(f"{SLIDER}.value")) > 2:
            break
        time.sleep(0.05)
    browser.page.keyboard.press("Space")
    assert browser.value(f"{BUTTON}.textContent") == "Play" and int(browser.value(f"{SLIDER}.value")) > 2


def test_without_scripts_it_is_a_still_picture_of_the_start_of_service(tiny_results, lead, browser):
    browser.open(tiny_results / "report.html")
    expected = slide_to(browser, 180)
    browser.open(tiny_results / "report.html", scripts=False)
    still = browser.value(f"{SATELLITES}.map(x => [x.cx.baseVal.value, x.cy.baseVal.value])")
    assert browser.value(f"{SLIDER}.offsetParent") is None
    assert len(still) == lead.summary["satellites"] and still == pytest.approx(expected, abs=0.06)
