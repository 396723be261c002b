from dataclasses import replace

import numpy as np
import pytest

from piggynav.deployment.options import parking_table
from piggynav.deployment.planners import PLANNERS
from piggynav.deployment.planners.impulsive_reach import drift_window
from piggynav.deployment.planners.trip import Trip
from piggynav.deployment.reach import estimate
from piggynav.formats.inputs.submission import read_transfer
from piggynav.formats.submission import transfer_text
from piggynav.mission.constellation import Constellation
from piggynav.orbits.hohmann import hohmann
from piggynav.settings.methods import FiveImpulseSettings
from piggynav.verification.verify import verify

# The launch, the target's radius and tilt in degrees, and where in the drift window it lies.
TRIPS = {
    "ordinary": ({}, 9400, 0.0, 0.5),
    "window's start": ({}, 9400, 0.03, 0.0),
    "window's end": ({}, 9400, 0.03, 1.0),
    "past the window": ({}, 8800, 0.0, 1.04),
    "tilted": ({}, 8900, 2.5, 0.3),
    "sun-synchronous": ({"a": 7000.0, "inclination": 97.9}, 8300, 0.1, 0.6),
    "circular": ({"a": 7278.0, "e": 0.0, "inclination": 50.0}, 8700, 0.0, 0.2),
    "eccentric": ({"a": 7650.0, "e": 0.09, "inclination": 63.0}, 9000, 0.0, 0.5),
    "equatorial": ({"inclination": 0.0}, 9200, 0.0, 0.5),
    "polar": ({"inclination": 90.0}, 9200, 0.0, 0.5),
    "descent": ({"a": 9000.0}, 7900, 0.0, 0.5),
    "small climb": ({}, 7900, 0.0, 0.5),
    "late launch": ({"days_late": 80.0}, 9300, 0.0, 0.5),
    "high": ({"a": 16000.0, "inclination": 55.0}, 20000, 0.2, 0.5),
}


def trip_to(launch, flight, radius, tilt, share):
    (parking,) = parking_table([launch], flight)
    inclination = parking.inclination + np.radians(tilt)
    start, width = drift_window(parking, float(radius), inclination, flight.earth)
    return Trip(
        launch, np.array([radius, 0.0, inclination, (start + share * width) % (2 * np.pi), 0.0, 4.0]), flight
    )


@pytest.fixture
def verdict_on(study, service, market, make_sites, tmp_path):
    def judge(trip, transfer):
        path = tmp_path / "transfer.txt"
        path.write_text(transfer_text([(trip.launch, transfer)], trip.flight))
        constellation = Constellation(trip.flight.end, trip.target[None])
        brief = service.changed(windows=((0.0, 0.0),))
        rules = (trip.flight, market, brief, study.to_tolerances())
        return verify(constellation, read_transfer(path), make_sites([0], [0]), [trip.launch], *rules)

    return judge


@pytest.mark.parametrize("real", [False, True], ids=["competition", "real"])
@pytest.mark.parametrize("name", ["five_impulse", "least_fuel"])
@pytest.mark.parametrize("case", TRIPS)
def test_every_kind_of_trip_is_valid_and_near_its_estimate(make_launch, flight, verdict_on, case, name, real):
    orbit, *target = TRIPS[case]
    flight, planner = replace(flight, earth=flight.earth._replace(short_period=real)), PLANNERS[name]
    trip = trip_to(make_launch(1, **orbit), flight, *target)
    transfer = planner.cheapest(trip, planner.settings())
    assert verdict_on(trip, transfer).faults == ()
    assert (
        transfer.delta_v
        < estimate(parking_table([trip.launch], flight)[0], trip.target, planner.fuel(flight)) + 0.012
    )


def test_satellite_15_from_launch_33_takes_no_more_than_the_papers_632_m_s(
    carry, flight, paper77, verdict_on
):
    trip = Trip(carry[33], paper77(9365)[14], flight)
    transfer = PLANNERS["five_impulse"].cheapest(trip, FiveImpulseSettings())
    assert verdict_on(trip, transfer).valid
    assert transfer.delta_v <= 0.632


def test_five_impulses_follow_the_papers_sequence(make_launch, flight):
    transfer = PLANNERS["five_impulse"].cheapest(
        trip_to(make_launch(1), flight, 9400, 0.02, 0.4), FiveImpulseSettings()
    )
    epochs, burns = transfer.epochs[transfer.burn_nodes], transfer.burns[transfer.burn_nodes]
    assert (len(epochs), epochs[0], epochs[-1]) == (5, flight.start, flight.end)
    sizes, velocity = 1e3 * np.linalg.norm(burns, axis=1), transfer.states[0, 3:]
    assert sizes[0] < 4.0 and sizes[1:3].min() > 250.0 and sizes[3:].sum() < 10.0
    assert abs(burns[0] @ velocity) == pytest.approx(1e-3 * sizes[0] * np.linalg.norm(velocity), rel=1e-4)
    assert np.diff(transfer.epochs).max() <= 1.0


def test_least_fuel_beats_hohmann_from_launch_33(carry, flight, paper77):
    planner = PLANNERS["least_fuel"]
    transfer = planner.cheapest(Trip(carry[33], paper77(9400)[14], flight), planner.settings())
    assert transfer.delta_v < 0.992 * hohmann(*carry[33].elements[:2], 9400.0, flight.earth.mu)
    assert transfer.epochs[-1] - transfer.epochs[0] < 1.0


def test_settings_that_find_nothing_fall_back_on_those_that_proved_the_manifest(make_launch, flight):
    planner, trip = PLANNERS["five_impulse"], trip_to(make_launch(1), flight, 9400, 0.0, 0.5)
    fussy = replace(
        planner, plan=lambda trip, settings: planner.plan(trip, settings) if len(settings.weights) > 1 else ()
    )
    assert fussy.cheapest(trip, FiveImpulseSettings(weights=(9.0,))).delta_v == planner.trial(trip).delta_v
