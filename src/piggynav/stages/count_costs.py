"""Writes what a design's programme pays in each year."""

import numpy as np

from piggynav.fleet.cash_flow import cash_flow
from piggynav.fleet.exposure import Exposure
from piggynav.fleet.histories import Histories
from piggynav.fleet.rides import replacement_prices
from piggynav.formats.csv_text import to_csv
from piggynav.formats.stored.measures import CashFlowRecord
from piggynav.mission.sampling import Stream
from piggynav.runner.job import Job


def run(job: Job) -> None:
    plan, flight, market = job.read_plan(flown=False), job.study.to_flight(), job.study.to_market()
    replacements = None
    if flight.mission.failures:  # the verifier's own histories, so that the two agree
        histories = Histories(Exposure.of_plan(plan, flight), Stream.JUDGE)
        replacements = histories, replacement_prices(plan, job.read_launches(), market, flight)
    flow = cash_flow(plan, flight, market.satellite_price, job.study.to_overheads(), replacements)
    record = CashFlowRecord(
        year=flow.year,
        item=np.array([*flow.items]),
        cost=np.transpose([*flow.items.values()]),
        present_value=flow.present_value,
    )
    job.store("cash_flow", "Cash flow", record)
    figures = np.column_stack([record.cost, flow.total, flow.present_value]).round(6).tolist()
    rows = [(year, *row) for year, row in zip(flow.year.tolist(), figures, strict=True)]
    job.write_text("cash_flow_csv", to_csv(("year", *flow.items, "total", "present_value"), rows))
