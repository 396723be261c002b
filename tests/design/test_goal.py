"""The best service for a size, satellites in view, and the gaps of a shell that is in orbit."""

from dataclasses import replace

import numpy as np
import pytest

from piggynav.coverage.existing import Flying
from piggynav.coverage.separation import closest_approach
from piggynav.deployment.offer import Offer
from piggynav.design.best.regular import deltas
from piggynav.design.best.tuning import Effort
from piggynav.design.demand import Demand
from piggynav.design.history import SearchHistory
from piggynav.design.methods import search_best
from piggynav.design.patterns import in_planes
from piggynav.design.search_space import needed_in_view
from piggynav.errors import InfeasibleError
from piggynav.mission.rules import Mission
from piggynav.parallel import serial
from piggynav.settings.designs import BestDesign
from piggynav.settings.methods import SearchSpaceSettings
from piggynav.verification.availability import Witness

RADIUS, INCLINATION = 9000.0, np.radians(70.0)


@pytest.fixture(scope="module")
def life(real_study):
    return real_study.to_service().changed(life=1e8, availability=0.99)


@pytest.fixture(scope="module")
def offer(real_study, make_launch):
    """Rides to 70° all round the equator, and a ceiling that they all reach."""
    flight = real_study.to_flight()
    flight = replace(
        flight, mission=Mission(highest_altitude=RADIUS - flight.earth.radius, min_separation=20.0)
    )
    launches = [make_launch(k, a=7900.0, inclination=70.0, raan=20.0 * k) for k in range(18)]
    return Offer.of(launches, flight, replace(real_study.to_market(), vehicles=()), "least_fuel")


def found(demand, offer, **design):
    history, effort = SearchHistory(), Effort(10_000, 4, restarts=True)
    search_best(
        BestDesign(method="best", **design), demand, offer, SearchSpaceSettings(), 1, effort, serial, history
    )
    return history.answer(demand, offer, serial)


def availability(elements, demand):
    """By weight, and by the verifier's count."""
    times = np.random.default_rng(5).uniform(0.0, 1e8, 6000)
    failures = Witness(elements, demand.sites, demand.service).count_failures(times)
    return 1.0 - np.average(failures, weights=demand.sites.weight) / len(times)


def walker(planes, slots, raan_step, phase_step):
    one, numbers = np.ones((1, 1)), np.arange(planes)[None]
    return in_planes(RADIUS * one, INCLINATION * one, raan_step * numbers, phase_step * numbers, slots)[0]


def test_the_best_service_beats_every_walker_pattern_of_its_size(life, offer, make_sites):
    demand = Demand(make_sites([45, 55, 65], [0, 10, 20]), life)
    answer = found(demand, offer, goal="service", most_satellites=12)
    rivals = [
        walker(*shape, share * raan, phase)
        for shape, steps in deltas(12)
        for raan, phase in steps
        for share in (1.0, 0.5)
    ]
    assert answer.satellites == 12 and answer.cost <= offer.market.budget
    assert closest_approach(answer.elements, life.earth, 1e8).distance >= 20.0
    assert availability(answer.elements, demand) >= max(availability(each, demand) for each in rivals) > 0.0


def test_without_a_size_the_budget_is_the_limit_and_too_little_is_said_so(life, offer, make_sites):
    demand = Demand(make_sites([55], [0]), life.changed(limit=np.inf, in_view=1))
    answer = found(demand, replace(offer, market=replace(offer.market, budget=0.46)), goal="service")
    assert (answer.satellites, answer.cost) == (5, 0.45)
    with pytest.raises(InfeasibleError, match=r"one satellite with its launch costs 0\.25"):
        found(demand, replace(offer, market=replace(offer.market, budget=0.2)), goal="service")


def test_one_in_view_takes_far_fewer_than_a_fix(life, offer, make_sites):
    demand = Demand(make_sites([45, 55, 65], [0, 10, 20]), life.changed(limit=np.inf, in_view=1))
    assert needed_in_view(demand) == pytest.approx(0.99)
    answer = found(demand, offer)
    assert answer.converged and answer.satellites < 20 and availability(answer.elements, demand) >= 0.99


def test_lost_satellites_are_replaced_in_their_own_slots(life, offer, make_sites):
    whole = walker(4, 6, np.pi / 2, np.pi / 12)
    sites, service = (
        make_sites([40, 50, 60], [0, 10, 20]),
        life.changed(limit=np.inf, in_view=1, mask=np.radians(17.0), availability=0.993),
    )
    demand = Demand(sites, service, (Flying(np.delete(whole, [2, 3], axis=0)),))
    assert availability(demand.flying, demand) < 0.993 < availability(whole, demand)
    assert (needed_in_view(demand) < 0.1).all()

    answer = found(demand, offer)
    together = np.r_[answer.elements, demand.flying]
    assert answer.converged and answer.satellites <= 2 and availability(together, demand) >= 0.993
    assert (answer.elements[:, :3] == whole[0, :3]).all()
    assert closest_approach(together, life.earth, 1e8).distance >= 20.0
