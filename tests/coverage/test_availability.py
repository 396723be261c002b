import itertools

import numpy as np
import pytest

from piggynav.coverage import availability
from piggynav.coverage.availability import Survey
from piggynav.coverage.kernel.evaluator import Evaluator
from piggynav.parallel import serial, threaded


@pytest.fixture
def grid(service, make_sites):
    return Survey(
        make_sites([18, 45], [110, 125]), service.changed(life=86400.0, dense_span=86400.0, dense_step=60.0)
    )


def fails(grid, elements):
    return Evaluator(grid.sites, grid.service, grid.times).failing(elements)


@pytest.mark.parametrize("mapper", [serial, threaded(3)])
@pytest.mark.parametrize(("satellites", "block"), [(40, 32), (40, 700), (0, 32)])
def test_outages_are_counted_across_blocks(grid, paper77, monkeypatch, mapper, satellites, block):
    monkeypatch.setattr(availability, "_BLOCK", block)
    elements, grid.mapper = paper77(9400)[:satellites], mapper
    (measured,) = grid.availability([elements])
    longest = [
        max(len(list(run)) for bad, run in itertools.groupby(row) if bad) for row in fails(grid, elements)
    ]
    assert measured.longest_outage.tolist() == [60.0 * count for count in longest] and min(longest) > 32
    assert measured.share == pytest.approx(1 - fails(grid, elements).mean(axis=1))


def test_the_worst_satellite_to_lose_is_the_one_that_brute_force_finds(grid, paper77):
    elements = paper77(9400)
    counts = [fails(grid, np.delete(elements, k, axis=0)).sum() for k in range(77)]
    lost, without = grid.worst_loss(elements)
    assert counts[lost] == max(counts) > 0
    assert without.share.mean() == pytest.approx(1 - max(counts) / (2 * len(grid.times)))


def test_the_papers_design_at_9400_km_never_fails_between_the_samples(cities, service, paper77):
    (measured,) = Survey(cities, service.changed(dense_step=61.0)).availability([paper77(9400)])
    assert measured.share.min() == 1.0
