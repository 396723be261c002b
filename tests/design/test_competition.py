"""A whole `quick` search on the competition's own data."""

import pytest

from piggynav.coverage.score import served
from piggynav.deployment.offer import Offer
from piggynav.design.best.tuning import EFFORTS
from piggynav.design.demand import Demand
from piggynav.design.history import SearchHistory
from piggynav.design.methods import search_best
from piggynav.parallel import serial
from piggynav.settings.designs import BestDesign


@pytest.mark.long
def test_a_quick_search_serves_every_city_for_far_less_than_the_papers_5_30(
    study, cities, carry, service, flight, market
):
    demand, offer = Demand(cities, service), Offer.of(list(carry.values()), flight, market, "least_fuel")
    history = SearchHistory()
    search_best(
        BestDesign(method="best"), demand, offer, study.search_space, 2, EFFORTS["quick"], serial, history
    )
    answer = history.answer(demand, offer, serial)
    assert served(demand.exact_evaluator().failing(answer.elements), service).all() and answer.cost <= 4.9
