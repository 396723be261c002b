"""What each launch gives the sites, and the lower bound on a mix."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from piggynav.coverage.footprint import ellipse_share_in_view, share_in_view
from piggynav.coverage.plain import earth_fixed_positions
from piggynav.deployment.offer import Offer
from piggynav.design.best.mixes import LaunchSelection, drawn_mix, worthwhile
from piggynav.design.best.tuning import Tuning
from piggynav.design.demand import Demand
from piggynav.design.families import supply
from piggynav.design.lower_bound import hopeless_because, lower_bound
from piggynav.mission.constellation import Constellation
from piggynav.orbits.secular import CRITICAL_INCLINATION
from piggynav.settings.methods import SearchSpaceSettings


@pytest.fixture
def supplied(service, flight, market, make_sites):
    def make(launches, latitudes=(18.0, 47.0), flight=flight, planner="least_fuel", **prices):
        offer = Offer.of(launches, flight, replace(market, vehicles=(), **prices), planner)
        return supply(
            Demand(make_sites(latitudes, [0.0] * len(latitudes)), service), offer, SearchSpaceSettings(), 0.0
        )

    return make


@pytest.mark.parametrize(
    ("a", "e", "perigee", "shares"),
    [(10400.0, 0.18, 210.0, (0.141, 0.180)), (9620.0, 0.28, 280.0, (0.158, 0.230))],
)
def test_the_share_of_an_ellipse_is_that_of_a_long_flight(service, make_sites, a, e, perigee, shares):
    sites, orbit = (
        make_sites([18.2, 47.3], [0, 0]),
        np.array([a, e, CRITICAL_INCLINATION, 0, np.radians(perigee), 0]),
    )
    times = np.random.default_rng(0).uniform(0.0, 3e8, 100_000)
    lines = earth_fixed_positions(
        Constellation(service.start, orbit[None]), service, times
    ) - sites.positions(service.earth)
    sines = (lines * sites.zeniths()).sum(axis=2) / np.linalg.norm(lines, axis=2)
    found = ellipse_share_in_view(sites, service, orbit)
    assert found == pytest.approx((sines >= np.sin(service.measurement.mask)).mean(axis=0), abs=0.004)
    assert found == pytest.approx(shares, abs=0.003)


def test_an_ellipse_of_no_eccentricity_is_a_circle(service, make_sites):
    sites = make_sites([-89.0, -30.0, 0.0, 55.0], [0] * 4)
    found = ellipse_share_in_view(sites, service, np.array([9500.0, 0.0, 1.2, 0.0, 1.0, 0.0]))
    assert found == pytest.approx(share_in_view(sites, service, 9500.0, 1.2), abs=1e-3)


@pytest.mark.parametrize("hemisphere", [1, -1])
def test_the_best_ellipse_has_its_apogee_over_the_sites(supplied, make_launch, hemisphere):
    (table,) = (
        x.ellipses
        for x in supplied([make_launch(1, inclination=63.0)], hemisphere * np.array([18, 47])).families
        if x.ellipses is not None
    )
    assert hemisphere * np.sin(table[np.argmax(table[:, -1]), 4]) < -0.5


def test_an_ellipse_may_keep_step_at_a_size_beyond_that_of_its_best_orbit(supplied, make_launch):
    family = supplied([make_launch(1, a=7650.0, e=0.09, inclination=62.8)]).families[-1]
    sizes, merits = family.ellipses[:, [0, -1]].T
    assert family.reach(8) == sizes.max() >= sizes[np.argmax(merits)]


def test_no_ellipse_is_offered_that_the_planner_would_refuse(supplied, make_launch):
    found = supplied([make_launch(1, inclination=63.0)], planner="five_impulse")
    assert [family.ellipses for family in found.families] == [None]


def test_one_high_launch_is_worth_more_than_many_that_share_an_inclination(supplied, make_launch):
    launches = [make_launch(k, raan=20.0 * k) for k in range(18)] + [
        make_launch("lone", a=8200.0, inclination=50.0)
    ]
    found, rng = worthwhile(supplied(launches), 4.0, 8), np.random.default_rng(0)
    mixes = [drawn_mix(found, 3.6, True, Tuning(), rng) for _ in range(20)]
    lone = [any(found.families[k].rides[0].launch.id == "lone" for k in mix) for mix in mixes]
    assert sum(lone) >= 14 and all(LaunchSelection(found, mix).cost <= 3.6 + 1e-9 for mix in mixes)


def test_two_families_never_sell_the_same_launch(supplied, make_launch):
    found = supplied([make_launch(1, inclination=63.0)])
    assert len(found.families) == 2 and LaunchSelection(found, {0: 8}).cost == pytest.approx(0.6)
    assert LaunchSelection(found, {0: 4, 1: 4}).cost == math.inf


def test_the_bound_takes_the_launches_in_order_of_what_they_give(supplied, make_launch):
    plain = [make_launch(k, raan=20.0 * k) for k in range(18)]
    alone, mixed = (
        lower_bound(supplied(x)) for x in (plain, [*plain, make_launch("high", a=12000.0, inclination=30.0)])
    )
    assert alone.neediest == "site 0" and alone.satellites == math.ceil(4.0 / (1.02 * alone.shares["0"]))
    assert (
        mixed.satellites
        == math.ceil(8 + (4.0 / 1.02 - 8 * mixed.shares["high"]) / mixed.shares["0"])
        < alone.satellites
    )
    assert mixed.cost < alone.cost


def test_the_bound_holds_for_the_competitions_mix(cities, carry, service, flight, market):
    offer = Offer.of(list(carry.values()), flight, market, "least_fuel")
    bound = lower_bound(supply(Demand(cities, service), offer, SearchSpaceSettings(), 0.0))
    assert 2.0 < bound.cost < 2.4 and bound.neediest == cities.names[np.argmin(cities.latitude)]
    assert sorted(bound.shares, key=bound.shares.get)[-3:] == ["59", "20", "64"]


@pytest.mark.parametrize(
    ("count", "prices", "cause"),
    [
        (3, {}, "the launches seat 24 in all.*site 0 too few"),
        (18, {"budget": 2.0}, r"budget is 2, under the lower bound of 3\."),
    ],
)
def test_a_study_that_no_mix_can_serve_is_told_why(supplied, make_launch, count, prices, cause):
    found = supplied([make_launch(k, raan=20.0 * k) for k in range(count)], **prices)
    assert re.search(cause, hopeless_because(lower_bound(found), found, ""))
