"""The searches, on a problem small enough to take a moment: three sites for half an hour."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from piggynav.coverage.availability import Survey
from piggynav.coverage.score import served
from piggynav.coverage.separation import least_separations
from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.offer import Offer
from piggynav.design.best.polish import BOLD, GENTLE, Polish
from piggynav.design.counter import Counter
from piggynav.design.demand import Demand
from piggynav.design.history import SearchHistory
from piggynav.design.inclination import search_spaces
from piggynav.design.methods import search_pattern
from piggynav.design.shapes import shapes_between
from piggynav.mission.rules import Mission
from piggynav.mission.sampling import Basis
from piggynav.parallel import serial
from piggynav.settings.designs import SearchedDesign
from piggynav.settings.methods import SearchSpaceSettings

BRIEF = {"runs": 4, "de": {"population": 20, "generations": 30}, "ga": {"population": 30, "generations": 12}}


@pytest.fixture(scope="module")
def problem(service, flight, market, make_sites, make_launch):
    service = service.changed(
        life=1800.0, dense_span=1800.0, windows=((0.0, 1800.0),), step=600.0, dense_step=7.0
    )
    demand = Demand(make_sites([40, 35, 30], [116, 110, 120]), service)
    launches = [make_launch(k, a=16000.0, inclination=55.0, raan=24.0 * k) for k in range(15)]
    offer = Offer.of(launches, flight, market, "least_fuel")
    return (
        demand,
        offer,
        search_spaces(demand, offer, SearchSpaceSettings(inclination_deg=55, radius_km=[18000, 20000])),
    )


def run(design, demand, offer, spaces, seed=1, mapper=serial):
    history = SearchHistory()
    search_pattern(design, demand, offer, spaces, seed, "quick", mapper, history)
    return history


def assert_serves(trial, demand, offer):
    assert served(demand.exact_evaluator().failing(trial.elements), demand.service).all()
    assert cheapest_manifest(trial.elements, offer).cost == trial.cost


@pytest.mark.parametrize(
    ("pattern", "optimiser", "objective"),
    list(
        itertools.product(
            ["quasi_walker", "flower", "walker_delta", "walker_star"],
            ["de", "ga"],
            ["failing_share", "score"],
        )
    ),
)
def test_any_pattern_works_with_any_optimiser_and_either_objective(problem, pattern, optimiser, objective):
    size = {"planes": 40} if pattern == "flower" else {"planes": 5, "slots": 6}
    choices = {"pattern": pattern, "optimiser": optimiser, "objective": objective, "size": size}
    design = SearchedDesign(method="search", **choices, **BRIEF)
    history = run(design, *problem)
    assert_serves(history.best, *problem[:2])
    assert all(len(trial.history) and trial.evaluations for trial in history.trials)


@pytest.mark.parametrize("optimiser", ["de", "ga"])
def test_the_descent_ends_under_its_answer_with_a_size_that_failed(problem, optimiser):
    history = run(SearchedDesign(method="search", optimiser=optimiser, **BRIEF), *problem)
    assert min(trial.satellites for trial in history.trials if not trial.converged) < history.best.satellites


def test_a_fixed_size_makes_every_run(problem):
    (trial,) = run(SearchedDesign(method="search", size={"planes": 4, "slots": 5}, **BRIEF), *problem).trials
    assert (trial.satellites, trial.runs) == (20, 4) and trial.converged_runs > 1


def test_one_seed_gives_one_result_however_far_the_workers_run_ahead(problem):
    def eager(function, tasks):
        yield from [function(*task) for task in reversed(list(tasks))][::-1]

    design = SearchedDesign(method="search", **BRIEF)
    first, again = run(design, *problem).best, run(design, *problem, mapper=eager).best
    assert np.array_equal(first.elements, again.elements)
    assert not np.array_equal(first.elements, run(design, *problem, seed=2).best.elements)


def test_with_no_full_score_within_the_budget_the_best_deployable_design_is_the_answer(problem):
    demand, offer, spaces = problem
    demand = replace(demand, service=demand.service.changed(limit=1.5))
    offer = replace(offer, market=replace(offer.market, budget=0.6))
    history = run(SearchedDesign(method="search", **BRIEF), demand, offer, spaces)
    assert history.best is None and history.answer(demand, offer, serial).cost <= 0.6


def test_continuous_coverage_leaves_no_gap_on_the_dense_grid(problem):
    demand, offer, spaces = problem
    demand = replace(demand, service=demand.service.changed(life=5400.0, dense_span=5400.0))
    grid, design = Survey(demand.sites, demand.service), SearchedDesign(method="search", **BRIEF)
    answers = [
        run(design, replace(demand, service=demand.service.changed(basis=basis)), offer, spaces).best
        for basis in (Basis.SAMPLES, Basis.CONTINUOUS)
    ]
    sampled, continuous = grid.availability([answer.elements for answer in answers])
    assert sampled.share.min() < 1.0 == continuous.share.min()


def test_float64_has_the_last_word(problem):
    demand = problem[0]
    elements = run(SearchedDesign(method="search", **BRIEF), *problem).best.elements
    worst = demand.exact_evaluator().dop(elements).max()
    assert Counter(replace(demand, service=demand.service.changed(limit=worst + 1e-9))).confirms(elements)
    counter = Counter(replace(demand, service=demand.service.changed(limit=worst - 1e-9)))
    assert not counter.confirms(elements) and counter.losses(elements[None])[0] > 0


def test_the_polish_mends_the_papers_design_at_9350_km(cities, service, carry, flight, market, paper77):
    demand, offer = Demand(cities, service), Offer.of(list(carry.values()), flight, market, "least_fuel")
    polish = Polish(paper77(9350), Counter(demand), offer)
    assert polish.run(GENTLE, free_radii=False) and polish.history[0] > 0
    assert served(demand.exact_evaluator().failing(polish.best), service).all()
    assert cheapest_manifest(polish.best, offer).cost == 5.85 and (polish.best[:, 0] == 9350).all()


def test_shapes_are_neither_too_flat_nor_too_tall():
    assert shapes_between(70, 72) == [(5, 14), (7, 10), (10, 7), (14, 5), (6, 12), (8, 9), (9, 8), (12, 6)]


def test_the_polish_keeps_the_satellites_apart(cities, service, carry, flight, market, paper77):
    flight = replace(flight, mission=Mission(min_separation=210.0))
    offer = Offer.of(list(carry.values()), flight, market, "least_fuel")
    polish = Polish(paper77(9350), Counter(Demand(cities, service)), offer)
    polish.run(BOLD, free_radii=False)
    assert (
        polish.history[-1] < polish.history[0]
        and least_separations(polish.best[None], polish.best[:0], flight.earth)[0] >= 210.0
    )
