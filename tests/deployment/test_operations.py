"""The way up as operations fly it: checkout, shadow, bands, split burns, drift orbits and earlier dates."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import cheapest_manifest, proved_manifest
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import parking_table
from piggynav.deployment.plan import assembled
from piggynav.deployment.planners import least_fuel
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import drift_window, estimate, estimates
from piggynav.deployment.sooner import sooner
from piggynav.errors import InputError
from piggynav.fleet import passing
from piggynav.fleet.passing import closest_pass
from piggynav.formats.inputs.launches import offered_launches
from piggynav.formats.journey import journey_of
from piggynav.mission.constellation import Constellation
from piggynav.mission.launch import Launch
from piggynav.orbits.elements import period
from piggynav.orbits.frames import carried
from piggynav.orbits.shadow import beta_angle, shadow_share
from piggynav.orbits.time import DAY, mean_sun

from ..fleet.starter import ELECTRIC, starter, walker

ONE_NEWTON, IMPULSES = "spacecraft.thrust_mn=1000", "spacecraft.thrust_mn=null"
IN_SUNLIGHT = ELECTRIC.replace(", duty_percent: 80", "")


def trip_of(offer, altitude, beyond=None, inclination=97.6, days=300.0, raan=1.0, phase=2.0):
    """From 560 km to the middle of the drift window, or to so many degrees beyond it."""
    ride = Launch("ride", offer.flight.end - days, walker(1, 1, 0, 560.0, inclination)[0], 1, 1.0)
    ride.elements[[1, 3]] = 0.001, raan
    slot, (parking,) = walker(1, 1, 0, altitude, inclination + 0.1)[0], parking_table([ride], offer.flight)
    start, width = drift_window(parking, slot[0], slot[2], offer.fuel)
    slot[[3, 5]] = (
        start + (0.5 * width if beyond is None else np.radians(beyond) + width * (beyond > 0)),
        phase,
    )
    return Trip(ride, slot, offer.flight)


@pytest.fixture
def faults(judge):
    def found(trip, transfer):
        verdict = judge([trip.target], [(trip.launch, transfer)], [trip.launch], flight=trip.flight)
        return [str(fault) for fault in verdict.faults if fault.rule != "budget"]

    return found


@pytest.mark.parametrize(("beta", "share"), [(0.0, 0.3266), (30.0, 0.2958), (58.77, 0.006), (58.79, 0.0)])
def test_the_share_in_shadow_at_1080_km(beta, share):
    earth = starter()[1].flight.earth
    found = shadow_share(earth.radius + 1080.0, np.radians(beta), earth)
    assert found == pytest.approx(share, abs=5e-3 if beta == 58.77 else 5e-5) and (found > 0.0) == (
        beta < 58.78
    )


def test_the_sun_is_23_44_degrees_over_the_equator_at_the_june_solstice_of_2030():
    assert np.degrees(beta_angle(0.0, 0.0, 11129.313)) == pytest.approx(23.435, abs=0.005)


def test_a_dawn_dusk_ride_climbs_faster_than_a_noon_one(faults):
    _, offer = starter(IN_SUNLIGHT)
    days = []
    for hours in (12.0, 18.0):
        raan = mean_sun(offer.flight.end - 300.0) + np.radians(15.0 * (hours - 12.0))
        trip = trip_of(offer, 800.0, raan=raan)
        transfer = offer.planner.trial(trip)
        assert not faults(trip, transfer) and transfer.epochs[0] >= trip.launch.epoch + 14.0
        days.append(
            sum(np.ptp(transfer.epochs[list(arc)]) for arc in transfer.thrust_arcs) / transfer.delta_v
        )
    assert 1.1 < days[0] / days[1] < 1.6


def test_a_duty_is_taken_to_cover_the_shadow():
    crafts = [starter(x)[1].flight.spacecraft for x in (ELECTRIC, IN_SUNLIGHT, ONE_NEWTON)]
    assert [craft.needs_sunlight for craft in crafts] == [False, True, False]


@pytest.mark.parametrize(
    ("assignments", "planner"),
    [
        ([ONE_NEWTON], "finite_burns"),
        (["spacecraft.thrust_mn=20"], "low_thrust"),
        ([ONE_NEWTON, "designs.best.planner=low_thrust"], "low_thrust"),
        ([ELECTRIC.replace("15,", "1000,")], "low_thrust"),
    ],
)
def test_only_a_chemical_engine_that_is_strong_enough_splits_its_burns(assignments, planner):
    assert starter(*assignments)[1].planner_name == planner


@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(st.floats(850.0, 1200.0), st.sampled_from([45.0, 97.6]), st.floats(0.0, 6.28))
def test_one_newton_takes_at_most_5_percent_more_than_impulses(judge, altitude, inclination, phase):
    offers = [starter(each)[1] for each in (IMPULSES, ONE_NEWTON)]
    trip = trip_of(offers[1], altitude, None, inclination, phase=phase)
    impulses, burns = (x.planner.trial(replace(trip, flight=x.flight)) for x in offers)
    seconds = np.diff(burns.epochs)[burns.thrusting.force[:-1] > 0.0] * DAY
    assert burns.delta_v <= 1.05 * impulses.delta_v and not burns.burns.any()
    assert seconds.max() <= 0.1 * period(trip.target[0], trip.flight.earth.mu)
    assert not judge([trip.target], [(trip.launch, burns)], [trip.launch], flight=trip.flight).faults


@pytest.mark.parametrize("engine", [IMPULSES, ONE_NEWTON, ELECTRIC])
@pytest.mark.parametrize(("inclination", "beyond"), [(45.0, -40.0), (97.6, 15.0)])
def test_a_drift_orbit_reaches_a_plane_far_outside_the_window(faults, engine, inclination, beyond):
    _, offer = starter(engine)
    trip = trip_of(offer, 900.0, beyond, inclination)
    transfer = offer.planner.trial(trip)
    expected = estimate(parking_table([trip.launch], trip.flight)[0], trip.target, offer.fuel)
    assert not faults(trip, transfer) and 0.85 * expected < transfer.delta_v < 1.02 * expected


def test_a_small_climb_turns_its_plane_at_the_node():
    _, offer = starter(IMPULSES)
    trip = trip_of(offer, 580.0)
    trip.target[2] += np.radians(1.0)
    guess = least_fuel._to_circle(trip, 1)[0]
    assert np.abs(guess[:9].reshape(3, 3)[:, 2]).sum() == pytest.approx(7.58 * np.radians(1.1), rel=0.1)


def test_of_rides_that_cost_the_same_one_that_needs_no_drift_orbit_is_taken():
    _, offer = starter(IMPULSES)
    trip = trip_of(offer, 900.0, 15.0)
    tilted = replace(
        trip.launch, id="tilted", elements=trip.launch.elements + np.radians([0, 0, 2.5, 0, 0, 0])
    )
    start, width = drift_window(parking_table([tilted], offer.flight)[0], *trip.target[[0, 2]], offer.fuel)
    tilted.elements[3] += trip.target[3] - start - 0.5 * width
    offer = Offer.of([trip.launch, tilted], offer.flight, replace(offer.market, vehicles=()), "least_fuel")
    by_drifting, direct = estimates(offer.parking, trip.target[None], offer.fuel)[0]
    assert by_drifting < direct < offer.fuel.on_board
    assert cheapest_manifest(trip.target[None], offer).rides[0].id == "tilted"


def test_a_dispenser_takes_room_and_is_paid_for(tmp_path):
    (tmp_path / "rides.csv").write_text(
        "date,altitude_km,i_deg,raan_deg,capacity_kg,price_per_kg\n2029-01-01,560,97.6,0,900,0.01\n"
    )
    found = [
        starter(f"launches.file={tmp_path / 'rides.csv'}", f"rides.adapter_kg={kg}")[1].launches[0]
        for kg in (0, 12)
    ]
    assert [(ride.seats, ride.cost(1)) for ride in found] == [
        (6, pytest.approx(1.5)),
        (5, pytest.approx(1.62)),
    ]


def test_final_orbits_keep_out_of_bands():
    _, offer = starter("mission.avoid_altitude_km=[[1175, 1225], [1150, 1180], [900, 950]]")
    assert offer.flight.final_radii[1] == pytest.approx(6378.137 + 1150.0)
    batch = np.array([walker(altitude=km) for km in (1150.0, 1149.0, 925.0)])
    assert (offer.violations(batch, 800.0) == 0.0).tolist() == [True, True, False]
    with pytest.raises(UndeployableError, match="925 km, which enters a band"):
        proved_manifest(batch[2], offer)


@pytest.mark.parametrize(
    ("setting", "told"),
    [
        ("mission.avoid_altitude_km=[[700, 1000], [990, 1300]]", "leave no altitude from 800 to 1,200 km"),
        ("mission.avoid_altitude_km=[1225, 1175]", "a band should be"),
        ("costs.development=-1", "development: should be greater than or equal to 0"),
        ("costs.discount_percent=-7", "discount_percent: should be greater than or equal to 0"),
    ],
)
def test_settings_that_make_no_sense_get_one_message(setting, told):
    with pytest.raises(InputError, match=told):
        starter(setting)


def test_the_earliest_date_flies_at_its_cost():
    study, offer = starter("costs.dedicated_launch=null")
    slots, launches = walker(12, 4, 1, 1100.0), offered_launches(study)
    dates = sooner(slots, launches, offer)
    costs, earliest = [each.cost for each in dates.values()], min(dates)
    assert costs == sorted(set(costs), reverse=True) and costs[-1] >= cheapest_manifest(slots, offer).cost
    _, then = starter("costs.dedicated_launch=null", f"schedule.service_start={earliest}")
    moved = carried(slots, offer.flight.from_service(earliest), offer.flight.earth)
    assert earliest < offer.flight.end - 300.0 and proved_manifest(moved, then).cost == costs[0]
    assert (estimates(then.parking, moved, then.fuel).min(axis=1) <= 1.01 * then.fuel.on_board).all()


@given(st.integers(0, 9999), st.sampled_from([0.0, 0.003, 0.3]), st.sampled_from([600.0, 6000.0]))
def test_no_two_legs_come_nearer_than_their_bound(flight, seed, e, seconds):
    rng, legs = np.random.default_rng(seed), []
    for row in range(2):
        first = np.array([[rng.uniform(10_500, 10_550), e * rng.random(), *rng.uniform(0, [3, 6, 6, 6])]])
        last = carried(first, seconds, flight.earth) + rng.normal(size=6) * [5, 0, 0.003, 0.003, 0, 0.01]
        legs.append(passing._legs(row, np.zeros(1), np.full(1, seconds), first, last, flight.earth)[0])
    times, (least, closing) = np.linspace(0.0, seconds, 200), passing._least_gap(*legs, 0.0, seconds)
    gaps = np.array([np.linalg.norm(passing._gap(*legs, time)) for time in times])
    assert (least - closing * times <= gaps).all()


@given(st.integers(0, 9999))
def test_skipping_ahead_misses_no_pass(flight, seed):
    rng, legs, seconds = np.random.default_rng(seed), [], 3.0 * DAY
    for row in range(2):
        first = np.array([[7300.0 + 60.0 * row, 0.005, 0.9, rng.uniform(0, 0.5), *rng.uniform(0, 6, 2)]])
        last = carried(first, seconds, flight.earth)
        legs.append(passing._legs(row, np.zeros(1), np.full(1, seconds), first, last, flight.earth)[0])
    times = np.linspace(0.0, seconds, 12_961)
    nearest = min(500.0, *(math.hypot(*passing._gap(*legs, time)) for time in times))
    assert nearest - 10.0 < passing._nearer(*legs, (500.0, 0, 0, 0.0))[0] < nearest + 0.5


def test_the_closest_pass_is_that_of_the_flights_themselves():
    """One climbs through the height of 300 that are in orbit already."""
    _, offer = starter(ONE_NEWTON)
    trip, flight = trip_of(offer, 900.0), offer.flight
    transfer, flying = offer.planner.trial(trip), Constellation(flight.end, walker(300, 30, 1, 700.0, 97.6))
    plan = assembled(Constellation(flight.end, trip.target[None]), [(trip.launch, transfer)], flying, flight)
    found = closest_pass(plan, flight)

    climb = list(journey_of((trip.launch, transfer), flight.end, trip.target, flight))[1:-1]
    start = flight.from_service(climb[0].start)
    assert len(climb) == 1 and found.first == 1 and start < found.time < start + climb[0].seconds
    times = found.time + np.linspace(-20.0, 20.0, 801)
    ours, other = climb[0].states(times - start)[:, :3], flying.elements[found.second - 2]
    theirs = np.array([replace(trip, target=other).slot(flight.end + time / DAY)[:3] for time in times])
    assert found.distance == pytest.approx(np.linalg.norm(ours - theirs, axis=1).min(), abs=2.0)
    assert found.distance < 60.0
