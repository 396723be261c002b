"""An augmentation under real physics that misses its requirement, high up and with no disposal."""

import pytest

from piggynav.formats.stored.layout import ResultsLayout
from piggynav.formats.stored.results import open_results
from piggynav.locations import WORKFLOW
from piggynav.report.blocks import Notice, Points
from piggynav.report.case import Case
from piggynav.report.sections.answer import answer_section
from piggynav.report.sections.design import design_section
from piggynav.runner.results_table import results_table
from piggynav.settings.methods import Report

pytestmark = [pytest.mark.xdist_group("missed_life"), pytest.mark.long]


@pytest.fixture(scope="module")
def root(finish_study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("missed")
    (folder / "sites.csv").write_text("name,lat,lon,mask_deg\nOpen,10,20,10\nCanyon,15,60,45\n")
    study = {
        "sites": str(folder / "sites.csv"),
        "existing": [{"file": "bundled:synthetic_gnss.csv", "match": " A", "name": "A", "synthetic": True}],
        "sampling": {"service_days": 3, "days": [1], "step_s": 600, "dense_step_s": 300},
        "requirement": {"dop": "pdop", "limit": 8, "availability_percent": 99},
        "mission": {"life_years": 2.5},
        "costs": {"unit": "k€"},
        "designs": {
            "ring": {"pattern": "walker_delta", "parameters": {"walker": "25: 6/1/0", "radius_km": 8500}}
        },
    }
    return finish_study(folder / "results", study, WORKFLOW / "tests" / "bare_physics.yaml")


def test_the_miss_comes_first_and_the_headline_claims_only_what_ours_add(root):
    case = Case(open_results(root), Report(title="", published=()))
    answer = answer_section(case)
    assert answer.headline.startswith("The requirement is missed. 6 satellites")
    assert "k€. The existing systems alone serve 1 of the 2 sites, and these add none." in answer.headline
    miss, _, turned_off = [block for block in answer.blocks if isinstance(block, Notice)][:3]
    assert (
        answer.blocks[0] is miss
        and "at 1 of 2 sites: Canyon has" in miss.text
        and "points short" in miss.text
    )
    assert "there is no ceiling" in turned_off.text and "no fuel is kept for disposal" in turned_off.text
    (points,) = [dict(block.items) for block in answer.blocks if isinstance(block, Points)]
    assert "the elements are of 2028-10-01, 8.5 years after service starts" in points["Existing systems"]
    assert design_section(case, "ring").headline.startswith("It misses the requirement.")


def test_the_closing_table_follows_the_verdict(root):
    lines = results_table(ResultsLayout(root)).strip().splitlines()
    assert lines[0].startswith("ring misses the requirement of 99% at 1 of 2 sites: Canyon")
    header, row = lines[lines.index("") + 1 :][:2]
    assert row.split()[:3] == ["ring", "valid", "MISSED"] and "score" not in header


def test_the_kernel_and_the_verifier_count_alike_and_the_years_add_up(root):
    design = open_results(root).designs["ring"]
    stored = design.availability
    assert float(stored["availability"].min()) == pytest.approx(
        design.summary["worst_site_availability"], abs=1e-5
    )
    assert stored["year_times"].values.tolist() == [80_000, 80_000, 40_000]
    weighted = stored["availability_by_year"].weighted(stored["year_times"]).mean("year")
    assert weighted.values == pytest.approx(stored["availability"].values)
