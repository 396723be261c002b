from dataclasses import replace

import numpy as np
import pytest

from piggynav.deployment.planners.trip import Trip
from piggynav.mission.launch import Launch
from piggynav.orbits.secular import drift
from piggynav.orbits.time import DAY
from piggynav.parallel import serial
from piggynav.runner.checkpoints import KeptLogbook


@pytest.fixture
def trip(flight):
    parking = np.array([7500.0, 0.0, 1.0, 0.0, 0.0, 0.0])
    slot = drift(parking, (flight.end - flight.start) * DAY, flight.earth) + np.array([100.0, 0, 0, 0, 0, 0])
    return Trip(Launch("ride", flight.start, parking, 1, 0.0), slot, flight)


def flown(folder, trips, planner="least_fuel"):
    """The transfers, and how many of them a new process would have to fly."""
    asked = []

    def mapper(function, tasks):
        asked.extend(tasks)
        return serial(function, tasks)

    return KeptLogbook(folder).trials(planner, trips, mapper), len(asked)


def test_a_later_stage_gets_the_same_transfer_and_the_same_refusal_without_flying(trip, tmp_path):
    trips = [trip, replace(trip, target=trip.target + np.array([0, 0, 1.0, 0, 0, 0]))]
    ((first, none), count), ((again, still_none), recount) = flown(tmp_path, trips), flown(tmp_path, trips)
    assert (count, recount, none, still_none) == (2, 0, None, None)
    assert np.array_equal(first.states, again.states)


def test_a_change_to_anything_that_a_flight_depends_on_flies_it_again(trip, tmp_path):
    flown(tmp_path, [trip])
    launch, flight = trip.launch, trip.flight
    others = [
        replace(trip, target=np.nextafter(trip.target, 0.0)),
        replace(trip, launch=launch.on(launch.epoch + 1.0)),
        replace(trip, launch=replace(launch, elements=np.nextafter(launch.elements, 0.0))),
        replace(trip, flight=replace(flight, spacecraft=replace(flight.spacecraft, fuel=1.0))),
        replace(trip, flight=replace(flight, mission=replace(flight.mission, margin=0.5))),
    ]
    assert flown(tmp_path, others)[1] == len(others)
    assert flown(tmp_path, [trip], "five_impulse")[1] == 1
    assert flown(tmp_path, [replace(trip, launch=replace(launch, id="renamed", price=9.0))])[1] == 0


def test_a_damaged_entry_is_flown_again(trip, tmp_path):
    flown(tmp_path, [trip])
    (entry,) = tmp_path.iterdir()
    entry.write_bytes(entry.read_bytes()[:-5])
    assert [flown(tmp_path, [trip])[1] for _ in range(2)] == [1, 0]
