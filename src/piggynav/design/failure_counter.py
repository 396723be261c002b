"""The test that a search puts its candidates to."""

from piggynav.design.demand import Demand
from piggynav.design.life_counter import LifeCounter
from piggynav.design.sample_counter import SampleCounter
from piggynav.design.service_counter import ServiceCounter

FailureCounter = LifeCounter | SampleCounter | ServiceCounter


def failure_counter(demand: Demand, by_weight: bool = False) -> FailureCounter:
    return LifeCounter(demand, by_weight) if demand.for_life else SampleCounter(demand, by_weight)
