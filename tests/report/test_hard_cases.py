"""One study with much wrong in it: hostile names across the date line, a dedicated launch, an augmentation
that misses the full score, a budget under the lower bound, and so an invalid verdict."""

import csv
import re
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib import get_data_path
from matplotlib.text import Text
from PIL import Image

from piggynav.formats.csv_text import to_csv, unguard
from piggynav.formats.stored.results import open_results
from piggynav.locations import WORKFLOW
from piggynav.report import lettering
from piggynav.report.blocks import Points
from piggynav.report.case import Case
from piggynav.report.drawing import canvas
from piggynav.report.drawing.site_maps import site_map
from piggynav.report.page import write_report
from piggynav.report.sections.answer import answer_section
from piggynav.settings.methods import Report

pytestmark = pytest.mark.xdist_group("hard_report")

SITES = {
    "<script>alert(1)</script>": (-17.0, 178.0),
    "$x$ \\frac{": (-9.0, -171.0),
    "=cmd|' /C calc'!A0": (-21.0, -175.0),
    "say \"hi\" & {{ 7*7 }} 'bye'": (-14.0, 179.0),
    "北京": (-19.0, 169.0),
    "_" + "long" * 30: (-29.0, -177.0),
}
REPORT = Report(
    title="</title><img src=x onerror=alert(2)>",
    published=[{"name": "=1+1 <b>$y$", "satellites": 9, "cost": 2.0, "source": "<i>a journal"}],
)
LIMIT = 2.9


@pytest.fixture(scope="module")
def results(finish_study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("hard")
    rows = [(name, *place) for name, place in SITES.items()]
    (folder / "sites.csv").write_text(to_csv(("name", "lat_deg", "lon_deg"), rows), encoding="utf-8")
    parameters = {"walker": "25: 6/1/0", "radius_km": 8300}
    study = {
        "sites": {"file": str(folder / "sites.csv")},
        "existing": [{"file": "bundled:synthetic_gnss.csv", "synthetic": True, "name": "<u>$z$"}],
        "sampling": {
            "service_days": 2,
            "days": [1, 2],
            "hours_per_day": 6,
            "step_s": 300,
            "dense_step_s": 610,
        },
        "requirement": {
            "dop": "hdop",
            "limit": LIMIT,
            "elevation_mask_deg": 35,
            "availability_percent": 98.5,
        },
        "costs": {"budget": 0.1},
        "designs": {"ring": {"pattern": "walker_delta", "parameters": parameters}},
    }
    return open_results(finish_study(folder / "results", study))


@pytest.fixture(scope="module")
def written(results, tmp_path_factory):
    """The report's folder, and each figure's texts with their boxes, as shares of the figure."""
    folder, figures, draw = tmp_path_factory.mktemp("report"), [], Text.draw

    def noting(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            figure = text.get_figure(root=True)
            if not figures or figures[-1][0] is not figure:
                figures.append((figure, {}))
            box = Text.get_window_extent(text, renderer)
            figures[-1][1][text] = text.get_text(), box.transformed(figure.transFigure.inverted())

    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # as for a missing glyph, or a layout that collapses
        patch.setattr(Text, "draw", noting)
        write_report(results, REPORT, folder)
    return folder, [list(texts.values()) for _, texts in figures]


def read_table(written, key):
    with (written[0] / "tables" / f"{key}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_names_stay_text_in_the_page(written, browser):
    browser.open(written[0] / "report.html", 360)
    assert browser.requests() == [(written[0] / "report.html").as_uri()]
    assert browser.complaints() == []
    assert browser.value("document.title") == REPORT.title
    assert browser.value("document.querySelectorAll('script, u, i, img[onerror]').length") == 1  # our script
    text = browser.value("document.body.innerText")
    assert all(name in text for name in SITES if name.isascii())
    assert browser.overflowing() == []


def test_names_stay_text_in_the_tables(written):
    names = [row["site"] for row in read_table(written, "ring/sites")]
    assert {unguard(name) for name in names} == set(SITES)
    assert not any(name.startswith("=") for name in names)
    published = read_table(written, "comparison")[-1]
    assert (published["design"], published["status"]) == ("'=1+1 <b>$y$", "published")


def test_every_figure_holds_its_text_apart_and_says_what_is_synthetic(written):
    folder, figures = written
    assert len(figures) == 2 + len(list((folder / "figures").rglob("*.png")))  # and two moving maps
    assert any(text == "$x$ \\frac{" for texts in figures for text, _ in texts)
    for texts in figures:
        assert any(text.startswith("Synthetic launches and existing satellites") for text, _ in texts)
        assert [text for text, box in texts if box.min.min() < 0.0 or box.max.max() > 1.0] == []
        cores = [(text, box.shrunk(0.9, 0.7).anchored("C", box)) for text, box in texts]
        assert [
            (a, b) for k, (a, one) in enumerate(cores) for b, other in cores[:k] if one.overlaps(other)
        ] == []


def test_an_invalid_design_is_never_offered_as_the_answer(results, written):
    page = (written[0] / "report.html").read_text(encoding="utf-8")
    assert results.summary["best"] is None
    assert 'class="headline">No design is valid.<' in page
    assert results.designs["ring"].summary["faults"][0] in page
    assert "Against published results" not in page
    assert "No search space was derived, because the study is impossible" in page
    assert read_table(written, "ring/launches")[0]["type"] == "dedicated"


def test_the_failing_sites_and_times_are_those_of_the_cube(results, written):
    design, listed = results.designs["ring"], set()
    with design.gdop as cube:
        over = (cube["gdop"] > LIMIT).load()
    for row in read_table(written, "ring/failures"):
        times = over["time"].sel(time=slice(row["first_utc"], row["last_utc"])).values
        assert len(times) == int(row["samples"])
        listed |= {(unguard(row["site"]), time) for time in times}
    assert listed == {(over["site"].values[s], over["time"].values[t]) for s, t in np.argwhere(over.values)}
    served = [row for row in read_table(written, "ring/sites") if row["served"] == "yes"]
    assert 0 < len(served) == design.summary["score"] < len(SITES)
    assert "misses the full score" in (written[0] / "report.html").read_text(encoding="utf-8")
    picture = np.asarray(Image.open(written[0] / "figures/ring/dop_cube.png").convert("RGB")).astype(int)
    assert (np.abs(picture - [0xD5, 0x5E, 0x00]).max(axis=2) < 20).mean() > 0.2 * over.mean()


def test_each_site_is_shown_with_and_without_ours(results, written):
    design, rows = results.designs["ring"], read_table(written, "ring/sites")
    rows.sort(key=lambda row: int(row["number"]))
    with design.gdop as cube:
        assert [float(row["worst_hdop_without"]) for row in rows] == cube["gdop_without"].max(
            "time"
        ).values.tolist()
    alone = design.availability["availability_without"].values
    assert [float(row["availability_without"]) for row in rows] == alone.tolist()
    assert (written[0] / "figures/ring/augmentation.png").is_file()


@pytest.mark.parametrize(
    ("score", "claim"), [(None, "25.0% less than"), (1.0, "25.0% less than"), (6.0, None)]
)
def test_only_a_published_result_that_scores_no_more_counts_as_beaten(results, score, claim):
    ring = results.designs["ring"]
    valid = replace(ring, summary=ring.summary | {"valid": True, "faults": [], "cost": 1.5})
    report = Report(title="", published=[{"name": "theirs", "satellites": 9, "cost": 2.0, "score": score}])
    case = Case(replace(results, designs={"ring": valid}), report)
    with canvas.style(case):
        section = answer_section(case)
    points = dict(next(block for block in section.blocks if isinstance(block, Points)).items)
    assert f"serve {ring.summary['score']:g} of the 6 sites" in section.headline
    assert (
        claim in points["Against published results"] if claim else "Against published results" not in points
    )


def test_a_figure_names_a_site_by_number_where_no_font_has_its_name(results, monkeypatch):
    monkeypatch.setattr(lettering, "system_fonts", list)
    case = Case(results, REPORT)
    with canvas.style(case), warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert site_map(case).png.startswith(b"\x89PNG")
    assert case.site_label(list(SITES).index("北京")) == "Site 5"


def test_the_page_names_a_site_by_number_where_the_reader_has_no_font(written, start_browser, tmp_path):
    fonts = tmp_path / "fonts"
    fonts.mkdir()
    (fonts / "latin.ttf").symlink_to(f"{get_data_path()}/fonts/ttf/DejaVuSans.ttf")
    (tmp_path / "fonts.conf").write_text(
        f"<fontconfig><dir>{fonts}</dir><cachedir>{tmp_path}</cachedir></fontconfig>"
    )
    browser = start_browser({"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")})
    browser.open(written[0] / "report.html")
    text = browser.value("document.body.innerText")
    assert "Site 5" in text
    assert "北京" not in text


def test_chinese_is_kept_where_a_font_has_it(results, written, browser):
    if lettering.Lettering.for_texts(["北京"]).missing:
        pytest.skip("no installed font has Chinese")
    assert any(text == "北京" for texts in written[1] for text, _ in texts)
    browser.open(written[0] / "report.html")
    assert "北京" in browser.value("document.body.innerText")


def test_the_bundled_cities_are_credited(results, study):
    bundled = replace(results)
    bundled.settings["sites"]["file"] = Path(study.sites.file).name
    assert "GeoNames, CC BY 4.0" in Case(bundled, REPORT).site_credit
    assert Case(results, REPORT).site_credit == ""


@pytest.mark.parametrize("kind", ["figures", "tables"])
def test_snakemake_has_a_caption_for_every_file(written, kind):
    known = re.findall(
        r'^"(\w+)":', (WORKFLOW / "workflow" / "report" / f"{kind}.rst").read_text(), re.MULTILINE
    )
    assert {path.stem for path in (written[0] / kind).rglob("[!.]*.*")} <= set(known)
