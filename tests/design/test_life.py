"""Searches under real physics, on a small problem: a few high satellites."""

from dataclasses import replace

import numpy as np
import pytest

from piggynav.coverage.separation import closest_approach
from piggynav.deployment.offer import Offer
from piggynav.design import descent
from piggynav.design.best.sweep import PatternSweep
from piggynav.design.best.tuning import Effort
from piggynav.design.counter import Counter
from piggynav.design.demand import Demand
from piggynav.design.families import supply
from piggynav.design.history import SearchHistory
from piggynav.design.inclination import search_spaces
from piggynav.design.limits import binding_limits
from piggynav.design.methods import search_best, search_pattern
from piggynav.errors import PiggynavError
from piggynav.parallel import serial
from piggynav.verification.availability import Witness

SETTINGS = (
    "requirement={dop: pdop, limit: 6, availability_percent: 98}",
    "mission.altitude_km=[12000, 12500]",
    "rides.dedicated_seats=0",
    "search_space.inclination_deg=55",
)
BRIEF = "designs={it: {runs: 2, de: {population: 16, generations: 40}}}"


@pytest.fixture
def problem(make_sites, make_launch, monkeypatch, under_real_physics):
    monkeypatch.setitem(descent.RUNS, "quick", 1)

    def make(*settings):
        study = under_real_physics(*SETTINGS, BRIEF, *settings)
        launches = [make_launch(k, a=18000.0, inclination=55.0, raan=24.0 * k) for k in range(15)]
        demand = Demand(make_sites([45, 30, -38], [116, -20, 3]), study.to_service())
        return study, demand, Offer.of(launches, study.to_flight(), study.to_market(), "least_fuel")

    return make


def searched(study, demand, offer):
    history, spaces = SearchHistory(), search_spaces(demand, offer, study.search_space)
    design = study.designs["it"]
    if design.method == "best":
        search_best(design, demand, offer, study.search_space, 1, Effort(30_000, 8, True), serial, history)
    else:
        search_pattern(design, demand, offer, spaces, 1, "quick", serial, history)
    return history, spaces[0]


@pytest.mark.parametrize(
    "settings",
    [
        (),
        (
            "mission.life_years=15",
            "designs.it=null",
            "designs.it.method=best",
            "mission.min_separation_km=1500",
        ),
        ("mission.life_years=2", "requirement.availability_percent=100"),
        (
            "designs.it.optimiser=ga",
            "designs.it.ga={population: 30, generations: 15}",
            "mission.min_separation_km=1500",
        ),
    ],
    ids=["a month", "best for 15 years", "no outage", "ga"],
)
def test_the_answer_holds_at_the_verifiers_times_on_one_shell_that_keeps_apart(problem, settings):
    study, demand, offer = problem(*settings)
    elements, service = searched(study, demand, offer)[0].best.elements, demand.service
    times = service.sampling.judged_times(len(demand.sites))
    assert not np.isin(times, demand.sampling.times()).any()
    assert Witness(elements, demand.sites, service).count_failures(times).max() <= service.allowed_failures(
        len(times)
    )
    assert (
        len(np.unique(elements[:, :3], axis=0)) == 1
        and 12000 <= elements[0, 0] - service.earth.radius <= 12500
    )
    assert (
        closest_approach(elements, service.earth, service.sampling.life).distance
        >= offer.flight.mission.min_separation
    )


def test_a_metre_of_radius_does_not_draw_the_searchs_samples_anew(problem):
    _, demand, _ = problem("mission.life_years=10")
    batch = np.tile(np.random.default_rng(1).uniform(0.0, 6.0, (16, 6)), (20, 1, 1))
    batch[..., :3] = 18_500.0, 0.0, 1.0
    batch[..., 0] += 0.01 * np.arange(20)[:, None]
    losses = Counter(demand).losses(batch)
    assert losses.min() > 500 and np.ptp(losses) <= 2


def test_many_sites_cost_the_search_no_more_than_their_latitudes(problem, make_sites):
    _, demand, _ = problem()
    rng = np.random.default_rng(0)
    sites = make_sites(rng.uniform(-39, -11, 5000), rng.uniform(113, 154, 5000))
    standing_in = -np.degrees(replace(demand, sites=sites).sampling.sites().latitude)
    assert len(standing_in) == 16 and np.diff(np.sort(np.r_[11.0, standing_in, 39.0])).max() < 3.6
    assert (standing_in.min(), standing_in.max()) == pytest.approx((11.0, 39.0), abs=0.05)
    assert len(replace(demand, sites=make_sites([20] * 50, range(50))).sampling.sites()) == 1


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (
            ("mission={disposal_altitude_km: 300, deorbit_years: null}",),
            r"the fuel binds.*disposal 1,\d{3}\.\d.*656 m/s is on board",
        ),
        (("costs.budget=0.5",), r"under the lower bound.*mission\.altitude_km holds the orbits to 12,500 km"),
        (("costs.budget=0.5", "mission.altitude_km=null"), "the fuel holds the orbits to"),
        (("mission.min_separation_km=30000", "costs.budget=2"), r"min_separation_km binds: it is 30000"),
    ],
)
def test_a_study_that_cannot_be_met_says_which_limit_binds(problem, settings, cause):
    study, demand, offer = problem(*settings)
    with pytest.raises(PiggynavError, match=cause):
        searched(study, demand, offer)[0].answer(demand, offer, serial)


def test_a_search_that_falls_short_gives_its_closest_design_and_what_would_help(problem):
    study, demand, offer = problem("costs.budget=1.5")
    history, space = searched(study, demand, offer)
    closest = history.answer(demand, offer, serial)
    assert not closest.converged and closest.cost <= 1.5
    assert "costs.budget, 1.5, buys at most" in binding_limits(closest.satellites, offer, space)


def test_a_search_ends_with_its_patience_and_is_no_dearer_for_it(problem):
    study, demand, offer = problem("designs.it=null", "designs.it={method: best}")
    brief, whole = SearchHistory(), SearchHistory()
    for history, effort in ((brief, Effort(10**7, 4, True, 8)), (whole, Effort(30_000, 4, True))):
        search_best(study.designs["it"], demand, offer, study.search_space, 1, effort, serial, history)
    assert brief.evaluations < whole.evaluations and brief.best.cost <= whole.best.cost


def test_stars_are_tried_once_for_each_family_and_size_within_a_cost(problem):
    study, demand, offer = problem()
    sweep, sizes = PatternSweep(supply(demand, offer, study.search_space, 0.0)), []
    while size := sweep.star(2.0, part_filled=True):
        sweep.pass_star(size)
        sizes.append((size.satellites, size.cost))
    assert sizes == [(24, 1.8)]  # three whole launches; a fourth would leave nothing for its satellites


@pytest.mark.parametrize(
    ("shortfall", "expected"), [(0.1, [40]), (1e-3, [40, 38]), (1e-5, [40, 38, 40, 40, 40])]
)
def test_a_star_that_comes_near_is_followed_by_a_smaller_one_and_by_other_starts(
    problem, shortfall, expected
):
    study, demand, offer = problem()
    sweep, sizes = PatternSweep(supply(demand, offer, study.search_space, 0.0)), []
    while size := sweep.star(3.0, part_filled=False):
        sweep.pass_star(size)
        sweep.follow(size.family, size.satellites, shortfall if size.satellites == 40 else 0.1)
        sizes.append(size.satellites)
    assert sizes == expected
