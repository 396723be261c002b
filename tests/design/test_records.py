"""The designs kept in records/ still score what the docs say. Nothing else reads them."""

import csv

import pytest

from piggynav.coverage.availability import Survey
from piggynav.coverage.plain import plain_dop
from piggynav.coverage.score import score
from piggynav.deployment.manifest import proved_manifest
from piggynav.deployment.offer import Offer
from piggynav.formats.inputs.submission import read_constellation
from piggynav.locations import WORKFLOW

RECORDS = WORKFLOW / "records"


@pytest.mark.parametrize(
    ("name", "cost"), [("cheapest", 4.05), ("continuous", 5.1), ("continuous_mixed", 4.8)]
)
def test_it_scores_229_and_flies_on_its_launches(cities, carry, service, flight, market, name, cost):
    constellation = read_constellation(RECORDS / name / "constellation.txt")
    assert (
        score(
            plain_dop(constellation, cities, service, service.sampling.sample_times()) > 10.0, cities, service
        )
        == 229
    )
    with (RECORDS / name / "launches.csv").open() as file:
        launches = [carry[number] for number in {int(row["launch"]) for row in csv.DictReader(file)}]
    assert (
        proved_manifest(constellation.elements, Offer.of(launches, flight, market, "least_fuel")).cost == cost
    )


@pytest.mark.parametrize("name", ["continuous", "continuous_mixed"])
def test_the_continuous_ones_never_fail_on_the_dense_grid(cities, service, name):
    elements = read_constellation(RECORDS / name / "constellation.txt").elements
    assert Survey(cities, service).availability([elements])[0].share.min() == 1.0


def test_no_search_or_study_reads_them():
    files = [path for top in ("src", "workflow", "studies") for path in (WORKFLOW / top).rglob("*")]
    sources = [path for path in files if path.suffix in (".py", ".smk", ".yaml")]
    assert len(sources) > 100 and [path for path in sources if "records/" in path.read_text()] == []
