import numpy as np
import pytest

from piggynav.fleet.cash_flow import cash_flow
from piggynav.mission.launch import Launch
from piggynav.mission.plan import Plan, Role, Satellite

from .starter import starter

ADDED = "costs={development: 40, ground: 15, operations_a_year: 4, insurance_percent: 8, discount_percent: 7}"


def test_a_cash_flow_worked_by_hand():
    """Three satellites at 2: two on a ride of 2028-07-02 for 10, and a spare on one of 2029 at 1.5 a seat.

    Operations run from that first launch to the end of two years of service, on 2032-06-30 at noon.
    """
    study, offer = starter(ADDED, "mission.life_years=2")
    whole, by_seat = (
        Launch("a", 10410.0, np.zeros(6), 8, 10.0),
        Launch("b", 10700.0, np.zeros(6), 4, 6.0, by_seat=True),
    )
    riders = ((Role.NEW, whole), (Role.NEW, whole), (Role.SPARE, by_seat), (Role.IN_ORBIT, None))
    plan = Plan(
        offer.flight.end,
        tuple(Satellite(k, role, np.zeros(6), 0.0, x) for k, (role, x) in enumerate(riders, 1)),
    )
    flow = cash_flow(plan, offer.flight, 2.0, study.to_overheads())

    operations = 4.0 * np.array([183.0, 365.0, 365.0, 365.0, 181.5]) / 365.25
    totals = np.array([40 + 15 + 1.08 * (4 + 10), 1.08 * (2 + 1.5), 0.0, 0.0, 0.0]) + operations
    assert flow.year.tolist() == [2028, 2029, 2030, 2031, 2032] and flow.total == pytest.approx(totals)
    assert flow.present_value == pytest.approx(totals / [1.0, 1.07, 1.1449, 1.225043, 1.31079601])
