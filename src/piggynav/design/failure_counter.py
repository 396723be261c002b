"""The test that a search puts its candidates to."""

from piggynav.design.demand import Demand
from piggynav.design.life_counter import LifeCounter
from piggynav.design.sample_counter import SampleCounter

FailureCounter = LifeCounter | SampleCounter


def failure_counter(demand: Demand, by_weight: bool = False) -> FailureCounter:
    return LifeCounter(demand, by_weight) if demand.for_life else SampleCounter(demand, by_weight)
