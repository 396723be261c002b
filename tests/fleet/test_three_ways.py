"""The starter's sites and rides with a plain Walker pattern: more satellites, replacements, and spares."""

from dataclasses import replace

import numpy as np
import pytest

from piggynav.coverage.expected import FleetSurvey
from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import cheapest_manifest
from piggynav.deployment.offer import nothing_to_ride
from piggynav.deployment.planners.trip import Trip
from piggynav.design.attrition import renewal_cost
from piggynav.design.goal import LeastCost
from piggynav.design.limits import never_certain
from piggynav.design.trial import Trial
from piggynav.errors import InputError
from piggynav.fleet.histories import Histories
from piggynav.fleet.rides import LaterRides
from piggynav.fleet.spares import spare_passes
from piggynav.formats.inputs.launches import offered_launches
from piggynav.formats.inputs.sites import read_sites
from piggynav.formats.inputs.study_file import case_studies, load_study
from piggynav.formats.inputs.study_layers import study_layers
from piggynav.mission.launch import Launch
from piggynav.mission.sampling import Stream
from piggynav.orbits.secular import drift
from piggynav.orbits.time import DAY, to_iso
from piggynav.settings.defaults import turned_off
from piggynav.settings.required import Purpose

from . import oracle
from .starter import ELECTRIC, STARTER, starter, walker


@pytest.mark.parametrize(("days", "spares"), [(None, 0), (180, 0), (None, 12)])
def test_plain_numpy_confirms_the_worst_year_at_every_site(days, spares):
    study, offer = starter(f"mission.failures={{replacement_days: {days or 'null'}, spares: {spares}}}")
    elements, flight, sites = walker(), offer.flight, read_sites(study.sites)
    manifest, survey = cheapest_manifest(elements, offer), FleetSurvey(sites, study.to_service())
    fleet = Histories(manifest.exposure(elements, flight), Stream.JUDGE)
    (years,) = survey.yearly(elements, [fleet], survey.service.sampling.yearly_times(50_000, Stream.JUDGE))
    assert len(manifest.spares) == spares and (days or years.mean(axis=1).argmin() == 4)

    parked = []
    for ride in manifest.spares:
        (a, _, tilt, node, _, _), day = ride.elements, ride.epoch - flight.end
        parked.append((day, a, tilt, node - oracle.node_rate(a, tilt) * day * DAY))
    launched = np.array([ride.epoch - flight.end for ride in manifest.rides])
    places, failures = np.column_stack([sites.latitude, sites.longitude]), {"early": 0.02, "spares": parked}
    found = oracle.availability_in(
        5, 20_000, flight.end, elements, places, launched, delay=days or np.inf, **failures
    )
    assert (np.abs(years[4] - found) <= 4.0 * np.sqrt(found * (1.0 - found) / 12_000) + 2e-4).all()


@pytest.mark.parametrize(("inclination", "degrees_a_day"), [(45.0, 1.4), (97.6, 0.27)])
def test_the_planes_go_by_a_parked_spare(inclination, degrees_a_day):
    flight = starter()[1].flight
    ride = Launch("", flight.start, walker(1, 1, 0, 550.0, inclination)[0], 1, 1.0)
    rate = LaterRides.of([ride], flight).drift_rates(walker(1, 1, 0, 1200.0, inclination)).item()
    assert abs(np.degrees(rate)) * DAY == pytest.approx(degrees_a_day, rel=0.03)


@pytest.mark.parametrize("engine", ["seed=1", ELECTRIC])
@pytest.mark.parametrize("inclination", [97.7, 98.2])
def test_a_planner_flies_a_spares_climb_on_its_date_and_within_its_estimate(engine, inclination):
    _, offer = starter(engine)
    ride, slots = next(x for x in offer.launches if x.id == "S8"), walker(6, 6, 1, 1100.0, inclination)
    chance = next(x for x in spare_passes([ride], slots, offer.flight) if x["leaves"] > 0.0)
    # The planner is given some days either side, for it chooses its own moment.
    start, end = (
        offer.flight.end + chance[name] / DAY + days for name, days in (("leaves", -8), ("arrives", 8))
    )
    flight = replace(offer.flight, start=start, end=end)
    slot = drift(slots[chance["slot"]], (end - offer.flight.end) * DAY, flight.earth)
    flown = offer.planner.cheapest(Trip(ride, slot, flight), offer.planner.settings()).delta_v
    assert 0.9 < flown / LaterRides.of([ride], offer.flight).spare_budgets(slots)[0, 0, 0] <= 1.0


def test_spares_take_seats_and_the_packing_agrees_with_the_manifest():
    costs = [cheapest_manifest(walker(), starter(f"mission.failures.spares={k}")[1]).cost for k in (0, 4, 5)]
    assert costs == pytest.approx([108 * 2 + 7 * 16.8, 112 * 2 + 7 * 16.8, 113 * 2 + 8 * 16.8])
    offer = starter("mission.failures.spares=5")[1]
    assert [offer.violations(walker()[None], rides * 16.8)[0] == 0.0 for rides in (7, 8)] == [False, True]


def test_spares_that_no_ride_can_carry_get_one_message():
    for assignments, told in (
        (("mission.failures.spares=200", "costs.dedicated_launch=null"), "seat only 192"),
        (("mission.failures.spares=2", "spacecraft.drag_area_m2=12"), "no ride can carry the spares"),
    ):
        study, offer = starter(*assignments)
        assert told in nothing_to_ride(offered_launches(study), offer)
    offer = starter("mission.failures.spares=2", "mission.life_years=30")[1]
    with pytest.raises(UndeployableError, match="no ride can carry the spares"):
        cheapest_manifest(walker(altitude=1200.0), offer)


def test_fewer_satellites_may_cost_more_at_first():
    offer, goal = starter()[1], LeastCost()
    best = Trial.of("", (), walker(), [0.0], 0, offer)
    # A slot lasts 6.9 years from launch, less the last 180 days, and each loss costs 2 + 16.8/16.
    assert best.renewal == renewal_cost(walker(), offer) == pytest.approx(108 * 0.215 * 3.05, rel=0.03)
    assert goal.cost_cap(best, 800.0, 100) == pytest.approx(best.cost + best.renewal * 8 / 108)
    assert goal.standing(replace(best, cost=best.cost + 1.0, renewal=best.renewal - 2.0)) < goal.standing(
        best
    )


def test_a_ride_that_is_too_early_for_the_design_life_is_left_out():
    _, offer = starter("spacecraft.design_life_years=6.5")
    assert {x.id for x in offer.launches} == {"S6", "S7", "S8", "S9", "S10", "M2"}
    assert to_iso(offer.vehicle_flights[0].launch.epoch).startswith("2028-12-30")


@pytest.mark.parametrize(
    ("setting", "told"),
    [
        ("mission.failures.percent_a_year=100", "percent_a_year: should be less than 100"),
        ("mission.failures.replacement_days=-1", "replacement_days: should be greater than or equal to 0"),
        ("mission.failures=3", "should be a section"),
        ("physics=competition", "no satellite fails under `physics: competition`"),
        ("spacecraft.design_life_years=5", "should be over mission.life_years"),
    ],
)
def test_failures_that_make_no_sense_get_one_message(setting, told):
    with pytest.raises(InputError, match=told):
        starter(setting)


def test_satellites_in_orbit_cannot_outlive_their_design_life():
    with pytest.raises(InputError, match=r"at least 7\.5 years old"):
        starter("spacecraft.design_life_years=7", "mission.in_orbit=flying.txt")


def test_certainty_is_asked_only_of_satellites_that_never_fail():
    for failures, percent in (([], 99.9), (["mission.failures=null"], 100)):
        study = load_study(assignments=["physics=real", *failures], purpose=Purpose.SITES)
        assert study.requirement.availability_percent == percent
    study, offer = starter("requirement.availability_percent=100")
    assert "mission.failures to null" in never_certain(study.to_service(), offer.flight)


def test_a_case_of_a_trade_has_only_the_failures_that_it_names():
    assignments = ["trades={mission.failures: [{percent_a_year: 1}, {spares: 6}, null]}"]
    cases = case_studies(study_layers([STARTER], None, assignments), load_study([STARTER], None, assignments))
    first, second, third = cases.values()
    assert (first.mission.failures.replacement_days, third.mission.failures) == (None, None)
    assert turned_off(second.model_dump()) == ["mission.failures"]
