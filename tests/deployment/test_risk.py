"""Slips and failures of launches, checked against a manifest that is made and flown anew."""

import math
from dataclasses import replace

import numpy as np
import pytest

from piggynav.deployment.assignment import UndeployableError
from piggynav.deployment.manifest import proved_manifest
from piggynav.deployment.offer import Offer
from piggynav.deployment.options import parking_table
from piggynav.deployment.reach import drift_window
from piggynav.deployment.risk import launch_risk
from piggynav.mission.rules import Vehicle
from piggynav.orbits.time import mean_sun

RADIUS = 9000.0


@pytest.fixture(scope="module")
def offer_of(flight, market):
    def make(launches, vehicles=()):
        return Offer.of(launches, flight, replace(market, vehicles=vehicles), "least_fuel")

    return make


def slots(launch, offer, shares):
    """So far across the launch's drift window."""
    (parking,) = parking_table([launch], offer.flight)
    start, width = drift_window(parking, RADIUS, launch.elements[2], offer.fuel)
    return np.array(
        [[RADIUS, 0.0, launch.elements[2], start + share * width, 0.0, 3.0 * share] for share in shares]
    )


def risks(elements, offer):
    """By launch id, with the manifest's cost."""
    manifest = proved_manifest(elements, offer)
    launches = list(dict.fromkeys(manifest.rides))
    ride = np.array([launches.index(each) for each in manifest.rides])
    return {
        x.id: launch_risk(elements, launches, ride, offer, k) for k, x in enumerate(launches)
    }, manifest.cost


@pytest.mark.parametrize("keeps_local_time", [False, True])
def test_a_launch_flies_at_its_slack_and_not_well_past_it(make_launch, offer_of, keeps_local_time):
    launch = replace(make_launch("A"), keeps_local_time=keeps_local_time)
    elements = slots(launch, offer_of([launch]), [0.45, 0.6])
    (risk, cost) = risks(elements, offer_of([launch]))
    slack = risk["A"].slack_days
    assert 5 < slack < 80 and math.isnan(risk["A"].cost_to_replace)
    assert proved_manifest(elements, offer_of([launch.on(launch.epoch + slack)])).cost == cost
    with pytest.raises(UndeployableError):
        proved_manifest(elements, offer_of([launch.on(launch.epoch + slack + 10)]))


def test_a_later_date_keeps_the_raan_or_the_local_time(make_launch):
    launch = make_launch("A", raan=10.0)
    by_the_sun = replace(launch, keeps_local_time=True).on(launch.epoch + 30.0)
    assert launch.on(launch.epoch + 30.0).elements[3] == launch.elements[3]
    assert by_the_sun.elements[3] - launch.elements[3] == pytest.approx(mean_sun(30.0) - mean_sun(0.0))


def test_a_failure_is_replaced_by_new_satellites_on_the_cheapest_later_seats(make_launch, offer_of, market):
    first = make_launch("first", seats=2, price=0.1)
    (parking,) = parking_table([first], offer_of([]).flight)

    def later(name, days, **terms):
        """In the first one's plane."""
        drifted = (parking.raan - first.elements[3]) * days / 91.0
        return make_launch(name, raan=np.degrees(drifted), days_late=days, **terms)

    rides = [
        first,
        later("second", 3.0, seats=3, price=0.15),
        later("spare", 6.0, price=0.4),
        later("dear", 6.0, price=0.9),
    ]
    elements = slots(rides[2], offer_of(rides), [0.4, 0.45, 0.5, 0.55])
    risk, cost = risks(elements, offer_of(rides))
    assert cost == pytest.approx(0.25 + 4 * market.satellite_price) and set(risk) == {"first", "second"}
    manifest = proved_manifest(elements, offer_of(rides))
    lost = sum(each.id == "first" for each in manifest.rides)
    assert risk["first"].cost_to_replace == pytest.approx(0.4 + lost * market.satellite_price)
    assert "spare" in risk["first"].replaced_by and "dear" not in risk["first"].replaced_by

    by_seat = offer_of([*rides[:2], replace(rides[2], by_seat=True, price=0.8)])
    risk, _ = risks(elements, by_seat)
    lost = sum(each.id == "second" for each in proved_manifest(elements, by_seat).rides)
    assert risk["second"].cost_to_replace == pytest.approx(lost * (0.1 + market.satellite_price))


def test_a_vehicle_is_aimed_again_and_keeps_its_cadence(offer_of, flight, market):
    vehicle = Vehicle("V", 1.0, 2, 1500.0, days_between=30.0, most=3)
    elements = np.array([[RADIUS, 0.0, 1.2, raan, 0.0, 0.0] for raan in (1.0, 1.1, 4.0)])
    risk, cost = risks(elements, offer_of([], (vehicle,)))
    slack = risk["V-1"].slack_days
    assert 20 < slack < 91 - 30
    late = replace(vehicle, first_date=flight.start + slack)
    assert proved_manifest(elements, offer_of([], (late,))).cost == cost
    assert risk["V-2"].cost_to_replace in (
        pytest.approx(1.0 + count * market.satellite_price) for count in (1, 2)
    )
    assert risk["V-2"].replaced_by == ("V",)
