"""The `best` search, on problems small enough to take a moment."""

from dataclasses import replace

import numpy as np
import pytest

from piggynav.coverage.availability import Survey
from piggynav.coverage.kernel import Tally
from piggynav.coverage.score import served
from piggynav.coverage.separation import closest_approach
from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.offer import Offer
from piggynav.design import history as history_module
from piggynav.design.best import polish
from piggynav.design.best.drafter import Drafter
from piggynav.design.best.mixes import LaunchSelection
from piggynav.design.best.race import SearchProblem
from piggynav.design.best.regular import PatternScreen
from piggynav.design.best.scatter import Scatter
from piggynav.design.best.tuning import Effort, Round, Tuning
from piggynav.design.best.variables import Variables
from piggynav.design.demand import Demand
from piggynav.design.families import supply
from piggynav.design.history import SearchHistory
from piggynav.design.inclination import search_spaces
from piggynav.design.methods import search_best
from piggynav.errors import PiggynavError
from piggynav.mission.rules import Mission
from piggynav.mission.sampling import Basis
from piggynav.mission.shell import membership
from piggynav.orbits.secular import CRITICAL_INCLINATION, rates
from piggynav.parallel import serial
from piggynav.settings.designs import BestDesign
from piggynav.settings.methods import SearchSpaceSettings
from piggynav.verification.availability import Witness

FREE = SearchSpaceSettings()


@pytest.fixture(autouse=True)
def short_polishes(monkeypatch):
    passes = [(how._replace(rounds=8, iterations=20), most) for how, most in polish._PASSES[:3]]
    monkeypatch.setattr(polish, "_PASSES", passes)


def short_races(basis, tally):
    rounds = (Round(2, 15, 16, 400), Round(1, 15, 16, 400))
    return replace(Tuning(), rounds_afresh=rounds, rounds_again=rounds).adapted(basis, tally)


@pytest.fixture(scope="module")
def few_hours(service, flight, market, make_sites, make_launch):
    """Three sites for half a day, from high launches of two families, one near the critical inclination."""
    service = service.changed(life=43200.0, dense_span=43200.0, windows=((0.0, 43200.0),), step=900.0)
    launches = [make_launch(k, a=15000.0, inclination=80.0, raan=45.0 * k, seats=4) for k in range(8)]
    launches += [
        make_launch(f"critical {k}", a=15000.0, inclination=63.0, raan=120.0 * k, seats=4) for k in range(3)
    ]
    offer = Offer.of(launches, flight, replace(market, vehicles=()), "least_fuel")
    return Demand(make_sites([55, 45, 35], [116, 110, 120]), service), offer


def run(demand, offer, evaluations=40_000, mapper=serial, settings=FREE, progress=None, **design):
    history, effort = SearchHistory(progress), Effort(evaluations, 4, restarts=True)
    design = BestDesign(method="best", **design)
    search_best(design, demand, offer, settings, 1, effort, mapper, history, tuning=short_races)
    return history


def assert_shells_describe(trial, within_km):
    shell, plane = membership(trial.shells)
    orbits = np.array([(x.a, x.e, x.inclination, x.perigee) for x in trial.shells])[shell]
    assert np.abs(trial.elements[:, 0] - orbits[:, 0]).max() <= within_km
    assert trial.elements[:, [1, 2, 4]] == pytest.approx(orbits[:, 1:])
    assert len(np.unique(plane)) == trial.shape.planes


def test_it_mixes_in_ellipses_that_fly_and_keeps_to_its_budget(few_hours):
    demand, offer = few_hours
    first = []  # the evaluations so far, at each design that serves
    history = run(
        demand, offer, progress=lambda history, trial: trial.converged and first.append(history.evaluations)
    )
    answer = history.answer(demand, offer, serial)
    assert served(demand.exact_evaluator().failing(answer.elements), demand.service).all()
    assert answer.cost == history.best.cost == cheapest_manifest(answer.elements, offer).cost
    assert {shell.inclination for shell in answer.shells if shell.e} == {CRITICAL_INCLINATION}
    assert_shells_describe(answer, within_km=10.0)
    assert max(40_000, first[0] + 12_000) <= history.evaluations < first[0] + 120_000
    assert answer.cost == min(trial.cost for trial in history.front if trial.converged)
    assert not any(one.beats(other) for one in history.front for other in history.front if one is not other)


def test_one_seed_gives_one_result_however_far_the_workers_run_ahead(few_hours):
    def eager(function, tasks):
        tasks = iter(tasks)
        while batch := list(tasks):
            yield from [function(*task) for task in reversed(batch)][::-1]

    first, again = (run(*few_hours, 10_000, mapper) for mapper in (serial, eager))
    assert np.array_equal(first.best.elements, again.best.elements) and first.evaluations == again.evaluations


def test_an_attempt_is_proposed_as_soon_as_any_earlier_one_is_in(few_hours):
    under_way = []

    def counting(function, tasks):
        taken, tasks = [], iter(tasks)
        while taken := taken + list(tasks):
            under_way.append(len(taken))
            yield function(*taken.pop(0))

    run(*few_hours, 10_000, counting)
    assert under_way[:5] == [4] * 5


def test_a_range_of_inclination_or_radius_binds_every_shell(few_hours):
    found = run(
        *few_hours, 1, settings=SearchSpaceSettings(inclination_deg=[79, 81], radius_km=[18000, 19000])
    )
    deployable = [x for x in found.trials if x.cost < np.inf]
    assert deployable
    for trial in deployable:
        assert all(18000 <= x.a <= 19000 and 79 <= np.degrees(x.inclination) <= 81 for x in trial.shells)


def test_neither_keeping_step_nor_the_polish_passes_the_missions_ceiling(few_hours):
    demand, offer = few_hours
    offer = replace(offer, flight=replace(offer.flight, mission=Mission(highest_altitude=10_000.0)))
    deployable = [x for x in run(demand, offer, 10_000).trials if x.cost < np.inf]
    assert deployable
    for trial in deployable:
        assert (trial.elements[:, 0] * (1.0 + trial.elements[:, 1])).max() <= offer.flight.final_radii[
            1
        ] + 1e-6


def test_continuous_coverage_leaves_no_gap_on_the_dense_grid(few_hours):
    demand, offer = few_hours
    demand = replace(demand, service=demand.service.changed(basis=Basis.CONTINUOUS))
    elements = run(demand, offer, 3_000).best.elements
    assert Survey(demand.sites, demand.service).availability([elements])[0].share.min() == 1.0


def test_with_too_small_a_budget_the_closest_design_within_it_is_the_answer(few_hours):
    demand, offer = few_hours
    offer = replace(offer, market=replace(offer.market, budget=0.6))
    history = run(demand, offer)
    assert history.best is None and history.answer(demand, offer, serial).cost <= 0.6


@pytest.mark.parametrize("for_life", [False, True])
def test_every_change_to_a_draft_keeps_within_its_cost_and_can_be_built(few_hours, real_study, for_life):
    demand, offer = few_hours
    demand = replace(demand, service=real_study.to_service()) if for_life else demand
    found, rng = supply(demand, offer, FREE, 0.01), np.random.default_rng(0)
    tuning = Tuning().adapted(demand.service.sampling.basis, Tally.SAMPLES)
    screen = PatternScreen(SearchProblem(demand, found, tuning), Round(1, 1, 3, 50))
    drafter = Drafter(found, tuning, rng)
    draft = drafter.fresh(2.0)
    for step in range(60):
        variables = Variables(screen.completed(draft, 1, True, rng)[0] if draft.regular else draft, found)
        point = Scatter(variables, tuning, rng).points()[0]
        draft, elements = variables.chosen(point), variables.elements(point[None])[0]
        assert np.isfinite(elements).all() and len(elements) == sum(draft.mix.values())
        again = Variables(draft, found)
        if all(part.in_step or not k for k, part in enumerate(draft.parts)):
            assert np.exp(
                1j * again.elements(Scatter(again, tuning, rng).points()[:1])[0, :, 2:]
            ) == pytest.approx(np.exp(1j * elements[:, 2:]))
        speeds = [
            sum(rates(*part.shell[:3], offer.flight.earth)[1:])
            for k, part in enumerate(draft.parts)
            if part.in_step or not k
        ]
        assert np.ptp(speeds) < 1e-14
        cost = rng.uniform(1.0, 3.0) if step % 3 == 0 else LaunchSelection(found, draft.mix).cost
        draft = (drafter.varied if step % 3 else drafter.thinned)(draft, cost)
        assert LaunchSelection(found, draft.mix).cost <= cost + 1e-9
        draft = draft if draft.parts else drafter.fresh(2.0)


def test_where_no_family_has_seats_enough_two_shells_serve_for_a_life_and_keep_apart(
    make_sites, make_launch, under_real_physics
):
    study = under_real_physics(
        "requirement={dop: pdop, limit: 12, availability_percent: 95}",
        "mission={altitude_km: [12000, 12500], life_years: 5, min_separation_km: 50}",
        "rides.dedicated_seats=0",
    )
    launches = [
        make_launch(f"{i} {k}", a=18000.0, inclination=i, raan=120.0 * k + i, seats=4)
        for i in (40, 80)
        for k in range(3)
    ]
    demand = Demand(make_sites([45, 30], [116, -20]), study.to_service())
    offer = Offer.of(launches, study.to_flight(), study.to_market(), "least_fuel")
    with pytest.raises(PiggynavError, match="seat 12"):
        search_spaces(demand, offer, FREE)
    answer, service = run(demand, offer).best, demand.service
    assert len(answer.shells) == 2
    assert_shells_describe(answer, within_km=0.0)
    assert closest_approach(answer.elements, service.earth, service.sampling.life).distance >= 50.0
    times = service.sampling.judged_times(2)
    assert Witness(answer.elements, demand.sites, service).count_failures(
        times
    ).max() <= service.allowed_failures(len(times))


@pytest.mark.parametrize(
    "design", [{"goal": "cost"}, {"goal": "service", "most_satellites": 8}, {"goal": "front"}], ids=str
)
def test_whatever_the_goal_a_design_that_fails_its_trial_flight_is_replaced(few_hours, monkeypatch, design):
    asked = []

    def proved(elements, offer, *_):
        asked.append(elements)
        if len(asked) == 1:
            raise UndeployableError("it lacks 1 m/s")
        return cheapest_manifest(elements, offer)

    monkeypatch.setattr(history_module, "proved_manifest", proved)
    history = run(*few_hours, 3_000, **design)
    answer = history.answer(*few_hours, serial)
    assert history.goal.admits(answer) and any(answer.elements is each for each in asked[1:])
    assert not any(trial.elements is asked[0] for trial in [answer, *history.front])


def test_a_design_that_fails_its_last_trial_flight_leaves_the_front(few_hours, monkeypatch):
    history = run(*few_hours, 3_000)
    cheaper = replace(history.best, cost=history.best.cost - 0.01)
    history.add(cheaper)

    def unflyable(*_):
        raise UndeployableError("it lacks 1 m/s")

    monkeypatch.setattr(history_module, "proved_manifest", unflyable)
    assert history.answer(*few_hours, serial).cost > cheaper.cost
    assert not [trial for trial in history.trials if trial.cost == cheaper.cost]


def test_ellipses_serve_where_satellites_must_keep_apart(few_hours):
    demand, offer = few_hours
    offer = replace(offer, flight=replace(offer.flight, mission=Mission(min_separation=100.0)))
    on_ellipses = [x for x in run(demand, offer, 10_000).trials if x.cost < np.inf and x.elements[:, 1].any()]
    assert on_ellipses
    for trial in on_ellipses:
        assert closest_approach(trial.elements, offer.flight.earth, 43200.0).distance >= 100.0
