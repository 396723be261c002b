import numpy as np
import pytest

from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.budget import flown_budget
from piggynav.deployment.manifest import proved_manifest
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import reserved
from piggynav.deployment.planners.impulsive_reach import drift_window
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import planner_reach
from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.inputs.submission import read_constellation, read_transfer
from piggynav.formats.submission import constellation_text, transfer_text
from piggynav.locations import WORKFLOW
from piggynav.mission.constellation import Constellation
from piggynav.verification.verify import verify

MISSION = (
    "mission={life_years: 5, disposal_altitude_km: 300, fuel_margin_percent: 10, station_keeping_m_s: 3}"
)


def offer_of(launch, *settings, planner="least_fuel"):
    study = load_study(
        [WORKFLOW / "tests" / "bare_physics.yaml"],
        assignments=[
            MISSION,
            "spacecraft.drag_area_m2=1",
            "rides.dedicated_seats=0",
            *settings,
        ],
    )
    return study, Offer.of([launch], study.to_flight(), study.to_market(), planner)


def slot_at(radius, offer):
    (parking,) = offer.parking
    start, width = drift_window(parking, radius, parking.inclination, offer.flight.earth)
    return np.array([radius, 0.0, parking.inclination, start + 0.5 * width, 0.0, 1.0])


@pytest.mark.parametrize("planner", ["five_impulse", "least_fuel"])
def test_at_its_reach_a_satellite_flies_with_its_whole_budget_and_the_verifier_agrees(
    make_launch, make_sites, tmp_path, planner
):
    launch = make_launch("a", a=6930.0, e=0.001)
    study, offer = offer_of(launch, planner=planner)
    flight, radius = offer.flight, planner_reach(offer.parking[0], launch.elements[2], offer.fuel)
    assert 1100.0 < radius - flight.earth.radius < 1250.0  # on the whole tank it would be 2,000 km
    target = slot_at(radius - 5.0, offer)
    transfer = offer.planner.cheapest(Trip(launch, target, flight), offer.planner.settings())
    budget = flown_budget(launch, transfer, target, flight)
    keeping = 3.0 * (5.0 + (flight.end - transfer.epochs[-1]) / 365.25)  # from its arrival
    assert 1e3 * np.array([budget.station_keeping, budget.margin]) == pytest.approx(
        [keeping, 65.649], abs=1e-3
    )
    assert 0.0 < budget.drag_before_service < 0.005 and 0.21 < budget.disposal < 0.24
    assert budget.total - budget.transfer <= reserved(offer.parking[0], target[0], 0.0, offer.fuel)

    (tmp_path / "c").write_text(constellation_text(Constellation(flight.end, target[None])))
    (tmp_path / "t").write_text(transfer_text([(launch, transfer)], flight))
    rules = (flight, offer.market, study.to_service().changed(step=7200.0), study.to_tolerances())
    verdict = verify(
        read_constellation(tmp_path / "c"),
        read_transfer(tmp_path / "t"),
        make_sites([0], [0]),
        [launch],
        *rules,
    )
    assert verdict.valid and 0.0 <= verdict.least_spare_delta_v_m_s < 12.0
    assert verdict.least_spare_delta_v_m_s == pytest.approx(
        1e3 * (flight.spacecraft.delta_v - budget.total), abs=1e-4
    )


def test_a_slot_beyond_it_is_refused_with_the_budgets_items(make_launch):
    _, offer = offer_of(make_launch("a", a=6930.0))
    with pytest.raises(
        UndeployableError, match=r"altitude 1400 km.*station-keeping 15\.0, disposal 2\d\d\.\d, margin 65\.6"
    ):
        proved_manifest(slot_at(7778.137, offer)[None], offer)


def test_reach_stops_at_the_missions_ceiling_even_from_above(make_launch):
    for a in (6930.0, 7600.0):
        _, offer = offer_of(make_launch("a", a=a), "mission.altitude_km=[600, 900]")
        assert (
            planner_reach(offer.parking[0], np.radians(74), offer.fuel) == offer.flight.earth.radius + 900.0
        )


def test_where_drag_rules_out_the_launchs_own_altitude_a_higher_one_may_be_in_reach(make_launch):
    _, offer = offer_of(make_launch("a", a=6900.0, e=0.0), "spacecraft.drag_area_m2=6")
    assert reserved(offer.parking[0], 6900.0, 0.0, offer.fuel) > offer.fuel.on_board
    assert planner_reach(offer.parking[0], np.radians(74), offer.fuel) > 7200.0


def test_without_a_life_upkeep_is_charged_for_the_days_of_service():
    mission = load_study(assignments=["mission.station_keeping_m_s=36.525"]).to_flight().mission
    assert (mission.life, mission.station_keeping * mission.life) == pytest.approx((30 * 86400.0, 0.003))
