"""The page as a manager meets it, on a phone and on a laptop."""

import csv
import io
import shutil
from pathlib import Path

import numpy as np
import pytest

from piggynav import api
from piggynav.report import wording
from piggynav.report.setting_words import setting_heading, setting_in_words

pytestmark = pytest.mark.xdist_group("tiny")


@pytest.fixture(params=[390, 1280])
def width(request):
    return request.param


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """An electric replenishment, in a trade where one case fails."""
    folder = shutil.copytree(
        Path(__file__).parents[1] / "workflow/replenish", tmp_path_factory.mktemp("board") / "study"
    )
    (folder / "sites.csv").write_text(
        "name,lat,lon\n" + "".join(f"Port {k},{70 + k / 5},{k}\n" for k in range(40))
    )
    trades = {"spacecraft.fuel_kg": [2, 13, 14], "mission.altitude_km": [[1000, 1200]]}
    asked = {"requirement": {"availability_percent": 80}, "mission": {"life_years": 1}}
    return api.run_study(folder / "study.yaml", cores=1, trades=trades, **asked)


@pytest.fixture(scope="module")
def mailed(results, tmp_path_factory):
    """The page alone, and the folder that it came from."""
    folder = tmp_path_factory.mktemp("report")
    api.write_report(results, {"title": "For the board", "published": []}, folder)
    return Path(shutil.copy(folder / "report.html", tmp_path_factory.mktemp("mail"))), folder


def first_screen(browser):
    return browser.value("""[...document.querySelectorAll("#answer > *")]
        .filter(x => x.getBoundingClientRect().bottom <= innerHeight).map(x => x.innerText).join(" ")""")


def text(browser):
    return browser.value("document.querySelector('.frame').innerText").replace("\u00a0", " ")


def test_the_first_screen_has_the_verdict_its_assumptions_and_the_cheapest_case(mailed, browser, width):
    browser.open(mailed[0], width, height=844, unfolded=False)
    said = first_screen(browser)
    assert "The requirement is met." in said and "That assumes that no satellite fails" in said
    assert "The cheapest has the altitude from 1000 to 1200 km and the fuel at 13 kg" in said
    assert "_" not in said and browser.value("document.querySelectorAll('details[open]').length") == 0


def test_the_competitions_design_is_called_a_game(tiny_results, browser, width):
    browser.open(tiny_results / "report.html", width, height=844)
    assert "could not be flown" in first_screen(browser) and "come within" in first_screen(browser)
    assert "while the requirement holds only at the scored samples" in text(browser)


def test_every_table_downloads_from_the_page_alone(mailed, browser, width):
    page, folder = mailed
    browser.open(page, width)
    links = browser.value(
        "[...document.querySelectorAll('.table a[download]')].map(x => x.innerText.split(' ')[1])"
    )
    assert sorted(links) == sorted(str(x.relative_to(folder)) for x in (folder / "tables").rglob("*.csv"))
    with browser.page.expect_download() as saving:
        browser.page.click("text=tables/keep/launches.csv")
    assert saving.value.suggested_filename == "keep_launches.csv"
    assert saving.value.path().read_bytes() == (folder / "tables/keep/launches.csv").read_bytes()


def test_a_failing_case_keeps_its_whole_reason(results, mailed, browser, width):
    reason = results.trades["reason"].values.ravel()[0]
    browser.open(mailed[0], width)
    assert len(reason) > 220 and reason in text(browser) and browser.overflowing() == []
    assert (
        next(csv.DictReader(io.StringIO((mailed[1] / "tables/trades.csv").read_text())))["outcome"] == reason
    )


def test_there_is_one_bound_and_it_says_what_it_bounds(tiny_results, browser, width):
    browser.open(tiny_results / "report.html", width)
    bound = float(api.open_results(tiny_results).search_space["mix_least_cost"])
    assert f"can meet the requirement for under {bound:.2f}" in text(browser)
    cells = browser.value("[...document.querySelectorAll('td, th')].map(x => x.innerText.toLowerCase())")
    assert not any("lower bound" in cell or "fewest satellites" in cell for cell in cells)


def test_no_sentence_is_wrong_or_bare_and_no_file_has_inf(mailed, tiny_results, browser, width):
    browser.open(mailed[0], width)
    assert "a steady mean thrust" in text(browser) and "instant burns" not in text(browser)
    browser.open(tiny_results / "report.html", width)
    assert "the least slack" in text(browser)
    for path in (*(mailed[1] / "tables").rglob("*.csv"), *(tiny_results / "tables").rglob("*.csv")):
        assert not any("inf" in row for row in csv.reader(io.StringIO(path.read_text())))


def test_launches_that_tie_are_all_named():
    said = wording.least_slack(np.array(["12", "68", "94"]), np.array([9, 5, 5]))
    assert said == "Launches 68 and 94 have the least slack, 5 days"


def test_the_map_says_what_is_hidden_offers_the_globe_and_fits_a_low_screen(mailed, browser, width):
    browser.open(mailed[0], width, height=625)
    shown = "document.querySelectorAll('.film circle:not(.stage0)').length"
    assert f"12 launched ({12 - browser.value(shown)} off this map" in text(browser)
    top, bottom = (browser.page.locator(f".film {each}").bounding_box() for each in ("svg", ".now"))
    assert bottom["y"] + bottom["height"] - top["y"] <= 625
    browser.page.click("text=Whole globe")
    assert browser.value(shown) == 12 and "off this map" not in text(browser) and browser.complaints() == []


def test_on_a_phone_a_long_table_keeps_its_headings_and_its_first_column(mailed, browser):
    browser.open(mailed[0], 390)
    box = browser.page.locator("[id='table:keep/sites'] .scroll")
    assert box.evaluate("x => (x.scrollTo(150, 300), x.scrollLeft > 0 && x.scrollTop > 0)")
    frame, heading, name = (
        x.bounding_box()
        for x in (box, box.locator("th").nth(3), box.locator("tbody tr:nth-child(20) td").first)
    )
    assert heading["y"] == pytest.approx(frame["y"], abs=1) and name["x"] == pytest.approx(frame["x"], abs=1)


def test_a_link_opens_a_folded_design_and_printing_opens_everything(tiny_results, browser, width):
    page, heading = tiny_results / "report.html", "[id='launches:given']"
    browser.open(page, width, unfolded=False)
    assert not browser.page.is_visible(heading)
    browser.page.click("nav a[href='#launches:given']")
    assert browser.page.is_visible(heading) and abs(browser.page.locator(heading).bounding_box()["y"]) < 50
    browser.open(page, width, unfolded=False, fragment="#launches:given")
    assert browser.page.is_visible(heading)
    folded = "document.querySelectorAll('details:not([open])').length"
    before = browser.value(folded)
    assert browser.value(f"dispatchEvent(new Event('beforeprint')), {folded}") == 0 < before
    assert browser.value(f"dispatchEvent(new Event('afterprint')), {folded}") == before


@pytest.mark.parametrize(
    ("key", "value", "heading", "words"),
    [
        ("requirement.elevation_mask_deg", 5, "Elevation mask (°)", "the elevation mask at 5°"),
        ("launches.file", "firm.csv", "Launches file", "the launches file as firm.csv"),
        ("rides.vehicles.0.price", 70.0, "Vehicles 1 price", "the vehicles 1 price at 70"),
        ("mission.failures", "null", "Failures", "no failures"),
        (
            "mission.failures",
            "{percent_a_year: 3, spares: 6}",
            "Failures",
            "the percentage lost a year at 3, the spares at 6",
        ),
    ],
)
def test_a_setting_is_said_in_words(key, value, heading, words):
    assert (setting_heading(key), setting_in_words(key, value)) == (heading, words)


def test_no_word_of_the_key_figures_is_broken_across_lines(mailed, browser, width):
    browser.open(mailed[0], width)
    broken = browser.value(r"""[...document.querySelectorAll(".tiles dt, .tiles dd")].flatMap(cell =>
        [...cell.textContent.matchAll(/[A-Za-z]+/g)].filter(word => {
            const range = new Range();
            range.setStart(cell.firstChild, word.index);
            range.setEnd(cell.firstChild, word.index + word[0].length);
            return range.getClientRects().length > 1;
        }).map(String))""")
    assert broken == []
