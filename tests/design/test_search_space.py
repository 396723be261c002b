from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from piggynav.coverage.footprint import covered_arcs, share_in_view, spanning_arc
from piggynav.deployment.offer import Offer
from piggynav.design import inclination
from piggynav.design.demand import Demand
from piggynav.design.inclination import search_spaces, sweep
from piggynav.design.search_space import RAANS
from piggynav.errors import PiggynavError
from piggynav.mission.metric import ErrorLimit
from piggynav.mission.rules import Vehicle
from piggynav.settings.methods import SearchSpaceSettings

FAMILY = [3, 6, 8, 10, 13, 30, 32, 33, 44, 47, 48, 53, 61, 75, 82, 92, 98]


def test_inclinations_rounded_and_counted(carry):
    degrees = {number: round(np.degrees(launch.elements[2])) for number, launch in carry.items()}
    assert dict(Counter(degrees.values()).most_common(3)) == {74: 17, 83: 17, 98: 15}
    assert [number for number, degree in degrees.items() if degree == 74] == FAMILY


def test_the_sweep_at_72_degrees(cities, service):
    scores = sweep(Demand(cities, service), np.array([8500.0, 8750, 9000, 9250]), np.radians([72.0]))
    assert scores[:, 0].tolist() == [16, 34, 116, 229]


def test_the_coverage_polygons_span_60_to_355_degrees(cities, service):
    inside = (covered_arcs(cities, service, 9400.0, np.radians(74), RAANS)[1] > 0).any(axis=0)
    first, length = spanning_arc(inside)
    assert np.degrees(RAANS[[first, first + length - 1]]) == pytest.approx([60.0, 355.5], abs=0.51)


def test_counting_demands_49_satellites(cities, service):
    assert np.ceil(4 / share_in_view(cities, service, 9500.0, np.radians(74)).min()) == 49


def test_it_chooses_the_papers_inclination_and_radii(cities, service, carry, flight, market):
    offer = Offer.of(list(carry.values()), flight, market, "least_fuel")
    space = search_spaces(Demand(cities, service), offer, SearchSpaceSettings())[0]
    assert np.degrees(space.nominal_inclination) == pytest.approx(74.0, abs=0.05)
    assert sorted(map(int, space.launch_ids)) == [number for number in FAMILY if number not in (3, 32)]
    assert 9300 < space.radius[0] < 9400 and 9500 < space.radius[1] < 9570


@pytest.fixture
def spaces(service, flight, market, make_sites, make_launch):
    def find(latitude=30.0, settings=None, count=16, inclination=74.0, **changes):
        launches = [make_launch(k, inclination=inclination, raan=22.5 * k) for k in range(count)]
        offer = Offer.of(launches, flight, replace(market, **{"vehicles": (), **changes}), "least_fuel")
        return search_spaces(
            Demand(make_sites([latitude], [0]), service), offer, SearchSpaceSettings(**settings or {})
        )

    return find


def test_a_study_may_override_the_bounds(spaces):
    (space,) = spaces(
        settings={"inclination_deg": 74, "radius_km": [9300, 9500], "raan_start_deg": [100, 130]}
    )
    assert space.radius == (9300, 9500)
    assert np.degrees([*space.inclination, *space.raan_start]) == pytest.approx([74, 74, 100, 130])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"latitude": 85.0, "inclination": 20.0}, r"no launch reaches the latitude of site 0 \(85.0°\)"),
        ({"settings": {"radius_km": 12000}}, r"the fuel gives out at a radius of 95\d\d km"),
        ({"budget": 2.0}, r"costs.budget is 2, under the lower bound of 3\.\d+"),
        ({"count": 2}, r"need at least \d\d satellites, and the launches that reach it seat 16"),
        ({"count": 0}, "no launch is usable"),
        ({"settings": {"inclination_deg": 40}}, "no launch reaches an inclination of 40.0°"),
    ],
)
def test_an_impossible_study_is_diagnosed(spaces, changes, cause):
    with pytest.raises(PiggynavError, match=cause):
        spaces(**changes)


def test_with_no_piggyback_it_plans_on_dedicated_launches(spaces):
    space = spaces(count=0, vehicles=(Vehicle("", 1.2, 16, 900.0),))[0]
    assert space.launch_ids == () and 8600 < space.radius[1] < 8800 and space.least_cost > 3.6


def test_the_pilots_of_a_windowed_measure_count_on_fewer_times(
    service, flight, market, make_sites, make_launch, monkeypatch
):
    counted = []

    def pilot(space, counter, *_):
        counted.append(len(counter.exam.times))
        return 0.0, space

    monkeypatch.setattr(inclination, "_pilot", pilot)
    offer = Offer.of(
        [make_launch(k, raan=22.5 * k) for k in range(16)], flight, replace(market, vehicles=()), "least_fuel"
    )
    for errors in ((), (ErrorLimit("doppler", horizontal=100.0, vertical=np.inf, window=900.0),)):
        search_spaces(
            Demand(make_sites([30.0], [0]), service.changed(errors=errors)), offer, SearchSpaceSettings()
        )
    assert counted[-1] <= counted[0] / 2
